"""What the plan tells the tiler to do."""

from ..layout import Layout
from ..parts import tile_marks

_MOST_MARKS = 4  # that the steps explain


def _order(layout: Layout) -> str:
    stage = layout.options.stage
    door = "the door (which is only assumed)" if layout.door.assumed else "the door"
    if stage == "rim":
        return f"The field, faint on the plan, is down. Lay the rim by its numbers, toward {door}."
    if layout.keeps_order:
        text = "Lay in the order of the numbers."
    else:
        text = f"Lay in the order of the numbers, from the far side to {door}."
    if stage == "field":
        text += " Leave the rim, faint on the plan, and measure the room again for it."
    return text


def _marks_explained(layout: Layout) -> list[str]:
    """Return a sentence for each engraved mark that is more than a material's letter."""
    if not layout.options.is_engraved:
        return []
    kinds = layout.options.family.kinds
    sentences = [
        f"A tile marked {text} is a {kinds[kind]} of {material.name}."
        for (kind, material), text in tile_marks(layout).items()
        if text and not text.isalpha()
    ]
    return list(dict.fromkeys(sentences))[:_MOST_MARKS]


def _whole_tiles(layout: Layout) -> str:
    sentences = [
        "For a whole tile, take any of its shape and colour, and turn it as the plan shows.",
        "One that is turned wrongly may still fit, and spoil the pattern further on.",
    ]
    if len(layout.materials) > 1:
        sentences.append("A letter on a tile or on the plan is its material's.")
    return " ".join(sentences + _marks_explained(layout))


def laying_steps(layout: Layout) -> list[str]:
    options = layout.options
    units = options.units
    joint = units.length(options.grout, decimals=1)
    gap = units.length(options.expansion, decimals=1)
    steps = [
        "Mark the datum and the checkpoints (page 3), and snap the two guide lines through the "
        "datum, square to each other and to this page.",
        _order(layout),
        _whole_tiles(layout),
        f"Keep joints of {joint}, and {gap} at the walls. Measure each checkpoint as you reach it, "
        "and share out any error before going on.",
    ]
    if options.stage == "field":
        return steps
    found = "by its number" if options.is_engraved else "by sheet-maps.pdf"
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
            "Fill each black fragment with grout, since it is too small to cut. This floor has "
            f"{len(layout.grouted)}."
        )
    return steps
