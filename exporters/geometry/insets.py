"""Prototiles with their sides moved in, to leave a gap. Needs numpy alone."""

import numpy as np

from ...core.basics.arrays import Floats, cross, rotated
from ...core.basics.errors import Mention, Phrase, QuasitileError
from ...core.model.family import Family
from ...core.model.regions import hold_origin, segment_distances
from .sides.notches import SideShape, notched_outline

WIDEST_NOTCHED = 0.12  # This is the widest gap between notched tiles, in edges.
_ROUNDING = 1e-9  # A turn, or a share of a side, that is smaller than this counts as none.
_CURVE_TOLERANCE = 5e-4  # A notch's chords may stray this many edges from its curve.


def mitres(outline: Floats) -> Floats:
    """Return (corners, 2): how each corner moves when every side moves in by one.

    The outline (corners, 2) must be counter-clockwise.
    """
    return _mitres(_headings(outline))


def _headings(outline: Floats) -> Floats:
    ahead = np.roll(outline, -1, axis=0) - outline
    return np.asarray(ahead / np.linalg.norm(ahead, axis=1, keepdims=True))


def _mitres(headings: Floats) -> Floats:
    inward = rotated(headings, np.pi / 2)
    before = np.roll(inward, 1, axis=0)
    return np.asarray((inward + before) / (1 + (inward * before).sum(axis=1, keepdims=True)))


def widest_gap(family: Family) -> float:
    """Return, in edges, nine tenths of the gap at which a side would vanish or two would meet."""
    gaps = []
    for outline in (tile.outline for tile in family.prototiles):
        ahead = np.roll(outline, -1, axis=0) - outline
        moves = mitres(outline)
        # Over a side's squared length, this is the share of it lost for each unit of inset.
        shrinking = -((np.roll(moves, -1, axis=0) - moves) * ahead).sum(axis=1)
        gaps.append(2 / (shrinking / (ahead**2).sum(axis=1)).max())
        # A reflex corner and the nearest other side close in no faster than its mitre plus one.
        for corner in np.flatnonzero(cross(np.roll(ahead, 1, axis=0), ahead) < -_ROUNDING):
            others = np.roll(outline, -corner, axis=0)[1:] - outline[corner]
            nearest = segment_distances(others[:-1], others[1:]).min()
            gaps.append(2 * nearest / (1 + np.hypot(*moves[corner])))
    return 0.9 * float(min(gaps))


def inset_outlines(family: Family, edge: float, gap: float, option: str = "gap") -> list[Floats]:
    """Return each prototile's corners (corners, 2), with its sides moved in by half the gap.

    All lengths are in millimetres. If the gap is too wide, the error blames the named ``option``.
    """
    widest = np.floor(widest_gap(family) * edge * 1000) / 1000
    if gap > widest:
        raise QuasitileError(
            Phrase("{} leaves too little of tiles with a {:g} mm edge", Mention(option, gap), edge),
            f"the widest that works is {widest:g} mm",
        )
    return [t.outline * edge + mitres(t.outline) * gap / 2 for t in family.prototiles]


def depths_in(points: Floats, ring: Floats) -> Floats:
    """Return how far each point (points, 2) is inside the ring (corners, 2); negative outside."""
    starts = ring - points[:, None]
    ends = np.roll(ring, -1, axis=0) - points[:, None]
    return np.asarray(
        np.where(hold_origin(starts, ends), 1, -1) * segment_distances(starts, ends).min(axis=1)
    )


def _without_loops(ring: Floats) -> Floats:
    """Remove a ring's loops, by moving the points of each shorter loop to its
    crossing.
    """
    count = len(ring)
    for _ in range(count):
        ahead = np.roll(ring, -1, axis=0) - ring
        apart = ring - ring[:, None]
        turns = cross(ahead[:, None], ahead)
        # How far along side i it meets the line of side j.
        shares = cross(apart, ahead) / np.where(np.abs(turns) > 1e-18, turns, np.inf)
        within = (shares > _ROUNDING) & (shares < 1 - _ROUNDING)
        crossings = np.argwhere(within & within.T)
        if not len(crossings):
            break
        i, j = crossings[((crossings[:, 1] - crossings[:, 0]) % count).argmin()]
        ring[(i + 1 + np.arange((j - i) % count)) % count] = ring[i] + shares[i, j] * ahead[i]
    return ring


def inset_curve(outline: Floats, distance: float) -> Floats:
    """Move a counter-clockwise outline (points, 2) in by ``distance``, keeping every point.

    Point k of the result belongs to point k of the outline, so the two can be joined by quads.
    Where a curve is tighter than the inset, several points fall together. Where a neck is
    narrower than twice the inset, what lies beyond it is lost.
    """
    ring = outline
    headings = _headings(outline)
    owners = np.arange(len(outline))
    # The sides move in together. Whenever one shrinks to nothing, its two ends become one corner.
    while True:
        moves = _mitres(headings)
        lengths = ((np.roll(ring, -1, axis=0) - ring) * headings).sum(axis=1)
        shrinking = ((moves - np.roll(moves, -1, axis=0)) * headings).sum(axis=1)
        lives = np.where(shrinking > 1e-12, lengths / np.maximum(shrinking, 1e-12), np.inf)
        side = int(lives.argmin())
        if lives[side] >= distance or len(ring) == 3:
            return _without_loops((ring + moves * distance)[owners])
        ring = np.delete(ring + moves * lives[side], side, axis=0)
        distance = distance - lives[side]
        headings = np.delete(headings, side, axis=0)
        owners = (owners - (owners > side)) % len(ring)


def tile_rings(
    family: Family, edge: float, gap: float, notch: SideShape | None, option: str = "gap"
) -> list[Floats]:
    """Return each prototile's ring (points, 2), plain or notched, inset by half the gap.

    The edge, the gap and the rings are in millimetres. If the gap is too wide, the error blames the
    named ``option``.
    """
    if notch is None:
        return inset_outlines(family, edge, gap, option)
    if gap > WIDEST_NOTCHED * edge:
        raise QuasitileError(
            Phrase(
                "Notched tiles allow a {} of at most {:g} mm; lower it, or raise {edge}.",
                Mention(option),
                WIDEST_NOTCHED * edge,
            )
        )
    rings = [
        inset_curve(notched_outline(tile, notch, _CURVE_TOLERANCE), gap / edge / 2)
        for tile in family.prototiles
    ]
    return [ring[np.any(ring != np.roll(ring, 1, axis=0), axis=1)] * edge for ring in rings]
