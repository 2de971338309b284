"""What to buy for a floor, and the few lines that sum the job up."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ...cutting.options import CutOptions
from ...cutting.sheets import Part, Sheet
from ...inputs.rooms.describing import described
from .layout import Layout


class BillRow(NamedTuple):
    """A row of ``materials.csv``. The fields' names are its headings."""

    item: str
    kind: str
    """A kind of tile, a material, or ``all``."""
    quantity: float
    unit: str


Bill = list[BillRow]


def bill_of(
    layout: Layout, spares: Sequence[Part], sheets: Sequence[Sheet], cut: CutOptions
) -> Bill:
    """Count the pieces and the sheets, and total the yield, cutting, floor area and grout.

    The yield is the share of the sheets' whole area that becomes pieces or spares.
    """
    kinds, thickness = layout.options.family.kinds, layout.options.thickness
    counts = {
        "whole tiles": Counter(kinds[piece.kind] for piece in layout.pieces if piece.whole),
        "cut pieces": Counter(kinds[piece.kind] for piece in layout.pieces if not piece.whole),
        "spare tiles": Counter(part.blank.kind for part in spares),
    }
    bill: Bill = [
        BillRow(item, kind, count[kind], "pieces")
        for item, count in counts.items()
        for kind in kinds
    ]
    stock = f"sheets of {cut.sheet[0]:g} x {cut.sheet[1]:g} mm"
    for material, number in Counter(sheet.material for sheet in sheets).items():
        bill.append(BillRow("sheets", material if cut.by_kind else "all", number, stock))
    tiled = sum(piece.polygon.area for piece in layout.pieces)
    used = tiled + sum(part.blank.outline.area for part in spares)
    return [
        *bill,
        BillRow(
            "yield", "all", round(100 * used / (len(sheets) * cut.sheet[0] * cut.sheet[1]), 1), "%"
        ),
        BillRow(
            "cut length", "all", round(sum(sheet.cut_length for sheet in sheets) / 1000, 2), "m"
        ),
        BillRow("floor area", "all", round(layout.room.area / 1e6, 3), "m2"),
        # The expansion gap is left free, so it takes no grout.
        BillRow(
            "grout volume",
            "all",
            round(max(layout.floor.area - tiled, 0) * thickness / 1e6, 3),
            "litres",
        ),
    ]


def summary_of(layout: Layout, bill: Bill, cut: CutOptions) -> list[str]:
    """Return the lines that sum the job up, for the user and for the plan's first page."""
    options, total = layout.options, defaultdict[str, float](int)
    for item, _, quantity, _ in bill:
        total[item] += quantity
    (x, y), (before, after) = layout.placement.position, layout.slivers
    searched = options.centre is None or options.rotation is None
    return [
        *described(layout.room),
        f"{options.family.title}, {options.edge:g} mm edge.",
        f"{len(layout.pieces):,} pieces: {total['whole tiles']:,} whole and "
        f"{total['cut pieces']:,} "
        f"cut, with {total['spare tiles']:,} spares. Fragments left to grout: "
        f"{len(layout.grouted)}.",
        f"Pattern centre {x:g}, {y:g} mm, rotation {layout.rotation:g} degrees. "
        + (
            f"Slivers: {before} before the search, {after} after."
            if searched
            else f"Slivers: {after}."
        ),
        f"Sheets of {cut.sheet[0]:g} x {cut.sheet[1]:g} mm: {total['sheets']:,}, at "
        f"{total['yield']:.0f}% yield. Cutting: {total['cut length']:.0f} m. "
        f"Grout: {total['grout volume']:.2f} litres.",
    ]


def as_csv(bill: Bill) -> bytes:
    table = io.StringIO()
    csv.writer(table).writerows([BillRow._fields, *bill])
    return table.getvalue().encode()
