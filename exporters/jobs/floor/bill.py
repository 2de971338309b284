"""What to buy for a floor."""

import csv
import io
import math
from collections import Counter
from typing import NamedTuple

from ...cutting.options import CutOptions
from .cutting import Floor
from .layout import Layout


class BillRow(NamedTuple):
    """A row of ``materials.csv``. The fields' names are its headings."""

    item: str
    kind: str
    """A kind of tile, a material, or ``all``."""
    quantity: float
    unit: str
    material: str = "all"


Bill = list[BillRow]


def _piece_rows(floor: Floor, material: str, is_only: bool) -> Bill:
    """Count one material's pieces. If it is the only material, kinds with none are listed too."""
    groups = {
        "whole tiles": [part for part in floor.parts if part.blank.whole],
        "cut pieces": [part for part in floor.parts if not part.blank.whole],
        "spare tiles": floor.spares,
    }
    rows = []
    for item, parts in groups.items():
        counts = Counter(part.blank.kind for part in parts if part.material == material)
        for kind in floor.layout.options.family.kinds:
            if counts[kind] or is_only:
                rows.append(BillRow(item, kind, counts[kind], "pieces", material))
    return rows


def _stock_rows(floor: Floor, cut: CutOptions, material: str, is_only: bool) -> Bill:
    """Count the sheets and the packs of one material, and price them."""
    options = floor.layout.options
    kind = "all" if is_only else material
    size = options.units.length(*cut.sheet, decimals=3)
    sheets = sum(sheet.material == material for sheet in floor.sheets)
    packs = math.ceil(sheets / options.pack)
    rows = [
        BillRow("sheets", kind, sheets, f"sheets of {size}", material),
        BillRow("packs", kind, packs, f"packs of {options.pack}", material),
    ]
    if options.price is not None:
        price = round(packs * options.price, 2)
        rows.append(BillRow("price", kind, price, f"at {options.price:g} a pack", material))
    return rows


def _cutting_rows(floor: Floor, cut: CutOptions) -> Bill:
    """Return the length of the cuts, and the share of the sheets that becomes pieces or spares."""
    used = sum(piece.polygon.area for piece in floor.layout.to_cut)
    used += sum(spare.blank.outline.area for spare in floor.spares)
    percent = 100 * used / (len(floor.sheets) * math.prod(cut.sheet))
    length = floor.layout.options.units.run(sum(sheet.cut_length for sheet in floor.sheets))
    return [BillRow("yield", "all", round(percent, 1), "%"), BillRow("cut length", "all", *length)]


def _laying_rows(layout: Layout) -> Bill:
    """Return the floor's area, and this stage's share of the grout and the adhesive."""
    options = layout.options
    units = options.units
    tiled = sum(piece.polygon.area for piece in layout.pieces)
    share = sum(piece.polygon.area for piece in layout.to_cut) / tiled
    # The expansion gap is left free, so it takes no grout.
    joints = max(layout.floor.area - tiled, 0)
    litres = joints * share * options.thickness / 1e6
    square_metres = share * layout.room.area / 1e6
    grout = units.weight(litres * options.grout_density)
    adhesive = units.weight(square_metres * options.adhesive)
    density = units.density(options.grout_density)
    spread = units.spread(options.adhesive)
    return [
        BillRow("floor area", "all", *units.area(layout.room.area)),
        BillRow("grout volume", "all", *units.volume(litres)),
        BillRow("grout", "all", grout.number, f"{grout.unit} at {density}"),
        BillRow("adhesive", "all", adhesive.number, f"{adhesive.unit} at {spread}"),
    ]


def bill_of(floor: Floor, cut: CutOptions) -> Bill:
    """Return the pieces and the stock of this stage, and its share of the adhesive and grout."""
    is_only = len(floor.layout.materials) == 1
    bill = []
    for material in dict.fromkeys(sheet.material for sheet in floor.sheets):
        bill += _piece_rows(floor, material, is_only)
        bill += _stock_rows(floor, cut, material, is_only)
    return bill + _cutting_rows(floor, cut) + _laying_rows(floor.layout)


def as_csv(bill: Bill) -> bytes:
    table = io.StringIO()
    csv.writer(table).writerows([BillRow._fields, *bill])
    return table.getvalue().encode()
