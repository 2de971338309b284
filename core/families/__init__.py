"""The registry. A new family is one module here and one line below."""

from ..errors import check_choice
from ..family import Family
from .kite_dart import KITE_DART
from .penrose import PENROSE

_FAMILIES = {family.name: family for family in (PENROSE, KITE_DART)}

NAMES = tuple(_FAMILIES)


def get_family(name: str) -> Family:
    check_choice("tiling", name, NAMES)
    return _FAMILIES[name]
