"""Exact coordinates for tiles that come as floats, at any scale and rotation.

Floats only tell how each tile is turned. Every vertex then gets its coordinates by adding up
exact sides along a path to it, so errors in the floats never add up.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats, Ints, sides_of, turning
from ..basics.errors import QuasitileError
from ..exact.keys import group_rows
from ..methods.lattice.space import cell_shapes
from ..methods.loose_tiles import LooseTiles, ring_shapes
from ..model.cells import EDGES
from ..model.family import Family
from ..model.tiling import Tiling
from ..model.topology import walk
from .recognition import TOLERANCE

_EXACT = 1e-5  # Floats within this many edges of an exact point stand for it.
_UPRIGHT = 1e-8  # A tilt of fewer radians than this is only rounding.
_SAME_SIZE = 1e-4  # Exact tiles that differ from their prototiles by more are of another size.
_FURTHEST_PIECE = 1e6  # Beyond this many edges, floats have too few decimals to place a piece.
_MOST_PIECES = 1000  # Each piece that lies by itself costs a search, so they are limited.
_SEARCH = 40  # The coordinates that the plane does not fix are tried this many steps each way.


class Lifted(NamedTuple):
    tiling: Tiling
    """The tiling is measured in edges, like every other."""
    edge: float
    """The length of an edge, in the unit of the floats."""


def _similarity(family: Family, polygons: Floats, kinds: Ints) -> tuple[complex, Ints]:
    """Return the common factor ``edge * exp(i * tilt)``, and each tile's orientation (tiles,).

    ``polygons`` is (tiles, corners, 2). The tilt is in radians, and at most half an orientation
    step either way. A tile that is not its kind's prototile, so scaled and turned, is refused.
    """
    corners = (polygons - polygons[:, :1]) @ np.array([1, 1j])
    outlines = (family.outlines @ np.array([1, 1j]))[kinds]
    # By least squares: the complex factor that takes its prototile to each tile.
    factors = (corners * outlines.conj()).sum(axis=1) / (np.abs(outlines) ** 2).sum(axis=1)
    edge = float(np.median(np.abs(factors)))
    step = 2 * np.pi / family.order
    # Times the order, the orientations drop out of the angles, and the tilts can be averaged.
    tilt = float(np.angle(turning(family.order * np.angle(factors)).sum())) / family.order
    orientations = np.rint((np.angle(factors) - tilt) / step).astype(int) % family.order
    expected = outlines * edge * turning(tilt + step * orientations)[:, None]
    wrong = np.flatnonzero(np.abs(corners - expected).max(axis=1) >= TOLERANCE * edge)
    if len(wrong):
        tile = wrong[0]
        raise QuasitileError(
            f"Tile {tile} is not a {family.kinds[kinds[tile]]} of the same size and directions as "
            "the rest; check its kind, its corners and which corner comes first."
        )
    return edge * turning(tilt if abs(tilt) > _UPRIGHT else 0), orientations


def _placing(exact: Floats, vertices: Floats) -> tuple[complex, complex] | None:
    """Return the complex factor and the move that take exact points to the vertices, or None."""
    ours = exact @ np.array([1, 1j])
    theirs = vertices @ np.array([1, 1j])
    # Most files are only scaled. Try that first, so that rounding does not pass for a move.
    scale = np.linalg.norm(theirs) / np.linalg.norm(ours) if ours.any() else 1.0
    fits = [(complex(scale), 0j)]
    centred = ours - ours.mean()
    spread = float(np.linalg.norm(centred))
    if spread:
        # Next try the least-squares fit without its turn, and then with it.
        best = np.vdot(centred, theirs - theirs.mean()) / spread**2
        for factor in (complex(abs(best)), best):
            fits.append((factor, theirs.mean() - factor * ours.mean()))
    else:
        fits.append((1 + 0j, theirs[0] - ours[0]))
    for factor, move in fits:
        if np.abs(factor * ours + move - theirs).max() < _EXACT * abs(factor):
            return factor, move
    return None


def with_coordinates(
    family: Family, vertices: Floats, tiles: Ints, kinds: Ints, coords: Ints, basis: Floats
) -> Lifted | None:
    """Return the tiling that has these exact coordinates, and its edge length; None if they are
    stale.

    They are good if a scale, a turn and a move take ``coords @ basis`` to the vertices.
    """
    exact = coords @ basis
    placing = _placing(exact, vertices)
    if placing is None or len(group_rows(coords).chosen) < len(coords):
        return None
    factor, move = placing
    orientations = np.zeros_like(kinds)
    if len(tiles):
        try:
            unit, orientations = _similarity(family, exact[tiles], kinds)
        except QuasitileError:  # A program has listed the corners in its own way.
            return None
        if abs(unit - 1) > _SAME_SIZE:
            return None
    tiling = Tiling(
        family=family,
        coords=coords,
        basis=basis,
        vertices=exact,
        tiles=tiles,
        kinds=kinds,
        orientations=orientations,
    )
    origin = move / abs(factor)
    return Lifted(tiling.moved(float(np.angle(factor)), (origin.real, origin.imag)), abs(factor))


def _exact_point(point: Floats, basis: Floats) -> Ints | None:
    """Return small coordinates (rank,) for a point (2,) that is known to many digits, or None.

    With four coordinates such points are dense in the plane, but those with two coordinates in a
    small range are not. So try each pair in that range, and solve for the other two. Each of the
    81² pairs fits by chance with probability (2 · _EXACT)², so about three arbitrary points in a
    million would pass.
    """
    if len(basis) > 4:
        return None
    guess = np.rint(point @ np.linalg.pinv(basis))[2:]
    steps = np.array([*product(range(-_SEARCH, _SEARCH + 1), repeat=len(guess))])
    rest = guess + steps.reshape(len(steps), len(guess))
    first = (point - rest @ basis[2:]) @ np.linalg.inv(basis[:2])
    errors = np.abs(first - np.rint(first)).max(axis=1)
    best = errors.argmin()
    if errors[best] < _EXACT:
        return np.append(np.rint(first[best]), rest[best]).astype(np.int32)
    return None


def lift(family: Family, vertices: Floats, tiles: Ints, kinds: Ints) -> Lifted:
    """Return the exact tiling for tiles given as floats, in the same place and order, and its edge
    length.

    ``vertices`` is (vertices, 2), in any unit. ``tiles`` (tiles, corners) indexes them in the order
    of each prototile's corners, and ``kinds`` is (tiles,). The vertices are numbered anew.
    """
    factor, orientations = _similarity(family, vertices[tiles], kinds)
    shapes = ring_shapes(family)
    shape_ids = kinds * family.order + orientations
    steps = (np.roll(shapes.corners, -1, axis=1) - shapes.corners)[shape_ids]
    sides = sides_of(tiles)
    steps = steps.reshape(tiles.size, -1)
    roots, coords = walk(len(vertices), sides, steps)
    # No side leads to a piece that lies by itself, so only the floats can place it.
    home = roots[tiles[0, 0]]
    pieces = roots[tiles[:, 0]]
    for number, piece in enumerate(np.unique(pieces[pieces != home])):
        way = complex(*(vertices[piece] - vertices[home])) / factor
        near = number < _MOST_PIECES and abs(way) < _FURTHEST_PIECE
        offset = _exact_point(np.array([way.real, way.imag]), shapes.basis) if near else None
        if offset is None:
            raise QuasitileError(
                "The tiles do not join into one patch: no chain of shared vertices leads from "
                f"tile 0 to tile {np.argmax(pieces == piece)}. Neighbours' corners must meet, "
                "with no gap; separate parts need about nine decimals."
            )
        coords[roots == piece] += offset
    open_loops = np.flatnonzero(np.any(coords[sides[:, 1]] - coords[sides[:, 0]] != steps, axis=1))
    if len(open_loops):
        raise QuasitileError(
            f"The tiles round a hole near tile {open_loops[0] // tiles.shape[1]} nearly close but "
            "not exactly; remove one of them."
        )
    tiling = LooseTiles(shapes, shape_ids, coords[tiles[:, 0]]).merge_vertices()
    x, y = vertices[home] / abs(factor)
    return Lifted(tiling.moved(float(np.angle(factor)), (x, y)), abs(factor))


def lift_cells(
    family: Family, vertices: Floats, cells: Ints, kinds: Ints, saved: Ints | None
) -> Lifted:
    """Do as ``lift`` does for a tiling of space, whose edges must lie along the family's axes.

    ``saved`` offers each vertex's exact coordinates, which are used unless they are stale.
    """
    shapes = cell_shapes(family)
    corners = vertices[cells]
    edge = float(np.median(np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)))
    relative = shapes.corners - shapes.corners[:, :1]
    ours = (corners - corners[:, :1]).reshape(-1, 24)
    theirs = (relative @ shapes.basis).reshape(-1, 24)
    # The nearest shape, by least squares.
    shape_ids = (2 * ours @ theirs.T - edge * (theirs**2).sum(axis=1)).argmax(axis=1)
    errors = np.abs(ours - edge * theirs[shape_ids]).max(axis=1)
    wrong = (errors >= TOLERANCE * edge) | (shapes.kinds[shape_ids] != kinds)
    if wrong.any():
        raise QuasitileError(
            f"Tile {wrong.argmax()} is not a cell as Quasitile writes it; a tiling of space may be "
            "scaled, but not turned or reordered."
        )
    if (
        saved is not None
        and np.ptp(saved @ shapes.basis - vertices / edge, axis=0).max() < TOLERANCE
    ):
        coords = saved
    else:
        steps = (relative[:, EDGES[:, 1]] - relative[:, EDGES[:, 0]])[shape_ids]
        sides = cells[:, EDGES].reshape(-1, 2)
        roots, coords = walk(len(vertices), sides, steps.reshape(len(sides), -1))
        if np.ptp(roots[cells]):
            raise QuasitileError(
                "The tiles do not join into one patch; neighbours must share vertices."
            )
    anchors = coords[cells[:, 0]] - shapes.corners[shape_ids, 0]
    return Lifted(LooseTiles(shapes, shape_ids, anchors).merge_vertices(), edge)
