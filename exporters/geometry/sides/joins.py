"""The ways to lay one piece's side against another's that the rules forbid, and how well they fail.

Lengths are in millimetres. The fixed piece has its side from the origin along x, and lies above it.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view
from shapely import Polygon

from ....core.basics.arrays import Floats, rotated
from ....core.model.family import Family, Prototile
from ..polygons import offset, polygons_in, ring_of
from .faults import NamedArrow, SideFault, arrow_of
from .notches import SideShape, curve_of

LEAST_INTERFERENCE = 0.3
"""A wrong pair, laid corner to corner, overlaps by this many mm, or it could be pressed home."""
SLIDE = 0.1
"""A wrong join is tried slid along the side by up to this share of the edge."""
TILT = math.radians(3)
"""A wrong join is tried tilted by up to this angle."""

_STEPS = 200  # how many steps of a silhouette make one edge
_FAR_BEHIND = -9  # in edges: a silhouette's reach where there is no piece, which touches nothing
_DROP_STEP = 0.01  # in edges: between the places at which a piece is dropped in from above
_WIDEST_DROP = 0.05  # in edges: how far off the other side it is dropped at most
_ROUNDING = 1e-9


class PieceSide:
    """A piece, turned so that one of its sides runs from the origin along x."""

    def __init__(
        self, tile: Prototile, index: int, outline: Polygon, notch: SideShape, edge: float
    ) -> None:
        self.kind = tile.name
        self.rule = tile.sides[index]
        self.edge = edge
        self._outline = outline
        self._start, end = np.roll(tile.outline, -index, axis=0)[:2] * edge
        x, y = end - self._start
        self._angle = math.atan2(y, x)
        self.length = math.hypot(x, y)
        name, ends = arrow_of(tile, index, edge)
        self.arrow = NamedArrow(name, rotated(ends - self._start, -self._angle))
        curve = curve_of(self.rule.arrow, notch)
        points = curve.points(self.length / edge, 1e-3)
        outward = -points[:, 1] if self.rule.along else points[:, 1]
        farthest = int(np.abs(outward).argmax())
        along = points[farthest, 0] * edge
        self.crest = np.array(
            [along if self.rule.along else self.length - along, -outward[farthest] * edge]
        )
        """(2,): the point of the curve that is farthest from the straight side."""
        self.overhangs = bool(np.diff(points[:, 0]).min() < -_ROUNDING)
        self.is_lone_knob = curve.grip > 0 and outward.min() > -_ROUNDING
        self.is_lone_socket = curve.grip > 0 and outward.max() < _ROUNDING

    def _turned(self, shape: Polygon) -> Floats:
        return rotated(ring_of(shape) - self._start, -self._angle)

    @cached_property
    def ring(self) -> Floats:
        return self._turned(self._outline)

    @cached_property
    def core(self) -> Floats:
        """The ring of what is left once the piece has given as much as plastic can."""
        return self._turned(polygons_in(offset(self._outline, -LEAST_INTERFERENCE / 2))[0])

    @cached_property
    def solid_core(self) -> Polygon:
        polygon = Polygon(self.core)
        shapely.prepare(polygon)
        return polygon

    @cached_property
    def silhouette(self) -> Floats:
        """How far the piece reaches past its side, at each step within an edge of its middle."""
        ring = shapely.LinearRing(self.ring).segmentize(self.edge / _STEPS / 2)
        dense = shapely.get_coordinates(ring)
        steps = np.rint((dense[:, 0] - self.length / 2) / self.edge * _STEPS).astype(int) + _STEPS
        reach = np.full(2 * _STEPS + 1, _FAR_BEHIND * self.edge, dtype=float)
        near = np.abs(steps - _STEPS) <= _STEPS
        np.maximum.at(reach, steps[near], -dense[near, 1])
        return reach


class WrongJoin(NamedTuple):
    fixed: PieceSide
    other: PieceSide
    is_face_up: bool

    @property
    def shifts(self) -> list[float]:
        """Where the other side starts. Sides of unequal length can meet at either end."""
        return sorted({0.0, round(self.fixed.length - self.other.length, 6)})

    @property
    def leaves_a_hole(self) -> bool:
        """Whether it has a lone socket that cannot be filled, so that no tiling can have this join.

        Such a join need not collide, as long as it does not lock.
        """
        fixed, other = self.fixed, self.other
        if fixed.rule.arrow == other.rule.arrow:
            return fixed.is_lone_socket and other.is_lone_socket
        return fixed.is_lone_socket or other.is_lone_socket

    def laid(self, points: Floats, shift: float, gap: float = 0.0) -> Floats:
        """Return points (..., 2) of the other piece, as they lie in this join."""
        if self.is_face_up:
            return np.asarray((self.other.length + shift, -gap) - points)
        return np.asarray(points * (1, -1) + (shift, -gap))

    def fault(self, how: str, shift: float, gap: float = 0.0, tilt: float = 0.0) -> SideFault:
        """Return the fault that this join can be made. ``how`` ends the sentence."""
        fixed, other = self.fixed, self.other
        middle = np.array([shift + other.length / 2, -gap])

        def placed(points: Floats) -> Floats:
            return np.asarray(rotated(self.laid(points, shift, gap) - middle, tilt) + middle)

        turned = "" if self.is_face_up else " that lies face down"
        cause = (
            f'A wrong join fits: the curve "{fixed.rule.arrow.name}" of a {fixed.kind} piece meets '
            f'the curve "{other.rule.arrow.name}" of a {other.kind} piece{turned}{how}'
        )
        arrows = [fixed.arrow, other.arrow._replace(ends=placed(other.arrow.ends))]
        return SideFault(
            cause, [fixed.ring, placed(other.ring)], np.array([fixed.length / 2, 0]), arrows
        )


def wrong_joins(
    family: Family, outlines: Sequence[Polygon], notch: SideShape, edge: float
) -> Iterator[WrongJoin]:
    """Yield each join that must fail. A spectre needs no rule except that it stays face up."""
    sides = [
        PieceSide(tile, index, outline, notch, edge)
        for tile, outline in zip(family.prototiles, outlines, strict=True)
        for index in range(len(tile.sides))
    ]
    for (fixed, other), is_face_up in product(
        combinations_with_replacement(sides, 2), (True, False)
    ):
        is_allowed = is_face_up and (fixed.rule.matches(other.rule) or not family.has_arrows)
        if not is_allowed:
            yield WrongJoin(fixed, other, is_face_up)


def fits_corner_to_corner(join: WrongJoin) -> SideFault | None:
    if join.leaves_a_hole:
        return None
    for shift in join.shifts:
        if not join.fixed.solid_core.intersects(Polygon(join.laid(join.other.core, shift))):
            return join.fault(", and they do not collide", shift)
    return None


def _drop_places(join: WrongJoin) -> tuple[list[float], float]:
    """Return the shifts about which the other piece is dropped in, and the widest gap to try."""
    fixed, other = join.fixed, join.other
    if fixed.is_lone_socket and other.is_lone_socket:
        return [], 0.0
    if not (fixed.is_lone_knob or other.is_lone_knob):
        return (join.shifts if join.is_face_up else []), _WIDEST_DROP * fixed.edge
    if not (fixed.is_lone_socket or other.is_lone_socket):
        return [], 0.0
    # Nothing stops a lone knob from sliding to a socket, either way up, or from going half in.
    shift = fixed.crest[0] - join.laid(other.crest, 0)[0]
    return [shift], max(abs(fixed.crest[1]), abs(other.crest[1]))


def locks_from_above(join: WrongJoin) -> SideFault | None:
    """Return how the other piece can be dropped in, a little slid, and then not be pulled out."""
    fixed, other = join.fixed, join.other
    middles, widest = _drop_places(join)
    if not (fixed.overhangs and other.overhangs and middles):
        return None
    step = _DROP_STEP * fixed.edge
    slides = np.arange(-SLIDE, SLIDE + _ROUNDING, _DROP_STEP) * fixed.edge
    shifts = np.add.outer(middles, slides).ravel()
    gaps = np.arange(0, widest + _ROUNDING, step)
    # The pieces are tried as they are, and as they would be once they had given a little.
    for rings in ((fixed.ring, other.ring), (fixed.core, other.core)):
        solid, laid = (Polygon(ring).simplify(LEAST_INTERFERENCE / 20) for ring in rings)
        shapely.prepare(solid)
        ring = join.laid(ring_of(laid), 0)
        was_clear = np.zeros(len(shifts), dtype=bool)
        for gap in gaps.tolist():
            places = np.column_stack([shifts, np.full(len(shifts), -gap)])
            is_clear = ~shapely.intersects(solid, shapely.polygons(ring + places[:, None]))
            # It is locked if it lies clear at one gap, and no slide lets it come further out.
            if was_clear.any() and not is_clear.any():
                return join.fault(", and locks", float(shifts[was_clear.argmax()]), gap - step)
            was_clear = is_clear
    return None


class StandOff(NamedTuple):
    """How nearly a wrong join closes."""

    gap: float
    """The gap at the middle of the sides."""
    join: WrongJoin
    shift: float
    tilt: float

    @property
    def fault(self) -> SideFault:
        how = f", and can be slid to within {max(self.gap, 0):.2f} mm of it"
        return self.join.fault(how, self.shift, self.gap, self.tilt)


def stand_off(join: WrongJoin) -> StandOff:
    """Return the least gap to which a join closes face up, when a hand slides and tilts it."""
    fixed, other = join.fixed, join.other
    edge = fixed.edge
    tilts = np.linspace(-TILT, TILT, 5)
    ramps = tilts[:, None, None] * np.linspace(-edge, edge, 2 * _STEPS + 1)
    # Slide one step more, since a tilt also moves the tip of a tab a little along the side.
    farthest = int(SLIDE * _STEPS) + 1
    surplus = (fixed.length - other.length) / 2
    ends = np.rint(np.unique([surplus, -surplus]) / edge * _STEPS).astype(int)
    slides = np.add.outer(ends, np.arange(-farthest, farthest + 1)).ravel()
    padded = np.pad(fixed.silhouette, _STEPS, constant_values=_FAR_BEHIND * edge)
    slid = sliding_window_view(padded, len(fixed.silhouette))[_STEPS + slides]
    gaps = (slid + other.silhouette[::-1] + ramps).max(axis=2)
    tilt, slide = np.unravel_index(gaps.argmin(), gaps.shape)
    shift = surplus + slides[slide] * edge / _STEPS
    return StandOff(float(gaps.min()), join, float(shift), float(tilts[tilt]))
