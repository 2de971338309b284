"""Finding equal integer points among millions, in linear time and without rounding."""

import math

import numpy as np

from ..arrays import Ints

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)  # 2^64 / τ spreads any arithmetic progression evenly
_BLOCK = 1 << 16  # keys whose hash table stays in the processor's cache


def radix_weights(spans: Ints) -> Ints | None:
    """Weights whose dot product tells apart all points that differ by at most ``spans``.

    None when that takes more than 62 bits. Only differences count, so the dot product itself
    may wrap around.
    """
    sizes = [int(span) + 1 for span in spans]
    if math.prod(sizes) >= 1 << 62:
        return None
    return np.array([math.prod(sizes[:k]) for k in range(len(sizes))], dtype=np.int64)


def spans(points: Ints) -> Ints:
    """How far each coordinate ranges."""
    return np.array([int(column.max()) - int(column.min()) for column in points.T])


def dot(points: Ints, weights: Ints) -> Ints:
    """``points @ weights`` in 64 bits, without a wide copy of the points."""
    keys = np.empty(len(points), dtype=np.int64)
    for start in range(0, len(points), _BLOCK):
        block = slice(start, start + _BLOCK)
        keys[block] = points[block] @ weights
    return keys


def _representatives(keys: Ints) -> Ints:
    """For each key, the index of one key equal to it: the same index for all that are equal."""
    bits = max(len(keys).bit_length(), 4)
    slots = (keys.view(np.uint64) * _SCRAMBLE >> np.uint64(64 - bits)).view(np.int64)
    table = np.empty(1 << bits, dtype=np.int32)
    table[slots] = np.arange(len(keys), dtype=np.int32)
    found = table.take(slots)
    # Equal keys share a slot, so they lose it together and go round again.
    lost = np.flatnonzero(keys.take(found) != keys)
    if len(lost):
        found[lost] = lost[_representatives(keys[lost])]
    return found


def _group(keys: Ints) -> tuple[Ints, Ints]:
    found = _representatives(keys)
    chosen = np.flatnonzero(found == np.arange(len(keys), dtype=np.int32))
    numbers = np.empty(len(keys), dtype=np.int32)
    numbers[chosen] = np.arange(len(chosen), dtype=np.int32)
    return chosen, numbers.take(found)


def group(keys: Ints) -> tuple[Ints, Ints]:
    """Number the distinct 64-bit keys: ``keys[chosen][numbers] == keys``, in the keys' order."""
    if len(keys) <= _BLOCK:
        return _group(keys)
    # Equal keys mostly come close together, so blocks remove most repeats while in the cache.
    numbers = np.empty(len(keys), dtype=np.int32)
    survivors, count = [], 0
    for start in range(0, len(keys), _BLOCK):
        chosen, local = _group(keys[start : start + _BLOCK])
        numbers[start : start + _BLOCK] = local + count
        survivors.append(chosen + start)
        count += len(chosen)
    left = np.concatenate(survivors)
    chosen, final = _group(keys.take(left))
    for start in range(0, len(keys), _BLOCK):
        numbers[start : start + _BLOCK] = final.take(numbers[start : start + _BLOCK])
    return left.take(chosen), numbers


def group_rows(points: Ints) -> tuple[Ints, Ints]:
    """``group`` for rows of integers."""
    weights = radix_weights(spans(points))
    if weights is not None:
        return group(dot(points, weights))
    _, chosen, numbers = np.unique(points, axis=0, return_index=True, return_inverse=True)
    return chosen, numbers.reshape(-1).astype(np.int32)


def edge_keys(edges: Ints) -> Ints:
    """One key for each pair of indices (edges, 2), whichever way round it is."""
    starts, ends = edges[:, 0].astype(np.int64), edges[:, 1]
    keys: Ints = np.minimum(starts, ends) << 32 | np.maximum(starts, ends)
    return keys
