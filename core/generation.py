"""``generate``: check a request, and hand it to an engine."""

from collections.abc import Sequence

from .errors import QuasitileError
from .families import get_family
from .families.multigrid import multigrid
from .methods import grid, projection, space
from .methods.conversion import converted
from .methods.multigrid import Cut
from .request import Request
from .shifts import Number
from .tiling import Tiling


def generate(
    name: str,
    *,
    method: str | None = None,
    steps: int | None = None,
    radius: float | None = None,
    size: tuple[float, float] | None = None,
    centre: tuple[float, float] | None = None,
    lines: int | None = None,
    trim: bool = False,
    start: str | None = None,
    parent_level: int | None = None,
    directions: int | None = None,
    shifts: Sequence[Number] | None = None,
    gamma: Number | None = None,
    seed: int | None = None,
) -> Tiling:
    """A patch of the named family. Lengths are in edges.

    Give one of these; the default is a disc of a few hundred tiles:
        radius, size: every tile that reaches into that disc or rectangle about ``centre``, and
            any that those enclose.
        steps: so many inflations of ``start``; by projection, all within so many edges.
        lines: the dual of a grid with so many lines a direction. Its rim is periodic and has no
            arrows, so it is a multigrid; ``trim`` drops the rim.

    Other arguments:
        method: ``inflation``, ``projection`` or ``grid``; by default the fastest that fits.
        start: the seed of an inflation, such as ``sun``, ``star`` or a kind of tile.
        parent_level: how many steps back ``Tiling.parents`` looks; by default one.
        directions: of a multigrid.
        shifts, gamma, seed: the grid's shifts, or their sum, or a seed for random ones.
    """
    return build(Request(**locals()))


def build(request: Request) -> Tiling:
    request.check_size()
    family, region = request.family, request.region
    if request.engine == "inflation":
        start, level = request.start_name, request.parent_level or 1
        tiling: Tiling
        if request.steps is not None:
            tiling = request.inflater.inflate(family, start, int(request.steps), level)
        else:
            tiling = request.inflater.fill(family, start, region, level)
        return tiling
    if family.space:
        return space.fill(family, request.exact_shifts, region.reach)

    cut = Cut(family.lattice_family, request.exact_shifts)
    if request.lines is not None:
        if not request.trim:
            return grid.finite(Cut(multigrid(len(cut.shifts)), cut.shifts), request.lines, False)
        return convert(grid.finite(cut, request.lines, True), family.name)
    if request.steps is not None:
        return convert(projection.within_steps(cut, request.steps, request.middle), family.name)
    fill = grid.fill if request.engine == "grid" else projection.fill
    if family is cut.family:
        return fill(cut, region)
    return converted(fill(cut, region.grown(family.diameter)), family, region)


def convert(tiling: Tiling, name: str) -> Tiling:
    """The same patch in another family's tiles: ``kite-dart`` from Penrose rhombs."""
    if name == tiling.family.name:
        return tiling
    family = get_family(name)
    if family.lattice_family is not tiling.family:
        raise QuasitileError(f"There is no conversion from {tiling.family.name} to {name}.")
    if not len(tiling):
        raise QuasitileError("The patch has no whole tile to convert; ask for a larger one.")
    return converted(tiling, family)
