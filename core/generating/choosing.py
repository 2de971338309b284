"""The options that choose a tiling, which several jobs share."""

from collections.abc import Mapping
from typing import Annotated, Any

from ..basics.checks import What
from ..basics.options import Choice, Count, Role, Text
from ..families import NAMES, get_family, is_built_in, parameters_of
from ..families.definitions import definition_of, family_from
from ..families.hat import RATIO
from ..families.multigrid import DIRECTIONS, MAX_DIRECTIONS
from ..model.family import Family


def choice_of(family: Family) -> dict[str, Any]:
    """Return the values of a job's options that choose this family."""
    return {"tiling": family.name if is_built_in(family) else family, **parameters_of(family)}


class Families(Choice):
    """This option takes a family's name, or the user's own as a ``Family`` or a definition."""

    def checked(self, what: What, value: object) -> str | Family:  # type: ignore[override]
        if isinstance(value, Mapping):
            return family_from(value)
        return get_family(value) if isinstance(value, Family) else super().checked("tiling", value)

    def as_data(self, value: object) -> object:
        if not isinstance(value, Family):
            return value
        if is_built_in(value):
            return value.name
        return definition_of(value) or value.name


TilingName = Annotated[
    str | Family,
    Families(
        "The family of tiles to use. You can also give a substitution file of your own.",
        NAMES,
        role=Role.FAMILY,
        is_common=True,
    ),
]
Directions = Annotated[
    int | None,
    Count(
        "How many directions of grid lines a multigrid has. Five directions give Penrose's two "
        "rhombs.",
        3,
        MAX_DIRECTIONS,
        unset=str(DIRECTIONS),
        role=Role.FAMILY,
    ),
]
Ratio = Annotated[float | None, RATIO]
START_HELP = (
    "The small patch that is inflated to make the tiling, and so lies at its middle. Give sun, "
    "star, or the name of a kind of tile."
)
Start = Annotated[str | None, Text(START_HELP, form="NAME", role=Role.PATCH)]
Seed = Annotated[
    int | None,
    Count(
        "Use a random part of the tiling instead of its symmetric middle. The same number always "
        "gives the same part.",
        0,
        2**63 - 1,
        role=Role.PATCH,
    ),
]
