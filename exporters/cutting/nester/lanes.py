"""Filling a container in upright lanes, each as wide as one of the common items.

Rhombs of one kind stack in a lane with no waste at all, and a border piece is part of a rhomb, so
it fits the same lane. What is left to choose is the mix of widths that best fills the container.
Lengths are in columns.
"""

import random
from typing import NamedTuple

import numpy as np

from ....core.basics.arrays import Bools, Floats, Ints
from .profiles import FAR
from .skyline import PlacedPose, Poses, Skyline, Weights

_MOST_WIDTHS = 16
_NO_POSE = 1 << 30  # stands for the width of an item that has no pose


class _Lane(NamedTuple):
    first: int
    """Its leftmost column."""
    width: int


class _Candidates(NamedTuple):
    """The poses that fit a lane: each against its left side, and a narrower one also its right."""

    rows: Ints
    """(candidates,): in the table of ``Poses``."""
    shifts: Ints
    """(candidates,): the columns between the lane's left side and the pose."""
    lower: Floats
    """(lane width, candidates): the lower profile, with ``FAR`` beside the pose."""
    idle: Floats
    """(candidates,): the area of lane that is left unused beside the pose's bounding box."""


class Lanes:
    """The lane widths that suit these poses. ``counts`` (items,) says how many of each are wanted.

    A lane is as wide as the narrowest pose of an item that is wanted more than once. One more
    width holds the widest item, so that each has a lane.
    """

    def __init__(self, poses: Poses, counts: Ints) -> None:
        self.poses = poses
        narrowest = np.full(len(counts), _NO_POSE)
        np.minimum.at(narrowest, poses.items, poses.spans)
        present = narrowest < _NO_POSE
        common = narrowest[present & (counts > 1)].tolist()[:_MOST_WIDTHS]
        self.widths = sorted({*common, int(narrowest[present].max())})
        self.classes = np.searchsorted(self.widths, narrowest)
        """(items,): the index of the narrowest width that holds each; past the end if no pose."""
        self._candidates: dict[int, _Candidates] = {}

    def _mix(self, columns: int, left: Ints, rng: random.Random) -> list[int]:
        """Divide so many columns into lanes, and return their widths, the widest first.

        It is the fullest of a few random mixes of the widths that the items ``left`` need. The last
        entry is whatever remains, and may be 0.
        """
        classes = sorted(set(self.classes[left > 0].tolist()))
        wanted = [self.widths[index] for index in classes if index < len(self.widths)]
        best: list[int] = []
        for _ in range(rng.choice((1, 4, 16))):
            shares = {width: rng.random() ** 2 + 1e-3 for width in wanted}
            mix = []
            free = columns
            while fitting := [width for width in wanted if width <= free]:
                mix += rng.choices(fitting, [shares[width] for width in fitting])
                free -= mix[-1]
            best = max(best, mix, key=sum)
        return [*sorted(best, reverse=True), columns - sum(best)]

    def _candidates_for(self, width: int) -> _Candidates:
        if width not in self._candidates:
            poses = self.poses
            rows = np.flatnonzero(poses.spans <= width)
            loose = rows[poses.spans[rows] < width]
            shifts = np.append(np.zeros_like(rows), width - poses.spans[loose])
            rows = np.append(rows, loose)
            columns = np.arange(width)[:, None] - shifts
            inside = (columns >= 0) & (columns < poses.spans[rows])
            clipped = columns.clip(0, poses.lower.shape[1] - 1)
            lower = np.where(inside, poses.lower[rows, clipped], FAR)
            idle = (width - poses.spans[rows]) * poses.heights[rows]
            self._candidates[width] = _Candidates(rows, shifts, lower, idle)
        return self._candidates[width]

    def _drop(self, skyline: Skyline, lane: _Lane, left: Ints, weights: Weights) -> bool:
        """Drop the cheapest item into the lane and count it off ``left``; False if none fits."""
        first, width = lane
        poses = self.poses
        rows, shifts, lower, idle = self._candidates_for(width)
        if not len(rows):
            return False
        top = skyline.top[first : first + width]
        spans = poses.spans[rows]
        rest = (top[:, None] - lower).max(axis=0)
        sums = np.append(0, np.cumsum(top))
        waste = rest * spans + poses.beneath[rows] - (sums[shifts + spans] - sums[shifts])
        areas = poses.areas[rows]
        # Every candidate lands in the same lane, so the weight of height prices idle area instead.
        # The 6 and the 3 are tuned.
        reward = weights.area * np.sqrt(areas) / width / 3
        costs = (waste + idle * weights.height / 6) / areas - reward
        is_used_up = left[poses.items[rows]] == 0
        is_too_high = rest + poses.heights[rows] > skyline.ceiling + 1e-9
        costs[is_used_up | is_too_high] = np.inf
        best = int(costs.argmin())
        if not np.isfinite(costs[best]):
            return False
        placed = PlacedPose(int(rows[best]), first + int(shifts[best]), float(rest[best]))
        skyline.add(poses, placed)
        left[poses.items[placed.row]] -= 1
        return True

    def _widths_needed(self, left: Ints) -> Bools:
        """Return a mask of the classes of width that still have an item ``left``."""
        return np.bincount(self.classes, left, len(self.widths) + 1) > 0

    def _fill_lanes(
        self, skyline: Skyline, lanes: list[_Lane], left: Ints, weights: Weights
    ) -> bool:
        """Drop items into the lowest lane. Return True if a width runs out, or False when full."""

        def height_of(lane: _Lane) -> float:
            return float(skyline.top[lane.first : lane.first + lane.width].mean())

        heights = [height_of(lane) for lane in lanes]
        needed = self._widths_needed(left)
        while lanes:
            lowest = int(np.argmin(heights))
            if not self._drop(skyline, lanes[lowest], left, weights):
                del lanes[lowest], heights[lowest]
                continue
            heights[lowest] = height_of(lanes[lowest])
            if (self._widths_needed(left) != needed).any():
                return True
        return False

    def fill(self, skyline: Skyline, left: Ints, weights: Weights, rng: random.Random) -> None:
        """Drop items into the lowest lane until no lane takes one, counting them off ``left``.

        Whenever the last item that needs some width is placed, the lanes are mixed anew.
        """
        while left.any():
            lanes = []
            first = 0
            for width in self._mix(skyline.columns, left, rng):
                if width > 1:
                    lanes.append(_Lane(first, width))
                first += width
            if not self._fill_lanes(skyline, lanes, left, weights):
                return
