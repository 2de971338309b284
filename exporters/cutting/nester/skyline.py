"""Filling one container: drop in, again and again, the item that fits the skyline best.

Every pose is tried at every position on a coarse grid of columns, and the best few again on the
fine one. The best fit wastes least beneath it and lies low. Lengths are in columns, as in
``profiles``, and areas in square columns.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ....core.basics.arrays import Floats, Ints
from .profiles import FAR

COARSE = 8
"""The columns in one step of the coarse grid. It is even, since items move two at a time."""
_FINALISTS = 24
"""How many poses go on to the fine grid. This and ``COARSE`` are tuned, not derived."""
_SHIFTS = np.arange(2 - COARSE, COARSE, 2)
"""The shifts from a coarse position to each fine one short of its two neighbours."""


@dataclass(frozen=True)
class Weights:
    """How to rank fits. No one setting suits every container, so each try draws its own."""

    height: float
    """The weight of lying low, against waste."""
    area: float
    """The reward for being large: small items can wait for the gaps."""
    noise: float = 0.0
    """The weight of a random cost for each pose, which makes tries differ."""


class CoarsePoses(NamedTuple):
    """Poses sampled in the middle of each step of the coarse grid. Floats have 32 bits."""

    lower: Floats
    """(steps, poses): transposed, so that one step of every pose is one contiguous row."""
    spans: Ints
    """(poses,): widths in steps, not in columns."""
    beneath: Floats
    """(poses,): the area under ``lower``, in square columns."""
    heights: Floats
    """(poses,): as in ``Poses``."""


@dataclass(frozen=True, eq=False)
class Poses:
    """A table with one row for each pose: an item turned to one angle.

    ``origins``, ``spans``, ``lower`` and ``upper`` are as in ``Profiles``.
    """

    items: Ints
    """(poses,): the index of each pose's item."""
    angles: Floats
    """(poses,): in radians, counter-clockwise."""
    origins: Floats
    spans: Ints
    lower: Floats
    upper: Floats
    areas: Floats
    """(poses,): the area of the item with its padding."""

    @classmethod
    def joined(cls, groups: list[Poses]) -> Poses:
        """Stack the tables, padding narrower profiles with empty columns."""
        columns = max(group.lower.shape[1] for group in groups)

        def stacked(name: str, filler: float | None = None) -> Any:
            parts = [getattr(group, name) for group in groups]
            if filler is not None:
                parts = [
                    np.hstack([part, np.full((len(part), columns - part.shape[1]), filler)])
                    for part in parts
                ]
            return np.concatenate(parts)

        return cls(
            items=stacked("items"),
            angles=stacked("angles"),
            origins=stacked("origins"),
            spans=stacked("spans"),
            lower=stacked("lower", FAR),
            upper=stacked("upper", -FAR),
            areas=stacked("areas"),
        )

    def take(self, rows: Ints) -> Poses:
        """Return these rows, without the columns that none of them reaches."""
        columns = int(self.spans[rows].max())
        parts = {field.name: getattr(self, field.name)[rows] for field in fields(self)}
        for profile in ("lower", "upper"):
            parts[profile] = parts[profile][:, :columns]
        return Poses(**parts)

    @cached_property
    def heights(self) -> Floats:
        """(poses,): the height of each bounding box."""
        return np.asarray(self.upper.max(axis=1))

    @cached_property
    def beneath(self) -> Floats:
        """(poses,): the area between the bottom of the bounding box and the lower profile."""
        return np.asarray(np.where(self.lower < FAR / 2, self.lower, 0).sum(axis=1))

    @cached_property
    def coarse(self) -> CoarsePoses:
        lower = np.ascontiguousarray(self.lower[:, COARSE // 2 :: COARSE].T, dtype=np.float32)
        solid = lower < FAR / 2
        beneath = (lower * solid).sum(axis=0) * np.float32(COARSE)
        return CoarsePoses(lower, solid.sum(axis=0), beneath, self.heights.astype(np.float32))


class PlacedPose(NamedTuple):
    """A pose, and where the lower left corner of its bounding box lies in the container."""

    row: int
    """Its row in the table of ``Poses``."""
    column: int
    y: float


class Skyline:
    """The items dropped so far, as the height of their top at each column.

    The container is ``columns`` wide and ``ceiling`` high. ``reach`` is the span of the widest pose
    that will be tried.
    """

    def __init__(self, columns: int, ceiling: float, reach: int) -> None:
        self.columns = columns
        self.ceiling = ceiling
        # Beyond the last column stands a wall, so that a pose that sticks out rests above the
        # ceiling. It is lower than FAR, so that a pose's empty columns pass over it.
        self.top = np.append(np.zeros(columns), np.full(reach + 2 * COARSE, FAR / 10))
        self.placed: list[PlacedPose] = []

    @property
    def height(self) -> float:
        return float(self.top[: self.columns].max())

    def _finalists(self, poses: Poses, factors: Floats, bonus: Floats) -> tuple[Ints, Ints]:
        """Return the rows of the cheapest poses on the coarse grid, and the best column for each.

        A position costs ``waste * factors[0] + y * factors[1] + bonus``, where ``factors`` is (2,
        poses) and ``bonus`` is (poses,). Poses that fit nowhere are left out.
        """
        lower, spans, beneath, heights = poses.coarse
        base = self.top[: self.columns].min()
        top = (self.top[COARSE // 2 :: COARSE] - base).astype(np.float32)
        positions = max(self.columns // COARSE, 1)
        # (positions, poses): the height at which each pose comes to rest.
        rest = np.full((positions, len(spans)), -FAR, dtype=np.float32)
        for column, outline in enumerate(lower):
            np.maximum(rest, top[column : column + positions, None] - outline, out=rest)
        sums = np.append(np.float32(0), np.cumsum(top * np.float32(COARSE)))
        windows = sliding_window_view(sums, len(lower) + 1)[:positions]
        under = (windows - windows[:, :1]).take(spans, axis=1)
        costs = (rest * np.float32(COARSE * spans) + beneath - under) * factors[0]
        costs += rest * factors[1] + bonus
        costs[rest + heights > self.ceiling - base + 1] = np.inf
        best = costs.argmin(axis=0)
        scores = costs[best, np.arange(len(best))]
        rows = np.argsort(scores, kind="stable")[:_FINALISTS]
        rows = rows[np.isfinite(scores[rows])]
        return rows, best[rows] * COARSE

    def best(self, poses: Poses, left: Ints, weights: Weights, noise: Floats) -> PlacedPose | None:
        """Return the cheapest way to drop in one more item, or None if none fits.

        ``left`` (items,) counts what is still to place, and ``noise`` (poses,) is from 0 to 1. The
        cost rises with the area shut in beneath the pose and with the height of its middle, and
        falls with its size. Each term is divided by lengths of the items, so it has no unit.
        """
        size = float(np.sqrt(poses.areas.max()))
        factors = np.array(
            [1 / np.sqrt(poses.areas) / size, np.full(len(noise), weights.height / size)]
        )
        bonus = poses.heights / 2 * factors[1] - weights.area * np.sqrt(poses.areas) / size
        bonus = np.where(left[poses.items] > 0, bonus + weights.noise * noise, np.inf)
        rows, columns = self._finalists(poses, factors.astype(np.float32), bonus.astype(np.float32))
        if not len(rows):
            return None
        last = np.maximum(self.columns - poses.spans[rows], 0)
        columns = np.clip(columns[:, None] + _SHIFTS, 0, last[:, None])
        windows = sliding_window_view(self.top, poses.lower.shape[1])[columns]
        rest = (windows - poses.lower[rows, None]).max(axis=2)
        sums = np.append(0, np.cumsum(self.top))
        spans = poses.spans[rows, None]
        # The area under the pose's lower profile, less that under the skyline.
        waste = rest * spans + poses.beneath[rows, None] - (sums[columns + spans] - sums[columns])
        costs = waste * factors[0, rows, None] + rest * factors[1, rows, None] + bonus[rows, None]
        costs[rest + poses.heights[rows, None] > self.ceiling + 1e-9] = np.inf
        row, shift = np.unravel_index(costs.argmin(), costs.shape)
        if not np.isfinite(costs[row, shift]):
            return None
        return PlacedPose(int(rows[row]), int(columns[row, shift]), float(rest[row, shift]))

    def add(self, poses: Poses, placed: PlacedPose) -> None:
        """Record a placed pose and raise the skyline over it. Nothing checks that it fits."""
        row, column, y = placed
        span = slice(column, column + poses.spans[row])
        self.top[span] = np.maximum(self.top[span], y + poses.upper[row, : poses.spans[row]])
        self.placed.append(placed)
