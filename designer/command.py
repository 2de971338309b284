"""The command that writes a download's files again, and the files that this command reads.

It is not the ``command`` in ``floor.json``, which promises only the same pieces. This one promises
the same bytes, so it has exactly the options that were given, and the job is made from the room
just as this command will read it.
"""

import json
from pathlib import Path

from ..core.basics.options import asked, declared
from ..core.families.definitions import definition_of
from ..exporters import CutOptions, FloorOptions, RoomOptions
from ..exporters.geometry.sides.notches import OwnSides
from ..exporters.geometry.sides.own import definition_of_sides
from ..exporters.inputs.flags import as_text, words_for
from ..exporters.inputs.rooms.editing import Draft
from ..exporters.inputs.rooms.reading import room_in
from ..exporters.inputs.rooms.room import Room
from ..exporters.inputs.rooms.typed import rectangle, with_holes
from ..exporters.inputs.shells import as_command
from .design import Design

_ROOM_FILE = "room.txt"


def _typed_room(draft: Draft, folder: Path) -> tuple[Room, list[str]]:
    size, corners, holes = draft.as_typed()
    if size:
        walls = rectangle(size)
        words = ["--room", size]
    else:
        (folder / _ROOM_FILE).write_text(str(corners), encoding="utf-8")
        walls = room_in(folder / _ROOM_FILE, RoomOptions(unit="mm"))
        words = [_ROOM_FILE, "--unit", "mm"]
    for hole in holes:
        words += ["--hole", hole]
    return with_holes(walls, holes), words


def typed_again(design: Design, folder: Path) -> tuple[Room, str]:
    """Write the command's inputs in the folder. Return the room that it reads, and the command."""
    room, words = _typed_room(design.draft, folder)
    options = declared(FloorOptions, CutOptions)
    family = design.options.tiling
    if not isinstance(family, str):
        definition = json.dumps(definition_of(family), indent=1)
        (folder / as_text(options["tiling"], family)).write_text(definition, encoding="utf-8")
    notch = design.options.notch
    if isinstance(notch, OwnSides):
        curves = json.dumps(definition_of_sides(notch))
        (folder / as_text(options["notch"], notch)).write_text(curves, encoding="utf-8")
    given = asked(design.options) | asked(design.cut)
    for name, value in given.items():
        words += words_for(options[name], value)
    return room, as_command(["quasitile", "floor", *words, "-o", "again"])
