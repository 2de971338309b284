"""Filling a sheet in lanes, each as wide as one of the common shapes.

Rhombs of one kind stack in a lane with no waste at all, and a border piece is part of a rhomb, so
it fits the same lane. What is left to choose is the mix of widths that best fills the sheet.
"""

import random

import numpy as np

from ....core.arrays import Floats, Ints
from .profiles import FAR
from .skyline import Poses, Skyline, Weights

_MOST_WIDTHS = 16


class Lanes:
    def __init__(self, poses: Poses, counts: Ints) -> None:
        self.poses = poses
        narrowest = np.full(len(counts), 1 << 30)
        np.minimum.at(narrowest, poses.shapes, poses.spans)
        present = narrowest < 1 << 30
        common = narrowest[present & (counts > 1)].tolist()[:_MOST_WIDTHS]
        self.widths = sorted({*common, int(narrowest[present].max())})
        self.classes = np.searchsorted(self.widths, narrowest)
        """For each shape, the narrowest of the widths that holds it."""
        self._fits: dict[int, tuple[Ints, Ints, Floats, Floats]] = {}

    def _mix(self, room: int, left: Ints, rng: random.Random) -> list[int]:
        """Widths that are still needed, the fullest of a few random tries, and then the rest."""
        wanted = [
            self.widths[k]
            for k in sorted(set(self.classes[left > 0].tolist()))
            if k < len(self.widths)
        ]
        best: list[int] = []
        for _ in range(rng.choice((1, 4, 16))):
            shares, mix, free = [rng.random() ** 2 + 1e-3 for _ in wanted], [], room
            while options := [k for k, width in enumerate(wanted) if width <= free]:
                mix.append(wanted[rng.choices(options, [shares[k] for k in options])[0]])
                free -= mix[-1]
            best = max(best, mix, key=sum)
        return [*sorted(best, reverse=True), room - sum(best)]

    def _fitting(self, width: int) -> tuple[Ints, Ints, Floats, Floats]:
        """The poses that fit, against either side: rows, shifts, lower outlines, and idle area."""
        if width not in self._fits:
            poses = self.poses
            rows = np.flatnonzero(poses.spans <= width)
            loose = rows[poses.spans[rows] < width]
            rows, shifts = np.append(rows, loose), np.append(0 * rows, width - poses.spans[loose])
            columns = np.arange(width)[:, None] - shifts
            inside = (columns >= 0) & (columns < poses.spans[rows])
            lower = np.where(
                inside, poses.lower[rows, columns.clip(0, poses.lower.shape[1] - 1)], FAR
            )
            idle = (width - poses.spans[rows]) * poses.heights[rows]
            self._fits[width] = rows, shifts, lower, idle
        return self._fits[width]

    def _drop(self, skyline: Skyline, first: int, width: int, left: Ints, weights: Weights) -> bool:
        poses, (rows, shifts, lower, idle) = self.poses, self._fitting(width)
        top, spans = skyline.top[first : first + width], poses.spans[rows]
        rest = (top[:, None] - lower).max(axis=0)
        sums = np.append(0, np.cumsum(top))
        waste = rest * spans + poses.beneath[rows] - (sums[shifts + spans] - sums[shifts])
        areas = poses.areas[rows]
        costs = (waste + idle * weights.height / 6) / areas - weights.area * np.sqrt(
            areas
        ) / width / 3
        costs[
            (left[poses.shapes[rows]] == 0) | (rest + poses.heights[rows] > skyline.ceiling + 1e-9)
        ] = np.inf
        if not len(costs) or not np.isfinite(costs[best := int(costs.argmin())]):
            return False
        skyline.add(poses, (int(rows[best]), first + int(shifts[best]), float(rest[best])))
        left[poses.shapes[rows[best]]] -= 1
        return True

    def fill(self, skyline: Skyline, left: Ints, weights: Weights, rng: random.Random) -> None:
        """Drop shapes into the lowest lane until no lane takes one. When a width has served its
        shapes, mix anew."""
        while left.any():
            mix = self._mix(skyline.columns, left, rng)
            lanes = [
                lane
                for lane in zip(np.cumsum([0, *mix]).tolist(), mix, strict=False)
                if lane[1] > 1
            ]
            heights = [skyline.top[first : first + width].mean() for first, width in lanes]
            waiting = np.bincount(self.classes, left, len(self.widths) + 1) > 0
            while lanes:
                first, width = lanes[lowest := int(np.argmin(heights))]
                if not self._drop(skyline, first, width, left, weights):
                    del lanes[lowest], heights[lowest]
                    continue
                heights[lowest] = skyline.top[first : first + width].mean()
                if ((np.bincount(self.classes, left, len(waiting)) > 0) != waiting).any():
                    break
            else:
                return
