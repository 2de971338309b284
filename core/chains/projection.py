"""A chain from the square lattice, cut by the line y = slope · x + offset.

A lattice point (m, n) lies n - slope · m - offset above the cut. It is accepted when that is in
(-1, slope], the shadow of the unit cell whose top right corner is on the cut. Leaving one end
open is the infinitesimal shift that decides points on the window's border. Each diagonal
m + n = k then holds exactly one accepted point, and they form a staircase.

The three methods of the paper are three ways to see this; each has its own shapes below.
"""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..basics.arrays import Bools, Floats, Ints, polar, rotated, runs
from ..basics.checks import check_count, check_range
from ..basics.errors import Mention, Phrase, QuasitileError
from ..generating.shifts import ExactNumber, fraction
from .words import fibonacci_number

METHODS = ("strip", "atomic", "klotz")
MAX_LETTERS = 1_000_000
LETTERS = 13
WAVELENGTH = 9.0
WAVELENGTHS = (2.5, 1e7)
MAX_PHASON = 1000

_ROUNDING = 1e-9  # A cut this near to the end of an atomic surface only touches it.
_PHASON_BITS = 40  # The phason wave is rounded to this many binary places.

# Nearer to 1/τ than any chain of an allowed length and offset can tell.
_GOLDEN = Fraction(fibonacci_number(300), fibonacci_number(301))
_POWER_OF_TAU = re.compile(r"([+-]?)(?:([\d.]+)([*/]?))?(?:tau|phi|τ|φ)(?:\^(-?\d))?", re.ASCII)


@dataclass(frozen=True, eq=False)
class ChainProjection:
    """A chain, with the staircase of lattice points behind it. Lengths are in lattice spacings."""

    slope: float
    offset: float
    points: Ints
    """(letters + 1, 2): the accepted lattice points, in order."""
    phason: Floats
    """(letters + 1,): how far the cut is raised at each, along the y axis."""
    jumps: Bools
    """(letters + 1,): whether the straight cut accepts a different point on that diagonal."""
    unmoved: Ints
    """(letters + 1, 2): the points that the straight cut accepts."""

    @property
    def angle(self) -> float:
        """The angle from the x axis to the cut, in radians."""
        return math.atan(self.slope)

    @property
    def word(self) -> str:
        """The chain as a word, with L for each long interval and S for each short one."""
        goes_right = np.diff(self.points[:, 0]) == 1
        is_long = goes_right if self.slope <= 1 else ~goes_right
        return np.where(is_long, ord("L"), ord("S")).astype(np.uint8).tobytes().decode()

    @property
    def positions(self) -> Floats:
        """(letters + 1,): how far along the cut each vertex of the chain lies."""
        return self.to_cut(self.points)[:, 0]

    @property
    def window(self) -> tuple[float, float]:
        """The window's lower and upper end, as signed distances above the cut."""
        return -math.cos(self.angle), math.sin(self.angle)

    def to_cut(self, points: Ints | Floats) -> Floats:
        """Return points (..., 2) as physical and internal coordinates: along the cut, and above it.

        Both are measured from (0, offset), and from the straight cut even if there is a phason
        wave.
        """
        return rotated(points - np.array([0, self.offset]), -self.angle)

    def from_cut(self, points: Floats) -> Floats:
        """Return physical and internal coordinates (..., 2) as points. This undoes ``to_cut``."""
        return np.asarray(rotated(points, self.angle) + np.array([0, self.offset]))

    def lattice(self, margin: int = 1) -> Ints:
        """Return (points, 2): the lattice points in the staircase's box, plus the margin."""
        low = self.points.min(axis=0) - margin
        high = self.points.max(axis=0) + margin + 1
        columns = np.arange(low[0], high[0])
        rows = runs(np.full(len(columns), low[1]), np.full(len(columns), high[1] - low[1]))
        return np.column_stack([np.repeat(columns, high[1] - low[1]), rows])

    def cut(self) -> Floats:
        """Return (letters + 1, 2): the cut with its wave, at a point beside each accepted one."""
        heights = self.phason * math.cos(self.angle)
        return self.from_cut(np.column_stack([self.positions, heights]))

    def cut_line(self) -> Floats:
        """Return (points, 2): the ``cut``, with more points where it must bend to miss a rejected
        surface.

        The wave has one height for a whole diagonal, but the rejected points on that lie a little
        before and after the accepted one.
        """
        line = self.to_cut(self.cut())
        low, high = self.window
        rejected = self.to_cut(np.concatenate([self.points + step for step in ((1, -1), (-1, 1))]))
        heights = np.tile(line[:, 1], 2)
        unchecked = (line[0, 0] < rejected[:, 0]) & (rejected[:, 0] < line[-1, 0])
        while True:
            above = rejected[:, 1] - np.interp(rejected[:, 0], *line.T)
            crossed = unchecked & (above > low + _ROUNDING) & (above < high - _ROUNDING)
            if not crossed.any():
                return self.from_cut(line)
            line = np.concatenate([line, np.column_stack([rejected[:, 0], heights])[crossed]])
            line = line[np.argsort(line[:, 0])]
            unchecked = unchecked & ~crossed

    def unit_cell(self) -> Floats:
        """Return (4, 2): a square of the lattice's size on the cut's start.

        The window is its shadow.
        """
        corner = np.array([self.points[0, 0], self.points[0, 0] * self.slope + self.offset])
        return np.asarray(corner - np.array([(0, 0), (1, 0), (1, 1), (0, 1)]), dtype=float)

    def strip(self) -> Floats:
        """Return (4, 2): the window, swept along the cut. It holds the accepted points."""
        start, end = self.positions[[0, -1]] + (-0.3, 0.3)
        low, high = self.window
        return self.from_cut(np.array([(start, low), (end, low), (end, high), (start, high)]))

    def atomic_surfaces(self, points: Ints) -> Floats:
        """Return (points, 2, 2): the window, reversed, at each point.

        The cut crosses those accepted.
        """
        across = polar(self.angle + np.pi / 2)
        surfaces: Floats = points[:, None] - np.array(self.window)[:, None] * across
        return surfaces

    def blocks(self, points: Ints) -> Floats:
        """Return (2, points, 4, 2): the Klotz cell at each point, two squares with sides along the
        cut.

        The cut runs through the first where the staircase goes right from that point, and
        through the second where it goes up.
        """
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
        right = square * cos + (0, -sin)
        up = square * sin + (0, cos - sin)
        cell = rotated(np.array([right, up]), self.angle)
        blocks: Floats = cell[:, None] + points[:, None]
        return blocks


def _staircase(slope: Fraction, offset: Fraction, phason: Floats) -> Ints:
    """Return (diagonals, 2): the accepted point (m, n) on each diagonal m + n = k.

    On diagonal k it has n = floor((slope · (k + 1) + offset + phason[k]) / (1 + slope)). That is
    worked out in Python's integers over a common denominator, so only the phason is rounded, to 40
    binary places.
    """
    steps = np.arange(len(phason))
    denominator = slope.denominator * offset.denominator
    unit = denominator << _PHASON_BITS
    rise = int(slope * unit)
    start = int((slope + offset) * unit)
    raised = np.rint(phason * 2**_PHASON_BITS).astype(np.int64).astype(object) * denominator
    rows = ((steps.astype(object) * rise + start + raised) // (unit + rise)).astype(np.int64)
    return np.column_stack([steps - rows, rows])


def _exact(name: str, value: ExactNumber) -> Fraction:
    """Read a fraction, or a multiple or a share of a power of τ, as in ``1/tau`` or ``2tau^2``."""
    golden = None
    if isinstance(value, str):
        golden = _POWER_OF_TAU.fullmatch("".join(value.lower().split()))
    if golden is None:
        return fraction(Mention(name), value)
    sign, factor, operator, power = golden.groups("")
    # _GOLDEN is 1/τ, so it is multiplying by τ that takes a negative exponent.
    exponent = int(power or 1) * (1 if operator == "/" else -1)
    return fraction(Mention(name), sign + (factor or "1")) * _GOLDEN**exponent


def project_chain(
    letters: int = LETTERS,
    *,
    slope: ExactNumber | None = None,
    offset: ExactNumber = 0,
    phason: float = 0.0,
    wavelength: float = WAVELENGTH,
) -> ChainProjection:
    """Return the chain of so many letters that the cut y = slope · x + offset gives.

    By default it is the Fibonacci chain, whose slope is 1/τ. The slope and the offset are exact,
    and may be text such as ``2/3`` or ``1/tau``. ``phason`` makes the cut a sine wave with that
    amplitude in lattice spacings, ``wavelength`` letters long.
    """
    letters = check_count(Mention("letters"), letters, 1, MAX_LETTERS)
    exact_slope = _GOLDEN if slope is None else _exact("slope", slope)
    exact_offset = _exact("offset", offset)
    check_range(Mention("slope"), float(exact_slope), 0.01, 100)
    check_range(Mention("offset"), float(exact_offset), -1000, 1000)
    wavelength = check_range(Mention("wavelength"), wavelength, *WAVELENGTHS)
    phason = check_range(Mention("phason"), phason, -MAX_PHASON, MAX_PHASON)
    # From one diagonal to the next, n must rise by 0 or 1. That is sure if the wave falls by less
    # than the slope and rises by less than 1, and it changes by up to 2 phason sin(π/wavelength).
    steepest = min(float(exact_slope), 1) / (2 * math.sin(math.pi / wavelength))
    if abs(phason) >= steepest:
        raise QuasitileError(
            "A phason wave that is so steep would tear the chain",
            Phrase("the largest that works is {phason}", phason=math.floor(steepest * 999) / 1000),
            Phrase("raise {wavelength}"),
        )
    wave = phason * np.sin(2 * np.pi * np.arange(letters + 1) / wavelength)
    unmoved = _staircase(exact_slope, exact_offset, np.zeros_like(wave))
    points = _staircase(exact_slope, exact_offset, wave) if phason else unmoved
    jumps = points[:, 0] != unmoved[:, 0]
    return ChainProjection(
        slope=float(exact_slope),
        offset=float(exact_offset),
        points=points,
        phason=wave,
        jumps=jumps,
        unmoved=unmoved,
    )
