"""Numbers that look random, but depend only on where a thing is."""

import numpy as np

from ...core.basics.arrays import Floats, blocks

_ODD = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], np.uint64)


def scrambled(points: Floats, fineness: float, seed: int = 0) -> np.ndarray:
    """Return (n,): 64 well-mixed bits for each point (n, 2 or 3), the same for any within
    ``fineness``.
    """
    keys = np.full(len(points), seed * int(_ODD[1]) % 2**64, np.uint64)
    for block in blocks(len(points)):
        own = keys[block]
        for values, odd in zip(points[block].T, _ODD, strict=False):
            # Off the half, since round numbers are common and noise would send them either way.
            own += np.floor(values / fineness + 0.6180339).astype(np.int64).view(np.uint64)
            own *= odd
            own ^= own >> np.uint64(29)
        own *= _ODD[2]
    return keys


def randoms(centres: Floats) -> Floats:
    """Return (tiles,): numbers from 0 to 1.

    Each depends only on its tile's centre, so it stays as a patch grows.
    """
    return (scrambled(centres, 1 / 64) >> np.uint64(40)).astype(np.float32) / np.float32(1 << 24)
