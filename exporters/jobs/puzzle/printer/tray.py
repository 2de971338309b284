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
from ..tray import Tray

FLOOR = 0.8
"""Four layers. The table carries the pieces, so the floor only has to hold the rim together."""
_CHAMFER = 0.2
_ENGRAVED = 0.4  # the depth of a part's number
_FINGER = 9.0  # the radius of a gap in the rim


def finger_gaps(tray: Tray, options: PuzzleOptions) -> BaseGeometry:
    """Two gaps through the rim, at the left and the right, where a finger can get at a piece."""
    # Too narrow for a piece to slide out through.
    radius = min(_FINGER, 0.33 * options.edge * options.family.mean_area**0.5)
    (left, _, right, _), y = tray.outline.bounds, tray.pocket.centroid.y
    lines = [shapely.shortest_line(shapely.Point(x, y), tray.pocket) for x in (left - 1, right + 1)]
    return shapely.union_all(lines).buffer(radius, quad_segs=12)


def _number(number: int, part: Polygon, floor: BaseGeometry, rim: float) -> Relief:
    """Sunk into the part's floor, or into its rim if that has more room."""
    places = [(area, FLOOR) for area in polygons_in(part & floor)[:1]]
    places += [(area, rim) for area in polygons_in(part - floor)[:1]]
    spot, level = max(
        ((roomiest(area), level) for area, level in places), key=lambda p: p[0].radius
    )
    # The stop tells 6 from 9.
    strokes = lettering(f"{number}.", 1)
    height = min(12.0, (spot.radius - 1.5) / float(np.hypot(*np.concatenate(strokes).T).max()))
    lines = shapely.MultiLineString([stroke * max(height, 0.1) + spot.middle for stroke in strokes])
    return Relief(
        lines.buffer(max(0.06 * height, LEAST_MARK / 2), quad_segs=3), round(level - _ENGRAVED, 3)
    )


def tray_meshes(tray: Tray, options: PuzzleOptions) -> list[TriangleMesh]:
    # The rim stops short of the pieces' tops, so that they can be picked out.
    height = round(FLOOR + max(0.6 * options.thickness, 1), 3)
    recess, several = tray.pocket | finger_gaps(tray, options), len(tray.parts) > 1

    def mesh(number: int, part: Polygon, near: BaseGeometry) -> TriangleMesh:
        reliefs = [Relief(without_slivers(near, part, LEAST_WALL), FLOOR)]
        reliefs[:0] = [_number(number, part, reliefs[0].region, height)] if several else []
        name, chamfer = f"tray {number}" if several else "tray", min(options.chamfer, _CHAMFER)
        return solid(name, part, height, chamfer, reliefs, (TRAY, TRAY))

    return [
        mesh(number, part, recess & part.envelope.buffer(2))
        for number, part in enumerate(track("Building the tray", tray.parts), 1)
    ]
