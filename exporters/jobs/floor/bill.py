"""What to buy for a floor."""

import csv
import io
import math
from collections import Counter
from typing import NamedTuple

from ...cutting.options import CutOptions
from .cutting import Floor


class BillRow(NamedTuple):
    """A row of ``materials.csv``. The fields' names are its headings."""

    item: str
    kind: str
    """A kind of tile, a material, or ``all``."""
    quantity: float
    unit: str
    material: str = "all"


Bill = list[BillRow]


def _stock_rows(floor: Floor, cut: CutOptions, material: str, is_only: bool) -> Bill:
    options, bill = floor.layout.options, Bill()
    for item, parts, whole in (
        ("whole tiles", floor.parts, True),
        ("cut pieces", floor.parts, False),
        ("spare tiles", floor.spares, True),
    ):
        counts = Counter(
            p.blank.kind for p in parts if (p.material, p.blank.whole) == (material, whole)
        )
        bill += [
            BillRow(item, kind, counts[kind], "pieces", material)
            for kind in options.family.kinds
            if counts[kind] or is_only
        ]
    kind, sheets = (
        "all" if is_only else material,
        sum(sheet.material == material for sheet in floor.sheets),
    )
    packs = math.ceil(sheets / options.pack)
    bill.append(
        BillRow(
            "sheets",
            kind,
            sheets,
            f"sheets of {options.units.length(*cut.sheet, decimals=3)}",
            material,
        )
    )
    bill.append(BillRow("packs", kind, packs, f"packs of {options.pack}", material))
    if options.price is not None:
        bill.append(
            BillRow(
                "price",
                kind,
                round(packs * options.price, 2),
                f"at {options.price:g} a pack",
                material,
            )
        )
    return bill


def bill_of(floor: Floor, cut: CutOptions) -> Bill:
    """The pieces and the stock of this stage, and its share of the adhesive and the grout.

    The yield is the share of the sheets' whole area that becomes pieces or spares.
    """
    layout, options, units = floor.layout, floor.layout.options, floor.layout.options.units
    materials = dict.fromkeys(sheet.material for sheet in floor.sheets)
    bill = [
        row
        for name in materials
        for row in _stock_rows(floor, cut, name, len(layout.materials) == 1)
    ]
    staged, tiled = (sum(p.polygon.area for p in own) for own in (layout.to_cut, layout.pieces))
    used, share = staged + sum(p.blank.outline.area for p in floor.spares), staged / tiled
    # The expansion gap is left free, so it takes no grout.
    litres = max(layout.floor.area - tiled, 0) * share * options.thickness / 1e6
    grout, adhesive = map(
        units.weight,
        (litres * options.grout_density, share * layout.room.area / 1e6 * options.adhesive),
    )
    return [
        *bill,
        BillRow(
            "yield", "all", round(100 * used / (len(floor.sheets) * math.prod(cut.sheet)), 1), "%"
        ),
        BillRow("cut length", "all", *units.run(sum(sheet.cut_length for sheet in floor.sheets))),
        BillRow("floor area", "all", *units.area(layout.room.area)),
        BillRow("grout volume", "all", *units.volume(litres)),
        BillRow(
            "grout", "all", grout.number, f"{grout.unit} at {units.density(options.grout_density)}"
        ),
        BillRow(
            "adhesive",
            "all",
            adhesive.number,
            f"{adhesive.unit} at {units.spread(options.adhesive)}",
        ),
    ]


def as_csv(bill: Bill) -> bytes:
    table = io.StringIO()
    csv.writer(table).writerows([BillRow._fields, *bill])
    return table.getvalue().encode()
