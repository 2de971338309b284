"""The user's own curves as plain data, which is what a ``quasitile-sides`` file holds."""

from itertools import combinations_with_replacement
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ....core.basics.arrays import Floats, area, cross
from ....core.basics.checks import check_items, check_range, check_type, shown
from ....core.basics.errors import QuasitileError, about_file, listed
from ....core.basics.fields import check_format, checked_fields
from ....core.families import NAMES, get_family
from ....core.model.family import Prototile
from ...disk.json_files import read_fields
from ...disk.paths import path_of
from .curves import Drawn
from .faults import BadSides, SideFault, arrows_on
from .notches import OwnSides, arrows_of, notched_side

FORMAT = "quasitile-sides"
VERSION = 1
MAX_BYTES = 1_000_000
MAX_POINTS = 1000
MAX_BENDS = 150
"""How many points a curve may need, once it is simplified to within ``_DETAIL``."""
MAX_REACH = 0.6
"""How far a curve may go to either side of its side, or past an end, in lengths of the side."""

_DETAIL = 1e-3
_AT_THE_END = 1e-3  # A first or last point may miss its end by this much, as rounding would.
_TOUCHING = 1e-9
_FAMILIES = [name for name in NAMES if get_family(name).has_notches]


def is_sides(fields: object) -> bool:
    """Return whether a file's JSON is meant as curves, even if they are faulty."""
    return isinstance(fields, dict) and (fields.get("format") == FORMAT or "curves" in fields)


def _point(what: str, value: object) -> tuple[float, float]:
    x, y = check_items(what, value, "two numbers, as in [0.5, 0.1]", 2)
    return (
        float(check_range(f"{what}: x", x, -MAX_REACH, 1 + MAX_REACH)),
        float(check_range(f"{what}: y", y, -MAX_REACH, MAX_REACH)),
    )


def _curve(name: str, value: object) -> Drawn:
    what = f'The curve "{name}"'
    items = check_items(what, value, "a list of points")
    if not 2 <= len(items) <= MAX_POINTS:
        raise QuasitileError(
            f"{what} needs 2 to {MAX_POINTS:,} points, and it has {len(items):,}", "mend it"
        )
    points = [_point(f"{what}, point {number}", item) for number, item in enumerate(items, 1)]
    if np.abs(np.subtract([points[0], points[-1]], [(0, 0), (1, 0)])).max() > _AT_THE_END:
        raise QuasitileError(
            f"{what} runs from {list(points[0])} to {list(points[-1])}",
            "make it run from [0, 0] to [1, 0], with all lengths as shares of the side",
        )
    corners = [(0.0, 0.0)]
    for point in [*points[1:-1], (1.0, 0.0)]:
        if point != corners[-1]:
            corners.append(point)
    curve = Drawn(tuple(corners))
    bends = len(curve.points(1, _DETAIL))
    if bends > MAX_BENDS:
        raise QuasitileError(
            f"{what} is too intricate: it needs {bends} points to be drawn to a thousandth of its "
            f"side, and the limit is {MAX_BENDS}",
            "smooth it",
        )
    return curve


def _meeting(line: Floats, other: Floats) -> Floats | None:
    """Return a point (2,) at which two lines (points, 2) cross or touch, or None.

    A point at which one of their segments ends and another starts does not count.
    """
    if (line.min(axis=0) > other.max(axis=0)).any() or (other.min(axis=0) > line.max(axis=0)).any():
        return None
    ahead, others = np.diff(line, axis=0), np.diff(other, axis=0)
    apart = other[:-1] - line[:-1, None]
    turns = cross(ahead[:, None], others)
    is_parallel = np.abs(turns) < _TOUCHING**2
    turns[is_parallel] = np.inf
    # These are how far along each of the two segments their lines meet.
    shares = cross(apart, others) / turns
    other_shares = cross(apart, ahead[:, None]) / turns
    meets = (np.abs(shares - 0.5) < 0.5 + _TOUCHING) & (
        np.abs(other_shares - 0.5) < 0.5 + _TOUCHING
    )
    follows = (line[1:, None] == other[:-1]).all(axis=2) | (line[:-1, None] == other[1:]).all(
        axis=2
    )
    if line is other:
        follows = np.abs(np.subtract.outer(np.arange(len(ahead)), np.arange(len(ahead)))) == 1
    found = np.argwhere(meets & ~is_parallel & ~follows)
    if not len(found):
        return None
    segment, partner = found[0]
    return np.asarray(line[segment] + shares[segment, partner] * ahead[segment])


def _check_outline(tile: Prototile, sides: OwnSides) -> None:
    """Raise if the curves make the tile's outline run into itself."""
    lines = [notched_side(tile, side, sides, _DETAIL / 10) for side in range(len(tile.sides))]
    for line, following in zip(lines, [*lines[1:], lines[0]], strict=True):
        line[-1] = following[0]  # Each corner was worked out twice, with other rounding.
    ring = np.vstack([line[:-1] for line in lines])
    meetings = (_meeting(*pair) for pair in combinations_with_replacement(lines, 2))
    place = next((point for point in meetings if point is not None), None)
    if place is None and area(ring) <= 0:
        place = tile.centre
    if place is not None:
        fault = SideFault(
            f"The curves make the {tile.name} tile cross itself", [ring], place, arrows_on(tile)
        )
        raise BadSides(sides, fault, "make them shallower, above all near a sharp corner")


def sides_from(definition: object, source: Path | None = None) -> OwnSides:
    """Return the curves in a parsed ``quasitile-sides`` file."""
    check_format("a file of curves", definition, FORMAT, VERSION)
    needed = ["format", "version", "tiling", "curves"]
    fields = checked_fields("The file", definition, needed, others=["comment"])
    name = check_type('"tiling"', fields["tiling"], str, "a family's name")
    if name not in _FAMILIES:
        raise QuasitileError(
            f"The tiling {shown(name)} cannot have curves", f"choose {listed(_FAMILIES)}"
        )
    family = get_family(name)
    arrows = sorted(arrow.name for arrow in arrows_of(family))
    curves = checked_fields('"curves"', fields["curves"], needed=arrows, others=[])
    sides = OwnSides(name, tuple((each, _curve(each, curves[each])) for each in arrows), source)
    for tile in family.prototiles:
        _check_outline(tile, sides)
    return sides


def definition_of_sides(sides: OwnSides) -> dict[str, Any]:
    """Return the JSON of a file that holds these curves."""
    curves = {name: [list(point) for point in curve.corners] for name, curve in sides.curves}
    return {"format": FORMAT, "version": VERSION, "tiling": sides.tiling, "curves": curves}


def read_sides(path: str | PathLike[str]) -> OwnSides:
    """Return the curves in a ``quasitile-sides`` file, to give as the option ``notch``."""
    path = path_of("path", path)
    fields = read_fields(path, MAX_BYTES)
    try:
        return sides_from(fields, path)
    except BadSides:
        raise  # It names its file when it is drawn.
    except QuasitileError:
        with about_file(path):
            raise
