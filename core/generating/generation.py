"""The function ``generate``, which checks a request and hands it to its method."""

from collections.abc import Sequence

from ..basics.checks import UNLIMITED, check_choice, check_count
from ..basics.errors import Mention, QuasitileError
from ..families import NAMES, get_family
from ..families.multigrid import multigrid
from ..methods.flips import flipped
from ..methods.lattice import approximants, grid, projection, space
from ..methods.lattice.multigrid import Multigrid
from ..methods.substitution.conversion import converted
from ..model.family import Family
from ..model.tiling import Tiling, tiling_of
from .request import Request
from .shifts import ExactNumber


def generate(
    name: str | Family,
    *,
    method: str | None = None,
    steps: int | None = None,
    radius: float | None = None,
    size: tuple[float, float] | None = None,
    centre: tuple[float, float] | None = None,
    lines: int | None = None,
    trim: bool = False,
    start: str | Tiling | None = None,
    parent_level: int | None = None,
    directions: int | None = None,
    shifts: Sequence[ExactNumber] | None = None,
    gamma: ExactNumber | None = None,
    seed: int | None = None,
    ratio: float | str | None = None,
    flips: int | None = None,
    approximant: int | None = None,
) -> Tiling:
    """Return a patch of the named family, or of one of your own. Lengths are in edges.

    Give one of these; the default is a disc of a few hundred tiles:
        radius, size: every tile that reaches into that disc or rectangle about ``centre``, and
            any that those enclose.
        steps: so many inflations of ``start``; by projection, all within so many edges.
        lines: the dual of a grid with so many lines a direction. Its rim is periodic and has no
            arrows, so it is a multigrid; ``trim`` drops the rim.
        approximant: one cell of the periodic approximant with this number.

    Other arguments:
        method: ``inflation``, ``projection`` or ``grid``; by default the fastest that fits.
        start: the patch to inflate, such as ``sun``, ``star`` or a kind of tile.
        parent_level: how many steps back ``Tiling.parents`` looks; by default one.
        directions: how many directions of lines a multigrid has.
        shifts, gamma, seed: the grid's shifts (one alone serves all directions), or
            their sum, or a seed for random ones.
        ratio: the ratio b/a of the hat's Tile(a, b).
        flips: how many random flips of rhombs to make. The ``seed`` chooses them.
    """
    return build(Request(**locals()))


def inflate(tiling: Tiling, steps: int = 1, *, parent_level: int | None = None) -> Tiling:
    """Enlarge and cut up any legal patch so many times. Halves on its border are completed."""
    tiling = tiling_of("tiling", tiling)
    steps = check_count(Mention("steps"), steps, 0, UNLIMITED)
    return build(Request(tiling.family, steps=steps, start=tiling, parent_level=parent_level))


def build(request: Request) -> Tiling:
    """Return the tiling that a request asks for. One that would be too large is refused first."""
    request.check_size()
    tiling = _unflipped(request)
    return flipped(tiling, request.flips, request.seed or 0) if request.flips else tiling


def _unflipped(request: Request) -> Tiling:
    family, region = request.family, request.region
    if request.patch is not None and not request.steps:
        return request.patch
    if request.chosen_method == "inflation":
        hierarchy = request.hierarchy
        return hierarchy.fill(region) if request.steps is None else hierarchy.inflate(request.steps)
    if family.space:
        return space.fill(family, request.exact_shifts, region.reach)
    return _from_lattice(request)


def _from_lattice(request: Request) -> Tiling:
    """Return a tiling of the plane by the grid method or by projection."""
    family = request.family
    region = request.region
    shifted = Multigrid(family.lattice_family, request.exact_shifts)
    if request.approximant is not None:
        return approximants.cell(shifted, request.approximant)
    if request.lines is not None:
        if request.trim:
            return convert(grid.finite(shifted, request.lines, trim=True), family.name)
        # The periodic rim breaks the family's rules, so these are a multigrid's plain rhombs.
        plain = Multigrid(multigrid(len(shifted.shifts)), shifted.shifts)
        return grid.finite(plain, request.lines, trim=False)
    if request.steps is not None:
        return convert(projection.within_steps(shifted, request.steps, request.middle), family.name)
    fill = grid.fill if request.chosen_method == "grid" else projection.fill
    if family is shifted.family:
        return fill(shifted, region)
    # Clipping needs every new tile that comes within a diameter of the region.
    return converted(fill(shifted, region.grown(family.diameter)), family, region)


def convert(tiling: Tiling, name: str) -> Tiling:
    """Return the same patch in another family's tiles: ``kite-dart`` from Penrose rhombs."""
    tiling = tiling_of("tiling", tiling)
    check_choice("tiling", name, dict.fromkeys([*NAMES, tiling.family.name]))
    if name == tiling.family.name:
        return tiling
    family = get_family(name)
    if family.lattice_family is not tiling.family:
        raise QuasitileError(f"There is no conversion from {tiling.family.name} to {name}.")
    if not len(tiling):
        raise QuasitileError("The patch has no whole tile to convert; ask for a larger one.")
    return converted(tiling, family)
