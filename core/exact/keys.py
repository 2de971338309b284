"""Finding equal integer points among millions, in linear time and without rounding."""

import math
from collections.abc import Iterable

import numpy as np

from ..arrays import Bools, Ints, blocks

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)  # 2^64 / τ spreads any arithmetic progression evenly
BLOCK = 1 << 16  # keys whose hash table stays in the processor's cache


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
    for block in blocks(len(points)):
        keys[block] = points[block] @ weights
    return keys


def _representatives(keys: Ints) -> Ints:
    """For each key, the index of one key equal to it: the same index for all that are equal."""
    bits = max(len(keys).bit_length(), 4)
    table, found = np.empty(1 << bits, dtype=np.int32), np.empty(len(keys), dtype=np.int32)
    for block in blocks(len(keys)):
        slots = (keys[block].view(np.uint64) * _SCRAMBLE >> np.uint64(64 - bits)).view(np.int64)
        table[slots] = np.arange(block.start, block.stop, dtype=np.int32)
        found[block] = slots
    losers = [np.zeros(0, dtype=np.intp)]
    for block in blocks(len(keys)):
        found[block] = table.take(found[block])
        losers.append(np.flatnonzero(keys.take(found[block]) != keys[block]) + block.start)
    del table
    # Equal keys share a slot, so they lose it together and go round again.
    if len(lost := np.concatenate(losers)):
        found[lost] = lost[_representatives(keys[lost])]
    return found


def _group(keys: Ints) -> tuple[Ints, Ints]:
    found = _representatives(keys)
    own = found == np.arange(len(keys), dtype=np.int32)
    numbers = np.cumsum(own, dtype=np.int32)
    for block in blocks(len(keys)):
        found[block] = numbers.take(found[block]) - 1
    return np.flatnonzero(own), found


def group_blocks(parts: Iterable[Ints], count: int) -> tuple[Ints, Ints]:
    """``group`` for so many keys, made a block at a time so that they never all exist at once."""
    # Equal keys mostly come close together, so blocks remove most repeats while in the cache.
    numbers = np.empty(count, dtype=np.int32)
    survivors, places = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int32)
    start = kept = 0
    for keys in parts:
        chosen, local = _group(keys)
        numbers[start : start + len(keys)] = local + kept
        new = slice(kept, kept := kept + len(chosen))
        survivors[new], places[new] = keys.take(chosen), chosen + start
        start += len(keys)
    chosen, final = _group(survivors[:kept])
    for block in blocks(count):
        numbers[block] = final.take(numbers[block])
    return places.take(chosen), numbers


def group(keys: Ints) -> tuple[Ints, Ints]:
    """Number the distinct 64-bit keys: ``keys[chosen][numbers] == keys``, in the keys' order."""
    keys = keys.astype(np.int64, copy=False)
    if len(keys) <= BLOCK:
        return _group(keys)
    return group_blocks((keys[block] for block in blocks(len(keys), BLOCK)), len(keys))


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


def absent(rows: Ints, others: Ints) -> Bools:
    """Which rows are not among the others."""
    numbers = group_rows(np.concatenate([rows, others]))[1]
    return np.isin(numbers[: len(rows)], numbers[len(rows) :], invert=True)
