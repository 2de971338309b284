"""One check for any shape of side: its walls, its wrong joins, their stand-off, and its necks.

Lengths are in millimetres.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.basics.arrays import Floats
from ....core.model.family import Family, Prototile
from ..polygons import TOLERANCE, offset, opened, polygons_in, ring_of
from .faults import SideFault, arrows_on
from .joins import (
    StandOff,
    WrongJoin,
    fits_corner_to_corner,
    locks_from_above,
    stand_off,
    wrong_joins,
)
from .necks import Neck, narrowest_neck
from .notches import OwnSides, SideShape, grip_of, has_shape, notched_outline

STAND_OFF = 0.05
"""A wrong join should stay open by this share of the edge, even when it is slid and tilted."""
LEAST_STAND_OFF = 0.025
"""Free-form curves may stand off less than that, with a warning, but not less than this."""
LEAST_GRIP = 0.4
"""A knob's head must be this many millimetres wider than the mouth of its socket."""
KNOB_AREA = 0.03
"""The area of the largest knob, in square edges. Only a larger part is said to hang on a neck."""

_LONGEST_TIP = 2.0  # in walls; rounding may take so much off a tip, which is one of 23°
_CRUMB = 0.1  # Rounding leaves slivers thinner than twice this, which are of no account.


def ideal_outline(tile: Prototile, notch: SideShape | None, edge: float) -> Floats:
    """Return the tile's outline at full size, with no clearance."""
    if notch:
        return notched_outline(tile, notch, TOLERANCE / edge) * edge
    return tile.outline * edge


def is_free_form(notch: SideShape | None) -> bool:
    """Return whether the curves flow along the whole side, and are not tabs on a straight one."""
    return isinstance(notch, OwnSides) or notch == "wave"


@dataclass(frozen=True)
class SideCheck:
    """Pieces with this shape of side, at this size. Each measure is taken when it is first read."""

    family: Family
    notch: SideShape | None
    edge: float
    clearance: float
    wall: float
    """The least width of any part of a piece. Sharp tips are rounded to it."""

    def _inset(self, ring: Floats) -> BaseGeometry:
        return offset(Polygon(ring), -self.clearance / 2)

    def _thin_place(
        self, tile: Prototile, inset: BaseGeometry, kept: BaseGeometry
    ) -> Floats | None:
        """Return a point in anything more than a tip that the rounding has taken off."""
        plain = self._inset(tile.outline * self.edge)
        plain_tips = offset(plain - offset(opened(plain, self.wall), 0.02), 0.3)
        lost = inset - kept - plain_tips
        # A tab has to survive whole, but a flowing curve bends the tips and may add its own.
        if is_free_form(self.notch):
            lost -= offset(kept, _LONGEST_TIP * self.wall)
        thin = offset(lost, -_CRUMB)
        return None if thin.is_empty else np.array(polygons_in(thin)[0].centroid.coords[0])

    def _piece(self, tile: Prototile) -> Polygon | SideFault:
        ideal = ideal_outline(tile, self.notch, self.edge)
        inset = self._inset(ideal)
        cores = polygons_in(offset(inset, -self.wall / 2))
        place: Floats | None = tile.centre * self.edge
        if len(cores) > 1:
            place = np.array(shapely.shortest_line(cores[0], cores[1]).centroid.coords[0])
        elif cores and cores[0].area >= self.wall**2:
            rounded = offset(cores[0], self.wall / 2)
            place = self._thin_place(tile, inset, rounded)
            if place is None:
                return polygons_in(rounded.simplify(TOLERANCE))[0]
        assert place is not None
        cause = f"A {tile.name} piece has a wall that is thinner than {self.wall:g} mm"
        return SideFault(cause, [ideal], place, arrows_on(tile, self.edge))

    @cached_property
    def _pieces(self) -> list[Polygon | SideFault]:
        return [self._piece(tile) for tile in self.family.prototiles]

    @property
    def outlines(self) -> list[Polygon]:
        """Each kind's outline, inset by half the clearance, in its prototile's coordinates."""
        return [piece for piece in self._pieces if isinstance(piece, Polygon)]

    @cached_property
    def _wrong_joins(self) -> list[WrongJoin]:
        if self.notch is None:
            return []
        return list(wrong_joins(self.family, self.outlines, self.notch, self.edge))

    @cached_property
    def stand_off(self) -> StandOff | None:
        """The wrong join that closes furthest face up, or None if no such join is wrong."""
        found = [
            stand_off(join)
            for join in self._wrong_joins
            if join.is_face_up and not join.leaves_a_hole
        ]
        return min(found, key=lambda each: each.gap, default=None)

    @cached_property
    def necks(self) -> list[Neck]:
        """The narrowest neck of each kind of piece."""
        return [narrowest_neck(outline, KNOB_AREA * self.edge**2) for outline in self.outlines]

    @property
    def _least_stand_off(self) -> float:
        # The classic notch can be slid nearly shut at any size, so it is held to no stand-off.
        if self.notch is None or self.notch == "classic" or not has_shape(self.family, self.notch):
            return -math.inf
        return self.edge * (LEAST_STAND_OFF if is_free_form(self.notch) else STAND_OFF)

    def _slipping_knob(self) -> SideFault | None:
        grip = grip_of(self.family, self.notch) * self.edge if self.notch else 0
        if grip and grip - 2 * self.clearance < LEAST_GRIP:
            ring = ring_of(self.outlines[0])
            return SideFault("The knobs would slip out of their sockets", [ring], ring.mean(axis=0))
        return None

    @property
    def thin_wall(self) -> SideFault | None:
        return next((piece for piece in self._pieces if isinstance(piece, SideFault)), None)

    @cached_property
    def fault(self) -> SideFault | None:
        """The first reason why such pieces would not work, or None if they would."""
        if fault := self.thin_wall or self._slipping_knob():
            return fault
        for test in (fits_corner_to_corner, locks_from_above):
            for join in self._wrong_joins:
                if fault := test(join):
                    return fault
        if self.stand_off and self.stand_off.gap < self._least_stand_off:
            return self.stand_off.fault
        return None


@lru_cache(maxsize=32)
def check_sides(
    family: Family, notch: SideShape | None, edge: float, clearance: float, wall: float
) -> SideCheck:
    """Return the check of these pieces. A job asks more than once, so the answer is kept."""
    return SideCheck(family, notch, edge, clearance, wall)
