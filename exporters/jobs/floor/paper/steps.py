"""What the plan tells the tiler to do."""

from ..layout import Layout
from ..parts import tile_marks


def _order(layout: Layout) -> str:
    stage, door = (
        layout.options.stage,
        "the door" + " (which is only assumed)" * layout.door.assumed,
    )
    if stage == "rim":
        return f"The field, faint on the plan, is down. Lay the rim by its numbers, toward {door}."
    order = "Lay in the order of the numbers"
    order += "." if layout.keeps_order else f", from the far side to {door}."
    return order + " Leave the rim, faint on the plan, and measure the room again for it." * (
        stage == "field"
    )


def laying_steps(layout: Layout) -> list[str]:
    options, units = layout.options, layout.options.units
    marks = {
        f"{text} is a {options.family.kinds[kind]} of {material.name}": None
        for (kind, material), text in tile_marks(layout).items()
        if text and options.is_engraved and not text.isalpha()
    }
    letters = " A letter on a tile or on the plan is its material's." * (len(layout.materials) > 1)
    found = "by its number" if options.is_engraved else "by sheet-maps.pdf"
    gaps = (units.length(gap, decimals=1) for gap in (options.grout, options.expansion))
    steps = [
        "Mark the datum and the checkpoints (page 3), and snap the two guide lines through the "
        "datum, square to each other and to this page.",
        _order(layout),
        "For a whole tile, take any of its shape and colour, and turn it as the plan shows. "
        "One that "
        "is turned wrongly may still fit, and spoil the pattern further on."
        + letters
        + "".join(f" A tile marked {mark}." for mark in list(marks)[:4]),
        "Keep joints of {}, and {} at the walls. Measure each checkpoint as you reach it, and "
        "share "
        "out any error before going on.".format(*gaps),
    ]
    if options.stage == "field":
        return steps
    steps.append(
        f"Find each cut piece, darker on the plan, {found}. Its arrow points to the top of the "
        "plan."
    )
    if options.allowance:
        extra = units.length(options.allowance, decimals=1)
        steps.append(
            f"Cut pieces are up to {extra} oversize at the wall. Scribe and trim each as you "
            "lay it."
        )
    if layout.grouted:
        steps.append(
            f"Fill the {len(layout.grouted)} black fragments with grout: they are too small to cut."
        )
    return steps
