"""Which of a set's options have no effect, given the others."""

from collections.abc import Mapping
from typing import Any

from ....core.basics.notes import Note
from ....core.basics.options import Role, with_roles
from ....core.generating.choosing import choice_of
from ....core.model.tiling import Tiling
from ..unused import Reasons, about_the_family, because, warn_of_unused
from .options import PuzzleOptions

_FROM_THE_PATCH = "the saved patch decides the pieces"


def unused_in(options: PuzzleOptions, patch: Tiling | None) -> Reasons:
    family = options.family
    reasons = about_the_family(family, options.notched)
    if not family.has_notches:
        reasons["notched"] = "this family has no notches"
    if options.interlock:
        reasons["notch"] = "interlocking pieces have knobs instead"
    if options.top_marks == "none":
        reasons |= because("these pieces have no marks", "relief", "mark_height")
    if options.machine == "laser":
        reasons |= because(
            "a laser cuts the pieces from flat sheets",
            "thickness",
            "relief",
            "mark_height",
            *with_roles(PuzzleOptions, Role.PRINTING),
        )
    if family.space:
        reasons |= because("the blocks are solid and have no tray", "thickness", "chamfer", "tray")
    if patch is not None:
        reasons |= because(_FROM_THE_PATCH, *with_roles(PuzzleOptions, Role.PATCH))
    return reasons


def overruled_by(patch: Tiling, given: Mapping[str, Any]) -> list[Note]:
    """Return a warning if the user asked for another family or count than the patch has."""
    own = choice_of(patch.family) | {"pieces": len(patch)}
    others = {name: given[name] for name in own if given.get(name) not in (None, own[name])}
    return warn_of_unused(others, because(_FROM_THE_PATCH, *own))
