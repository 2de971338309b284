"""Prototiles with their sides moved in, to leave a gap. Needs numpy alone."""

import numpy as np

from ...core.arrays import Floats, cross, rotated
from ...core.errors import Mention, Phrase, QuasitileError
from ...core.family import Family
from ...core.regions import hold_origin, segment_distances
from .notches import notched_outline

WIDEST_NOTCHED = 0.12  # gap, in edges


def mitres(outline: Floats) -> Floats:
    """Return (corners, 2): how each corner moves when every side moves in by one.

    The outline (corners, 2) must be counter-clockwise.
    """
    ahead = np.roll(outline, -1, axis=0) - outline
    inward = rotated(ahead / np.linalg.norm(ahead, axis=1, keepdims=True), np.pi / 2)
    before = np.roll(inward, 1, axis=0)
    moves: Floats = (inward + before) / (1 + (inward * before).sum(axis=1, keepdims=True))
    return moves


def widest_gap(family: Family) -> float:
    """Return, in edges, nine tenths of the gap at which a side would vanish or two would meet."""
    gaps = []
    for outline in (tile.outline for tile in family.prototiles):
        ahead, moves = np.roll(outline, -1, axis=0) - outline, mitres(outline)
        # Over a side's squared length, this is the share of it lost for each unit of inset.
        shrinking = -((np.roll(moves, -1, axis=0) - moves) * ahead).sum(axis=1)
        gaps.append(2 / (shrinking / (ahead**2).sum(axis=1)).max())
        # A reflex corner and the nearest other side close in no faster than its mitre plus one.
        for corner in np.flatnonzero(cross(np.roll(ahead, 1, axis=0), ahead) < -1e-9):
            others = np.roll(outline, -corner, axis=0)[1:] - outline[corner]
            nearest = segment_distances(others[:-1], others[1:]).min()
            gaps.append(2 * nearest / (1 + np.hypot(*moves[corner])))
    return 0.9 * float(min(gaps))


def inset_outlines(family: Family, edge: float, gap: float, option: str = "gap") -> Floats:
    """Return (kinds, corners, 2): each prototile with its sides moved in by half the gap.

    All lengths are in millimetres. If the gap is too wide, the error blames the named ``option``.
    """
    if gap > (widest := np.floor(widest_gap(family) * edge * 1000) / 1000):
        raise QuasitileError(
            Phrase("{} leaves too little of tiles with a {:g} mm edge", Mention(option, gap), edge),
            f"the widest that works is {widest:g} mm",
        )
    return np.array([t.outline * edge + mitres(t.outline) * gap / 2 for t in family.prototiles])


def depths_in(points: Floats, ring: Floats) -> Floats:
    """Return how far each point (points, 2) is inside the ring (corners, 2); negative outside."""
    starts, ends = ring - points[:, None], np.roll(ring, -1, axis=0) - points[:, None]
    return np.asarray(
        np.where(hold_origin(starts, ends), 1, -1) * segment_distances(starts, ends).min(axis=1)
    )


def inset_curve(outline: Floats, distance: float) -> Floats:
    """Move a counter-clockwise outline (points, 2) in by ``distance``, keeping every point.

    Point k of the result belongs to point k of the outline, so the two can be joined by quads.
    Where a curve is tighter than the inset, several points fall together.
    """
    ring: Floats = outline + mitres(outline) * distance
    fine = depths_in(ring, outline) > distance - 1e-9
    good = np.flatnonzero(fine)
    # Each run of bad points goes to where the side that leads into it first comes too close,
    # which is found by bisection.
    last = good[np.searchsorted(good, np.flatnonzero(~fine), "right") - 1]
    inside, beyond = ring[last], ring[(last + 1) % len(ring)]
    for _ in range(16 * bool(len(last))):
        middle = (inside + beyond) / 2
        clear = (depths_in(middle, outline) > distance - 1e-9)[:, None]
        inside, beyond = np.where(clear, middle, inside), np.where(clear, beyond, middle)
    ring[~fine] = np.where(np.hypot(*(inside - ring[last]).T)[:, None] > 1e-4, inside, ring[last])
    return ring


def tile_rings(family: Family, edge: float, gap: float, notched: bool) -> list[Floats]:
    """Return each prototile's ring (points, 2), plain or notched, inset by half the gap.

    The edge, the gap and the rings are in millimetres.
    """
    if not notched:
        return list(inset_outlines(family, edge, gap))
    if gap > WIDEST_NOTCHED * edge:
        raise QuasitileError(
            Phrase(
                "Notched tiles allow a {gap} of at most {:g} mm; lower it.", WIDEST_NOTCHED * edge
            )
        )
    rings = [inset_curve(notched_outline(tile, 5e-4), gap / edge / 2) for tile in family.prototiles]
    return [ring[np.any(ring != np.roll(ring, 1, axis=0), axis=1)] * edge for ring in rings]
