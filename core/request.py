"""What can be asked of the engines: its defaults, its checks, and its size before it is made."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from .errors import QuasitileError, check_choice, check_count, check_positive, check_range, listed
from .families import SERIES, get_family
from .family import Clusters, Family
from .methods import clusters, inflation
from .regions import Disc, Rectangle, Region
from .shifts import Number, resolve

METHODS = ("inflation", "projection", "grid")
MAX_TILES = 20_000_000
MAX_SIDE = 20_000
MAX_CENTRE = {"inflation": 20_000, "projection": 10_000_000, "grid": 10_000_000}
RADIUS = 10.0

_ONLY_WITH = {
    "steps": ("inflation", "projection"),
    "start": ("inflation",),
    "parent_level": ("inflation",),
    "shifts": ("grid", "projection"),
    "gamma": ("grid", "projection"),
    "seed": ("grid", "projection"),
    "lines": ("grid",),
}


def _pair(what: str, value: Sequence[float]) -> tuple[float, float]:
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != 2:
        raise QuasitileError(f"{what} must be two numbers, not {value!r}.")
    return value[0], value[1]


@dataclass(frozen=True)
class Request:
    """The arguments of ``generate``."""

    name: str = "penrose"
    method: str | None = None
    steps: int | None = None
    radius: float | None = None
    size: tuple[float, float] | None = None
    centre: tuple[float, float] | None = None
    lines: int | None = None
    trim: bool = False
    start: str | None = None
    parent_level: int | None = None
    directions: int | None = None
    shifts: Sequence[Number] | None = None
    gamma: Number | None = None
    seed: int | None = None

    def __post_init__(self) -> None:
        extents = [f"--{name}" for name in ("steps", "radius", "size", "lines") if self._has(name)]
        if len(extents) > 1:
            raise QuasitileError(f"Give only one of {listed(extents)}.")
        if self.family.space and any(map(self._has, ("size", "centre", "lines"))):
            raise QuasitileError(
                f"{self.family.title} fill a ball about the origin; give only --radius."
            )
        self._check_extent()
        if self.engine == "inflation":
            check_choice("start", self.start_name, self.seeds)
            if self.parent_level is not None:
                check_count("The parent level", self.parent_level, 1, 8)
        else:
            _ = self.exact_shifts

    def _has(self, name: str) -> bool:
        return getattr(self, name) is not None

    def _check_extent(self) -> None:
        if self.steps is not None:
            check_count("The number of steps", self.steps, 0, 10**18)
        if self.lines is not None:
            check_count("The number of lines", self.lines, 1, 10**18)
            if self.family.conversion and not self.trim:
                raise QuasitileError(f"A finite grid gives {self.name} only with --trim.")
        elif self.trim:
            raise QuasitileError("--trim cuts back a finite grid, so give --lines too.")
        if self.radius is not None:
            check_positive("The radius", self.radius)
        for side in () if self.size is None else _pair("The size", self.size):
            check_positive("Each side of the size", side)
        if self.centre is not None:
            if self.lines is not None or (self.steps is not None and self.engine == "inflation"):
                raise QuasitileError(
                    "--centre places a region, so give --radius or --size with it."
                )
            for coordinate in _pair("The centre", self.centre):
                most = MAX_CENTRE[self.engine]
                check_range(f"By {self.engine}, the centre's x and y", coordinate, -most, most)

    @cached_property
    def family(self) -> Family:
        if self.directions is None and self.shifts is not None and self.name in SERIES:
            return get_family(self.name, len(self.shifts))
        return get_family(self.name, self.directions)

    @cached_property
    def engine(self) -> str:
        """The method asked for, or else the fastest that takes all the options given."""
        family = self.family
        methods = [
            method for method in ("grid", "inflation", "projection") if method in family.methods
        ]
        if self.method is not None:
            check_choice("method", self.method, METHODS)
            if self.method not in methods:
                raise QuasitileError(
                    f"{family.title} cannot be made by {self.method}; use {listed(methods)}."
                )
            methods = [self.method]
        for name in filter(self._has, _ONLY_WITH):
            left = [method for method in methods if method in _ONLY_WITH[name]]
            if not left:
                raise QuasitileError(
                    f"--{name.replace('_', '-')} is for {listed(_ONLY_WITH[name])}, and this is "
                    f"{self.name} by {listed(methods)}; leave it out, or change the method."
                )
            methods = left
        return methods[0]

    @property
    def inflater(self) -> Any:
        """The engine for the family's kind of substitution."""
        return clusters if isinstance(self.family.substitution, Clusters) else inflation

    @property
    def seeds(self) -> tuple[str, ...]:
        return tuple(self.family.substitution.seeds) if self.family.substitution else ()

    @property
    def start_name(self) -> str:
        return self.seeds[0] if self.start is None else self.start

    @cached_property
    def exact_shifts(self) -> tuple[Fraction, ...]:
        return resolve(self.family.lattice_family, self.shifts, self.gamma, self.seed)

    @property
    def middle(self) -> tuple[float, float]:
        return (0.0, 0.0) if self.centre is None else (float(self.centre[0]), float(self.centre[1]))

    @property
    def usual_radius(self) -> float:
        """One that holds a few hundred tiles."""
        return RADIUS * (0.4 if self.family.space else max(round(self.family.mean_area**0.5), 1))

    @property
    def region(self) -> Region:
        if self.size is not None:
            return Rectangle(float(self.size[0]), float(self.size[1]), self.middle)
        return Disc(self.usual_radius if self.radius is None else float(self.radius), self.middle)

    def over(self, region: Region) -> Request:
        """The same tiling, on another region."""
        plain = replace(self, steps=None, lines=None, trim=False, radius=None, size=None)
        if isinstance(region, Disc):
            return replace(plain, radius=region.radius, centre=region.centre)
        return replace(plain, size=(region.width, region.height), centre=region.centre)

    def estimate(self) -> float:
        """About how many tiles this makes."""
        family = self.family
        if family.space:
            return 4 / 3 * math.pi * min(self.region.reach + 0.65, 1e30) ** 3 / family.mean_area
        if self.lines is not None:
            crossings = int(self.lines) ** 2 * math.comb(len(self.exact_shifts), 2)
            return crossings * family.lattice_family.mean_area / family.mean_area
        if self.steps is not None and self.engine == "inflation":
            return float(
                self.inflater.tile_count(family, self.start_name, min(int(self.steps), 60))
            )
        region = self.region if self.steps is None else Disc(float(self.steps))
        return region.grown(math.sqrt(family.mean_area) / 2).area / family.mean_area

    def check_size(self, limit: int = MAX_TILES, of: str = "") -> None:
        """Refuse more tiles than the limit, and say what would work."""
        # Tiles with many corners take more memory.
        limit = min(limit, 4 * MAX_TILES // (len(self.family.prototiles[0].corners) or 8))
        if self.estimate() > limit:
            count = self.estimate()
            amount = f"about {count:,.0f}" if count < 1e15 else "more than 10^15"
            raise QuasitileError(
                f"That is {amount} tiles, and the limit{of} is {limit:,}; "
                f"the largest that works is {self._largest(limit)}."
            )
        if self.size is not None and max(self.size) > MAX_SIDE:
            raise QuasitileError(
                f"The longest side that works is {MAX_SIDE:,} edges; lower --size."
            )

    def _largest(self, limit: int) -> str:
        def scaled(value: int) -> tuple[Request, str]:
            if self.steps is not None:
                return replace(self, steps=value), f"--steps {value}"
            if self.lines is not None:
                return replace(self, lines=value), f"--lines {value}"
            if self.size is None:
                return replace(self, radius=value), f"--radius {value}"
            width, height = (max(int(side / max(self.size) * value), 1) for side in self.size)
            return replace(self, size=(width, height)), f"--size {width}x{height}"

        low, high = 1, MAX_SIDE + 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if scaled(middle)[0].estimate() <= limit else (low, middle)
        return scaled(low)[1]


def radius_with(family: Family, tiles: int) -> float:
    """The radius that gives about so many tiles: ``Request.estimate`` backwards."""
    if family.space:
        return max(round(math.cbrt(tiles * family.mean_area * 3 / (4 * math.pi)) - 0.65, 1), 1)
    return max(round(math.sqrt(family.mean_area) * (math.sqrt(tiles / math.pi) - 0.5), 1), 1)
