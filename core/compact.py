"""A round patch of exactly so many tiles."""

import heapq
import math

import numpy as np

from .arrays import Floats
from .errors import QuasitileError, check_count
from .family import Family
from .methods.space import nearest_cells
from .tiling import Tiling
from .topology import loops, neighbours


def radius_for(family: Family, count: int) -> float:
    """A radius whose disc leaves ``compact_patch`` room to choose so many tiles."""
    if family.space:
        return float(math.cbrt(count * family.mean_area * 3 / (4 * math.pi))) + 1.5
    return math.sqrt(count * family.mean_area / math.pi) * 1.05 + 1.5 * family.diameter


def _remoteness(polygons: Floats) -> tuple[Floats, Floats]:
    centres = polygons.mean(axis=1)
    # The farthest corner counts most, so that long tiles do not stick out as spikes.
    distances = np.linalg.norm(centres, axis=1) + 4 * np.linalg.norm(polygons, axis=2).max(axis=1)
    return distances.round(6), np.arctan2(centres[:, 1], centres[:, 0]).round(6)


def compact_patch(tiling: Tiling, count: int, centre: tuple[float, float] = (0, 0)) -> Tiling:
    """The ``count`` tiles nearest the centre that form a disc, with no hole and no pinch.

    Tiles come in an order in which they can be laid, each against those before it.
    """
    check_count("The number of tiles", count, 1, len(tiling))
    if tiling.family.space:
        return nearest_cells(tiling, count)
    rings = loops(tiling)[0]
    across, points = neighbours(rings).tolist(), rings.tolist()
    ranks = list(
        zip(
            *(key.tolist() for key in _remoteness(tiling.polygons - centre)),
            range(len(tiling)),
            strict=True,
        )
    )
    queue = [min(ranks)]
    laid: dict[int, None] = {}
    covered: set[int] = set()
    while len(laid) < count:
        if not queue:
            raise QuasitileError(
                f"This patch gives only {len(laid)} joined tiles; use a larger one."
            )
        tile = heapq.heappop(queue)[-1]
        shared_sides = sum(other in laid for other in across[tile])
        shared_points = sum(point in covered for point in points[tile])
        # One unbroken run of contact has one more point than sides; any other closes a hole.
        if tile in laid or (laid and shared_points != shared_sides + 1):
            continue
        laid[tile] = None
        covered.update(points[tile])
        for other in across[tile]:
            if other >= 0 and other not in laid:
                heapq.heappush(queue, ranks[other])
    return tiling.select(np.array(list(laid)))
