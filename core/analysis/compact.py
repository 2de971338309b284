"""A round patch of exactly so many tiles."""

import heapq
import math
from collections.abc import Callable, Collection, Sequence

import numpy as np

from ..basics.arrays import Floats, Ints, are_corners
from ..basics.checks import check_count
from ..basics.errors import Mention, QuasitileError
from ..model.family import Family
from ..model.tiling import Tiling, checked_point, tiling_of
from ..model.topology import loops, neighbours, tiles_across


def radius_for(family: Family, count: int) -> float:
    """Return a radius whose disc leaves ``compact_patch`` room to choose so many plane tiles."""
    return math.sqrt(count * family.mean_area / math.pi) * 1.05 + 1.5 * family.diameter


def _grown(
    keys: Sequence[Floats],
    across: Ints,
    count: int,
    may_lay: Callable[[int, Collection[int]], bool] = lambda tile, laid: True,
) -> Ints:
    """Return so many tiles, each of which has the least keys among those touching earlier ones."""
    # Rounding keeps float noise from choosing between tiles that are equally near.
    columns = [key.round(6).tolist() for key in keys]
    ranks = list(zip(*columns, range(len(across)), strict=True))
    queue = [min(ranks)]
    others = across.tolist()
    laid: dict[int, None] = {}  # a set that keeps its order
    while len(laid) < count:
        if not queue:
            raise QuasitileError(
                f"This patch gives only {len(laid)} joined tiles; use a larger one."
            )
        tile = heapq.heappop(queue)[-1]
        if tile not in laid and may_lay(tile, laid):
            laid[tile] = None
            for other in others[tile]:
                if other >= 0 and other not in laid:
                    heapq.heappush(queue, ranks[other])
    return np.array(list(laid))


def _disc(tiling: Tiling, polygons: Floats, count: int) -> Ints:
    """Return so many tiles about the origin that form a disc, with no hole or pinch."""
    rings = loops(tiling)
    across = neighbours(rings)
    others = across.tolist()
    points = [set(ring) for ring in rings.tolist()]
    covered = set[int]()

    def keeps_a_disc(tile: int, laid: Collection[int]) -> bool:
        shared_sides = sum(other in laid for other in others[tile])
        shared_points = sum(point in covered for point in points[tile])
        # One unbroken run of contact has one more point than sides; any other closes a hole.
        if laid and shared_points != shared_sides + 1:
            return False
        covered.update(points[tile])
        return True

    weights = are_corners(tiling.tiles)[..., None]
    centres = (polygons * weights).sum(axis=1) / weights.sum(axis=1)
    # The farthest corner counts most, so that long tiles do not stick out as spikes.
    distances = np.linalg.norm(centres, axis=1) + 4 * np.linalg.norm(polygons, axis=2).max(axis=1)
    bearings = np.arctan2(centres[:, 1], centres[:, 0])
    return _grown([distances, bearings], across, count, keeps_a_disc)


def _ball(tiling: Tiling, cells: Floats, count: int) -> Ints:
    """Return so many joined cells about the origin."""
    return _grown([np.linalg.norm(cells.mean(axis=1), axis=1)], tiles_across(tiling), count)


def compact_patch(tiling: Tiling, count: int, centre: Sequence[float] = (0, 0)) -> Tiling:
    """Return the ``count`` tiles nearest the centre.

    In the plane they form a disc, with no hole or pinch.

    Tiles come in an order in which they can be laid, each against those before it. In space the
    centre has three coordinates, or two for a point at z = 0.
    """
    tiling = tiling_of("tiling", tiling)
    if not len(tiling):
        raise QuasitileError("The patch has no whole tile; use a larger one.")
    count = check_count(Mention("count"), count, 1, len(tiling))
    dimension = tiling.family.measures.dimension
    point = checked_point(Mention("centre"), centre, *range(2, dimension + 1))
    centre = point if len(point) == dimension else (*point, 0)
    grow = _disc if dimension == 2 else _ball
    return tiling.select(grow(tiling, tiling.polygons - centre, count))
