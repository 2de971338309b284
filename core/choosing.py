"""The options that choose a tiling, which several jobs share."""

from collections.abc import Mapping
from typing import Annotated, Any

from .checks import What
from .families import NAMES, get_family, is_built_in, parameters_of
from .families.definitions import definition_of, family_from
from .families.hat import RATIO
from .families.multigrid import DIRECTIONS, MAX_DIRECTIONS
from .family import Family
from .options import Choice, Count, Text


def choice_of(family: Family) -> dict[str, Any]:
    """The values of a job's options that choose this family."""
    return {"tiling": family.name if is_built_in(family) else family, **parameters_of(family)}


class Families(Choice):
    """A family's name; or one of the user's own, as a ``Family`` or as its definition."""

    def checked(self, what: What, value: object) -> str | Family:  # type: ignore[override]
        if isinstance(value, Mapping):
            return family_from(value)
        return get_family(value) if isinstance(value, Family) else super().checked("tiling", value)

    def as_data(self, value: object) -> object:
        if not isinstance(value, Family):
            return value
        return (not is_built_in(value) and definition_of(value)) or value.name


TilingName = Annotated[
    str | Family, Families("The family of tiles, or a substitution file of your own.", NAMES)
]
Directions = Annotated[
    int | None, Count("Of a multigrid's lines.", 3, MAX_DIRECTIONS, unset=str(DIRECTIONS))
]
Ratio = Annotated[float | None, RATIO]
Start = Annotated[
    str | None, Text("The patch to inflate: sun, star, or a kind of tile.", form="NAME")
]
Seed = Annotated[
    int | None,
    Count(
        "Random shifts, and so another place in the tiling; the same for the same number.",
        0,
        2**63 - 1,
    ),
]
