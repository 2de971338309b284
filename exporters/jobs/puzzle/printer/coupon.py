"""The fit coupon: short pairs of notched bars, and pockets for magnets, at labelled clearances."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats
from ....appearance.palette import MARK, TRAY
from ....geometry.lettering import lettering
from ....geometry.marks import LEAST_MARK
from ....geometry.polygons import TOLERANCE, offset, opened, polygons_in
from ....geometry.sides.checking import is_free_form
from ....geometry.sides.notches import profile
from ....meshes.mesh import TriangleMesh
from ....meshes.pockets import Cavity, Pocket
from ....meshes.solids import Relief, solid
from ..options import LEAST_FLOOR, PuzzleOptions
from ..outlines import tip_width
from .magnets import flat_magnet, pocket_with_lip

_LABEL_HEIGHT = 6.0  # mm, for a label of four characters; a longer one is smaller
_LEAST_LENGTH = 26.0  # mm; a bar this long has room for its label
_MARGIN = 5  # mm of bar beside the notch, and round the label
_LOOSE = 1  # mm; pieces with no tabs need no bars if they have more clearance than this
_WIDEST = 5  # mm; the most clearance that the option allows
_THICKEST = 100  # mm; the same for the thickness
_PAIRS = 5
_STEP = 0.05  # mm between the clearances of one pair and the next


def trial_clearances(asked: float) -> list[float]:
    """Return five clearances, 0.05 mm apart, with the asked one as near the middle as can be."""
    candidates = [round(asked + _STEP * step, 3) for step in range(-(_PAIRS // 2), _PAIRS)]
    least = min(asked, _STEP)
    return [value for value in candidates if least <= value <= _WIDEST][:_PAIRS]


def _joint(options: PuzzleOptions) -> Floats:
    """Return the line (points, 2) along which two bars meet, centred on the origin.

    It has the notch with the steepest flanks, since that one binds first.
    """
    if options.sides is None or is_free_form(options.sides):
        # A plain or a flowing side cannot jam by itself, but a whole puzzle of them can.
        return _joint(PuzzleOptions())
    tile = options.family.prototiles[0]
    index = max(range(len(tile.sides)), key=lambda side: tile.sides[side].arrow.heads)
    length = float(np.linalg.norm(np.subtract(*tile.arrow_ends(index))))
    side = profile(tile.sides[index].arrow, length, options.sides, TOLERANCE / options.edge)
    curve = side[1:-1] * options.edge
    curve -= (curve[0] + curve[-1]) / 2
    end = max(curve[-1, 0] + _MARGIN, _LEAST_LENGTH / 2)
    return np.vstack([(-end, 0), curve, (end, 0)])


def _labelled(
    name: str,
    outline: Polygon,
    place: Floats,
    options: PuzzleOptions,
    pocket: Pocket | Cavity | None = None,
) -> TriangleMesh:
    """Make a solid that has the options' clearance in raised digits round this place (2,)."""
    clearance = options.clearance
    text = f"{clearance:.2f}" if clearance == round(clearance, 2) else f"{clearance:.3f}"
    strokes = [line + place for line in lettering(text, _LABEL_HEIGHT * 4 / len(text))]
    label = shapely.MultiLineString(strokes).buffer(0.55 * LEAST_MARK, quad_segs=3)
    mesh = solid(
        name=f"{name} {text} mm",
        outline=outline,
        height=options.thickness,
        chamfer=options.chamfer,
        reliefs=[Relief(label, options.thickness + options.mark_height)],
        colours=(TRAY, MARK),
        pocket=pocket,
    )
    return replace(mesh, colour_level=options.thickness)


def _bar(joint: Floats, options: PuzzleOptions) -> TriangleMesh:
    """Make the bar that lies below the joint."""
    socket = -joint[:, 1].min()
    depth = socket + _LABEL_HEIGHT + _MARGIN
    bar = Polygon([*joint, (joint[-1, 0], -depth), (joint[0, 0], -depth)])
    outline = opened(offset(bar, -options.clearance / 2), tip_width(options)).simplify(TOLERANCE)
    middle = np.array([0, -(socket + depth) / 2])
    return _labelled("coupon", polygons_in(outline)[0], middle, options)


def _magnet_test(options: PuzzleOptions) -> TriangleMesh:
    """Make a tablet with the same pocket as the pieces have."""
    assert options.magnet is not None
    diameter, height = options.magnet
    # A wider clearance makes the pocket deeper, and a block has no thickness to go by.
    least = height + options.clearance + (_MARGIN if options.family.space else LEAST_FLOOR)
    thickness = min(max(options.thickness, least), _THICKEST)
    options = replace(options, thickness=thickness, relief="raised")
    middle = np.zeros(2)
    if options.family.space and options.magnet_pockets == "open":
        pocket: Pocket | Cavity = Pocket(pocket_with_lip(options).rings.round(3))
    else:
        pocket = flat_magnet(middle, options)
    half_depth = (max(diameter + options.clearance, _LABEL_HEIGHT) + _MARGIN) / 2 + options.chamfer
    half_length = max(half_depth, _LEAST_LENGTH / 2)
    outline = shapely.box(-half_length, -half_depth, half_length, half_depth)
    return _labelled("coupon magnet", outline, middle, options, pocket)


def coupon(options: PuzzleOptions) -> list[TriangleMesh]:
    """Return two bars for each trial clearance, one from each side of the joint, and magnet tests.

    A set that has no sides to try, and no magnets, has no coupon.
    """
    trials = [replace(options, clearance=each) for each in trial_clearances(options.clearance)]
    has_own_joint = options.notched and not is_free_form(options.sides)
    if not has_own_joint:
        chamfer = min(options.chamfer, PuzzleOptions.chamfer)
        trials = [replace(trial, chamfer=chamfer) for trial in trials]
    meshes = []
    if not options.family.space and (has_own_joint or options.clearance <= _LOOSE):
        joint = _joint(options)
        meshes += [_bar(side, trial) for trial in trials for side in (joint, -joint[::-1])]
    if options.magnet is not None:
        # Each sealed pocket keeps its magnet, so only the clearance that was asked for is tried.
        meshes += map(_magnet_test, [options] if options.magnet_pockets == "sealed" else trials)
    return meshes
