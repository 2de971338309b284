"""The patch that a set is counted from."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from ....core.analysis.compact import compact_patch, radius_for
from ....core.basics.errors import Phrase, QuasitileError
from ....core.basics.options import changed
from ....core.generating.choosing import choice_of
from ....core.generating.generation import build
from ....core.generating.request import Request, radius_with
from ....core.model.tiling import Tiling
from ....core.model.topology import first_mismatch, twins
from .options import PuzzleOptions

_OTHER_CENTRES = 40  # how many other centres, or seeds, are tried in search of a typical mix
_TYPICAL_SHARE = 0.02  # of the pieces; a count that is off by no more than this is typical
# In edges: how much wider than the patch its tiling is built, so that the patch can move in it.
_SPARE_FLAT = 4
_SPARE_IN_SPACE = 2.2
_LEAST_OVERLAP = 1e-3  # in square edges; anything less is rounding


def _surplus(patch: Tiling) -> float:
    """Return the most by which a kind's count differs from its share of the infinite tiling."""
    shares = np.array([tile.frequency for tile in patch.family.prototiles])
    counts = np.array(list(patch.counts.values()))
    return float(np.abs(counts - len(patch) * shares / shares.sum()).max())


def _reach(patch: Tiling) -> float:
    return round(float(np.linalg.norm(patch.vertices, axis=1).max()), 6)


def _typical(patches: Iterable[Tiling]) -> Tiling:
    """Return the first patch with the infinite tiling's mix of kinds, or else the nearest.

    A count may be off by one piece, or by 2% of the pieces.
    """
    tried = []
    for patch in patches:
        if _surplus(patch) <= max(1, _TYPICAL_SHARE * len(patch)):
            return patch
        tried.append(patch)
    return min(tried, key=_surplus)


def _request(options: PuzzleOptions, radius: float) -> Request:
    return Request(
        options.family,
        radius=radius,
        start=options.start,
        seed=options.seed,
    )


def flat_patch(options: PuzzleOptions) -> Tiling:
    """Return a compact patch with a typical mix of kinds.

    It lies round the middle of a symmetric start if that will do, or else round a vertex nearby.
    """
    count = options.pieces
    request = _request(options, radius_for(options.family, count) + _SPARE_FLAT)
    if options.start is not None:
        return compact_patch(build(request), count)
    starts = options.family.starts if options.seed is None else ()
    tilings = [build(replace(request, start=start)) for start in starts] or [build(request)]

    def patches() -> Iterator[Tiling]:
        yield from sorted((compact_patch(tiling, count) for tiling in tilings), key=_reach)
        vertices = tilings[0].vertices
        nearest = np.lexsort((*vertices.round(6).T, np.hypot(*vertices.T).round(6)))
        for centre in vertices[nearest[:_OTHER_CENTRES]].tolist():
            yield compact_patch(tilings[0], count, centre)

    return _typical(patches())


def block_patch(options: PuzzleOptions) -> Tiling:
    """Return a ball of cells, from the first seed that gives a typical mix of kinds."""
    request = _request(options, radius_with(options.family, options.pieces) + _SPARE_IN_SPACE)
    seeds = (None, *range(_OTHER_CENTRES)) if options.seed is None else (options.seed,)
    tilings = (build(replace(request, seed=seed)) for seed in seeds)
    return _typical(compact_patch(tiling, options.pieces) for tiling in tilings)


def options_for(patch: Tiling, options: PuzzleOptions) -> PuzzleOptions:
    """Return the options with this patch's family and count.

    An edge that was not given becomes the usual one for that family.
    """
    if not len(patch):
        raise QuasitileError("The patch has no whole tile to make a piece of; use a larger one.")
    return changed(options, **choice_of(patch.family), pieces=len(patch))


def check_legal(patch: Tiling, options: PuzzleOptions) -> None:
    """Refuse a flat patch whose pieces would not go together."""
    cause = "The patch is illegal: {}, so its pieces would not go together"
    polygons = shapely.polygons(patch.polygons)
    covered = shapely.union_all(polygons, grid_size=1e-7).area
    if shapely.area(polygons).sum() > covered + _LEAST_OVERLAP:
        raise QuasitileError(cause.format("some tiles overlap"), "mend it")
    if options.notched and (pair := first_mismatch(patch, twins(patch.tiles))):
        raise QuasitileError(
            cause.format("the arrows between tiles {} and {} do not match".format(*pair)),
            "mend it",
            Phrase("use {notched}", notched=False),
        )
