"""The arcs and arrows of a prototile, as lines in its own frame. Lengths are in edges."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints, polar, rotated
from ...core.errors import Phrase, QuasitileError
from ...core.family import Family, Prototile
from ...core.tiling import Tiling
from .notches import profile

MARKS = ("arcs", "arrows", "none")
LEAST_MARK = 0.8
"""In millimetres: the narrowest raised mark, or ridge between grooves."""


@dataclass(frozen=True, eq=False)
class Stroke:
    """An arc as an open line."""

    points: Floats
    """(points, 2), counter-clockwise about the arc's corner."""
    heads: int
    """How many the arrow has on the side where it starts. This tells the sets of arcs apart."""


def check_marks(family: Family, marks: str, notched: bool = False) -> None:
    """Raise unless the family has these marks, and has notches if they are wanted."""
    if notched and not family.has_notches:
        raise QuasitileError(
            f"{family.title} have no rules to notch", Phrase("leave out {notched}")
        )
    if marks not in (offered := marks_of(family)):
        raise QuasitileError(
            f"{family.title} have no {marks}", Phrase("use {marks}", marks=offered[0])
        )


def marks_of(family: Family) -> list[str]:
    """The marks that a family has, best first."""
    has = (family.has_arcs, family.has_arrows, True)
    return [marks for marks, offered in zip(MARKS, has, strict=True) if offered]


def arcs(tile: Prototile, notched: bool = False, points: int = 17) -> list[Stroke]:
    """Sample each of the tile's arcs at so many points.

    On a notched tile an arc runs past the sides, and the caller must cut it off at the outline.
    """
    strokes = []
    for arc in tile.arcs:
        before, centre, after = np.roll(tile.outline, 1 - arc.corner, axis=0)[:3]
        start, end = (np.arctan2(*(corner - centre)[::-1]) for corner in (after, before))
        side, radius, extra = tile.sides[arc.corner], arc.radius, 0.0
        if notched:
            # Neighbours curve differently, so all arcs pass through one point of the notch.
            length = float(np.linalg.norm(after - centre))
            curve = profile(side.arrow, length, 1e-4)
            swing = abs(np.interp(radius if side.along else length - radius, *curve.T))
            radius, extra = np.hypot(radius, swing), (swing + 0.06) / radius
        angles = start + np.linspace(-extra, (end - start) % (2 * np.pi) + extra, points)
        strokes.append(Stroke(centre + radius * polar(angles), side.arrow.heads))
    return strokes


def arrowheads(tile: Prototile, index: int, size: float, inset: float = 0.0) -> Floats:
    """Return (heads, 3, 2): the chevrons of the arrow at the middle of side ``index``.

    Each is ``size`` wide, with its tip as its middle point, and lies ``inset`` inside the tile.
    """
    side, (tail, head) = tile.sides[index], tile.arrow_ends(index)
    shifts = np.arange(side.arrow.heads) - (side.arrow.heads - 1) / 2
    chevron = np.array([(-0.5, 0.5), (0.4, 0), (-0.5, -0.5)])
    points = size * (chevron + shifts[:, None, None] * (0.9, 0))
    points[..., 1] += inset if side.along else -inset
    return rotated(points, np.arctan2(*(head - tail)[::-1])) + (tail + head) / 2


def mark_lines(tile: Prototile, marks: str, notched: bool, edge: float) -> list[Floats]:
    """Return open lines (points, 2) to engrave, in millimetres. They still need clipping."""
    if marks == "arrows":
        heads = [
            arrowheads(tile, k, 0.09, 0.15 if notched else 0.09) for k in range(len(tile.sides))
        ]
        return list(np.concatenate(heads) * edge)
    return [stroke.points * edge for stroke in arcs(tile, notched, 49) if marks == "arcs"]


def on_tiles(points: Floats, tiling: Tiling, chosen: Bools | Ints, edge: float = 1.0) -> Floats:
    """Copy points (..., 2) from a prototile's frame onto the chosen tiles, as (tiles, ..., 2).

    ``chosen`` is a mask or indices. ``edge`` scales only the tiles' positions, so the points must
    already be in the unit of the result.
    """
    spread = (slice(None),) + (None,) * (points.ndim - 1)
    anchors = tiling.vertices[tiling.tiles[chosen, 0]] * edge
    copies: Floats = rotated(points[None], tiling.angles[chosen][spread]) + anchors[spread]
    return copies
