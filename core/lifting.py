"""Exact coordinates for tiles that come as floats, at any scale and rotation.

Floats only tell how each tile is turned. Every vertex then gets its coordinates by adding up
exact sides along a path to it, so errors in the floats never add up.
"""

import numpy as np

from .arrays import Floats, Ints, area, sides_of
from .errors import QuasitileError
from .exact.keys import group_rows
from .family import Family
from .methods.loose_tiles import Layout, ring_shapes
from .methods.space import EDGES, cell_shapes
from .tiling import Tiling

_TOLERANCE = 0.02  # of an edge


def _similarity(family: Family, polygons: Floats, kinds: Ints) -> tuple[complex, Ints]:
    """The edge and tilt as one complex factor, and each tile's orientation."""
    corners = (polygons - polygons[:, :1]) @ np.array([1, 1j])
    outlines = (np.array([tile.outline for tile in family.prototiles]) @ np.array([1, 1j]))[kinds]
    factors = (corners * outlines.conj()).sum(axis=1) / (np.abs(outlines) ** 2).sum(axis=1)
    edge = float(np.median(np.abs(factors)))
    step = 2 * np.pi / family.order
    tilt = float(np.angle(np.exp(1j * family.order * np.angle(factors)).sum())) / family.order
    orientations = np.rint((np.angle(factors) - tilt) / step).astype(int) % family.order
    expected = outlines * edge * np.exp(1j * (tilt + step * orientations))[:, None]
    wrong = np.flatnonzero(np.abs(corners - expected).max(axis=1) >= _TOLERANCE * edge)
    if len(wrong):
        tile = wrong[0]
        if area(polygons[tile]) < 0:
            raise QuasitileError(
                f"Tile {tile} runs clockwise; list its corners the other way round."
            )
        raise QuasitileError(
            f"Tile {tile} is not a {family.kinds[kinds[tile]]} of the same size and directions as "
            "the rest; check its kind, its corners and which corner comes first."
        )
    return edge * np.exp(1j * (tilt if abs(tilt) > 1e-8 else 0)), orientations


def _walk(count: int, sides: Ints, steps: Ints) -> tuple[Ints, Ints]:
    """For each vertex, the lowest vertex joined to it, and its coordinates from there."""
    roots, coords = np.arange(count), np.zeros((count, steps.shape[1]), dtype=np.int32)
    while (apart := roots[sides[:, 0]] != roots[sides[:, 1]]).any():
        sides, steps = sides[apart], steps[apart]
        a, b = roots[sides.T]
        # Each higher root hangs itself from one lower root.
        choice = np.full(count, -1)
        choice[np.maximum(a, b)] = np.arange(len(sides))
        pick = choice[choice >= 0]
        a, b = a[pick], b[pick]
        a_to_b = coords[sides[pick, 0]] + steps[pick] - coords[sides[pick, 1]]
        coords[np.maximum(a, b)] = a_to_b * np.where(b > a, 1, -1)[:, None]
        roots[np.maximum(a, b)] = np.minimum(a, b)
        while not np.array_equal(higher := roots[roots], roots):
            coords += coords[roots]
            roots = higher
    return roots, coords


def lift(
    family: Family,
    vertices: Floats,
    tiles: Ints,
    kinds: Ints,
    exact: tuple[Ints, Floats] | None = None,
) -> tuple[Tiling, float]:
    """The tiling, in the same place and with the tiles in the same order, and its edge length.

    ``exact`` offers coordinates and their basis. They are used if they give these vertices.
    """
    factor, orientations = _similarity(family, vertices[tiles], kinds)
    if exact is not None:
        coords, basis = exact
        points = coords @ basis
        edge = float(np.linalg.norm(vertices) / max(float(np.linalg.norm(points)), 1e-9))
        fits = np.allclose(vertices / edge, points, rtol=0, atol=1e-5)
        if fits and abs(factor - edge) < 1e-4 * edge and len(group_rows(coords)[0]) == len(coords):
            labels = np.array([kinds, orientations], dtype=np.uint8)
            return Tiling(family, coords, basis, points, tiles.astype(np.int32), *labels), edge
    shapes, which = ring_shapes(family), kinds * family.order + orientations
    steps = (np.roll(shapes.corners, -1, axis=1) - shapes.corners)[which]
    sides, steps = sides_of(tiles), steps.reshape(tiles.size, -1)
    roots, coords = _walk(len(vertices), sides, steps)
    if (apart := np.flatnonzero(roots[tiles[:, 0]] != roots[tiles[0, 0]])).size:
        raise QuasitileError(
            f"The tiles do not join into one patch: no chain of shared vertices leads from tile 0 "
            f"to tile {apart[0]}. Neighbours must use the same vertex numbers."
        )
    open_loops = np.flatnonzero(np.any(coords[sides[:, 1]] - coords[sides[:, 0]] != steps, axis=1))
    if len(open_loops):
        raise QuasitileError(
            f"The tiles round a hole near tile {open_loops[0] // tiles.shape[1]} nearly close but "
            "not exactly; remove one of them."
        )
    tiling = Layout(shapes, which, coords[tiles[:, 0]]).joined()
    x, y = vertices[roots[tiles[0, 0]]] / abs(factor)
    return tiling.moved(float(np.angle(factor)), (x, y)), abs(factor)


def lift_cells(family: Family, vertices: Floats, cells: Ints, kinds: Ints) -> tuple[Tiling, float]:
    """``lift`` for a tiling of space, whose edges must lie along the family's own axes."""
    shapes, corners = cell_shapes(family), vertices[cells]
    edge = float(np.median(np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)))
    relative = shapes.corners - shapes.corners[:, :1]
    ours, theirs = (
        (corners - corners[:, :1]).reshape(-1, 24),
        (relative @ shapes.basis).reshape(-1, 24),
    )
    which = (2 * ours @ theirs.T - edge * (theirs**2).sum(axis=1)).argmax(axis=1)
    wrong = (np.abs(ours - edge * theirs[which]).max(axis=1) >= _TOLERANCE * edge) | (
        shapes.kinds[which] != kinds
    )
    if wrong.any():
        raise QuasitileError(
            f"Tile {wrong.argmax()} is not a cell as Quasitile writes it; a tiling of space may be "
            "scaled, but not turned or reordered."
        )
    steps = (relative[:, EDGES[:, 1]] - relative[:, EDGES[:, 0]])[which].reshape(
        -1, len(shapes.basis)
    )
    roots, coords = _walk(len(vertices), cells[:, EDGES].reshape(-1, 2), steps)
    if np.ptp(roots[cells]):
        raise QuasitileError(
            "The tiles do not join into one patch; neighbours must share vertices."
        )
    return Layout(shapes, which, coords[cells[:, 0]] - shapes.corners[which, 0]).joined(), edge
