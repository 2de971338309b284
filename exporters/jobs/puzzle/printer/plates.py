"""Parts laid out on the printer's bed, whose corner is at the origin."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats, rotated
from .....core.basics.errors import Phrase, QuasitileError
from ....cutting.nester.dropping import TooLarge
from ....cutting.nester.nesting import nest
from ....geometry.placement import UNMOVED, Placement
from ....geometry.polygons import box_size, hull_of, moved, polygons_in, ring_of
from ....meshes.mesh import PlacedMesh, TriangleMesh
from ..options import PuzzleOptions
from .beds import TOWER

SPACING = 2.0
"""The least gap between two parts."""

_CARE = 0.25  # of the nester's usual effort, since a plate that is less full wastes nothing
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


def _hull(meshes: Iterable[TriangleMesh]) -> Polygon:
    """Return the convex hull of all these meshes as seen from above."""
    points = np.concatenate([mesh.vertices[:, :2] for mesh in dict.fromkeys(meshes)])
    return hull_of(points)


def _footprints(plate: Plate) -> np.ndarray:
    hulls = {mesh: _hull([mesh]) for mesh in {copy.mesh for copy in plate}}
    return np.array([moved(hulls[copy.mesh], copy.placement) for copy in plate], dtype=object)


def _tower_squares(bed: Floats) -> np.ndarray:
    """Return the squares in the bed's corners where a prime tower can stand, back ones first."""
    (left, front), (right, back) = bed
    corners = product((back - TOWER, front), (right - TOWER, left))
    return np.array([shapely.box(x, y, x + TOWER, y + TOWER) for y, x in corners], dtype=object)


def tower_place(plate: Plate, options: PuzzleOptions) -> tuple[float, float] | None:
    """Return the front left corner of a square that is free for the prime tower, if any is."""
    footprints = _footprints(plate)
    for square in _tower_squares(options.usable_bed):
        if not shapely.dwithin(square, footprints, SPACING / 2).any():
            return square.bounds[0], square.bounds[1]
    return None


def needs_tower(meshes: Iterable[TriangleMesh], options: PuzzleOptions) -> bool:
    return options.filaments == "several" and any(mesh.colour_level for mesh in meshes)


def _does_not_fit(mesh: TriangleMesh, options: PuzzleOptions) -> QuasitileError:
    long, short = box_size(_hull([mesh]))
    mends = [Phrase("lower {edge}"), Phrase("give a larger {bed}")]
    beside = ""
    if needs_tower([mesh], options):
        beside = " and a prime tower"
        mends.append(Phrase("use {filaments}", filaments="change"))
    return QuasitileError(
        f"The part {mesh.name!r} is {long:.0f} x {short:.0f} mm and does not fit a "
        f"{options.bed[0]:g} x {options.bed[1]:g} mm bed with its {options.bed_margin:g} mm "
        f"margin{beside}",
        *mends,
    )


def _clear_of_the_tower(
    mesh: TriangleMesh, places: list[Placement], bed: Floats
) -> list[Placement]:
    """Return the places that leave the first of the tower's squares free, on a full plate."""
    full = _centred([PlacedMesh(mesh, place) for place in places], bed)
    is_in_the_way = shapely.dwithin(_tower_squares(bed)[0], _footprints(full), SPACING)
    return [place for place, is_out in zip(places, is_in_the_way, strict=True) if not is_out]


def plates_of(meshes: list[TriangleMesh], options: PuzzleOptions) -> list[Plate]:
    """Lay out parts of about one size, in order, on as few plates as rows allow."""
    bed = options.usable_bed
    outline = _hull(meshes)
    has_tower = needs_tower(meshes, options)
    places = [UNMOVED]
    if len(meshes) > 1 or (np.ptp(ring_of(outline), axis=0) > bed[1] - bed[0]).any():
        slots = _slots(outline, bed[1] - bed[0])
        positions = map(tuple, slots.positions.tolist())
        places = [*map(Placement, slots.angles.tolist(), positions)]
    if has_tower and places:
        places = _clear_of_the_tower(meshes[0], places, bed) or places[:1]
    plates = []
    waiting = meshes
    while waiting:
        plate = [*map(PlacedMesh, waiting, places)]
        # A plate that is not full moves when it is centred, perhaps onto the tower's square.
        while plate and has_tower and tower_place(_centred(plate, bed), options) is None:
            plate.pop()
        if not plate:
            raise _does_not_fit(waiting[0], options)
        plates.append(_centred(plate, bed))
        waiting = waiting[len(plate) :]
    return plates


def _nested(meshes: list[TriangleMesh], size: Floats, bed: Floats) -> list[Plate] | None:
    """Return plates that use only so much (2,) of the bed, or None if a part is too large."""
    counts = Counter(meshes)
    kinds = list(counts)
    hulls = [polygons_in(_hull([mesh]).buffer(_SLACK).simplify(_SLACK / 2))[0] for mesh in kinds]
    try:
        found = nest(hulls, list(counts.values()), (size[0], size[1]), SPACING, care=_CARE)
    except TooLarge:
        return None
    return [_centred([PlacedMesh(kinds[item], at) for item, at in each], bed) for each in found]


def mixed_plates_of(meshes: list[TriangleMesh], options: PuzzleOptions) -> list[Plate]:
    """Lay out parts of any sizes on as few plates as the nester can."""
    bed = options.usable_bed
    has_tower = needs_tower(meshes, options)
    # A plate is centred, so a strip that is to stay free along the back needs one in front too.
    for strips in (0, 1, 2) if has_tower else (0,):
        size = bed[1] - bed[0] - (0, strips * (TOWER + SPACING))
        plates = _nested(meshes, size, bed) if size.min() > 0 else None
        if plates and (not has_tower or all(tower_place(plate, options) for plate in plates)):
            return plates
    return plates_of(meshes, options)
