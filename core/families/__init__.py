"""The registry. A new family is one module here and one line below."""

import copyreg
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from ..checks import check_choice, check_count
from ..errors import Mention, Phrase, QuasitileError, listed
from ..family import Family
from .ammann_beenker import AMMANN_BEENKER
from .chair import CHAIRS
from .hat import HATS
from .icosahedral import ICOSAHEDRAL
from .kite_dart import KITE_DART
from .multigrid import multigrid
from .penrose import PENROSE
from .spectre import SPECTRES

# A function stands for a series of families, one for each number of directions.
_REGISTRY: dict[str, Family | Callable[..., Family]] = {
    "penrose": PENROSE,
    "kite-dart": KITE_DART,
    "ammann-beenker": AMMANN_BEENKER,
    "chair": CHAIRS,
    "multigrid": multigrid,
    "hat": HATS,
    "spectre": SPECTRES,
    "icosahedral": ICOSAHEDRAL,
}

NAMES = _REGISTRY.keys()
_SERIES = tuple(name for name, entry in _REGISTRY.items() if callable(entry))


def get_family(name: str, directions: int | None = None) -> Family:
    """The family of this name.

    ``directions`` picks one of a series. Any other family accepts only the number that its lattice
    has.
    """
    entry = _REGISTRY[check_choice("tiling", name, NAMES)]
    if callable(entry):
        return entry() if directions is None else entry(directions)
    if directions is not None:
        directions = check_count(Mention("directions"), directions, 1, 10**18)
        if not (entry.lattice and len(entry.lattice.star) == directions):
            cause = Phrase("{} take no {directions}", entry.title)
            raise QuasitileError(cause, "leave it out", f"use {listed(_SERIES)}")
    return entry


PLANE_NAMES = tuple(name for name in NAMES if get_family(name).measures.dimension == 2)


def _reduce(family: Family) -> tuple[Any, ...]:
    """Families are told apart by identity, so a copy of a registered one is the same object."""
    if family.name in NAMES and get_family(family.name, family.directions) is family:
        return get_family, (family.name, family.directions)
    return Family, tuple(getattr(family, field.name) for field in fields(family))


copyreg.pickle(Family, _reduce)
