"""What can be asked of ``generate``: its defaults, its checks, and its size before it is made."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, Self

from ..basics.checks import What, check_choice, check_range
from ..basics.errors import Mention, Phrase, QuasitileError, listed
from ..basics.options import (
    Choice,
    Count,
    Exact,
    Number,
    Options,
    Pair,
    Role,
    Switch,
    Text,
    changed,
    declared,
)
from ..families import get_family, is_built_in
from ..methods.flips import has_only_rhombs
from ..methods.lattice import approximants
from ..methods.substitution.clusters import ClusterInflation
from ..methods.substitution.hierarchy import Hierarchy
from ..methods.substitution.inflation import Inflation, MeasuredInflation
from ..methods.substitution.patches import hierarchy_of
from ..model.family import Clusters, Family
from ..model.regions import UNIT_BALL, Disc, Rectangle, Region
from ..model.tiling import Tiling
from .choosing import START_HELP, Directions, Ratio, Seed, TilingName
from .shifts import ExactNumber, Shifts, resolve

METHODS = ("inflation", "projection", "grid")
MAX_TILES = 20_000_000
MAX_SIDE = 20_000
MAX_CENTRE = {"inflation": 20_000, "projection": 10_000_000, "grid": 10_000_000}

_FASTEST_FIRST = ("grid", "inflation", "projection")
# Sixty steps are past every limit, and counting far more would overflow a float.
_MOST_STEPS_COUNTED = 60

_ONLY_WITH = {
    "steps": ("inflation", "projection"),
    "start": ("inflation",),
    "parent_level": ("inflation",),
    "shifts": ("grid", "projection"),
    "gamma": ("grid", "projection"),
    "seed": ("grid", "projection"),
    "lines": ("grid",),
    "approximant": ("grid",),
}

_EXTENTS = ("steps", "radius", "size", "lines", "approximant")
_FOR_A_PATCH = ("name", "start", "steps", "parent_level", "flips", "seed", "directions", "ratio")


class _Starts(Text):
    """This option takes the name of a start. In Python it also takes any patch."""

    def checked(self, what: What, value: object) -> object:
        return value if isinstance(value, Tiling) else super().checked(what, value)


@dataclass(frozen=True)
class Request(Options):
    """The arguments of ``generate``. Lengths are in edges."""

    name: TilingName = "penrose"
    radius: Annotated[
        float | None,
        Number(
            "Make enough tiles to cover a disc of this radius, or in space a ball. It is measured "
            "in edges, where one edge is the side of a tile.",
            unit="edges",
            unset="a few hundred tiles",
            role=Role.EXTENT,
            is_common=True,
        ),
    ] = None
    size: Annotated[
        tuple[float, float] | None,
        Pair(
            "Make enough tiles to cover a rectangle of this width and height, in edges.",
            unit="edges",
            form="WxH",
            role=Role.EXTENT,
            is_common=True,
        ),
    ] = None
    steps: Annotated[
        int | None,
        Count(
            "Inflate the starting patch this many times. With the projection method, take every "
            "vertex that is within this many edge steps of the centre.",
            role=Role.EXTENT,
            is_common=True,
        ),
    ] = None
    lines: Annotated[
        int | None,
        Count(
            "Make one rhomb for each crossing in a grid that has this many lines in each "
            "direction. The rim of such a patch is periodic and breaks the matching rules, so the "
            "result is a multigrid tiling.",
            1,
            role=Role.EXTENT,
        ),
    ] = None
    trim: Annotated[
        bool,
        Switch(
            "Leave out the periodic rim of a patch that is made from a number of grid lines.",
            role=Role.EXTENT,
        ),
    ] = False
    centre: Annotated[
        tuple[float, float] | None,
        Pair(
            "Where in the tiling the middle of the disc or the rectangle lies, in edges.",
            -1e7,
            1e7,
            "edges",
            form="X,Y",
            unset="0,0",
            role=Role.PATCH,
        ),
    ] = None
    method: Annotated[
        str | None,
        Choice(
            "How the tiling is constructed. Not every family has every method.",
            METHODS,
            unset="the fastest that fits",
            role=Role.METHOD,
        ),
    ] = None
    start: Annotated[str | Tiling | None, _Starts(START_HELP, form="NAME", role=Role.PATCH)] = None
    parent_level: Annotated[
        int | None,
        Count(
            "How many steps of inflation lie between a tile and its supertile. A larger number "
            "gives larger groups when tiles are coloured by supertile.",
            1,
            8,
            unset="1",
            role=Role.METHOD,
        ),
    ] = None
    directions: Directions = None
    shifts: Annotated[
        Sequence[ExactNumber] | None,
        Shifts(
            "How far each set of grid lines is moved, as decimals or fractions. Give one number "
            "for each direction, or one number for all of them.",
            form="A,B,...",
            role=Role.METHOD,
        ),
    ] = None
    gamma: Annotated[
        ExactNumber | None,
        Exact(
            "The sum of the grid's shifts. The directions share it equally, or at random if you "
            "give a seed.",
            role=Role.METHOD,
        ),
    ] = None
    seed: Seed = None
    ratio: Ratio = None
    flips: Annotated[
        int | None,
        Count(
            "Disorder a tiling of rhombs with this many flips. A flip lays three rhombs the other "
            "way in their hexagon, and the seed decides which are flipped.",
            0,
            10**7,
            role=Role.METHOD,
        ),
    ] = None
    approximant: Annotated[
        int | None,
        Count(
            "Make one cell of a periodic tiling that resembles the true one. A larger number "
            "gives a larger cell and a closer likeness.",
            1,
            30,
            role=Role.EXTENT,
        ),
    ] = None

    def _settle(self) -> None:
        if self.flips is not None and not has_only_rhombs(self.family):
            raise QuasitileError(
                Phrase("{flips} needs a plane of rhombs, not {}", self.family.title.lower()),
                "leave it out",
                "use penrose, ammann-beenker or multigrid",
            )
        if self.patch is not None:
            self._check_patch(self.patch)
            return
        self._check_one_extent()
        self._check_trim()
        self._check_centre()
        if self.chosen_method == "inflation":
            check_choice(Mention("start"), self.hierarchy.start, self.family.starts)
        else:
            _ = self.exact_shifts  # Working them out checks them.

    @property
    def patch(self) -> Tiling | None:
        """The tiles to start from, if they are given and not made."""
        return self.start if isinstance(self.start, Tiling) else None

    def _suits_a_patch(self, name: str) -> bool:
        """Return whether this option, with the value that it has, can go with a given patch."""
        if name == "trim":
            return not self.trim
        if name == "method":
            return self.method == "inflation"
        return name in _FOR_A_PATCH

    def _unused_by_patch(self) -> list[str]:
        """Return the options that were given, but that a given patch has no use for."""
        given = filter(self._has, declared(Request))
        unused = [name for name in given if not self._suits_a_patch(name)]
        if self._has("seed") and self.flips is None:
            unused.append("seed")
        if self._has("parent_level") and self.steps is None:
            unused.append("parent_level")
        return unused

    def _check_patch(self, patch: Tiling) -> None:
        unused = self._unused_by_patch()
        if unused:
            raise QuasitileError(
                "A patch keeps its own tiles and its place",
                Phrase("leave out {}", Mention(unused[0])),
            )
        if patch.family is not self.family:
            raise QuasitileError(f"The patch is {patch.family.name}, not {self.family.name}.")
        if self.steps is None:
            return
        mend = Phrase("leave out {steps}")
        if not len(patch):
            raise QuasitileError("The patch has no whole tile to inflate", mend)
        if not self.family.substitution:
            raise QuasitileError(f"{self.family.title} have no inflation", mend)

    @property
    def is_sized(self) -> bool:
        """Whether anything says how much of the tiling is wanted."""
        return self.patch is not None or any(map(self._has, _EXTENTS))

    def _has(self, name: str) -> bool:
        return getattr(self, name) is not None

    def _check_one_extent(self) -> None:
        """Raise if several options say how much to make, or if one does not suit the family."""
        lattice = self.family.lattice
        if self.approximant is not None and not (lattice and lattice.periods):
            raise QuasitileError(
                Phrase("{} have no {approximant}", self.family.title),
                "use penrose or ammann-beenker",
            )
        extents = [Mention(name) for name in _EXTENTS if self._has(name)]
        if len(extents) > 1:
            raise QuasitileError(Phrase("Give only one of {} or {}.", *extents[:2]))
        if self.family.space and any(map(self._has, ("size", "centre", "lines"))):
            raise QuasitileError(
                f"{self.family.title} fill a ball about the origin", Phrase("give only {radius}")
            )

    def _check_trim(self) -> None:
        if self.lines is not None and self.family.conversion and not self.trim:
            raise QuasitileError(
                Phrase("A finite grid gives {} only with {trim}.", self.family.name)
            )
        if self.trim and self.lines is None:
            mends = [Phrase("give {lines} too")] if "grid" in self.family.methods else []
            raise QuasitileError(Phrase("{trim} cuts back a finite grid"), *mends, "leave it out")

    def _check_centre(self) -> None:
        if self.centre is None:
            return
        method = self.chosen_method
        if self.lines or self.approximant or (self.steps is not None and method == "inflation"):
            raise QuasitileError(
                Phrase("{centre} places a region, so give {radius} or {size} with it.")
            )
        what = Phrase("By {}, each number of {centre}", method)
        for coordinate in self.centre:
            check_range(what, coordinate, -MAX_CENTRE[method], MAX_CENTRE[method], "edges")

    @cached_property
    def family(self) -> Family:
        family = get_family(self.name, self.directions, self.ratio)
        # A list of shifts tells a multigrid how many directions it has.
        shift_count = len(self.shifts or ())
        if family.directions and self.directions is None and shift_count > 1:
            return get_family(self.name, directions=shift_count)
        return family

    @cached_property
    def chosen_method(self) -> str:
        """The method asked for, or else the fastest that takes all the options given."""
        family = self.family
        if self.patch is not None:
            return "inflation"
        methods = [name for name in _FASTEST_FIRST if name in family.methods]
        if self.method is not None and self.method not in methods:
            raise QuasitileError(
                f"{family.title} cannot be made by {self.method}; use {listed(methods)}."
            )
        return self._narrowed(methods)[0]

    def _narrowed(self, methods: list[str]) -> list[str]:
        """Return those of the family's methods that take all the options given, or raise."""
        family = self.family
        # Each option narrows the methods down, and may clash with the last one that did.
        narrowed = Mention("method", self.method)
        left = methods if self.method is None else [self.method]
        for name in filter(self._has, _ONLY_WITH):
            if name == "seed" and self.flips is not None:
                continue
            needs = _ONLY_WITH[name]
            cause = Phrase("{} is for {}", Mention(name), listed(needs))
            if not set(needs) & set(methods):
                raise QuasitileError(
                    Phrase("{}, and {} is made only by {}", cause, family.name, listed(methods)),
                    "leave it out",
                )
            if not set(needs) & set(left):
                raise QuasitileError(
                    Phrase("{}, so does not go with {}", cause, narrowed),
                    "leave it out",
                    Phrase("leave out {}", Mention(narrowed.name)),
                )
            if not set(left) <= set(needs):
                left = [method for method in left if method in needs]
                narrowed = Mention(name)
        return left

    @property
    def hierarchy(self) -> Hierarchy:
        """The hierarchy of supertiles that makes this tiling by inflation."""
        family = self.family
        level = self.parent_level or 1
        if isinstance(self.start, Tiling):
            return hierarchy_of(self.start, level)
        kind: type[Hierarchy]
        if isinstance(family.substitution, Clusters):
            kind = ClusterInflation
        elif is_built_in(family):
            kind = Inflation
        else:
            kind = MeasuredInflation
        return kind(family, family.starts[0] if self.start is None else self.start, level)

    @cached_property
    def exact_shifts(self) -> tuple[Fraction, ...]:
        assert self.family.grid is not None
        # With the shifts given, a seed can only be meant for the flips.
        only_flips = self.flips is not None and self.shifts is not None
        seed = None if only_flips else self.seed
        return resolve(self.family.grid, self.shifts, self.gamma, seed)

    @property
    def middle(self) -> tuple[float, float]:
        return (0.0, 0.0) if self.centre is None else (float(self.centre[0]), float(self.centre[1]))

    @property
    def region(self) -> Region:
        if self.size is not None:
            return Rectangle(float(self.size[0]), float(self.size[1]), self.middle)
        return Disc(float(self.radius or self.family.measures.usual_radius), self.middle)

    def over(self, region: Region) -> Self:
        """Return the same tiling, on another region."""
        unset: dict[str, Any] = dict.fromkeys(_EXTENTS)
        plain = replace(self, trim=False, **unset)
        if isinstance(region, Disc):
            return replace(plain, radius=region.radius, centre=region.centre)
        return replace(plain, size=(region.width, region.height), centre=region.centre)

    def estimate(self) -> float:
        """Return about how many tiles this request makes."""
        family = self.family
        measures = self.family.measures
        if self.patch is not None and not self.steps:
            return len(self.patch)
        if self.approximant is not None:
            return approximants.tile_count(family, self.approximant)
        if self.lines is not None:
            crossings = self.lines**2 * math.comb(len(self.exact_shifts), 2)
            return crossings * family.lattice_family.mean_area / family.mean_area
        if self.steps is not None and self.chosen_method == "inflation":
            return float(self.hierarchy.tile_count(min(self.steps, _MOST_STEPS_COUNTED)))
        region = self.region if self.steps is None else Disc(float(self.steps))
        return region.grown(measures.overhang).size(measures.dimension) / measures.mean_size

    def check_size(self, limit: int = MAX_TILES, of: str = "") -> None:
        """Refuse more tiles than the limit, and say what would work. ``of`` says whose limit."""
        # Tiles with many corners take more memory.
        limit = min(limit, 4 * MAX_TILES // self.family.measures.corner_count)
        count = self.estimate()
        if count > limit:
            amount = f"about {count:,.0f}" if count < 1e15 else "more than 10^15"
            if self.patch is not None and not self.steps:
                mend = Phrase("use fewer")
            else:
                mend = Phrase("the largest that works is {}", self._largest(limit))
            raise QuasitileError(f"That is {amount} tiles, and the limit{of} is {limit:,}", mend)
        if self.size is not None and max(self.size) > MAX_SIDE:
            raise QuasitileError(
                f"The longest side that works is {MAX_SIDE:,} edges", Phrase("lower {size}")
            )

    def _largest(self, limit: int) -> Mention:
        """Return the option that sets the extent, with the greatest whole value that fits."""
        name = next(filter(self._has, _EXTENTS), "radius")

        def scaled(value: int) -> object:
            if self.size is None:
                return value
            return tuple(max(int(side / max(self.size) * value), 1) for side in self.size)

        most = getattr(declared(Request)[name], "most", None) or MAX_SIDE
        low = 1
        high = min(most, MAX_SIDE) + 1
        while high - low > 1:
            middle = (low + high) // 2
            if changed(self, **{name: scaled(middle)}).estimate() <= limit:
                low = middle
            else:
                high = middle
        return Mention(name, scaled(low))


def radius_with(family: Family, tiles: int) -> float:
    """Return the radius that gives about so many tiles: ``Request.estimate`` backwards."""
    measures = family.measures
    size = tiles * measures.mean_size / UNIT_BALL[measures.dimension]
    return max(round(float(size ** (1 / measures.dimension)) - measures.overhang, 1), 1)
