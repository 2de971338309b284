"""What may go wrong with a set that can nevertheless be made, as warnings."""

from typing import Any

from ....core.basics.errors import Phrase, counted
from ....core.basics.notes import Note, warning
from ...geometry.sides.checking import STAND_OFF, is_free_form
from ...geometry.sides.notches import has_shape
from .options import LEAST_WALL, PuzzleOptions
from .outlines import side_check

MAGNET_DANGER = (
    "Swallowed magnets can kill, because they pull together through the wall of the gut. Keep the "
    "magnets and the pieces away from children, and get medical help at once if one may have been "
    "swallowed."
)
STURDY_NECK = 2.5
"""In millimetres. A narrower neck has only walls in it, and no room for anything between them."""

_FACES_OF_A_BLOCK = 6


def magnet_count(options: PuzzleOptions) -> int:
    """Return how many magnets the pieces of all the kits take."""
    if options.magnet is None:
        return 0
    return options.sets * options.pieces * (_FACES_OF_A_BLOCK if options.family.space else 1)


def _about_magnets(options: PuzzleOptions) -> list[Note]:
    if options.magnet is None:
        return []
    diameter, height = options.magnet
    text = Phrase(
        "These pieces need {} of {:g} x {:g} mm. {}",
        counted(magnet_count(options), "magnet"),
        diameter,
        height,
        MAGNET_DANGER,
    )
    if options.magnet_pockets == "open":
        text = Phrase(
            "{} A magnet can come out of an open pocket. To print over each one, use "
            "{magnet_pockets}.",
            text,
            magnet_pockets="sealed",
        )
    return [warning("magnets", text)]


def side_measures(options: PuzzleOptions) -> dict[str, Any]:
    """Return the stand-off and the narrowest neck of notched pieces, in millimetres."""
    check = side_check(options)
    return {
        "stand_off": round(check.stand_off.gap, 2) if check.stand_off else None,
        "narrowest_neck": round(min(neck.width for neck in check.necks), 2),
    }


def _about_necks(options: PuzzleOptions) -> list[Note]:
    widths = [neck.width for neck in side_check(options).necks]
    width = min(widths)
    # The first layer is sliced at its middle, where the chamfer narrows a neck from both sides.
    inset = max(options.chamfer - options.first_layer_height / 2, 0)
    first_layer = max(width - 2 * inset, 0) if options.machine == "printer" else width
    if options.machine == "paper" or (width >= STURDY_NECK and first_layer >= LEAST_WALL):
        return []
    kind = options.family.kinds[widths.index(width)]
    cause = f"Part of each {kind} piece hangs on a neck of {width:.1f} mm"
    if first_layer < width:
        cause += f", and of {first_layer:.1f} mm in the first layer"
    mend = Phrase("raise {edge}")
    if options.sides == "jigsaw" and has_shape(options.family, "knob"):
        mend = Phrase("use {notch} instead of {interlock}, or {}", mend, notch="knob")
    return [warning("necks", Phrase("{}, so it may snap. For sturdier pieces, {}.", cause, mend))]


def _about_stand_off(options: PuzzleOptions) -> list[Note]:
    found = side_check(options).stand_off
    if not is_free_form(options.sides) or found is None or found.gap >= STAND_OFF * options.edge:
        return []
    text = Phrase(
        "A wrong join can be slid to within {:.1f} mm of closing, so it may be taken for a right "
        "one. To widen that gap, lower {clearance} or raise {edge}.",
        found.gap,
    )
    return [warning("fit", text)]


def _about_layers(options: PuzzleOptions) -> list[Note]:
    layers = options.layers
    levels = (options.thickness, options.mark_level)
    if options.top_marks == "none" or options.machine != "printer":
        return []
    # A layer whose middle is exactly at the marks' top may go either way, so it does not count.
    if layers.first_above(max(levels) - 1e-3) > layers.first_above(min(levels)):
        return []
    text = Phrase(
        "The marks get no layer of their own at this {layer_height}, so raise {mark_height}."
    )
    return [warning("marks", text)]


def cautions_of(options: PuzzleOptions) -> list[Note]:
    """Return the warnings, with the one about magnets last, where it is seen."""
    notes = [warning("rules", options.caveat)] if options.caveat else []
    if options.notched:
        notes += [*_about_necks(options), *_about_stand_off(options)]
    return [*notes, *_about_layers(options), *_about_magnets(options)]
