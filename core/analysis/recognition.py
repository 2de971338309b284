"""Telling which tiles some polygons are, however another program listed their corners."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats, Ints, are_corners, area, sides_of
from ..basics.errors import QuasitileError, listed
from ..exact.keys import group_rows
from ..model.family import Family
from ..model.topology import components

TOLERANCE = 0.02  # A corner may be this many edges from where its prototile puts it.


class Recognised(NamedTuple):
    """Tiles as ``lift`` takes them."""

    family: Family
    vertices: Floats
    tiles: Ints
    kinds: Ints
    is_sure: bool
    """Whether each tile's orientation is known, and not just one of those that fit its shape."""


def _rolled(tiles: Ints, starts: Ints | int, step: Ints | int, width: int) -> Ints:
    """Return ``padded`` rings from another corner on, and backward where the step is -1."""
    counts = are_corners(tiles).sum(axis=1)[:, None]
    places = np.arange(width)
    # The spare places of a short ring repeat its new corner 0.
    offsets = np.where(places < counts, places, 0)
    columns = np.reshape(starts, (-1, 1)) + np.reshape(step, (-1, 1)) * offsets
    return np.take_along_axis(tiles, columns % counts, axis=1)


def _fits(family: Family, points: Floats, tiles: Ints) -> Floats:
    """Return (tiles, kinds, corners): the edge length at which each tile fits, or 0 if none does.

    Each tile is tried as every kind, starting from every one of its corners.
    """
    outlines = family.outlines @ np.array([1, 1j])
    counts = are_corners(tiles).sum(axis=1)
    edges = np.zeros((len(tiles), *outlines.shape))
    for start in range(outlines.shape[1]):
        corners = points[_rolled(tiles, start, 1, outlines.shape[1])] @ np.array([1, 1j])
        corners -= corners[:, :1]
        for kind, (tile, outline) in enumerate(zip(family.prototiles, outlines, strict=True)):
            factors = corners @ outline.conj() / np.vdot(outline, outline)
            errors = np.abs(corners - factors[:, None] * outline).max(axis=1)
            fits = (errors < 2 * TOLERANCE * np.abs(factors)) & (counts == len(tile.corners))
            edges[:, kind, start] = np.abs(factors) * (fits & (start < counts))
    return edges


def _welded(vertices: Floats, tiles: Ints, reach: float) -> Ints:
    """If the tiles lie apart, return them with one number for corners within reach."""
    if not np.ptp(components(len(vertices), *sides_of(tiles).T)[tiles[:, 0]]):
        return tiles
    # Two such points share a cell in one of these four grids.
    cells = [np.floor(vertices / (2 * reach) + np.array(half) / 2) for half in np.ndindex(2, 2)]
    groups = [group_rows(grid.clip(-1e15, 1e15).astype(np.int64)) for grid in cells]
    fellows = np.concatenate([chosen[numbers] for chosen, numbers in groups])
    return components(len(vertices), np.tile(np.arange(len(vertices)), 4), fellows)[tiles]


def _as(family: Family, vertices: Floats, tiles: Ints, kinds: Ints | None) -> Recognised | int:
    """Return the tiles as this family's, or else the first that is not one of them."""
    edges = _fits(family, vertices, tiles)
    if kinds is not None:
        edges *= (kinds[:, None] == np.arange(len(family.kinds)))[..., None]
    # Kinds may differ only in size, so a tile that can be only one kind tells the edge.
    surest = np.count_nonzero(edges.max(axis=2), axis=1) == 1
    telling = edges[surest] if surest.any() else edges
    edge = float(np.median(telling.max(axis=(1, 2))))
    fits = (np.abs(edges - edge) < 2 * TOLERANCE * edge).reshape(len(tiles), -1)
    if not fits.any(axis=1).all():
        return int(fits.any(axis=1).argmin())
    found, starts = np.divmod(fits.argmax(axis=1), edges.shape[2])
    is_guessed = (fits.sum(axis=1) > 1) & ((starts > 0) | (kinds is None))
    tiles = _rolled(tiles, starts, 1, edges.shape[2])
    shortest = min(np.hypot(*np.diff(t.outline, axis=0).T).min() for t in family.prototiles)
    tiles = _welded(vertices, tiles, TOLERANCE * edge * min(shortest / 0.6, 1))
    return Recognised(family, vertices, tiles, found, not is_guessed.any())


def recognise(
    families: Sequence[Family], vertices: Floats, tiles: Ints, kinds: Ints | None
) -> Recognised:
    """Return the tiles as those of the first family that they fit, or raise if none does.

    ``tiles`` are ``padded`` rings, each either way round. ``kinds`` needs a single family. Where
    handed tiles fit only as seen in a mirror, y is taken to point down.
    """
    # Many programs close a ring by giving its first point again.
    tiles = np.where((vertices[tiles] == vertices[tiles[:, :1]]).all(axis=2), tiles[:, :1], tiles)
    wrong = 0
    for points in (vertices, vertices * (1, -1)):
        corners = points[tiles] - points[tiles[:, :1]]
        upright = _rolled(tiles, 0, np.where(area(corners) < 0, -1, 1), tiles.shape[1])
        for family in families:
            found = _as(family, points, upright, kinds)
            if isinstance(found, Recognised):
                return found
            wrong = max(wrong, found)
    names = [kind for family in families for kind in family.kinds]
    wanted = listed(names) if kinds is None else names[kinds[wrong]]
    mends = ["check its corners" if kinds is None else "check its corners and its kind"]
    mends.append("write more decimals")
    if are_corners(tiles)[wrong].sum() == 3:
        mends.append("join half tiles first")
    raise QuasitileError(
        f"Tile {wrong} is not a {wanted} of the same size as the rest, to within "
        f"{2 * TOLERANCE:.0%} of an edge",
        *mends,
    )
