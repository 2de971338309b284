"""The registry. A new family is one module here and one line below."""

from collections.abc import Callable

from ..errors import QuasitileError, check_choice, listed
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

NAMES = tuple(_REGISTRY)
SERIES = tuple(name for name, entry in _REGISTRY.items() if callable(entry))


def get_family(name: str, directions: int | None = None) -> Family:
    check_choice("tiling", name, _REGISTRY)
    entry = _REGISTRY[name]
    if callable(entry):
        return entry() if directions is None else entry(directions)
    if directions is not None and not (entry.lattice and len(entry.lattice.star) == directions):
        raise QuasitileError(f"{entry.title} take no --directions; {listed(SERIES)} does.")
    return entry


PLANE_NAMES = tuple(name for name in NAMES if not get_family(name).space)
