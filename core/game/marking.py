"""Putting arrows on rhombs that come without them.

A rhomb takes its arrows in two ways, half a turn apart, and each way calls for its own Γ. In a
legal patch all the tiles of one piece agree on Γ, so there are only five markings to try.
"""

from dataclasses import replace

import numpy as np

from ..basics.arrays import Bools
from ..model.tiling import Tiling
from . import window
from .patch import Patch
from .verdict import judge


def _half_turned(tiling: Tiling, which: Bools) -> Tiling:
    tiles = np.where(which[:, None], np.roll(tiling.tiles, 2, axis=1), tiling.tiles)
    return replace(tiling, tiles=tiles, orientations=(tiling.orientations + 5 * which) % 10)


def marked(tiling: Tiling) -> Tiling:
    """Return Penrose rhombs with the best arrows: correct if any are, or else legal if any are."""
    patch = Patch.of(tiling)
    turned = _half_turned(tiling, np.ones(len(tiling), bool))
    own, others = (window.gammas(patch.family, *Patch.placements(t)) for t in (tiling, turned))
    suits = (own == np.arange(5)[:, None]) | (others == np.arange(5)[:, None])
    pieces = patch.pieces()
    misfits = np.array([np.bincount(pieces, ~row) for row in suits])
    found: dict[bytes, tuple[Tiling, bool]] = {}
    for gamma in np.argsort(misfits.sum(axis=1), kind="stable"):
        # A piece that this Γ does not suit may still be legal with one of its own.
        gammas = np.where(misfits[gamma] > misfits.min(axis=0), misfits.argmin(axis=0), gamma)
        key = gammas.tobytes()
        if key not in found:
            attempt = _half_turned(tiling, others == gammas[pieces])
            verdict = judge(attempt)
            if verdict.correct:
                return attempt
            found[key] = attempt, verdict.legal
    legal = [attempt for attempt, is_legal in found.values() if is_legal]
    first, _ = next(iter(found.values()))
    return legal[0] if legal else first
