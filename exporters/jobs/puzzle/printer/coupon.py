"""The fit coupon: short pairs of notched bars, each at a labelled clearance."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats
from ....appearance.palette import MARK, TRAY
from ....geometry.lettering import lettering
from ....geometry.marks import LEAST_MARK
from ....geometry.notches import profile
from ....geometry.polygons import TOLERANCE, offset, opened, polygons_in
from ....meshes.mesh import TriangleMesh
from ....meshes.solids import Relief, solid
from ..options import PuzzleOptions
from ..outlines import tip_width

_LABEL_HEIGHT = 6.0  # mm, for a label of four characters; a longer one is smaller
_LEAST_LENGTH = 26.0  # mm; a bar this long has room for its label
_MARGIN = 5  # mm of bar beside the notch, and round the label
_PAIRS = 5
_STEP = 0.05  # mm between the clearances of one pair and the next


def trial_clearances(asked: float) -> list[float]:
    """Return five clearances, 0.05 mm apart, with the asked one as near the middle as can be."""
    candidates = [round(asked + _STEP * step, 3) for step in range(-(_PAIRS // 2), _PAIRS)]
    least = min(asked, _STEP)
    return [value for value in candidates if value >= least][:_PAIRS]


def _joint(options: PuzzleOptions) -> Floats:
    """Return the line (points, 2) along which two bars meet, centred on the origin.

    It has the notch with the steepest flanks, since that one binds first.
    """
    if options.sides is None:
        # Plain pieces have no notch to try, but their clearance matters all the same.
        return _joint(PuzzleOptions())
    tile = options.family.prototiles[0]
    index = max(range(len(tile.sides)), key=lambda side: tile.sides[side].arrow.heads)
    length = float(np.linalg.norm(np.subtract(*tile.arrow_ends(index))))
    side = profile(tile.sides[index].arrow, length, options.sides, TOLERANCE / options.edge)
    curve = side[1:-1] * options.edge
    curve -= (curve[0] + curve[-1]) / 2
    end = max(curve[-1, 0] + _MARGIN, _LEAST_LENGTH / 2)
    return np.vstack([(-end, 0), curve, (end, 0)])


def _bar(joint: Floats, clearance: float, options: PuzzleOptions) -> TriangleMesh:
    """Make the bar that lies below the joint, with its clearance in raised digits."""
    socket = -joint[:, 1].min()
    depth = socket + _LABEL_HEIGHT + _MARGIN
    bar = Polygon([*joint, (joint[-1, 0], -depth), (joint[0, 0], -depth)])
    outline = opened(offset(bar, -clearance / 2), tip_width(options)).simplify(TOLERANCE)
    text = f"{clearance:.2f}" if clearance == round(clearance, 2) else f"{clearance:.3f}"
    middle = np.array([0, -(socket + depth) / 2])
    strokes = [line + middle for line in lettering(text, _LABEL_HEIGHT * 4 / len(text))]
    label = shapely.MultiLineString(strokes).buffer(0.55 * LEAST_MARK, quad_segs=3)
    relief = Relief(label, options.thickness + options.mark_height)
    return solid(
        name=f"coupon {text} mm",
        outline=polygons_in(outline)[0],
        height=options.thickness,
        chamfer=options.chamfer,
        reliefs=[relief],
        colours=(TRAY, MARK),
    )


def coupon(options: PuzzleOptions) -> list[TriangleMesh]:
    """Return two bars for each trial clearance, one from each side of the joint."""
    joint = _joint(options)
    if not options.notched:
        options = replace(options, chamfer=min(options.chamfer, PuzzleOptions.chamfer))
    return [
        _bar(side, clearance, options)
        for clearance in trial_clearances(options.clearance)
        for side in (joint, -joint[::-1])
    ]
