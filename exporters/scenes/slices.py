"""The projection behind a tiling, set out round it. Lengths are in edges.

Each view is a dict of meshes, by the name that the part gets in Blender. The sizes of the views and
the distances between them are a matter of appearance.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.basics.arrays import Bools, Floats, Ints
from ...core.chains.projection import project_chain
from ...core.exact.keys import absent
from ...core.generating.generation import build
from ...core.generating.request import Request
from ...core.methods.lattice.multigrid import Multigrid, lattice_of
from ...core.methods.lattice.projection import internal_star, levels
from ...core.model.family import Family
from ...core.model.tiling import Tiling
from ..appearance.palette import INK
from ..drawings.chains import projection_panel
from ..drawings.lattices import grid_panel
from .polygon_mesh import PolygonMesh, concatenated
from .shapes import layers, rods
from .tiles import SceneStyle, tiling_mesh

MAX_TILES = 100_000
_KEPT = 3  # how many tilings are kept beside the newest, unless that one is large
_BESIDE = 2.15  # in half sizes of the tiling: from its middle to that of a view beside it

_recent: dict[Request, Tiling] = {}


def _built(request: Request) -> Tiling:
    """Build a tiling, or reuse a recent one. Most changes and most frames leave it as it is."""
    tiling = _recent.pop(request, None)
    if request.estimate() > MAX_TILES / 2:
        _recent.clear()
    for old in list(_recent)[:-_KEPT]:
        del _recent[old]
    _recent[request] = build(request) if tiling is None else tiling
    return _recent[request]


def _tile_keys(tiling: Tiling) -> Ints:
    """Return a row of integers that identifies each tile: its summed corners, and its kind."""
    return np.column_stack([tiling.coords[tiling.tiles].sum(axis=1), tiling.kinds])


@dataclass(frozen=True)
class Slice:
    """A request by grid or projection, with its window moved across internal space."""

    unmoved: Request
    offset: tuple[float, float] = (0.0, 0.0)
    """How far the window is moved, in internal space."""

    @cached_property
    def request(self) -> Request:
        """The request with the offset in its shifts, or ``unmoved`` itself if none applies."""
        family = self.unmoved.family.lattice_family
        if not any(self.offset) or not family.star_map:
            return self.unmoved
        # These changes sum to nothing in the plane, so the tiling stays where it is.
        star = internal_star(family)
        shifts = np.array(self.unmoved.exact_shifts, float) + star @ self.offset * 2 / len(star)
        return replace(self.unmoved, shifts=shifts.round(12).tolist(), seed=None, gamma=None)

    @cached_property
    def tiling(self) -> Tiling:
        return _built(self.request)

    @cached_property
    def lattice_tiling(self) -> Tiling:
        """The tiling that the lattice gives directly, such as the rhombs behind kites and darts."""
        source = self.request.family.lattice_family
        if source is self.tiling.family:
            return self.tiling
        return build(replace(self.request, name=source.name))

    def _before(self, family: Family) -> Tiling:
        """Build this family with the window unmoved, and wider, so the border is no change."""
        region = self.unmoved.region
        return _built(replace(self.unmoved, name=family).over(region.grown(3)))

    def flipped(self) -> Bools:
        """Return a mask (tiles,) of those that the unmoved window does not give."""
        if self.request is self.unmoved:
            return np.zeros(len(self.tiling), dtype=bool)
        return absent(_tile_keys(self.tiling), _tile_keys(self._before(self.request.family)))

    @property
    def half_size(self) -> Floats:
        """(2,): how far the tiling reaches in x and in y. The offset does not change it."""
        return np.asarray(np.abs(_built(self.unmoved).vertices).max(axis=0))

    @property
    def vertex_count(self) -> int:
        """The number that sets the size of the window's dots. The offset does not change it."""
        return len(_built(self.unmoved).vertices)

    def entered(self) -> Bools:
        """Return a mask of the vertices of ``lattice_tiling`` that the unmoved window lacks."""
        tiling = self.lattice_tiling
        if self.request is self.unmoved:
            return np.zeros(len(tiling.coords), dtype=bool)
        return absent(tiling.coords, self._before(tiling.family).coords)

    def lifted(self, style: SceneStyle) -> dict[str, PolygonMesh]:
        """Show the rhombs to the left, as faces of the lattice raised by one hidden coordinate."""
        tiling = self.lattice_tiling
        # Half an edge a level makes every Penrose rhomb a golden one: Wieringa's roof.
        if lattice_of(tiling.family).integer_sum:
            heights = levels(tiling) / 2
        else:
            heights = tiling.internal[:, 0] / 2
        points = np.column_stack([tiling.vertices, heights - heights.min() + 0.05])
        colour = None if style.colour == "supertile" else style.colour
        roof = tiling_mesh(tiling, SceneStyle(colour=colour, palette=style.palette))
        position = (-_BESIDE * self.half_size[0], 0.0, 0.0)
        return {
            "lifted surface": replace(roof, vertices=points).placed(1, position),
            "lifted edges": rods(points[tiling.edges], 0.025, INK).placed(1, position),
        }

    def grid(self) -> dict[str, PolygonMesh]:
        """Show the grid's lines at the tiling's scale, beyond it in y."""
        grid = Multigrid(self.request.family.lattice_family, self.request.exact_shifts)
        lines = concatenated([*layers(grid_panel(grid, self.request.region)).values()])
        return {"grid": lines.placed(1, (0, _BESIDE * self.half_size[1], 0.1))}


def chain_slice(
    method: str, letters: int, slope: float | None, offset: float, phason: float
) -> dict[str, PolygonMesh]:
    """Show a chain's projection in lattice spacings, with a mesh for each layer of its drawing.

    The points that differ from those of a straight cut at offset 0 are marked as jumps.
    """
    chain = project_chain(letters, slope=slope, offset=offset, phason=phason)
    unmoved = project_chain(letters, slope=slope).points
    chain = replace(chain, unmoved=unmoved, jumps=chain.points[:, 0] != unmoved[:, 0])
    parts = layers(projection_panel(chain, method))
    parts["chain"] = concatenated([parts.pop(name) for name in ("long", "short") if name in parts])
    return {name: part.placed(1, (0, 0, 0.12)) for name, part in parts.items()}
