"""A whole floor, and its files."""

from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

import shapely
from shapely import Polygon

from ....core.options import or_default, values_of
from ...cutting.options import CutOptions
from ...cutting.sheet_files import write_sheets
from ...cutting.sheets import check_fit, plan_sheets
from ...formats.output.job_folder import job_folder
from ...formats.paths import path_of
from ...formats.writers import write_meshes, write_picture
from ...geometry.polygons import ring_of
from ...inputs.rooms.typed import checked_room
from .bill import as_csv, bill_of, summary_of
from .layout import check_piece_count, lay_out, tile_outlines
from .options import FloorOptions
from .paper.documents import write_documents
from .paper.plan import plan_pages
from .parts import floor_parts, whole_blanks
from .pictures import floor_figure
from .setting_out import checkpoints
from .solid import floor_solids


def _rings(polygon: Polygon) -> dict[str, Any]:
    """Return a polygon as JSON fields. Every ring, even a hole, is counter-clockwise."""
    outer, *holes = (
        (ring_of(Polygon(ring)).round(5) + 0.0).tolist() for ring in shapely.get_rings(polygon)
    )
    return {"outer": outer, "holes": holes}


def write_floor(
    folder: str | PathLike[str],
    room: Polygon,
    options: FloorOptions | None = None,
    cut: CutOptions | None = None,
    *,
    force: bool = False,
) -> dict[str, Any]:
    """Write all that it takes to cut and lay the room, and return its ``floor.json``.

    The room is a shapely polygon in millimetres. An earlier floor in the folder is replaced;
    ``force`` also replaces files of the same names that Quasitile did not write.
    """
    options, cut = or_default("options", options, FloorOptions), or_default("cut", cut, CutOptions)
    check_piece_count(room := checked_room(room), options)
    outlines = tile_outlines(options)
    check_fit(blanks := whole_blanks(options, outlines), cut)
    with job_folder(path_of("folder", folder), "floor", force) as (stage, record):
        layout = lay_out(room, options, outlines)
        parts, spares = floor_parts(layout, blanks)
        points = checkpoints(layout)
        sheets = plan_sheets([*parts, *spares], cut)
        bill, kinds = bill_of(layout, spares, sheets, cut), options.family.kinds
        record |= {
            "summary": summary_of(layout, bill, cut),
            "options": values_of(options) | values_of(cut),
            "notch": options.sides,
            "centre": layout.placement.position,
            "rotation": layout.rotation,
            "slivers": layout.slivers._asdict(),
            "room": _rings(room),
            "pieces": [
                {
                    "id": piece.id,
                    "kind": kinds[piece.kind],
                    "whole": piece.whole,
                    **_rings(piece.polygon),
                }
                for piece in layout.pieces
            ],
            "grouted": [_rings(fragment) for fragment in layout.grouted],
            "spares": [{"id": part.id, "kind": part.blank.kind} for part in spares],
            **write_sheets(stage, sheets, cut),
            "checkpoints": [asdict(point) for point in points],
        }
        sheet_of = {
            id: Path(sheet["svg"]).stem for sheet in record["sheets"] for id in sheet["pieces"]
        }
        plan = plan_pages(layout, points, record["summary"], sheet_of)
        write_documents(stage, layout, plan, blanks, parts)
        with stage.open("materials.csv") as stream:
            stream.write(as_csv(bill))
        write_picture(stage, "preview.png", floor_figure(layout, parts))
        solids = floor_solids(layout)
        for name in ("floor.stl", "floor.obj"):
            write_meshes(stage, name, solids)
    return record
