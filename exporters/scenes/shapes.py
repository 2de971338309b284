"""Balls, rods and plates, and a drawing made of them."""

from itertools import product

import numpy as np

from ...core.basics.arrays import Floats, polar
from ..drawings.drawing import Dots, Drawing, Paths
from .polygon_mesh import PolygonMesh, concatenated, copies, turns

# With so many balls or rods, each is small on the screen and gets fewer faces.
_MANY = 2000
_VERY_MANY = 20_000


def _in_space(points: Floats) -> Floats:
    """Give points (..., 2) a z of 0. Points (..., 3) stay as they are."""
    return np.pad(points.astype(float), [(0, 0)] * (points.ndim - 1) + [(0, 3 - points.shape[-1])])


def tube(first: int, rings: int, size: int) -> list[list[int]]:
    """Return the quads, facing out, that join each ring of vertices to the next.

    The rings have ``size`` vertices each, numbered on from ``first``. They run counter-clockwise
    seen from above, and the lowest comes first.
    """
    quads = []
    for ring, corner in product(range(rings - 1), range(size)):
        here = first + size * ring + corner
        following = first + size * ring + (corner + 1) % size
        quads.append([here, following, following + size, here + size])
    return quads


def _revolved(radii: Floats, heights: Floats, size: int) -> PolygonMesh:
    """Make a closed solid about z, with a ring of ``size`` vertices at each radius and height.

    The heights must rise, or the faces will point inwards.
    """
    circle = polar(2 * np.pi * np.arange(size) / size)
    rings = [
        np.column_stack([r * circle, np.full(size, z)]) for r, z in zip(radii, heights, strict=True)
    ]
    bottom = list(reversed(range(size)))
    top = list(range(size * (len(rings) - 1), size * len(rings)))
    return PolygonMesh.of(np.concatenate(rings), [*tube(0, len(rings), size), bottom, top])


def balls(centres: Floats, radius: float, colour: str) -> PolygonMesh:
    """Put a ball at each centre (balls, 2 or 3). The more there are, the fewer faces each has."""
    if len(centres) < _MANY:
        size = 12
    elif len(centres) < _VERY_MANY:
        size = 6
    else:
        size = 3
    latitudes = np.pi * ((np.arange(size // 2 + 1) + 0.5) / (size // 2 + 1) - 0.5)
    ball = _revolved(radius * np.cos(latitudes), radius * np.sin(latitudes), size)
    return copies(ball, turns(np.zeros(len(centres)), centres)).painted(colour)


def rods(segments: Floats, radius: float, colour: str) -> PolygonMesh:
    """Put a closed rod along each segment (rods, 2, 2 or 3), skipping those of no length."""
    segments = _in_space(segments)
    segments = segments[np.any(segments[:, 0] != segments[:, 1], axis=1)]
    axes = segments[:, 1] - segments[:, 0]
    # The coordinate axis in which a rod extends least cannot be parallel to it.
    side = np.cross(axes, np.eye(3)[np.abs(axes).argmin(axis=1)])
    frame = np.stack([side, np.cross(axes, side)], axis=1)
    frame *= radius / np.linalg.norm(frame, axis=2, keepdims=True)
    matrices = np.concatenate([frame, axes[:, None], segments[:, :1]], axis=1)
    rod = _revolved(np.ones(2), np.arange(2.0), 8 if len(segments) < _VERY_MANY else 4)
    return copies(rod, matrices).painted(colour)


def plates(polygons: Floats, colour: str) -> PolygonMesh:
    """Make one flat face of each polygon (plates, corners, 2 or 3)."""
    count, size = polygons.shape[:2]
    return PolygonMesh(
        vertices=_in_space(polygons).reshape(-1, 3),
        corners=np.arange(count * size, dtype=np.int32),
        sizes=np.full(count, size, np.int32),
        paint=np.zeros(count, np.int32),
        colours=(colour,),
    )


def discs(centres: Floats, radius: float, colour: str) -> PolygonMesh:
    """Put a flat disc at each centre (discs, 3)."""
    size = 12 if len(centres) < _VERY_MANY else 6
    circle = _in_space(radius * polar(2 * np.pi * np.arange(size) / size))
    return plates(centres[:, None] + circle, colour)


def outlined(polygons: Floats, radius: float, colour: str) -> PolygonMesh:
    """Put a rod along each side of the polygons (polygons, corners, 2 or 3)."""
    sides = np.stack([polygons, np.roll(polygons, -1, axis=1)], axis=2)
    return rods(sides.reshape(-1, 2, polygons.shape[-1]), radius, colour)


def _path_meshes(item: Paths, height: float) -> list[PolygonMesh]:
    """Return plates at this height for filled paths, or else rods along their lines."""
    parts = []
    for batch in item.batches():
        if item.fill:
            # Outlined plates are a little smaller, so that neighbours stay apart without a line.
            middles = batch.mean(axis=1, keepdims=True)
            shrunk = middles + (batch - middles) * (0.96 if item.stroke else 1)
            parts.append(plates(shrunk, item.fill).placed(1, (0, 0, height)))
        elif item.stroke:
            sides = np.stack([batch[:, :-1], batch[:, 1:]], axis=2).reshape(-1, 2, 2)
            parts.append(rods(sides, max(item.width / 2, 0.01), item.stroke))
    return parts


def layers(drawing: Drawing) -> dict[str, PolygonMesh]:
    """Make a mesh of each layer of a drawing, in the drawing's units, about z = 0.

    Dots become balls, lines rods, and fills plates just beneath them, with later fills a little
    higher. Labels are left out.
    """
    found: dict[str, list[PolygonMesh]] = {}
    for number, item in enumerate(drawing.items):
        parts = found.setdefault(item.layer, [])
        if isinstance(item, Dots):
            parts.append(balls(item.centres, item.radius, item.colour))
        elif isinstance(item, Paths):
            parts += _path_meshes(item, height=0.002 * number - 0.05)
    return {layer: concatenated(parts) for layer, parts in found.items() if parts}
