"""What to buy for a floor, and the few lines that sum the job up."""

import csv
import io
import math
from collections import Counter, defaultdict
from typing import NamedTuple

from ....core.errors import counted
from ...appearance.palette import PALETTES, parse_palette
from ...cutting.options import CutOptions
from ...inputs.rooms.describing import described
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


def _listed(ids: list[str]) -> str:
    return ", ".join(ids[:12]) + f" and {len(ids) - 12} more" * (len(ids) > 12)


def warnings_of(layout: Layout) -> list[str]:
    options, found = layout.options, []
    if fragile := [piece.id for piece in layout.to_cut if piece.fragile]:
        found.append(
            f"Fragile, with a neck under {options.units.length(options.smallest, decimals=1)}: "
            f"piece {_listed(fragile)}."
        )
    used = {material.colour for material in layout.materials}
    given = (
        parse_palette(options.palette)
        if options.palette and str(options.palette).strip().lower() not in PALETTES
        else ()
    )
    if unused := [colour for colour in given if colour not in used]:
        found.append(
            f"No piece has the palette's {_listed(unused)}; colour it another way to use more."
        )
    hollow = [
        p.id
        for p in layout.to_cut
        if options.machine == "saw" and p.polygon.convex_hull.area > p.polygon.area + 1
    ]
    return found + [
        f"A straight cut cannot finish piece {_listed(hollow)}: use a grinder or a drill."
    ] * bool(hollow)


def summary_of(floor: Floor, bill: Bill, cut: CutOptions) -> list[str]:
    """Return the lines that sum the job up, for the user and for the plan."""
    layout, options, units = floor.layout, floor.layout.options, floor.layout.options.units
    total, unit = defaultdict[str, float](int), {row.item: row.unit for row in bill}
    for row in bill:
        total[row.item] += row.quantity
    (before, after), stage = layout.slivers, f"The {options.stage} has " * (options.stage != "all")
    searched = options.centre is None or options.rotation is None
    centre = units.length(*layout.placement.position, decimals=6, between=", ")
    size = units.length(*cut.sheet, decimals=3)
    stock = f"Sheets of {size}: {total['sheets']:,}, at {total['yield']:.0f}% yield."
    stock += f" Packs of {options.pack}: {total['packs']:,}." * (options.pack > 1)
    stock += f" Price: {total['price']:,.2f}." * (options.price is not None)
    sheets = Counter(sheet.material for sheet in floor.sheets)
    each = [f"{m.letter} ({m.name}, {m.colour}) {sheets[m.name]}" for m in layout.materials]
    return [
        *described(layout.room, units),
        f"{options.family.title}, {units.length(options.edge, decimals=3)} edge"
        + ", the best of its range" * bool(options.edge_range)
        + ".",
        f"{stage}{len(floor.parts):,} pieces: {total['whole tiles']:,} whole and "
        f"{total['cut pieces']:,} cut, "
        f"with {counted(len(floor.spares), 'spare')}. "
        f"Fragments left to grout: {len(layout.grouted)}.",
        f"Pattern centre {centre}, rotation {layout.rotation:g} degrees. "
        + (
            f"Slivers: {before} before the search, {after} after."
            + " It has fewer fragile pieces or small cuts at the door." * (after > before)
            if searched
            else f"Slivers: {after}."
        ),
        f"The door is {'assumed to be ' * layout.door.assumed}at "
        f"{units.length(*layout.door.point, between=', ')}.",
        f"{stock} Cutting: {total['cut length']:.0f} {unit['cut length']}.",
        *[f"Sheets of each material: {'; '.join(each)}."] * (len(each) > 1),
        f"Adhesive: {total['adhesive']:g} {unit['adhesive']}. Grout: {total['grout']:g} "
        f"{unit['grout']}.",
        *warnings_of(layout),
    ]


def as_csv(bill: Bill) -> bytes:
    table = io.StringIO()
    csv.writer(table).writerows([BillRow._fields, *bill])
    return table.getvalue().encode()
