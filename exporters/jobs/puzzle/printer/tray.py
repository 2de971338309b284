"""The tray's parts as solids: a thin floor, a low rim, a number on each, and finger gaps."""

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .....core.basics.progress import track
from ....appearance.palette import TRAY
from ....geometry.lettering import lettering
from ....geometry.marks import LEAST_MARK
from ....geometry.polygons import polygons_in, roomiest
from ....meshes.mesh import TriangleMesh
from ....meshes.solids import Relief, solid, without_slivers
from ..options import LEAST_WALL, PuzzleOptions
from ..tray import Tray, finger_gaps

FLOOR = 0.8
"""The floor is four layers thick. The table carries the pieces, so it only holds the rim."""
_CHAMFER = 0.2
_ENGRAVED = 0.4  # the depth of a part's number
_TALLEST = 12.0  # mm; the greatest height of a part's number
_NUMBER_MARGIN = 1.5  # mm between a number and the edge of the area that it is sunk into
_RIM_SHARE = 0.6  # of the pieces' thickness; the rim stops short so that they can be picked out


def _number(number: int, part: Polygon, floor: BaseGeometry, rim: float) -> Relief:
    """Return the number, sunk into the part's floor, or into its rim if that has more room."""
    places = [(roomiest(area), FLOOR) for area in polygons_in(part & floor)[:1]]
    places += [(roomiest(area), rim) for area in polygons_in(part - floor)[:1]]
    spot, level = max(places, key=lambda place: place[0].radius)
    # The full stop tells 6 from 9.
    strokes = lettering(f"{number}.", 1)
    reach = float(np.hypot(*np.concatenate(strokes).T).max())
    height = min(_TALLEST, (spot.radius - _NUMBER_MARGIN) / reach)
    lines = shapely.MultiLineString([stroke * max(height, 0.1) + spot.middle for stroke in strokes])
    half_width = max(0.06 * height, LEAST_MARK / 2)
    return Relief(lines.buffer(half_width, quad_segs=3), round(level - _ENGRAVED, 3))


def tray_meshes(tray: Tray, options: PuzzleOptions) -> list[TriangleMesh]:
    """Make a solid of each part of the tray. They are numbered if there are several."""
    height = round(FLOOR + max(_RIM_SHARE * options.thickness, 1), 3)
    chamfer = min(options.chamfer, _CHAMFER)
    recess = tray.pocket | finger_gaps(tray, options)
    meshes = []
    for number, part in enumerate(track("Building the tray", tray.parts), 1):
        floor = without_slivers(recess & part.envelope.buffer(2), part, LEAST_WALL)
        name = "tray"
        reliefs = [Relief(floor, FLOOR)]
        if len(tray.parts) > 1:
            name = f"tray {number}"
            reliefs.insert(0, _number(number, part, floor, height))
        meshes.append(solid(name, part, height, chamfer, reliefs, colours=(TRAY, TRAY)))
    return meshes
