"""A tile's outline, with each side following the curve of its arrow. Lengths are in edges.

A shape of side is either a name from the ``catalogue``, or the user's own curves.
"""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ....core.basics.arrays import Floats, heading, rotated
from ....core.basics.errors import Mention, Phrase, QuasitileError, listed
from ....core.families import get_family
from ....core.model.family import Arrow, Family, Prototile
from .catalogue import CATALOGUE
from .curves import Classic, Curve, Deep, Drawn, Jigsaw

NOTCHES = ("deep", "classic", "wave", "knob")
"""The names that a user can choose. The only other shape is ``jigsaw``."""
_FOR_EVERY_FAMILY = ("deep", "classic")
"""A family that has no deep shape gets its classic one instead."""


@dataclass(frozen=True)
class OwnSides:
    """The user's own curves for one family."""

    tiling: str
    curves: tuple[tuple[str, Drawn], ...]
    """Each arrow's name, with its curve."""
    source: Path | None = field(default=None, compare=False)
    """The file that they were read from, if any."""

    def __repr__(self) -> str:
        return f"<own curves for {self.tiling}>"


SideShape = str | OwnSides


def arrows_of(family: Family) -> list[Arrow]:
    return list(dict.fromkeys(side.arrow for tile in family.prototiles for side in tile.sides))


def _described_by(arrow: Arrow) -> dict[str, Curve]:
    """Return the curves that an arrow describes by itself, as it may in a program's own family."""
    curves: dict[str, Curve] = {"classic": Classic(arrow.heads, arrow.notch)}
    if arrow.deep:
        curves["deep"] = Deep(arrow.heads, arrow.deep)
    if arrow.jigsaw:
        curves["jigsaw"] = Jigsaw(arrow.jigsaw)
    return curves


def _own_curve(arrow: Arrow, notch: SideShape) -> Curve | None:
    if isinstance(notch, OwnSides):
        return dict(notch.curves).get(arrow.name)
    if arrow.name in CATALOGUE["classic"]:
        return CATALOGUE[notch].get(arrow.name)
    return _described_by(arrow).get(notch)


def curve_of(arrow: Arrow, notch: SideShape) -> Curve:
    """Return the arrow's curve in this shape, or its classic one if it has none in that."""
    return _own_curve(arrow, notch) or curve_of(arrow, "classic")


def has_shape(family: Family, notch: SideShape) -> bool:
    """Return whether this shape has a curve for each of the family's arrows."""
    return family.has_notches and all(_own_curve(arrow, notch) for arrow in arrows_of(family))


def shapes_of(family: Family) -> list[str]:
    """Return the names of the shapes that a user can choose for this family."""
    return [notch for notch in NOTCHES if has_shape(family, notch)]


def is_a_choice(family: Family, notch: SideShape) -> bool:
    """Return whether naming this shape matters. A spectre's deep and classic sides are the same."""
    return family.has_arrows or notch not in _FOR_EVERY_FAMILY


def check_shape(family: Family, notch: SideShape) -> None:
    """Raise if the family cannot have this shape of side."""
    if notch in _FOR_EVERY_FAMILY or has_shape(family, notch):
        return
    if isinstance(notch, OwnSides):
        raise QuasitileError(
            f"Your curves are for {get_family(notch.tiling).title}, not for {family.title}",
            Phrase("use {tiling}", tiling=notch.tiling),
            "draw curves for these tiles",
        )
    if family.has_notches:
        raise QuasitileError(
            Phrase("{} cannot have {}", family.title, Mention("notch", notch)),
            f"choose {listed(shapes_of(family))}",
        )


def grip_of(family: Family, notch: SideShape) -> float:
    """Return the least grip of the family's knobs, or 0 if its pieces do not interlock."""
    return min(curve_of(arrow, notch).grip for arrow in arrows_of(family))


def name_of(notch: SideShape | None) -> str | None:
    """Return the word by which a job's record names the shape."""
    return "own" if isinstance(notch, OwnSides) else notch


def sides_in_words(family: Family, notch: SideShape | None) -> str:
    """Return the shape that the sides really get, such as ``deep notches``. None is plain."""
    if notch is None:
        return "plain sides (no notches)"
    if isinstance(notch, OwnSides):
        return "your own curves"
    if not is_a_choice(family, notch):
        return "curved sides"
    return f"{notch if has_shape(family, notch) else 'classic'} notches"


def profile(arrow: Arrow, length: float, notch: SideShape, tolerance: float) -> Floats:
    """Return (points, 2): the curve from the tail at the origin to the head at (length, 0).

    No chord strays further than ``tolerance`` from the true curve.
    """
    return curve_of(arrow, notch).points(length, tolerance)


def notched_side(tile: Prototile, side: int, notch: SideShape, tolerance: float) -> Floats:
    """Return a side's curve in the tile's frame, running counter-clockwise."""
    tail, head = tile.arrow_ends(side)
    length = np.hypot(*(head - tail))
    angle = heading(head - tail)
    curve = tail + rotated(profile(tile.sides[side].arrow, length, notch, tolerance), angle)
    return curve if tile.sides[side].along else curve[::-1]


def notched_outline(tile: Prototile, notch: SideShape, tolerance: float) -> Floats:
    """Return the whole tile, from corner 0. Neighbours share their curves exactly."""
    return np.vstack(
        [notched_side(tile, side, notch, tolerance)[:-1] for side in range(len(tile.sides))]
    )
