"""The things to cut, and the path of the cutter round each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import shapely
from shapely import Polygon

from ...core.basics.arrays import Floats
from ..geometry.polygons import polygons_in, ring_of


@dataclass(frozen=True, eq=False)
class Blank:
    """A shape to cut, at its finished size. Parts that are alike share one."""

    kind: str
    outline: Polygon
    arcs: Sequence[Floats] = ()
    whole: bool = True


@dataclass(frozen=True, eq=False)
class Part:
    id: str
    blank: Blank
    strokes: Sequence[Floats] = ()
    """The strokes of its engraved label, in the blank's frame."""
    material: str | None = None
    """Parts of different materials never share a sheet."""


@lru_cache(maxsize=8192)
def cutting_path(blank: Blank, kerf: float, sharp: bool = False) -> Polygon:
    """Return the path that runs half a kerf outside the outline, and inside the holes.

    The path round a very sharp tip is cut short, unless ``sharp`` is set.
    """
    if not kerf:
        return blank.outline
    grown = blank.outline.buffer(kerf / 2, join_style="mitre", mitre_limit=100 if sharp else 4)
    return polygons_in(grown)[0]


def cutting_rings(blank: Blank, kerf: float, sharp: bool = False) -> list[Floats]:
    """Return the cutting path as rings (points, 2): the outline, and then each hole."""
    path = cutting_path(blank, kerf, sharp)
    return [ring_of(path), *(shapely.get_coordinates(ring)[:-1] for ring in path.interiors)]
