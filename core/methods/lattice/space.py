"""The grid method in space: a cell wherever three planes cross, and a vertex for every mesh.

The notation is that of ``multigrid``, with planes for lines. The scale of 2 from grid to tiling,
the two bounds below and the exact test all hold only for the six icosahedral axes.
"""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import numpy as np

from ...basics.arrays import Bools, Floats, Ints, runs
from ...basics.progress import track
from ...exact.signs import signs, sine_digits
from ...model.cells import BITS
from ...model.family import Family, Space
from ...model.tiling import Tiling
from ...model.topology import kept_or_enclosed, tiles_across
from ..loose_tiles import LooseTiles, ShapeTable

# In edges: no point of a cell is further from its crossing, drawn at the tiling's scale. The
# difference is Σ δ_j e_j with every |δ_j| ≤ 1/2. Such sums fill a rhombic triacontahedron of
# circumradius τ = 1.618, so this bound is safe but not tight.
_SLACK = 1.91
# In edges: the long diagonal of the prolate cell, √(3 + 6/√5) = 2.384, rounded up.
_DIAMETER = 2.39
# A crossing this near to a fourth plane is tested exactly. Plane numbers are a few thousand at
# most, so rounding is far below this limit.
_DOUBTFUL = 1e-8
_NEAR_MISS = 1e-3  # A cell that misses the ball by fewer edges counts as reaching in.


def space_of(family: Family) -> Space:
    assert family.space is not None
    return family.space


def _triples(family: Family) -> list[list[int]]:
    return [list(triple) for triple in combinations(range(len(space_of(family).axes)), 3)]


@cache
def cell_shapes(family: Family) -> ShapeTable:
    """Return one shape for each three directions, with corners numbered as in ``cells``.

    Corner 0 is on the cell's three-fold axis, and the edges from it are right-handed, so that all
    cells of a kind are turned copies, corner for corner. A shape's orientation is its own number.
    """
    star = space_of(family).star
    corners = []
    kinds = []
    for triple in _triples(family):
        for flips in product((1, -1), repeat=2):
            edges = np.eye(len(star), dtype=int)[triple] * np.array([1, *flips])[:, None]
            cosines = (edges @ star @ (edges @ star).T)[np.triu_indices(3, 1)]
            # On the three-fold axis the three angles are equal: acute if prolate, else obtuse.
            if np.allclose(cosines, cosines[0]):
                start = np.maximum(-edges, 0).sum(axis=0)
                handedness = int(np.sign(np.linalg.det(edges @ star)))
                corners.append(start + BITS @ edges[::handedness])
                kinds.append(cosines[0] < 0)
    numbers = np.arange(len(kinds), dtype=np.uint8)
    return ShapeTable(
        family=family,
        basis=star,
        corners=np.array(corners, np.int32),
        kinds=np.array(kinds, np.uint8),
        orientations=numbers,
    )


def prototype(family: Family, kind: int) -> Floats:
    """Return (8, 3): a cell of this kind, with corner 0 at the origin and face 0 at z = 0."""
    shapes = cell_shapes(family)
    first_of_kind = shapes.kinds.argmax() if kind else shapes.kinds.argmin()
    corners = shapes.corners[first_of_kind] @ shapes.basis
    frame, heights = np.linalg.qr((corners[[1, 2, 4]] - corners[0]).T)
    return np.asarray((corners - corners[0]) @ (frame * np.sign(np.diag(heights)))).round(12)


def window_faces(family: Family) -> Floats:
    """Return (faces, 4, 3): the unit cube's shadow in internal space, centred on the origin."""
    star = space_of(family).internal_star
    faces = []
    for i, j in combinations(range(len(star)), 2):
        for a, b in ((star[i], star[j]), (star[j], star[i])):
            middle = np.sign((star @ np.cross(a, b)).round(9)) @ star / 2
            faces.append(middle + np.array([-a - b, a - b, a + b, b - a]) / 2)
    return np.array(faces)


def _beyond(
    shifts: tuple[Fraction, ...], directions: list[int], slopes: Floats, planes: Ints
) -> Ints:
    """Return (m,): 1 where three planes cross at x·e + γ above the number of a fourth, and else 0.

    ``planes`` (m, 4) numbers the planes of the four ``directions``, and ``slopes`` (3,) gives the
    fourth unit vector in terms of the other three. The four sum to zero with weights in the
    proportions ±1 and ±τ. Those are as sin 36° to sin 72°, so ``exact.signs`` can decide.
    """
    weights = np.append(slopes, -1)
    # The larger weights are τ times the smaller, so any factor between 1 and τ tells them apart.
    is_larger = np.abs(weights) > 1.1 * np.abs(weights).min()
    turns = np.where(is_larger, 2, 1) * np.sign(weights).astype(int)
    constant = -sum(
        sine_digits(10, shifts[j])[turn] for j, turn in zip(directions, turns, strict=True)
    )
    exact = signs(
        planes, np.zeros(len(planes), int), sine_digits(10)[turns][None], np.array([constant])
    )
    # Where all four meet, one fixed infinitesimal shift decides.
    generator = random.Random(0)
    perturbation = np.array([generator.random() for _ in shifts])[directions]
    return (np.where(exact == 0, -weights @ perturbation, exact) > 0).astype(np.int32)


def _crossings(star: Floats, gamma: Floats, triple: list[int], radius: float) -> Ints:
    """Return (m, 3): the numbers of the three planes at each crossing drawn within the radius."""
    # A point x of the grid is drawn at 2x + Σ(γ + 1/2)e. So planes k cross at
    # (k - middle) @ dual, in the tiling's space.
    middle = gamma[triple] - star[triple] @ ((gamma + 0.5) @ star) / 2
    dual = 2 * np.linalg.inv(star[triple]).T
    spans = [np.arange(np.floor(c - radius / 2), c + radius / 2 + 1) for c in middle[:2]]
    rows = np.stack(np.meshgrid(*spans), axis=-1).reshape(-1, 2)
    # Each two planes meet in a line, whose chord through the ball gives the range of the third.
    starts = (rows - middle[:2]) @ dual[:2]
    along = dual[2]
    nearest = -(starts @ along) / (along @ along)
    half = np.sqrt(
        np.maximum(nearest**2 - ((starts**2).sum(axis=1) - radius**2) / (along @ along), 0)
    )
    first, stop = (np.ceil(middle[2] + nearest + side * half).astype(int) for side in (-1, 1))
    return np.column_stack(
        [np.repeat(rows.astype(int), stop - first, axis=0), runs(first, stop - first)]
    )


def _anchors(
    family: Family, shifts: tuple[Fraction, ...], triple: list[int], radius: float
) -> Ints:
    """Return (cells, n): the anchor K of the cell at each crossing of these directions in the
    radius.
    """
    star = space_of(family).star
    gamma = np.array(shifts, dtype=float)
    planes = _crossings(star, gamma, triple, radius)
    anchors = np.empty((len(planes), len(star)), dtype=np.int32)
    anchors[:, triple] = planes
    for other in set(range(len(star))) - set(triple):
        slopes = np.linalg.solve(star[triple].T, star[other])
        values = (planes - gamma[triple]) @ slopes + gamma[other]
        anchors[:, other] = np.ceil(values)
        close = np.flatnonzero(np.abs(values - np.rint(values)) < _DOUBTFUL)
        if len(close):
            four = np.column_stack([planes[close], np.rint(values[close]).astype(int)])
            anchors[close, other] = four[:, 3] + _beyond(shifts, [*triple, other], slopes, four)
    return anchors


def _distances(corners: Floats) -> Floats:
    """Return (cells,): the distance from the origin to each cell (cells, 8, 3), or a hair more.

    A point starts at the cell's middle, and moves to its best place along one edge direction at a
    time. The 25 rounds are not derived. On random cells they were exact to rounding for distances
    over 0.01, and up to 0.0012 too long for an origin in the cell or almost on it.
    """
    edges = corners[:, [1, 2, 4]] - corners[:, :1]
    shares = np.full((len(corners), 3), 0.5)
    points = corners.mean(axis=1)
    for axis in [0, 1, 2] * 25:
        moved = np.clip(shares[:, axis] - np.einsum("ij,ij->i", points, edges[:, axis]), 0, 1)
        points += (moved - shares[:, axis])[:, None] * edges[:, axis]
        shares[:, axis] = moved
    return np.asarray(np.linalg.norm(points, axis=1))


def _covering(loose: LooseTiles, radius: float) -> Bools:
    """Return (cells,): whether each cell reaches into the ball, or is enclosed by those that do.

    A cell that only touches the ball, or misses it by less than 0.001, counts as reaching in.
    """
    shapes = loose.shapes
    middles = (loose.anchors + shapes.corners.mean(axis=1)[loose.shape_ids]) @ shapes.basis
    distances = np.linalg.norm(middles, axis=1)
    keep = distances < radius
    # A cell lies within half a diameter of its middle. So this band holds every neighbour of a
    # dropped cell on the inner side, and every cell that could be enclosed on the outer.
    band = np.flatnonzero((distances > radius - _DIAMETER) & (distances < radius + _DIAMETER))
    tiling = loose.take(band).merge_vertices()
    meets = keep[band]
    near = np.flatnonzero(~meets & (distances[band] < radius + _DIAMETER / 2))
    meets[near] = _distances(tiling.vertices[tiling.tiles[near]]) < radius + _NEAR_MISS
    keep[band] = kept_or_enclosed(meets, tiles_across(tiling))
    return np.asarray(keep)


def fill(family: Family, shifts: tuple[Fraction, ...], radius: float) -> Tiling:
    """Return the cells that reach into the ball about the origin, and any that those enclose."""
    triples = track("Crossing the grid", _triples(family))
    # This takes in every cell that comes within a diameter of the ball.
    anchors = [_anchors(family, shifts, triple, radius + _SLACK + _DIAMETER) for triple in triples]
    shape_ids = np.repeat(np.arange(len(anchors), dtype=np.int16), [*map(len, anchors)])
    loose = LooseTiles(cell_shapes(family), shape_ids, np.concatenate(anchors))
    return loose.take(np.flatnonzero(_covering(loose, radius))).merge_vertices(shifts)
