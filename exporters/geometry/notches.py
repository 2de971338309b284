"""Sides shaped so that only the matching rules fit.

Each arrow has one curve, drawn from tail to head, which both tiles at that edge follow. It has a
lobe to each side, of equal area, so every side has a tab and a socket and gains no area. Two
different curves then cannot keep out of each other's way: wherever one yields, it must push
somewhere else. Lengths are in edges.

A hand slides a piece until it seats, so in the ``deep`` shape a wrong join always has a tab that
finds no socket. A single arrow swings left and then right, and a double one right and then left.
Turning a curve end for end keeps that order, so no slide lines up a single with a double. And both
lobes lie toward the head, so a curve is far from its own reversal.

The ``jigsaw`` shape has round knobs, which enter only a socket that is exactly opposite. Their
spacing tells the arrows apart. The ``classic`` shape is shallow, and tells wrong joins only when
they are laid corner to corner.
"""

import numpy as np

from ...core.basics.arrays import Floats, cross, heading, polar, rotated
from ...core.model.family import Arrow, Family, Lobes, Prototile

NOTCHES = ("deep", "classic")
"""These shapes slide together. The only other shape is ``jigsaw``."""

_DEPTH = 0.097  # This is the depth of a deep lobe, which is 2.9 mm on a 30 mm edge.
# These are a knob's two widths, and the radius of the fillet at its foot.
_NECK = 0.0667
_HEAD = 0.1133
_SHOULDER = 0.025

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


def _classic(arrow: Arrow, length: float, tolerance: float) -> Floats:
    left, right = (length * place for place in arrow.notch)
    corners = _CURVES[arrow.heads] * (right - left) + np.array([(left + right) / 2, 0, 0])
    line = np.vstack([(0, 0), corners[:, :2], (length, 0)])
    return _filleted(line, corners[:, 2], tolerance)


def _deep(lobes: Lobes, heads: int, length: float, tolerance: float) -> Floats:
    """Return a square key for a double arrow, and for a single one a wave with fully rounded
    crests.
    """
    # The second half's corners: how far along from the middle, and how far each fillet runs along
    # the sides that it joins. Both are in units of the distance between the crests.
    if heads == 2:
        along = (0.06, 0.95, 1.03)
        fillets = (0.2, 0.22, 0.17)
    else:
        along = (0.14, 0.86, 1.12)
        fillets = (0.359, 0.359, 0.3)
    pitch = lobes.second - lobes.first
    middle = (lobes.first + lobes.second) / 2
    half = np.column_stack([np.array(along) * pitch, np.array([1, 1, 0]) * _DEPTH * lobes.size])
    half[:, 1] *= 1 if heads == 2 else -1
    line = np.vstack([(0, 0), np.vstack([-half[::-1], half]) + np.array([middle, 0]), (length, 0)])
    steps = np.diff(line, axis=0)
    turns = np.abs(np.diff(heading(steps)))
    runs = np.array([*fillets[::-1], *fillets])
    # Two fillets that overlapped on the side between them would make the curve double back.
    room = 0.99 * np.hypot(*steps.T) / np.convolve(runs * pitch, (1, 1))
    runs *= pitch * np.minimum(np.minimum(room[:-1], room[1:]), 1)
    return _filleted(line, runs / np.tan(turns / 2), tolerance)


def _jigsaw(lobes: Lobes, length: float, tolerance: float) -> Floats:
    """Return a knob to the left, then one to the right.

    Each is a circle on two fillets that touch it.
    """
    radius = _HEAD / 2 * lobes.size
    fillet = _SHOULDER * lobes.size
    foot = _NECK / 2 * lobes.size + fillet  # from the knob's middle line to a fillet's centre
    rise = np.sqrt((radius + fillet) ** 2 - foot**2)  # from there up to the head's centre
    touch = np.arctan2(rise, foot)

    def arc(centre: tuple[float, float], size: float, start: float, end: float) -> Floats:
        steps = int(abs(end - start) / np.sqrt(8 * tolerance / size)) + 2
        return np.asarray(centre + size * polar(np.linspace(start, end, steps)))

    shoulder = arc((-foot, fillet), fillet, -np.pi / 2, touch)[:-1]
    head = arc((0, fillet + rise), radius, np.pi + touch, -touch)
    knob = np.vstack([shoulder, head, shoulder[::-1] * (-1, 1)])
    places = np.array([(lobes.first, 0), (lobes.second, 0)])
    return np.vstack([(0, 0), knob + places[0], knob * (1, -1) + places[1], (length, 0)])


def lobes_of(arrow: Arrow, notch: str) -> Lobes | None:
    """Return the arrow's lobes in this shape of notch, or None if its curve is the classic one."""
    return {"deep": arrow.deep, "jigsaw": arrow.jigsaw, "classic": None}[notch]


def has_shape(family: Family, notch: str) -> bool:
    """Return whether the family has a deep or a jigsaw shape of its own."""
    sides = [side for tile in family.prototiles for side in tile.sides]
    return bool(sides) and all(lobes_of(side.arrow, notch) for side in sides)


def sides_in_words(family: Family, notch: str | None) -> str:
    """Return the shape that the sides really get, such as ``deep notches``. None is plain."""
    if notch is None:
        return "plain sides (no notches)"
    if not family.has_arrows:
        return "curved sides"
    return f"{notch if has_shape(family, notch) else 'classic'} notches"


def overhang(family: Family) -> float:
    """Return how much wider than their necks the heads of the family's smallest knobs are."""
    arrows = (side.arrow for tile in family.prototiles for side in tile.sides)
    return (_HEAD - _NECK) * min(arrow.jigsaw.size for arrow in arrows if arrow.jigsaw)


def profile(arrow: Arrow, length: float, notch: str, tolerance: float) -> Floats:
    """Return (points, 2): the curve from the tail at the origin to the head at (length, 0).

    No chord strays further than ``tolerance`` from the true curve.
    """
    lobes = lobes_of(arrow, notch)
    if lobes is None:
        return _classic(arrow, length, tolerance)
    if notch == "jigsaw":
        return _jigsaw(lobes, length, tolerance)
    return _deep(lobes, arrow.heads, length, tolerance)


def _notched_side(tile: Prototile, side: int, notch: str, tolerance: float) -> Floats:
    """Return a side's curve in the tile's frame, running counter-clockwise."""
    tail, head = tile.arrow_ends(side)
    length = np.hypot(*(head - tail))
    angle = heading(head - tail)
    curve = tail + rotated(profile(tile.sides[side].arrow, length, notch, tolerance), angle)
    return curve if tile.sides[side].along else curve[::-1]


def notched_outline(tile: Prototile, notch: str, tolerance: float) -> Floats:
    """Return the whole tile, from corner 0. Neighbours share their curves exactly."""
    return np.vstack(
        [_notched_side(tile, side, notch, tolerance)[:-1] for side in range(len(tile.sides))]
    )
