"""The patch that a set is counted from."""

from dataclasses import replace

import numpy as np
import shapely

from ....core.compact import compact_patch, radius_for
from ....core.errors import QuasitileError
from ....core.families import SERIES
from ....core.generation import build
from ....core.request import Request
from ....core.tiling import Tiling
from ....core.topology import first_mismatch, twins
from .options import PuzzleOptions

_OTHER_CENTRES = 40


def _surplus(patch: Tiling) -> float:
    """The most by which a kind's count differs from its share of the infinite tiling."""
    shares = np.array([tile.frequency for tile in patch.family.prototiles])
    counts = np.array(list(patch.counts.values()))
    return float(np.abs(counts - len(patch) * shares / shares.sum()).max())


def _reach(patch: Tiling) -> float:
    return round(float(np.linalg.norm(patch.vertices, axis=1).max()), 6)


def puzzle_patch(options: PuzzleOptions) -> Tiling:
    """A patch whose mix is within a piece or 2% of typical, round a seed if one gives that."""
    family, count = options.family, options.pieces
    radius, allowed = radius_for(family, count) + (0 if family.space else 4), max(1, 0.02 * count)
    request = Request(
        options.tiling,
        radius=radius,
        start=options.start,
        directions=options.directions,
        seed=options.seed,
    )
    if options.start is not None or (family.space and options.seed is not None):
        return compact_patch(build(request), count)
    if family.space:
        patches = []
        for seed in (None, *range(_OTHER_CENTRES)):
            patches.append(compact_patch(build(replace(request, seed=seed)), count))
            if _surplus(patches[-1]) <= allowed:
                break
        return min(patches, key=_surplus)
    seeds = request.seeds if options.seed is None else ()
    tilings = [build(replace(request, start=start)) for start in seeds] or [build(request)]
    patches = sorted((compact_patch(tiling, count) for tiling in tilings), key=_reach)
    for patch in patches:
        if _surplus(patch) <= allowed:
            return patch
    vertices = tilings[0].vertices
    nearest = np.lexsort((*vertices.round(6).T, np.hypot(*vertices.T).round(6)))
    for x, y in vertices[nearest[:_OTHER_CENTRES]]:
        patches.append(compact_patch(tilings[0], count, (x, y)))
        if _surplus(patches[-1]) <= allowed:
            break
    return min(patches, key=_surplus)


def options_for(patch: Tiling, options: PuzzleOptions) -> PuzzleOptions:
    """The options with this patch's family and count, if its pieces would go together."""
    family = patch.family
    directions = len(family.lattice.star) if family.lattice and family.name in SERIES else None
    options = replace(options, tiling=family.name, directions=directions, pieces=len(patch))
    if family.space:
        return options
    pair = first_mismatch(patch, twins(patch.tiles)) if options.notched else None
    fault = pair and "the arrows between tiles {} and {} do not match".format(*pair)
    polygons = shapely.polygons(patch.polygons)
    if (
        fault
        or shapely.area(polygons).sum() > shapely.union_all(polygons, grid_size=1e-7).area + 1e-3
    ):
        raise QuasitileError(
            f"The patch is illegal: {fault or 'some tiles overlap'}, so its pieces would not go "
            "together. Mend it, or use --plain for a mismatch."
        )
    return options
