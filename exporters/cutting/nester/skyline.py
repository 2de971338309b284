"""Filling one sheet: drop in, again and again, the shape that fits the skyline's top best.

Every shape is tried at every angle and place on a coarse grid of columns, and the best few again
on the fine one. The best fit wastes least beneath it and lies low.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ....core.arrays import Floats, Ints
from .profiles import FAR

COARSE = 8
_FINALISTS = 24
_SHIFTS = np.arange(2 - COARSE, COARSE, 2)


@dataclass(frozen=True)
class Weights:
    """How to rank fits. No one weights is best for every sheet."""

    height: float
    """The weight of lying low, against waste."""
    area: float
    """The reward for being large: small shapes can wait for the gaps."""
    noise: float = 0.0
    """Random noise."""


@dataclass(frozen=True, eq=False)
class Poses:
    """Shapes at angles, one row each. Lengths are in columns."""

    shapes: Ints
    angles: Floats
    origins: Floats
    spans: Ints
    lower: Floats
    upper: Floats
    areas: Floats

    @classmethod
    def together(cls, groups: list[Poses]) -> Poses:
        columns = max(group.lower.shape[1] for group in groups)

        def column(name: str, filler: float | None = None) -> Any:
            parts = [getattr(group, name) for group in groups]
            if filler is not None:
                parts = [
                    np.hstack([p, np.full((len(p), columns - p.shape[1]), filler)]) for p in parts
                ]
            return np.concatenate(parts)

        plain = map(column, ("shapes", "angles", "origins", "spans"))
        shapes, angles, origins, spans = plain
        return cls(
            shapes,
            angles,
            origins,
            spans,
            column("lower", FAR),
            column("upper", -FAR),
            column("areas"),
        )

    def take(self, rows: Ints) -> Poses:
        columns = int(self.spans[rows].max())
        parts = {field.name: getattr(self, field.name)[rows] for field in fields(self)}
        return Poses(**parts | {side: parts[side][:, :columns] for side in ("lower", "upper")})

    @cached_property
    def heights(self) -> Floats:
        return np.asarray(self.upper.max(axis=1))

    @cached_property
    def beneath(self) -> Floats:
        """The area under each lower outline."""
        return np.asarray(np.where(self.lower < FAR / 2, self.lower, 0).sum(axis=1))

    @cached_property
    def coarse(self) -> tuple[Floats, Ints, Floats, Floats]:
        """The lower outlines (columns, poses), spans, areas beneath and heights, coarsely."""
        lower = np.ascontiguousarray(self.lower[:, COARSE // 2 :: COARSE].T, dtype=np.float32)
        solid = lower < FAR / 2
        beneath = (lower * solid).sum(axis=0) * np.float32(COARSE)
        return lower, solid.sum(axis=0), beneath, self.heights.astype(np.float32)


PlacedPose = tuple[int, int, float]
"""A pose's row, its first column, and its height."""


class Skyline:
    """The shapes dropped so far, as the height of their top at each column."""

    def __init__(self, columns: int, ceiling: float, reach: int) -> None:
        self.columns, self.ceiling = columns, ceiling
        # Beyond the last column stands a wall too high for anything.
        self.top = np.append(np.zeros(columns), np.full(reach + 2 * COARSE, FAR / 10))
        self.placed: list[PlacedPose] = []

    @property
    def height(self) -> float:
        return float(self.top[: self.columns].max())

    def _finalists(self, poses: Poses, factors: Floats, bonus: Floats) -> tuple[Ints, Ints]:
        lower, spans, beneath, heights = poses.coarse
        base = self.top[: self.columns].min()
        top = (self.top[COARSE // 2 :: COARSE] - base).astype(np.float32)
        places = max(self.columns // COARSE, 1)
        rest = np.full((places, len(spans)), -FAR, dtype=np.float32)
        for column, outline in enumerate(lower):
            np.maximum(rest, top[column : column + places, None] - outline, out=rest)
        sums = np.append(np.float32(0), np.cumsum(top * np.float32(COARSE)))
        windows = sliding_window_view(sums, len(lower) + 1)[:places]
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
        """The best drop of a shape that there is some ``left`` of, if any fits."""
        size = float(np.sqrt(poses.areas.max()))
        factors = np.array(
            [1 / np.sqrt(poses.areas) / size, np.full(len(noise), weights.height / size)]
        )
        bonus = poses.heights / 2 * factors[1] - weights.area * np.sqrt(poses.areas) / size
        bonus = np.where(left[poses.shapes] > 0, bonus + weights.noise * noise, np.inf)
        rows, places = self._finalists(poses, factors.astype(np.float32), bonus.astype(np.float32))
        if not len(rows):
            return None
        last = np.maximum(self.columns - poses.spans[rows], 0)
        places = np.clip(places[:, None] + _SHIFTS, 0, last[:, None])
        windows = sliding_window_view(self.top, poses.lower.shape[1])[places]
        rest = (windows - poses.lower[rows, None]).max(axis=2)
        sums, spans = np.append(0, np.cumsum(self.top)), poses.spans[rows, None]
        waste = rest * spans + poses.beneath[rows, None] - (sums[places + spans] - sums[places])
        costs = waste * factors[0, rows, None] + rest * factors[1, rows, None] + bonus[rows, None]
        costs[rest + poses.heights[rows, None] > self.ceiling + 1e-9] = np.inf
        row, shift = np.unravel_index(costs.argmin(), costs.shape)
        if not np.isfinite(costs[row, shift]):
            return None
        return int(rows[row]), int(places[row, shift]), float(rest[row, shift])

    def add(self, poses: Poses, drop: PlacedPose) -> None:
        row, column, height = drop
        span = slice(column, column + poses.spans[row])
        self.top[span] = np.maximum(self.top[span], height + poses.upper[row, : poses.spans[row]])
        self.placed.append(drop)
