"""Parts laid out on the printer's bed, whose corner is at the origin."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats, rotated
from .....core.basics.errors import Phrase, QuasitileError
from ....geometry.placement import Placement
from ....geometry.polygons import box_size, ring_of
from ....meshes.mesh import PlacedMesh, TriangleMesh
from ..options import PuzzleOptions

SPACING = 2.0
"""The least gap between two parts."""

_SLACK = 0.1  # mm added round a hull, which is more than simplifying it takes away
_MOST_IN_A_ROW = 2000  # more parts than fit across the largest bed
_SIDES_TRIED = 6  # each of a hull's longest sides is tried along the rows

Plate = list[PlacedMesh]


def _reach(hull: Floats, heights: Floats) -> Floats:
    """Return how far right a counter-clockwise convex ring reaches at each height."""
    lowest = int(np.lexsort((-hull[:, 0], hull[:, 1].round(9)))[0])
    ring = np.roll(hull, -lowest, axis=0)
    right = ring[: int(ring[:, 1].round(9).argmax()) + 1]
    reach: Floats = np.interp(heights, right[:, 1], right[:, 0])
    return reach


def _pitch(left: Floats, right: Floats) -> float:
    """Return how far right to move the second convex ring so that it just clears the first."""
    heights = np.concatenate([left[:, 1], right[:, 1]])
    return float((_reach(left, heights) + _reach(-right, -heights)).max())


@dataclass(frozen=True)
class _Slots:
    """The places for parts on one plate: angles (slots,) and positions (slots, 2)."""

    angles: Floats
    positions: Floats


def _rows(hull: Floats, angle: float, alternate: bool, room: Floats) -> _Slots:
    """Fill the room with rows of a convex shape. ``alternate`` turns every other one round."""
    shape = rotated(hull, angle)
    low, high = shape.min(axis=0), shape.max(axis=0)
    centre = (low + high) / 2
    size = high - low
    shape = shape - centre
    other = -shape if alternate else shape
    pitches = np.resize([_pitch(shape, other), _pitch(other, shape)], _MOST_IN_A_ROW)
    xs = np.append(0, np.cumsum(pitches))
    xs = xs[xs + size[0] <= room[0]]
    ys = size[1] * np.arange(int(room[1] / size[1]))
    turned = np.tile(alternate & (np.arange(len(xs)) % 2 == 1), len(ys))
    middles = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    return _Slots(angle + np.pi * turned, middles + np.where(turned[:, None], centre, -centre))


def _slots(outline: Polygon, size: Floats) -> _Slots:
    """Return the fullest arrangement in rows, along either side of the bed."""
    hull = ring_of(
        outline.convex_hull.buffer(SPACING / 2 + _SLACK, quad_segs=4).simplify(_SLACK / 2)
    )
    sides = np.roll(hull, -1, axis=0) - hull
    longest = sides[np.argsort(-np.hypot(*sides.T))[:_SIDES_TRIED]]
    room = size + SPACING + 2 * _SLACK

    def fullest(angles: Floats) -> _Slots:
        choices = []
        for angle, alternate in product(angles, (False, True)):
            across = _rows(hull, angle, alternate, room[::-1])
            choices += [
                _rows(hull, angle, alternate, room),
                _Slots(across.angles + np.pi / 2, rotated(across.positions, np.pi / 2)),
            ]
        return max(choices, key=lambda slots: len(slots.angles))

    best = fullest(-np.arctan2(longest[:, 1], longest[:, 0]))
    if len(best.angles):
        return best
    # A part that is too long to lie along the bed may still fit at a slant.
    return fullest(np.radians(np.arange(0.0, 180)))


def _centred(plate: Plate, bed: Floats) -> Plate:
    points = np.concatenate([copy.realised().vertices[:, :2] for copy in plate])
    shift = (bed.sum(axis=0) - points.min(axis=0) - points.max(axis=0)) / 2
    # The move is rounded to the meshes' own grid, so that no format rounds the move.
    places = (np.array([copy.placement.position for copy in plate]) + shift).round(3).tolist()
    return [
        PlacedMesh(copy.mesh, Placement(copy.placement.angle, tuple(at)))
        for copy, at in zip(plate, places, strict=True)
    ]


def plates_of(meshes: list[TriangleMesh], options: PuzzleOptions) -> list[Plate]:
    """Lay out parts of about one size, in order, on as few plates as rows allow."""
    bed = options.usable_bed
    points = np.concatenate([mesh.vertices[:, :2] for mesh in dict.fromkeys(meshes)])
    if len(meshes) == 1 and (np.ptp(points, axis=0) <= bed[1] - bed[0]).all():
        return [_centred([PlacedMesh(meshes[0])], bed)]
    outline = shapely.LineString(points).convex_hull
    assert isinstance(outline, Polygon)
    slots = _slots(outline, bed[1] - bed[0])
    if not len(slots.angles):
        long, short = box_size(outline)
        raise QuasitileError(
            f"The part {meshes[0].name!r} is {long:.0f} x {short:.0f} mm and does not fit a "
            f"{options.bed[0]:g} x {options.bed[1]:g} mm bed with its {options.bed_margin:g} mm "
            "margin",
            Phrase("lower {edge}"),
            Phrase("give a larger {bed}"),
        )
    places = list(zip(slots.angles.tolist(), map(tuple, slots.positions.tolist()), strict=True))
    plates = []
    for start in range(0, len(meshes), len(places)):
        plate = [
            PlacedMesh(mesh, Placement(angle, position))
            for mesh, (angle, position) in zip(meshes[start:], places, strict=False)
        ]
        plates.append(_centred(plate, bed))
    return plates
