"""The registry of families. To add one, write a module here and add a line to ``_REGISTRY``."""

import copyreg
import math
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from ..basics.checks import UNLIMITED, check_choice, check_count
from ..basics.errors import Mention, Phrase, QuasitileError, listed
from ..model.family import Family
from .ammann_beenker import AMMANN_BEENKER
from .chair import CHAIRS
from .dissections import checked
from .hat import hats
from .icosahedral import ICOSAHEDRAL
from .kite_dart import KITE_DART
from .multigrid import multigrid
from .penrose import PENROSE
from .pentagons import PENTAGONS
from .socolar import SOCOLAR
from .spectre import SPECTRES

# A function stands for a series of families, one for each value of its parameter.
_REGISTRY: dict[str, Family | Callable[..., Family]] = {
    "penrose": PENROSE,
    "kite-dart": KITE_DART,
    "ammann-beenker": AMMANN_BEENKER,
    "chair": CHAIRS,
    "multigrid": multigrid,
    "hat": hats,
    "spectre": SPECTRES,
    "icosahedral": ICOSAHEDRAL,
    "penrose-p1": PENTAGONS,
    "socolar": SOCOLAR,
}

NAMES = _REGISTRY.keys()
PARAMETERS = ("directions", "ratio")
"""Each is a field of ``Family``, an option, and the argument of the series that has it."""


def parameters_of(family: Family) -> dict[str, Any]:
    """Return the values that pick this family from its series, by the parameters' names."""
    return {name: getattr(family, name) for name in PARAMETERS}


def _changes(family: Family, parameter: str, value: object) -> bool:
    """Return whether a value is given for this parameter that the family does not have already."""
    if value is None:
        return False
    own = getattr(family, parameter)
    if parameter == "directions" and family.lattice:
        own = len(family.lattice.star)
    return not (isinstance(value, int | float) and own and math.isclose(value, own))


def get_family(name: str | Family, directions: int | None = None, ratio: object = None) -> Family:
    """Return the family of this name, or one of the user's own.

    ``directions`` or ``ratio`` picks one of a series. Any other family accepts only the number of
    directions that its lattice has.
    """
    entry: Family | Callable[..., Family]
    if isinstance(name, Family):
        entry = name if is_built_in(name) else checked(name)
    else:
        entry = _REGISTRY[check_choice("tiling", name, NAMES)]
    family = entry() if callable(entry) else entry
    if directions is not None:
        directions = check_count(Mention("directions"), directions, 1, UNLIMITED)
    for parameter, value in zip(PARAMETERS, (directions, ratio), strict=True):
        if not _changes(family, parameter, value):
            continue
        if getattr(family, parameter) is None:
            series = [other for other in NAMES if getattr(get_family(other), parameter)]
            cause = Phrase("{} take no {}", family.title, Mention(parameter))
            raise QuasitileError(cause, "leave it out", f"use {listed(series)}")
        if not callable(entry):
            cause = Phrase("These tiles come with their own {}", Mention(parameter))
            raise QuasitileError(cause, "leave it out")
        family = entry(value)
    return family


def is_built_in(family: Family) -> bool:
    """Return whether this is the very family that the registry gives for its name."""
    entry = _REGISTRY.get(family.name)
    if not callable(entry):
        return family is entry
    # No series has more than one parameter.
    given = [value for value in parameters_of(family).values() if value is not None]
    return family is entry(*given[:1])


PLANE_NAMES = tuple(name for name in NAMES if get_family(name).measures.dimension == 2)


def _reduce(family: Family) -> tuple[Any, ...]:
    """Pickle a built-in family by its name, because families are told apart by identity."""
    if is_built_in(family):
        return get_family, (family.name, *parameters_of(family).values())
    return Family, tuple(getattr(family, field.name) for field in fields(family))


copyreg.pickle(Family, _reduce)
