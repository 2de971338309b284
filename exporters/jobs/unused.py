"""Warnings about options that the user gave, but that have no effect together with the others.

Earlier releases accepted these options, so the job still runs. Each job lists its own cases as
``Reasons``, and this module has those that the jobs share.
"""

from collections.abc import Mapping
from typing import Any

from ...core.basics.errors import Mention, Phrase, joined
from ...core.basics.notes import Note, warning
from ...core.basics.options import Options, asked
from ...core.model.family import Family
from ..geometry.sides.notches import SideShape, is_a_choice

Reasons = dict[str, str]
"""For each option that has no effect, why not, as the end of a sentence."""


def because(reason: str, *names: str) -> Reasons:
    return dict.fromkeys(names, reason)


def about_the_family(family: Family, notch: SideShape | None) -> Reasons:
    reasons: Reasons = {}
    if family.directions is None:
        reasons["directions"] = "only a multigrid has a choice of directions"
    if notch is None:
        reasons["notch"] = "these tiles have no notches"
    elif not is_a_choice(family, notch):
        reasons["notch"] = "deep and classic are one shape of side for these tiles"
    return reasons


def about_the_colours(colour: str | None) -> Reasons:
    if colour in ("random", "contrast"):
        return {}
    return {"colour_seed": "only a random or a contrast colouring has a seed"}


def given_in(*groups: Options | None) -> dict[str, Any]:
    """Return the options that the user gave. None and an empty list count as not given."""
    given: dict[str, Any] = {}
    for group in filter(None, groups):
        given |= {name: value for name, value in asked(group).items() if value not in (None, ())}
    return given


def warn_of_unused(given: Mapping[str, Any], reasons: Reasons) -> list[Note]:
    """Return one warning for each reason that applies to any of the given options."""
    unused: dict[str, list[Phrase]] = {}
    for name, value in given.items():
        if name in reasons:
            # A switch that was turned off has another word, such as "plain" for "notched".
            option = Mention(name, False if value is False else None)
            unused.setdefault(reasons[name], []).append(Phrase("{}", option))
    notes = []
    for reason, options in unused.items():
        verb = "has" if len(options) == 1 else "have"
        text = Phrase("{} {} no effect here, because {}.", joined(options, "and"), verb, reason)
        notes.append(warning("unused", text))
    return notes
