"""Placing items in the gaps between those already in a container, whatever the gaps' shape.

The container and each turned item are drawn on a grid of square cells. A cell is marked if any of
the shape, grown by half the spacing, reaches into it, so shapes that share no cell keep their
distance. For each pose, a correlation then finds every place where it shares none.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.arrays import Bools, Floats
from ...geometry.placement import Placement
from ...geometry.polygons import moved
from .nesting import PlacedItem

_TURNS = 20
_CELLS_ACROSS = 36  # an item of the mean size
_MOST_CELLS = 1_000_000  # in the container


def _cells(shape: BaseGeometry, low: Floats, counts: Sequence[int], cell: float) -> Bools:
    """(columns, rows): whether each cell's middle, from the corner ``low``, is in the shape."""
    x, y = (
        start + cell * (np.arange(count) + 0.5) for start, count in zip(low, counts, strict=True)
    )
    shapely.prepare(shape)
    return np.asarray(shapely.contains_xy(shape, x[:, None], y[None]))


def _overlaps(spectrum: np.ndarray, others: np.ndarray, size: Sequence[int]) -> Bools:
    """From Fourier transforms: [..., i, j] is whether another, moved by (i, j), meets the first."""
    return np.asarray(np.fft.irfft2(spectrum * others.conj(), size) > 0.5)


def fill_gaps(
    items: Sequence[Polygon],
    counts: Sequence[int],
    container: BaseGeometry,
    taken: Sequence[Polygon],
    spacing: float,
) -> list[PlacedItem]:
    """Place as many as fit of ``counts[k]`` of each ``items[k]``, from the left of the container.

    They stay ``spacing`` from each other and from the shapes that are ``taken``.
    """
    if not any(counts):
        return []
    low, high = np.reshape(container.bounds, (2, 2))
    typical = math.sqrt(float(np.average(shapely.area(items), weights=counts)))
    cell = max(typical / _CELLS_ACROSS, math.sqrt(container.area / _MOST_CELLS))
    # A cell's corner is 0.71 of a side from its middle. The last 2% is for the buffers' chords.
    grown = (spacing / 2 + 0.71 * cell) * 1.02
    poses = [
        (item, 2 * math.pi * turn / _TURNS) for item in range(len(items)) for turn in range(_TURNS)
    ]
    shapes = [moved(items[item], Placement(angle)).buffer(grown) for item, angle in poses]
    boxes = shapely.bounds(shapes).reshape(-1, 2, 2)
    side = math.ceil(np.ptp(boxes, axis=1).max() / cell) + 1
    masks = np.array(
        [_cells(s, box[0], (side, side), cell) for s, box in zip(shapes, boxes, strict=True)]
    )

    # An item may touch the container's border, so its grown shape may lie that much beyond.
    low = low - grown
    size = [16 * math.ceil(((length + grown) / cell + side) / 16) for length in high - low]
    free = container.buffer(spacing / 2, join_style="mitre") - shapely.union_all(taken).buffer(
        grown
    )
    blocked = np.fft.rfft2(~_cells(free, low, size, cell))
    open_at = np.array([~_overlaps(blocked, np.fft.rfft2(mask, size), size) for mask in masks])
    open_at[:, -side:], open_at[:, :, -side:] = False, False  # where the correlation wraps round
    spectra = np.fft.rfft2(masks, (2 * side, 2 * side))

    @cache
    def clear_of(pose: int) -> Bools:
        """(poses, 2 side, 2 side): where each may lie, with this one at (side, side)."""
        return ~np.fft.fftshift(_overlaps(spectra[pose], spectra, (2 * side, 2 * side)), (1, 2))

    # Of two poses, the better is the one whose weight lies further left.
    leanings = np.array([np.nonzero(mask)[0].mean() for mask in masks])
    left, item_of = np.array(counts), np.array([item for item, _ in poses])
    placed: list[PlacedItem] = []
    while True:
        flat = open_at.reshape(len(poses), -1)
        first = flat.argmax(axis=1)
        possible = flat[np.arange(len(poses)), first] & (left[item_of] > 0)
        if not possible.any():
            return placed
        pose = int(np.where(possible, first / size[1] + leanings, np.inf).argmin())
        column, row = divmod(int(first[pose]), size[1])
        x, y = (low + cell * np.array([column, row]) - boxes[pose, 0]).tolist()
        placed.append(PlacedItem(poses[pose][0], Placement(poses[pose][1], (x, y))))
        left[item_of[pose]] -= 1
        i, j = max(side - column, 0), max(side - row, 0)
        near = open_at[:, column - side + i : column + side, row - side + j : row + side]
        near &= clear_of(pose)[:, i:, j:]
