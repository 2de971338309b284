"""The arcs and arrows of a prototile, as lines in its own frame. Lengths are in edges."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, polar, rotated
from ..core.errors import QuasitileError, check_choice
from ..core.family import Family, Prototile
from ..core.tiling import Tiling
from .notches import profile

MARKS = ("arcs", "arrows", "none")


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Floats
    heads: int
    """Of the arrow that it draws or crosses."""


def check_marks(family: Family, marks: str) -> None:
    check_choice("marks", marks, MARKS)
    if marks not in (offered := marks_of(family)):
        raise QuasitileError(f"{family.title} have no {marks}; use --marks {offered[0]}.")


def marks_of(family: Family) -> list[str]:
    """The marks that a family has, best first."""
    has = (family.has_arcs, family.has_arrows, True)
    return [marks for marks, offered in zip(MARKS, has, strict=True) if offered]


def arcs(tile: Prototile, notched: bool = False, points: int = 17) -> list[Stroke]:
    """Each arc. On a notched tile it runs past the sides, to be cut off at the outline."""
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


def arrowheads(tile: Prototile, size: float, inset: float = 0.0) -> list[Stroke]:
    """A chevron for each head, on the middle of its side or ``inset`` from it."""
    strokes = []
    for index, side in enumerate(tile.sides):
        tail, head = tile.arrow_ends(index)
        ahead = (head - tail) / np.linalg.norm(head - tail)
        left = rotated(ahead, np.pi / 2)
        middle = (tail + head) / 2 + left * inset * (1 if side.along else -1)
        chevron = size * np.array([left - ahead, ahead, -left - ahead]) / 2
        for shift in np.arange(side.arrow.heads) - (side.arrow.heads - 1) / 2:
            strokes.append(Stroke(middle + chevron + shift * size * ahead, side.arrow.heads))
    return strokes


def on_tiles(points: Floats, tiling: Tiling, kind: int, edge: float = 1.0) -> Floats:
    """Points (..., 2) in a prototile's frame, copied onto each such tile: (tiles, ..., 2)."""
    chosen = tiling.kinds == kind
    spread = (slice(None),) + (None,) * (points.ndim - 1)
    anchors = tiling.vertices[tiling.tiles[chosen, 0]] * edge
    copies: Floats = rotated(points[None], tiling.angles[chosen][spread]) + anchors[spread]
    return copies
