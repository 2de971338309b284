"""A whole floor, and its files."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

from shapely import Polygon

from ....core.basics.errors import Phrase, QuasitileError
from ....core.basics.notes import Note
from ....core.basics.options import changed, declared, or_default
from ...cutting.options import CutOptions
from ...cutting.sheet_files import write_sheets
from ...disk.paths import path_of
from ...formats.output.job_folder import Record, checked_notes, job_folder
from ...formats.writers import write_meshes, write_picture
from ...inputs.flags import FlagWording
from ...inputs.rooms.typed import checked_room
from ..own_sides import drawing_side_faults
from ..unused import given_in
from .bill import as_csv, bill_of
from .command import floor_command
from .cutting import Floor, planned
from .earlier import read_earlier
from .inheriting import in_place_of, options_like
from .laying.setting_out import checkpoints
from .options import FloorOptions
from .paper.documents import write_documents
from .pictures import floor_figure
from .record import floor_fields
from .replacing import keep_if_different, unlike
from .solid import floor_solids
from .summary import summary_of
from .unused import unused_in

_FILES = {
    "preview.png": "the floor as it will look (in 3D: floor.stl, floor.obj)",
    "materials.csv": "what to buy",
    "test-cut.svg": "a 100 mm check square and a kerf test (also as DXF)",
    "sheets/": "each sheet as SVG and DXF: red lines are cut, and any blue ones marked",
    "sheets.png": "a picture of the sheets, whose own lines are too thin to see on a screen",
    "sheet-maps.pdf": "which piece is where on each sheet",
    "plan.pdf": "the room to check, setting out and laying order",
    "cut-piece-templates.pdf": "each cut piece at full size",
    "floor.json": "every piece and its sheet, and the command that repeats the job",
    "inputs/": "a copy of the record, which the command in floor.json reads",
}


def _by_kind(options: FloorOptions, cut: CutOptions) -> FloorOptions:
    """Return the options with a material for each kind, if the cut asks for sheets by kind."""
    if not cut.by_kind or options.colour == "kind":
        return options
    if options.colour is not None:
        raise QuasitileError(
            Phrase(
                "{by_kind} does not go with {colour}, since each decides the materials",
                colour=options.colour,
            ),
            "leave out one of them",
        )
    return changed(options, colour="kind")


def write_floor(
    folder: str | PathLike[str],
    room: Polygon | None,
    options: FloorOptions | None = None,
    cut: CutOptions | None = None,
    *,
    like: str | PathLike[str] | None = None,
    force: bool = False,
    notes: Sequence[Note] = (),
) -> Record:
    """Write all that it takes to cut and lay the room, and return its ``floor.json``.

    The room is a shapely polygon in millimetres. ``like`` is an earlier ``floor.json``, which gives
    the pattern, every option that was not given, and the room if that is None. An earlier floor in
    the folder is replaced, but its ``floor.json`` is kept if its pieces differ. ``force`` also
    replaces files of the same names that Quasitile did not write.

    ``notes`` are what the caller learnt while reading the room. They join the record's ``notes``,
    and the warnings and doubts among them are printed on the plan's first page.
    """
    options = or_default("options", options, FloorOptions)
    cut = or_default("cut", cut, CutOptions)
    notes = checked_notes(notes)
    given = given_in(options, cut)
    folder = path_of("folder", folder)
    earlier = None
    remarks: list[Note] = []
    if like is not None:
        earlier = read_earlier(path_of("like", like))
        earlier = earlier._replace(options=_by_kind(earlier.options, earlier.cut))
        options, cut = options_like(earlier, options, cut)
        room = earlier.room if room is None else checked_room(room)
        room, remarks = in_place_of(earlier, room)
    elif options.stage == "rim":
        raise QuasitileError(
            "The rim is cut to fit a field that is already laid",
            Phrase("give the field's floor.json as {like}"),
        )
    options = _by_kind(options, cut)
    cut = options.for_machine(cut)
    with drawing_side_faults():
        floor = planned(checked_room(room), options, cut, earlier)
    notes = [*notes, *unused_in(floor, given)]
    if earlier is not None:
        remarks += unlike(earlier, floor.layout)
    return write_planned(
        folder, floor, cut, notes=notes, remarks=remarks, is_like=like is not None, force=force
    )


def files_in(record: dict[str, Any]) -> dict[str, str]:
    """Return what each file or folder of this job is for."""
    written = {name.partition("/")[0] for name in [*record["files"], "floor.json"]}
    return {name: what for name, what in _FILES.items() if name.rstrip("/") in written}


def write_planned(
    folder: Path,
    floor: Floor,
    cut: CutOptions,
    *,
    notes: Sequence[Note] = (),
    remarks: Sequence[Note] = (),
    is_like: bool = False,
    shown_as: Path | None = None,
    force: bool = False,
) -> Record:
    """Write a floor that is already planned, as ``write_floor`` does.

    ``notes`` are the caller's, as for ``write_floor``. ``remarks`` compare the floor with an
    earlier one, and end its summary. If the user will find the files somewhere other than in
    ``folder``, then ``shown_as`` is that place.
    """
    layout = floor.layout
    wording = FlagWording(declared(FloorOptions, CutOptions))
    bill = bill_of(floor, cut)
    points = checkpoints(layout)
    summary = [*summary_of(floor, bill, cut), *remarks]
    with job_folder(folder, "floor", force) as job:
        stage = job.stage
        record = job.record
        fields = floor_fields(floor, cut)
        copy = record | fields

        def stored() -> Path:
            return (shown_as or folder) / job.add_input("floor", json.dumps(copy).encode())

        record["command"] = floor_command(layout, cut, is_like, stored)
        record["summary"] = [wording.phrase(note.phrase) for note in summary]
        record.set_notes([*summary, *notes, *keep_if_different(job, layout)], wording)
        record |= fields
        record |= write_sheets(stage, floor.sheets, cut)
        record["checkpoints"] = [asdict(point) for point in points]
        names = [Path(sheet["svg"]).stem for sheet in record["sheets"]]
        # The plan's first page draws the outline, so it does not list it as well.
        lines = [note.line(wording) for note in summary if note.topic != "outline"]
        # An option that had no effect is no concern of the person who lays the floor.
        cautions = [note for note in notes if note.is_caution and note.topic != "unused"]
        lines += [note.line(wording) for note in cautions]
        write_documents(stage, floor, cut, points=points, summary=lines, sheet_names=names)
        with stage.open("materials.csv") as stream:
            stream.write(as_csv(bill))
        write_picture(stage, "preview.png", floor_figure(layout, floor.blanks))
        solids = floor_solids(layout)
        for name in ("floor.stl", "floor.obj"):
            write_meshes(stage, name, solids)
    return record
