"""``generate``: check a request, and hand it to an engine."""

from .engines import inflation
from .errors import check_choice
from .families import get_family
from .regions import Disc
from .tiling import Tiling


def generate(
    name: str, *, steps: int | None = None, radius: float | None = None, start: str | None = None
) -> Tiling:
    family = get_family(name)
    assert family.substitution is not None
    start = start or next(iter(family.substitution.seeds))
    check_choice("start", start, family.substitution.seeds)
    if radius is not None:
        return inflation.fill(family, start, Disc(radius), 1)
    return inflation.inflate(family, start, 4 if steps is None else steps, 1)
