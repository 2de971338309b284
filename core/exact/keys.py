"""Finding equal integer points among millions, in linear time and without rounding.

Each point is packed into one 64-bit key, and a hash table finds the keys that are equal. Keys that
share a slot are compared in full, so a collision costs time but never merges two points.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Bools, Ints, blocks

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)  # 2^64 / τ spreads any arithmetic progression evenly
BLOCK = 1 << 16  # The hash table for this many keys stays in the processor's cache.


class Grouping(NamedTuple):
    """Items sorted into groups of equal ones, so that ``items[chosen][numbers] == items``."""

    chosen: Ints
    """(groups,): the index of one item of each group, which need not be its first."""
    numbers: Ints
    """(items,): the group that each item is in."""


def radix_weights(spans: Ints) -> Ints | None:
    """Return weights (rank,) whose dot product tells apart all points that differ by at most
    ``spans``.

    They are the place values of a number whose digit k has the base ``spans[k] + 1``. The result is
    None when that takes more than 62 bits. Only differences count, so the dot product itself may
    wrap round.
    """
    sizes = [int(span) + 1 for span in spans]
    if math.prod(sizes) >= 1 << 62:
        return None
    return np.array([math.prod(sizes[:k]) for k in range(len(sizes))], dtype=np.int64)


def spans(points: Ints) -> Ints:
    """Return (rank,): the greatest minus the least of each coordinate of points (points, rank)."""
    return np.array([int(column.max()) - int(column.min()) for column in points.T])


def dot(points: Ints, weights: Ints) -> Ints:
    """Return ``points @ weights`` in 64 bits, without making a wide copy of the points."""
    keys = np.empty(len(points), dtype=np.int64)
    for block in blocks(len(points)):
        keys[block] = points[block] @ weights
    return keys


def _representatives(keys: Ints) -> Ints:
    """For each key, return the index of one key equal to it. Equal keys get the same index.

    All keys write their index into a table with more slots than keys, and one write to each slot
    survives. Keys equal to that survivor are done. The rest try again in a fresh table, and this
    ends because every slot in use settles at least one key.
    """
    bits = max(len(keys).bit_length(), 4)
    table = np.empty(1 << bits, dtype=np.int32)
    found = np.empty(len(keys), dtype=np.int32)
    for block in blocks(len(keys)):
        # Fibonacci hashing: the slot is the top bits of the product, modulo 2^64.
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


def group_at_once(keys: Ints) -> Grouping:
    """Group 64-bit keys that are few, or whose equals do not come close together."""
    found = _representatives(keys)
    is_chosen = found == np.arange(len(keys), dtype=np.int32)
    numbers = np.cumsum(is_chosen, dtype=np.int32)
    for block in blocks(len(keys)):
        found[block] = numbers.take(found[block]) - 1
    return Grouping(np.flatnonzero(is_chosen), found)


def group_blocks(key_blocks: Iterable[Ints], count: int) -> Grouping:
    """Group ``count`` 64-bit keys that come in blocks, and so need never all exist at once.

    Each block is grouped by itself, and then the survivors of all blocks are grouped together.
    Equal keys mostly come close together, so most repeats go while their block is in the cache.
    """
    numbers = np.empty(count, dtype=np.int32)
    survivors = np.empty(count, dtype=np.int64)
    places = np.empty(count, dtype=np.int32)
    start = kept = 0
    for keys in key_blocks:
        chosen, local = group_at_once(keys)
        numbers[start : start + len(keys)] = local + kept
        new = slice(kept, kept + len(chosen))
        kept = new.stop
        survivors[new] = keys.take(chosen)
        places[new] = chosen + start
        start += len(keys)
    chosen, final = group_at_once(survivors[:kept])
    for block in blocks(count):
        numbers[block] = final.take(numbers[block])
    return Grouping(places.take(chosen), numbers)


def group(keys: Ints) -> Grouping:
    """Group the equal ones among integer keys (keys,). The indices in ``chosen`` ascend."""
    keys = keys.astype(np.int64, copy=False)
    if len(keys) <= BLOCK:
        return group_at_once(keys)
    return group_blocks((keys[block] for block in blocks(len(keys), BLOCK)), len(keys))


def group_rows(points: Ints) -> Grouping:
    """Group the equal rows of integers (points, rank).

    Rows too wide for one key are sorted instead, and ``chosen`` then follows the order of their
    values.
    """
    weights = radix_weights(spans(points))
    if weights is not None:
        return group(dot(points, weights))
    _, chosen, numbers = np.unique(points, axis=0, return_index=True, return_inverse=True)
    return Grouping(chosen, numbers.reshape(-1).astype(np.int32))


def edge_keys(edges: Ints) -> Ints:
    """Return one key for each pair of indices (edges, 2), whichever way round it is."""
    starts = edges[:, 0].astype(np.int64)
    ends = edges[:, 1]
    keys: Ints = np.minimum(starts, ends) << 32 | np.maximum(starts, ends)
    return keys


def absent(rows: Ints, others: Ints) -> Bools:
    """Return (rows,): whether each row of integers is missing from ``others``."""
    numbers = group_rows(np.concatenate([rows, others])).numbers
    return np.isin(numbers[: len(rows)], numbers[len(rows) :], invert=True)
