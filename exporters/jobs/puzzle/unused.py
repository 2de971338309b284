"""Which of a set's options have no effect, given the others."""

from collections.abc import Mapping
from typing import Any

from ....core.basics.notes import Note
from ....core.basics.options import Role, declared, with_roles
from ....core.generating.choosing import choice_of
from ....core.model.tiling import Tiling
from ...cutting.options import CutOptions
from ..unused import Reasons, about_the_family, because, warn_of_unused
from .options import PuzzleOptions

_FROM_THE_PATCH = "the saved patch decides the pieces"


def _about_the_machine(options: PuzzleOptions) -> Reasons:
    of_solids = ("thickness", "relief", "mark_height", *with_roles(PuzzleOptions, Role.PRINTING))
    if options.machine == "laser":
        return because("a laser cuts the pieces from flat sheets", *of_solids)
    if options.machine == "paper":
        of_cutters = [name for name in declared(CutOptions) if name != "sheet"]
        return because("the pieces are cut from paper by hand", *of_solids, *of_cutters, "tray")
    if options.family.space:
        return because("the blocks are solid and have no tray", "thickness", "chamfer", "tray")
    return {}


def _about_the_extras(options: PuzzleOptions) -> Reasons:
    reasons: Reasons = {}
    is_sealed = options.magnet is not None and options.magnet_pockets == "sealed"
    if options.magnet is None:
        reasons["magnet_pockets"] = "these pieces have no magnets"
    if options.top_marks == "none":
        reasons |= because("these pieces have no marks", "relief", "mark_height", "filaments")
    if not is_sealed and (options.top_marks == "none" or options.filaments == "several"):
        reasons |= because("the print has no stops", "layer_height", "first_layer_height")
    if not options.booklet and options.machine != "paper":
        reasons["paper"] = "there is no booklet"
        if not options.box:
            reasons["title"] = "there is no box or booklet"
    return reasons


def unused_in(options: PuzzleOptions, patch: Tiling | None) -> Reasons:
    family = options.family
    reasons = about_the_family(family, options.notch if options.notched else None)
    if not family.has_notches:
        reasons["notched"] = "this family has no notches"
    if options.sides == "jigsaw":
        reasons["notch"] = "interlocking pieces have knobs instead"
    elif options.sides == "knob":
        reasons["interlock"] = "knobs interlock in any case"
    reasons |= _about_the_extras(options) | _about_the_machine(options)
    if patch is not None:
        reasons |= because(_FROM_THE_PATCH, *with_roles(PuzzleOptions, Role.PATCH))
    return reasons


def overruled_by(patch: Tiling, given: Mapping[str, Any]) -> list[Note]:
    """Return a warning if the user asked for another family or count than the patch has."""
    own = choice_of(patch.family) | {"pieces": len(patch)}
    others = {name: given[name] for name in own if given.get(name) not in (None, own[name])}
    return warn_of_unused(others, because(_FROM_THE_PATCH, *own))
