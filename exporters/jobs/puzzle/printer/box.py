"""A box for the pieces, and a lid that slips over it. Neither is split, and neither needs supports.

The lid is printed upside down, so its title is sunk into the face that lies on the bed. Lengths are
in millimetres.
"""

import math
import textwrap

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .....core.basics.arrays import polar
from .....core.basics.errors import Phrase, QuasitileError
from ....appearance.palette import TRAY
from ....geometry.polygons import hull_of, offset, opened, polygons_in
from ....geometry.typeface import typeset
from ....meshes.mesh import TriangleMesh
from ....meshes.solids import Engraving, Relief, solid
from ..options import PuzzleOptions

_WALL = 1.6
_FLOOR = 1.2
_LID = 1.6  # the thickness of its top
_LID_RIM = 10.0  # how far it reaches down over the box
_TITLE_DEPTH = 0.6
_CHAMFER = 0.4
_CORNER_RADIUS = 4.0
_LID_PLAY = 0.05  # A lid is large and stiff, so it gets this much more than the pieces' clearance.

_LOOSE_FILL = 0.5  # Pieces that are dropped in are taken to fill this share, each with its hull.
_PLEASANT = 0.4  # A box is about this many times as high as it is wide, if the bed allows.
_LOWEST = 16.0
_TALLEST = 170.0  # Every printer in our list can print this high.
_SPARE = 4.0  # round the largest piece

_SMALLEST_TYPE = 6.0  # In smaller letters the strokes would be under a millimetre wide.
_LARGEST_TYPE = 20.0
_TITLE_SPAN = 0.86  # of the box's inner width
_MOST_LINES = 4


def _title_shape(title: str) -> tuple[BaseGeometry, float]:
    """Return the title in letters of one em, broken into lines so that it fits the least circle.

    Also return the diameter of that circle.
    """
    choices = []
    longest_word = max(map(len, title.split()))
    for width in range(longest_word, len(title) + 1):
        lines = textwrap.wrap(title, width, break_on_hyphens=False)
        if len(lines) <= _MOST_LINES and lines not in choices:
            choices.append(lines)
    shapes = [typeset(lines) for lines in choices]
    spans = [2 * float(np.hypot(*shapely.get_coordinates(shape).T).max()) for shape in shapes]
    return shapes[int(np.argmin(spans))], min(spans)


def _sides_of(options: PuzzleOptions) -> int:
    """Return how many sides the box has, which is as many as the tiling's symmetry suggests."""
    return options.family.order if options.family.order in (6, 8, 10, 12) else 8


def _polygon(sides: int, width: float) -> Polygon:
    """Return a regular polygon with rounded corners, this wide between two opposite sides."""
    corners = polar(2 * np.pi * (np.arange(sides) + 0.5) / sides - np.pi / 2)
    sharp = Polygon(corners * width / 2 / math.cos(math.pi / sides))
    return polygons_in(opened(sharp, 2 * _CORNER_RADIUS))[0]


def _room_for(mesh: TriangleMesh) -> float:
    """Return the volume of the upright prism round a piece."""
    hull = hull_of(mesh.vertices[:, :2])
    return float(hull.area * mesh.vertices[:, 2].max())


def _refusal(needed: float, why: str, options: PuzzleOptions, mend: Phrase) -> QuasitileError:
    return QuasitileError(
        f"The box must be {needed:.0f} mm wide {why}, which does not fit a "
        f"{options.bed[0]:g} x {options.bed[1]:g} mm bed in one part",
        mend,
        Phrase("give a larger {bed}"),
        Phrase("leave out {box}"),
    )


def _inner_size(
    pieces: dict[TriangleMesh, int], for_title: float, options: PuzzleOptions
) -> tuple[float, float]:
    """Return the width between opposite sides of the inside, and its depth."""
    sides = _sides_of(options)
    volume = sum(_room_for(mesh) * count for mesh, count in pieces.items()) / _LOOSE_FILL
    area_share = sides * math.tan(math.pi / sides) / 4  # of the width squared
    corners = 1 / math.cos(math.pi / sides)
    walls = 2 * (2 * _WALL + options.clearance + _LID_PLAY)
    widest = float(np.ptp(options.usable_bed, axis=0).min()) / corners - walls
    largest = 2 * max(
        float(shapely.minimum_bounding_radius(hull_of(mesh.vertices[:, :2]))) for mesh in pieces
    )
    for_pieces = max(largest + _SPARE, math.sqrt(volume / area_share / _TALLEST))
    for least, why, mend in (
        (for_pieces, "to hold the pieces", Phrase("ask for fewer or smaller {pieces}")),
        (for_title, "for its title to be legible", Phrase("give a shorter {title}")),
    ):
        if least > widest:
            raise _refusal((least + walls) * corners, why, options, mend)
    pleasant = (volume / area_share / _PLEASANT) ** (1 / 3)
    width = max(min(pleasant, widest), for_pieces, for_title)
    tallest_piece = max(mesh.vertices[:, 2].max() for mesh in pieces)
    depth = max(volume / area_share / width**2, tallest_piece + _SPARE, _LOWEST)
    return width, math.ceil(depth)


def box_meshes(pieces: dict[TriangleMesh, int], options: PuzzleOptions) -> list[TriangleMesh]:
    """Return a box that holds so many of each piece when they are dropped in, and its lid."""
    title, span = _title_shape(options.title or options.family.title)
    width, depth = _inner_size(pieces, _SMALLEST_TYPE * span / _TITLE_SPAN, options)
    inside = _polygon(_sides_of(options), width)
    outside = polygons_in(offset(inside, _WALL))[0]
    box = solid("box", outside, _FLOOR + depth, _CHAMFER, [Relief(inside, _FLOOR)], (TRAY, TRAY))
    size = min(_TITLE_SPAN * width / span, _LARGEST_TYPE)
    # It is read from below, so it is mirrored here.
    letters = shapely.affinity.scale(title, -size, size, origin=(0, 0))
    over_the_box = offset(outside, options.clearance + _LID_PLAY)
    lid = solid(
        name="box lid",
        outline=polygons_in(offset(over_the_box, _WALL))[0],
        height=_LID + _LID_RIM,
        chamfer=_CHAMFER,
        reliefs=[Relief(over_the_box, _LID)],
        colours=(TRAY, TRAY),
        pocket=Engraving(letters, _TITLE_DEPTH),
    )
    return [box, lid]
