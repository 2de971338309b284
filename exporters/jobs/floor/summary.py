"""The notes that sum a floor up, for the user and for the first page of the plan."""

from collections import Counter, defaultdict

from ....core.basics.errors import counted
from ....core.basics.notes import Note, info, warning
from ...appearance.palette import PALETTES, parse_palette
from ...cutting.options import CutOptions
from ...geometry.sides.notches import sides_in_words
from ...inputs.rooms.describing import corners_and_holes, overall
from .bill import Bill
from .cutting import Floor
from .layout import Layout
from .lists import listed


def _unused_colours(layout: Layout) -> list[str]:
    """Return the colours that the user typed and that no piece has."""
    palette = layout.options.palette
    if not palette or str(palette).strip().lower() in PALETTES:
        return []
    used = {material.colour for material in layout.materials}
    return [colour for colour in parse_palette(palette) if colour not in used]


def warnings_of(layout: Layout) -> list[Note]:
    """Return the warnings about the pieces, their colours and the machine."""
    options = layout.options
    found = []
    fragile = [piece.id for piece in layout.to_cut if piece.fragile]
    if fragile:
        neck = options.units.length(options.smallest, decimals=1)
        text = f"Fragile, with a neck under {neck}: piece {listed(fragile)}."
        found.append(warning("pieces", text))
    unused = _unused_colours(layout)
    if unused:
        text = (
            f"No piece has the palette's {listed(unused)}. To use more of the palette, choose "
            "another way to colour the tiles."
        )
        found.append(warning("colour", text))
    return found + options.cutter.warnings(layout)


def _fit(layout: Layout) -> Note:
    options = layout.options
    units = options.units
    edge = f"{units.length(options.edge, decimals=3)} edge"
    if options.edge_range:
        edge += ", the best of its range"
    sides = sides_in_words(options.family, options.sides)
    joint = units.length(options.grout, decimals=3)
    return info("fit", f"{options.family.title}, {edge}, with {sides} and a joint of {joint}.")


def _placement(layout: Layout) -> Note:
    options = layout.options
    centre = options.units.length(*layout.placement.position, decimals=6, between=", ")
    if options.units.in_inches:  # A fraction of an inch is too coarse to repeat the floor by.
        centre += " (exactly {:.10g}mm,{:.10g}mm)".format(*layout.placement.position)
    text = f"Pattern centre {centre}, rotation {layout.rotation:g} degrees."
    before, after = layout.slivers
    if options.centre is not None and options.rotation is not None:
        return info("fit", f"{text} Slivers: {after}.")
    text += f" Slivers: {before} before the search, {after} after."
    if after > before:
        text += " It has fewer fragile pieces or small cuts at the door."
    return info("fit", text)


def _door(layout: Layout) -> Note:
    place = layout.options.units.length(*layout.door.point, between=", ")
    if layout.door.assumed:
        return info("door", f"The door is assumed to be at {place}.")
    return info("door", f"The door is at {place}.")


class _Totals:
    """The bill's quantities, added up over the kinds and the materials."""

    def __init__(self, bill: Bill) -> None:
        self.units = {row.item: row.unit for row in bill}
        self._sums = defaultdict[str, float](int)
        for row in bill:
            self._sums[row.item] += row.quantity

    def __getitem__(self, item: str) -> float:
        return self._sums[item]


def _counts(floor: Floor, total: _Totals) -> Note:
    text = (
        f"{len(floor.parts):,} pieces: {total['whole tiles']:,} whole and "
        f"{total['cut pieces']:,} cut, with {counted(len(floor.spares), 'spare')}. "
        f"Fragments left to grout: {len(floor.layout.grouted)}."
    )
    stage = floor.layout.options.stage
    return info("pieces", text if stage == "all" else f"The {stage} has {text}")


def _stock(floor: Floor, total: _Totals, cut: CutOptions) -> list[Note]:
    options = floor.layout.options
    materials = floor.layout.materials
    size = options.units.length(*cut.sheet, decimals=3)
    text = f"Sheets of {size}: {total['sheets']:,}, at {total['yield']:.0f}% yield."
    if options.pack > 1:
        text += f" Packs of {options.pack}: {total['packs']:,}."
    if options.price is not None:
        text += f" Price: {total['price']:,.2f}."
    lines = [f"{text} Cutting: {total['cut length']:.0f} {total.units['cut length']}."]
    if len(materials) > 1:
        sheets = Counter(sheet.material for sheet in floor.sheets)
        each = [f"{m.letter} ({m.name}, {m.colour}) {sheets[m.name]}" for m in materials]
        lines.append(f"Sheets of each material: {'; '.join(each)}.")
    lines.append(
        f"Adhesive: {total['adhesive']:g} {total.units['adhesive']}. "
        f"Grout: {total['grout']:g} {total.units['grout']}."
    )
    return [info("stock", line) for line in lines]


def summary_of(floor: Floor, bill: Bill, cut: CutOptions) -> list[Note]:
    """Return the facts of the job, and then its warnings."""
    layout = floor.layout
    units = layout.options.units
    total = _Totals(bill)
    return [
        info("room", overall(layout.room, units)),
        *(info("outline", line) for line in corners_and_holes(layout.room, units)),
        _fit(layout),
        _counts(floor, total),
        _placement(layout),
        _door(layout),
        *_stock(floor, total, cut),
        *warnings_of(layout),
    ]
