"""Random tilings, by flips. Three rhombs round a vertex can fill their hexagon another way."""

from dataclasses import replace

import numpy as np

from ..basics.arrays import Ints
from ..basics.errors import Phrase, QuasitileError
from ..basics.progress import track
from ..model.family import Family
from ..model.tiling import Tiling
from ..model.topology import border_sides

MOST_FLIPS_A_TILE = 1000


def has_only_rhombs(family: Family) -> bool:
    if family.space or any(len(tile.corners) != 4 for tile in family.prototiles):
        return False
    a, b, c, d = family.outlines.transpose(1, 0, 2)
    return family.edge_to_edge and np.allclose(a + c, b + d)


def _flip(tiles: Ints, coords: Ints, corners: Ints) -> None:
    """Flip vertices that share no tile. ``corners`` (vertices, 3) has their places in ``tiles``.

    The vertex v with the neighbours a, b and c moves to a + b + c - 2v. Each tile slides along the
    one edge that it lacks, so keeps its kind and its orientation.
    """
    tile, at = np.divmod(corners, 4)
    middle, ahead, far, behind = (tiles[tile, (at + k) % 4] for k in range(4))
    # Each tile has two fellows in its hexagon. One shares its side ahead, and one its side behind.
    after = (ahead[:, :, None] == behind[:, None]).argmax(axis=2)
    before = (behind[:, :, None] == ahead[:, None]).argmax(axis=2)
    coords[middle[:, 0]] = coords[ahead].sum(axis=1) - 2 * coords[middle[:, 0]]
    tiles[tile, at] = np.take_along_axis(ahead, after, axis=1)
    tiles[tile, (at + 1) % 4] = np.take_along_axis(far, after, axis=1)
    tiles[tile, (at + 2) % 4] = middle
    tiles[tile, (at + 3) % 4] = np.take_along_axis(far, before, axis=1)


def flipped(tiling: Tiling, count: int, seed: int) -> Tiling:
    """Return the tiling after so many flips at random vertices.

    The border stays, and so does each tile's number.
    """
    most = MOST_FLIPS_A_TILE * len(tiling)
    if count > most:
        raise QuasitileError(
            f"The limit is {MOST_FLIPS_A_TILE:,} flips a tile",
            Phrase("the most that works here is {flips}", flips=most),
        )
    tiles, coords = tiling.tiles.copy(), tiling.coords.copy()
    inner = np.ones(len(coords), dtype=bool)
    inner[border_sides(tiles)] = False
    # Of numpy's generators, only the raw bits are promised to be the same in every version.
    bits = np.random.PCG64(seed)
    done = 0
    for percent in track("Flipping", range(1, 101)):
        while done < count * percent / 100:
            free = inner & (np.bincount(tiles.ravel(), minlength=len(coords)) == 3)
            if not free.any():
                raise QuasitileError(
                    "No three rhombs of this patch make a hexagon to flip", "use a larger one"
                )
            places = np.flatnonzero(free[tiles])
            corners = places[np.argsort(tiles.take(places), kind="stable")].reshape(-1, 3)
            # Half sit out, or a flip would just be undone in the next round. Of two that share a
            # tile, the one with the higher draw goes.
            draws = (bits.random_raw(len(corners)) >> np.uint64(1)).astype(np.int64)
            draws[draws % 2 == 0] = -1
            best = np.zeros(len(tiles), dtype=np.int64)
            np.maximum.at(best, corners.ravel() // 4, np.repeat(draws, 3))
            going = np.flatnonzero((best[corners // 4] == draws[:, None]).all(axis=1))
            going = going[np.argsort(draws[going])[: count - done]]
            _flip(tiles, coords, corners[going])
            done += len(going)
    vertices = coords @ tiling.basis + tiling.origin
    return replace(tiling, coords=coords, vertices=vertices, tiles=tiles)
