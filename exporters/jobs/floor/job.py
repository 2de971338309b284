"""A whole floor, and its files."""

import csv
import io
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

import shapely
from shapely import Polygon

from ...cutting.options import CutOptions
from ...cutting.sheets import Part, Sheet, check_fit, plan_sheets, write_sheets
from ...drawings.pages import Page
from ...formats.output.staging import Stage, job_folder
from ...formats.pictures import pdf
from ...formats.writers import write_meshes, write_picture
from ...geometry.polygons import ring_of
from .layout import Layout, check_count, lay_out, tile_outlines
from .options import PAPERS, FloorOptions
from .paper.plan import plan_pages
from .paper.templates import template_pages
from .parts import floor_parts, whole_blanks
from .pictures import preview
from .setting_out import checkpoints
from .solid import floor_copies

Bill = list[tuple[str, str, float, str]]
"""Item, kind or material, quantity and unit."""


def _rings(polygon: Polygon) -> dict[str, Any]:
    outer, *holes = (
        (ring_of(Polygon(ring)).round(5) + 0.0).tolist() for ring in shapely.get_rings(polygon)
    )
    return {"outer": outer, "holes": holes}


def _bill(layout: Layout, spares: Sequence[Part], sheets: Sequence[Sheet], cut: CutOptions) -> Bill:
    kinds, thickness = layout.options.family.kinds, layout.options.thickness
    counts = {
        "whole tiles": Counter(kinds[piece.kind] for piece in layout.pieces if piece.whole),
        "cut pieces": Counter(kinds[piece.kind] for piece in layout.pieces if not piece.whole),
        "spare tiles": Counter(part.blank.kind for part in spares),
    }
    bill: Bill = [
        (item, kind, count[kind], "pieces") for item, count in counts.items() for kind in kinds
    ]
    stock = f"sheets of {cut.sheet[0]:g} x {cut.sheet[1]:g} mm"
    for material, number in Counter(sheet.material for sheet in sheets).items():
        bill.append(("sheets", material if cut.by_kind else "all", number, stock))
    tiled = sum(piece.polygon.area for piece in layout.pieces)
    used = tiled + sum(part.blank.outline.area for part in spares)
    return [
        *bill,
        ("yield", "all", round(100 * used / (len(sheets) * cut.sheet[0] * cut.sheet[1]), 1), "%"),
        ("cut length", "all", round(sum(sheet.cut_length for sheet in sheets) / 1000, 2), "m"),
        ("floor area", "all", round(layout.room.area / 1e6, 3), "m2"),
        # The expansion gap is left free, so it takes no grout.
        (
            "grout volume",
            "all",
            round(max(layout.floor.area - tiled, 0) * thickness / 1e6, 3),
            "litres",
        ),
    ]


def _facts(layout: Layout, bill: Bill, cut: CutOptions) -> list[str]:
    options, total = layout.options, Counter[str]()
    for item, _, quantity, _ in bill:
        total[item] += quantity  # type: ignore[assignment]
    left, bottom, right, top = layout.room.bounds
    (x, y), (before, after) = layout.placing.centre, layout.slivers
    searched = options.centre is None or options.rotation is None
    return [
        f"{options.family.title}, {options.edge:g} mm edge, in a {right - left:.0f} x "
        f"{top - bottom:.0f} mm room of {total['floor area']:.2f} square metres.",
        f"{len(layout.pieces):,} pieces: {total['whole tiles']:,} whole and "
        f"{total['cut pieces']:,} "
        f"cut, with {total['spare tiles']:,} spares. Fragments left to grout: "
        f"{len(layout.grouted)}.",
        f"Pattern centre {x:g}, {y:g} mm, rotation {layout.placing.rotation:g} degrees. "
        + (
            f"Slivers: {before} before the search, {after} after."
            if searched
            else f"Slivers: {after}."
        ),
        f"Sheets of {cut.sheet[0]:g} x {cut.sheet[1]:g} mm: {total['sheets']:,}, at "
        f"{total['yield']:.0f}% yield. Cutting: {total['cut length']:.0f} m. "
        f"Grout: {total['grout volume']:.2f} litres.",
    ]


def _write_pdf(stage: Stage, name: str, pages: Sequence[Page]) -> None:
    with stage.open(name) as stream:
        pdf.write(stream, [page.drawing(number) for number, page in enumerate(pages, 1)])


def _write_paper(
    stage: Stage, layout: Layout, parts: Sequence[Part], record: dict[str, Any]
) -> None:
    paper, points = PAPERS[layout.options.paper], checkpoints(layout)
    record["checkpoints"] = [asdict(point) for point in points]
    sheets = {id: Path(sheet["svg"]).stem for sheet in record["sheets"] for id in sheet["pieces"]}
    pages = plan_pages(layout, points, record["summary"], sheets)
    for blank in whole_blanks(layout.options, layout.outlines):
        pages += template_pages(
            f"Template: {blank.kind}",
            Part("", blank),
            [math.radians(d) for d in range(0, 180, 3)],
            paper,
        )
    _write_pdf(stage, "plan.pdf", pages)
    pages = [
        page
        for piece, part in zip(layout.pieces, parts, strict=True)
        if not piece.whole
        for page in template_pages(f"Template: piece {piece.id}", part, [piece.angle], paper)
    ]
    if pages:
        _write_pdf(stage, "cut-piece-templates.pdf", pages)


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
    options, cut = options or FloorOptions(), cut or CutOptions()
    check_count(room, options)
    check_fit(whole_blanks(options, tile_outlines(options)), cut)
    with job_folder(Path(folder), "floor", force) as (stage, record):
        layout = lay_out(room, options)
        parts, spares = floor_parts(layout)
        sheets = plan_sheets([*parts, *spares], cut)
        bill, kinds = _bill(layout, spares, sheets, cut), options.family.kinds
        record |= {
            "summary": _facts(layout, bill, cut),
            "options": vars(options) | vars(cut),
            **asdict(layout.placing),
            "slivers": dict(zip(("before", "after"), layout.slivers, strict=True)),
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
        }
        _write_paper(stage, layout, parts, record)
        table = io.StringIO()
        csv.writer(table).writerows([("item", "kind", "quantity", "unit"), *bill])
        with stage.open("materials.csv") as stream:
            stream.write(table.getvalue().encode())
        write_picture(stage, "preview.png", preview(layout, parts))
        copies = floor_copies(layout)
        for name in ("floor.stl", "floor.obj"):
            write_meshes(stage, name, copies)
    return record
