"""A floor's settings as options and as a room. The room is kept as rings, in millimetres."""

import json
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..core.basics.arrays import Floats
from ..core.basics.options import Options, chosen, declared
from ..exporters import FloorOptions
from .commands import command_line
from .job_options import floor_values
from .libraries import fabrication
from .options import is_length
from .settings import Settings
from .tile_settings import is_tile_setting, stored_name
from .units import millimetres, without_noise

if TYPE_CHECKING:  # These need shapely, which only fabrication may load.
    from shapely import Polygon

    from ..exporters.jobs.floor.laying.clipping import Clipped


def floor_options(settings: Settings, **others: object) -> FloorOptions:
    """Return the options that the object's settings give, with any ``others`` in their place."""
    return chosen(FloorOptions, floor_values(settings) | others)


def set_defaults(settings: Settings) -> None:
    """Give each length its default in millimetres, whatever the scene's unit scale."""
    defaults = FloorOptions()
    for name, option in declared(FloorOptions).items():
        default = getattr(defaults, name)
        if is_length(option) and default:
            holder = settings if is_tile_setting(name) else settings.floor
            setattr(holder, stored_name(name), default / millimetres())


def _rings(settings: Settings) -> list[Floats]:
    """Return the room in millimetres. Like the tiles' sizes, it follows the scene's unit scale."""
    stored_unit = settings.floor.room_unit
    scale = without_noise(millimetres() / stored_unit) if stored_unit else 1.0
    return [np.array(ring) * scale for ring in json.loads(settings.floor.room)]


def _room_words(rings: list[Floats]) -> list[str]:
    """A rectangle at the origin can be typed. Any other room has to be saved as a drawing first."""
    outline = rings[0]
    width, height = np.ptp(outline, axis=0)
    corners = [(0, 0), (0, height), (width, 0), (width, height)]
    if len(rings) == 1 and sorted(map(tuple, outline)) == corners:
        return ["--room", f"{width:g}x{height:g}"]
    return ["ROOM.dxf"]


def command(settings: Settings, folder: object, *options: Options, like: Path | None = None) -> str:
    """Return the command that writes the same floor."""
    start = ["floor", *_room_words(_rings(settings))]
    if like is not None:
        start += ["--like", str(like)]
    return command_line(start, folder, *options)


def with_libraries(settings: Settings) -> AbstractContextManager[None]:
    return fabrication(command(settings, "floor", floor_options(settings)))


def rooms_of(settings: Settings) -> tuple["Polygon", ...]:
    """Return the separate parts of its plane that the floor covers, the largest first."""
    from ..exporters.inputs.rooms.typed import from_rings

    return from_rings(_rings(settings))


def clipped(settings: Settings, search: bool = False) -> list["Clipped"]:
    """Return the pieces of each part. With ``search``, the pattern's place is found anew."""
    from ..exporters.jobs.floor.scene import clipped_rooms

    left_open = {"centre": None, "rotation": None} if search else {}
    options = floor_options(settings, **left_open)
    return clipped_rooms(rooms_of(settings), options)
