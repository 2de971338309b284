"""The kinds of curve that a side can follow. Lengths are in edges.

A curve runs from its arrow's tail at the origin to its head at (length, 0), with y to the left. The
two tiles at an edge both follow it, so one has a tab wherever the other has a socket.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....core.basics.arrays import Floats, cross, heading, polar
from ....core.model.family import Lobes
from ....core.model.regions import segment_distances

_DEPTH = 0.097  # This is the depth of a deep lobe, which is 2.9 mm on a 30 mm edge.
_KNOB_FILLET = 0.03  # A smaller radius would leave a socket's lips thinner than the least wall.

# The classic shape. Corners as (along, left, fillet radius), in units of the distance between the
# two crests and from the point midway. One lobe is wide and low and the other narrow and high.
_WAVE = np.array([(-1.22, 0, 0.7), (-0.47, 0.335, 0.62), (0.53, -0.435, 0.36), (0.95, 0, 0.42)])
_KEY = np.array(
    [
        (-1.16, 0, 0.16),
        (-1.04, 0.39, 0.18),
        (-0.09, 0.39, 0.18),
        (0.09, -0.53, 0.18),
        (0.77, -0.53, 0.18),
        (0.87, 0, 0.16),
    ]
)
_CURVES = (_WAVE, _WAVE, _KEY)  # by the number of heads


class Curve:
    """Each subclass is a kind of curve, whose fields are the numbers that shape it."""

    def points(self, length: float, tolerance: float) -> Floats:
        """Return (points, 2). No chord strays further than ``tolerance`` from the true curve."""
        raise NotImplementedError

    @property
    def crossing(self) -> float | None:
        """How far from the tail a tile's arc meets the curve, or None for its usual place."""
        return None

    @property
    def grip(self) -> float:
        """How much wider than its neck a knob's head is. It is 0 if there is no knob."""
        return 0.0


def _filleted(corners: Floats, radii: Floats, tolerance: float) -> Floats:
    """Return the line through the corners, with each inner corner replaced by an arc."""
    points = [corners[:1]]
    for before, corner, after, radius in zip(
        corners, corners[1:], corners[2:], radii, strict=False
    ):
        inward, outward = corner - before, after - corner
        turn = np.arctan2(cross(inward, outward), inward @ outward)
        angle = heading(inward)
        start = corner - polar(angle) * radius * abs(np.tan(turn / 2))
        steps = int(abs(turn) / np.sqrt(8 * tolerance / radius)) + 2
        spokes = radius * polar(angle - np.sign(turn) * np.pi / 2 + np.linspace(0, turn, steps))
        points.append(start - spokes[0] + spokes)
    return np.vstack([*points, corners[-1:]])


@dataclass(frozen=True)
class Classic(Curve):
    """A shallow swing to the left and then one to the right."""

    heads: int
    crests: tuple[float, float]
    """Where the two swings are, as shares of the side from its tail."""

    def points(self, length: float, tolerance: float) -> Floats:
        left, right = (length * place for place in self.crests)
        corners = _CURVES[self.heads] * (right - left) + np.array([(left + right) / 2, 0, 0])
        line = np.vstack([(0, 0), corners[:, :2], (length, 0)])
        return _filleted(line, corners[:, 2], tolerance)


@dataclass(frozen=True)
class Deep(Curve):
    """A square key for a double arrow, and for a single one two fully rounded lobes."""

    heads: int
    lobes: Lobes

    @property
    def crossing(self) -> float:
        return self.lobes.crossing

    def points(self, length: float, tolerance: float) -> Floats:
        lobes = self.lobes
        # The second half's corners: how far along from the middle, and how far each fillet runs
        # along the sides that it joins. Both are in units of the distance between the crests.
        if self.heads == 2:
            along = (0.06, 0.95, 1.03)
            fillets = (0.2, 0.22, 0.17)
            depth = _DEPTH * lobes.size
        else:
            along = (0.14, 0.86, 1.12)
            fillets = (0.359, 0.359, 0.3)
            depth = -_DEPTH * lobes.size
        pitch = lobes.second - lobes.first
        middle = np.array([(lobes.first + lobes.second) / 2, 0])
        half = np.column_stack([np.array(along) * pitch, (depth, depth, 0)])
        line = np.vstack([(0, 0), np.vstack([-half[::-1], half]) + middle, (length, 0)])
        steps = np.diff(line, axis=0)
        turns = np.abs(np.diff(heading(steps)))
        runs = np.array([*fillets[::-1], *fillets])
        # Two fillets that overlapped on the side between them would make the curve double back.
        room = 0.99 * np.hypot(*steps.T) / np.convolve(runs * pitch, (1, 1))
        runs *= pitch * np.minimum(np.minimum(room[:-1], room[1:]), 1)
        return _filleted(line, runs / np.tan(turns / 2), tolerance)


class _RoundKnob(NamedTuple):
    """A circle on two fillets that touch it."""

    head: float
    neck: float
    fillet: float
    """The radius of the curve at its foot."""

    def points(self, tolerance: float) -> Floats:
        """Return (points, 2): the knob standing on the origin and pointing along y."""
        radius = self.head / 2
        foot = self.neck / 2 + self.fillet  # from the knob's middle line to a fillet's centre
        rise = np.sqrt((radius + self.fillet) ** 2 - foot**2)  # from there up to the head's centre
        touch = np.arctan2(rise, foot)

        def arc(centre: tuple[float, float], size: float, start: float, end: float) -> Floats:
            steps = int(abs(end - start) / np.sqrt(8 * tolerance / size)) + 2
            return np.asarray(centre + size * polar(np.linspace(start, end, steps)))

        shoulder = arc((-foot, self.fillet), self.fillet, -np.pi / 2, touch)[:-1]
        head = arc((0, self.fillet + rise), radius, np.pi + touch, -touch)
        return np.vstack([shoulder, head, shoulder[::-1] * (-1, 1)])


@dataclass(frozen=True)
class Jigsaw(Curve):
    """A small round knob to the left, and then one to the right."""

    lobes: Lobes

    @property
    def _knob(self) -> _RoundKnob:
        size = self.lobes.size
        return _RoundKnob(head=0.1133 * size, neck=0.0667 * size, fillet=0.025 * size)

    @property
    def crossing(self) -> float:
        return self.lobes.crossing

    @property
    def grip(self) -> float:
        return self._knob.head - self._knob.neck

    def points(self, length: float, tolerance: float) -> Floats:
        knob = self._knob.points(tolerance)
        first = knob + np.array([self.lobes.first, 0])
        second = knob * (1, -1) + np.array([self.lobes.second, 0])
        return np.vstack([(0, 0), first, second, (length, 0)])


@dataclass(frozen=True)
class Knob(Curve):
    """One large knob to the left. It leans, so that it does not fit its socket face down."""

    place: float
    """How far the middle of its foot is from the tail."""
    head: float
    neck: float
    height: float
    lean: float
    """How far it moves toward the arrow's head for each unit of its height."""
    arc: float | None = None
    """Where a tile's arc meets the side, if the knob is in the way of its usual place."""

    @property
    def crossing(self) -> float | None:
        return self.arc

    @property
    def grip(self) -> float:
        return self.head - self.neck

    def points(self, length: float, tolerance: float) -> Floats:
        # It is a round knob of this height, pulled apart in the middle to make it as wide as asked.
        # The radius r solves height = fillet + rise + r, with the rise as in _RoundKnob.
        overhang = self.grip / 2
        above = self.height - _KNOB_FILLET
        radius = above + overhang - np.sqrt(2 * overhang * (above + _KNOB_FILLET))
        knob = _RoundKnob(2 * radius, 2 * radius - self.grip, _KNOB_FILLET)
        x, y = knob.points(tolerance / 2).T  # Leaning makes the chords stray further.
        x = x + np.sign(x) * (self.head / 2 - radius)
        return np.vstack(
            [(0, 0), np.column_stack([x + self.place + self.lean * y, y]), (length, 0)]
        )


@dataclass(frozen=True)
class Wave(Curve):
    """A smooth curve, whose height is the sum of cₖ sin(kπs) as s runs from 0 to 1."""

    heights: tuple[float, ...]
    """c₁, c₂ and so on."""
    arc: float | None = None
    """Where a tile's arc meets the side, if the curve is too steep at its usual place."""

    @property
    def crossing(self) -> float | None:
        return self.arc

    def points(self, length: float, tolerance: float) -> Floats:
        speeds = np.pi * np.arange(1, len(self.heights) + 1)
        # Over a step h, a chord strays from the curve by at most h²/8 times its second derivative.
        bending = np.abs(self.heights) @ speeds**2
        shares = np.linspace(0, 1, int(np.sqrt(bending / (8 * tolerance))) + 2)
        heights = np.sin(np.outer(shares, speeds)) @ self.heights
        heights[-1] = 0  # The sine of a multiple of π is not quite 0.
        return np.column_stack([shares * length, heights])


def _simplified(line: Floats, tolerance: float) -> Floats:
    """Return the line without the points that it can spare, by Douglas and Peucker's method."""
    is_kept = np.zeros(len(line), dtype=bool)
    is_kept[[0, -1]] = True
    spans = [(0, len(line) - 1)]
    while spans:
        first, last = spans.pop()
        between = line[first + 1 : last]
        if not len(between):
            continue
        strays = segment_distances(line[first] - between, line[last] - between)
        if strays.max() > tolerance:
            farthest = first + 1 + int(strays.argmax())
            is_kept[farthest] = True
            spans += [(first, farthest), (farthest, last)]
    return np.asarray(line[is_kept])


@dataclass(frozen=True)
class Drawn(Curve):
    """Straight lines through the user's own points, which run from (0, 0) to (1, 0)."""

    corners: tuple[tuple[float, float], ...]

    def points(self, length: float, tolerance: float) -> Floats:
        return _simplified(np.array(self.corners) * length, tolerance)
