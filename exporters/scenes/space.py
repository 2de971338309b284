"""A tiling of space: solid, exploded, cut open, or as balls and sticks. Lengths are in edges."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.cells import EDGES, FACES
from ...core.methods.space import window_faces
from ...core.tiling import Tiling
from ..appearance.palette import GLASS, INK, MARK, kind_colours
from ..meshes.cells import cell_faces, shrunk_cells
from .polygon_mesh import PolygonMesh, concatenated
from .shapes import balls, outlined, plates, rods
from .tiles import SceneStyle, tile_colours

MAX_CELLS = 300_000
MAX_STICKS = 30_000
"""Cells, when drawn as balls and sticks or beside their window."""


@dataclass(frozen=True)
class Plane:
    """What lies beyond it, along its normal, is cut away."""

    direction: tuple[float, float, float]
    offset: float

    @property
    def frame(self) -> Floats:
        """Rows: two axes in the plane, and the unit normal. Right-handed."""
        normal = np.array(self.direction if any(self.direction) else (0, 0, 1), dtype=float)
        normal /= np.linalg.norm(normal)
        first = np.cross(np.eye(3)[np.abs(normal).argmin()], normal)
        first /= np.linalg.norm(first)
        return np.array([first, np.cross(normal, first), normal])

    def heights(self, points: Floats) -> Floats:
        # A hair off, since whole layers of vertices lie in the planes that people choose.
        return np.asarray(points @ self.frame[2] - self.offset - 1e-5)


def _sliced(cells: Floats, plane: Plane) -> tuple[Floats, Ints, Ints, Ints]:
    """What is left of cells that the plane crosses: vertices, corners, sizes, and each face's cell.

    A cell has twenty places for a vertex: its corners, then a point on each edge.
    """
    heights = plane.heights(cells)
    low, high = heights[:, EDGES[:, 0]], heights[:, EDGES[:, 1]]
    crossed = (low < 0) != (high < 0)
    shares = (low / np.where(crossed, low - high, 1))[..., None]
    points = np.concatenate(
        [cells, cells[:, EDGES[:, 0]] * (1 - shares) + cells[:, EDGES[:, 1]] * shares], axis=1
    )
    present = np.hstack([heights < 0, crossed])
    number = {frozenset(edge): 8 + k for k, edge in enumerate(EDGES.tolist())}
    sides = [
        [k for a, b in zip(f, [*f[1:], f[0]], strict=True) for k in (a, number[frozenset((a, b))])]
        for f in FACES.tolist()
    ]
    # The cut face has the points on the edges, in order round their mean.
    middles = (points[:, 8:] * crossed[..., None]).sum(axis=1) / crossed.sum(axis=1, keepdims=True)
    x, y = np.moveaxis((points[:, 8:] - middles[:, None]) @ plane.frame[:2].T, -1, 0)
    cap = 8 + np.argsort(np.where(crossed, np.arctan2(y, x), np.inf), axis=1)[:, None, :8]
    rings = np.concatenate([np.broadcast_to(sides, (len(cells), 6, 8)), cap], axis=1)
    rings = rings + 20 * np.arange(len(cells))[:, None, None]
    kept = present.ravel()[rings]
    cell, face = np.nonzero(kept.any(axis=2))
    return (
        points[present],
        (np.cumsum(present) - 1)[rings[kept]],
        kept.sum(axis=2)[cell, face],
        cell,
    )


def solid_cells(
    tiling: Tiling, style: SceneStyle, explode: float, plane: Plane | None
) -> PolygonMesh:
    """``explode`` moves each cell out by that share of its distance from the middle."""
    cells, painted = shrunk_cells(tiling, style.gap), tile_colours(tiling, style)
    cells += explode * cells.mean(axis=1, keepdims=True)
    below = (plane.heights(cells) < 0).sum(axis=1) if plane else np.full(len(cells), 8)
    whole, crossed = np.flatnonzero(below == 8), np.flatnonzero((below > 0) & (below < 8))
    pieces = [
        (
            cells[whole].reshape(-1, 3),
            cell_faces(len(whole)).ravel(),
            np.full(6 * len(whole), 4),
            np.repeat(whole, 6),
        )
    ]
    if plane and len(crossed):
        vertices, corners, sizes, owners = _sliced(cells[crossed], plane)
        pieces.append((vertices, corners, sizes, crossed[owners]))
    parts = []
    for vertices, corners, sizes, owners in pieces:
        facts = {
            "kind": tiling.kinds[owners],
            "orientation": tiling.orientations[owners],
            "tile": owners,
        }
        parts.append(
            PolygonMesh(
                vertices,
                corners,
                sizes,
                painted.groups[owners].astype(np.int32),
                painted.colours,
                facts,
            )
        )
    return concatenated(parts)


def balls_and_sticks(tiling: Tiling, plane: Plane | None) -> PolygonMesh:
    """Sticks are coloured by their direction."""
    shown = plane.heights(tiling.vertices) < 0 if plane else np.ones(len(tiling.vertices), bool)
    edges = tiling.edges[np.all(shown[tiling.edges], axis=1)]
    directions = np.abs(tiling.coords[edges[:, 1]] - tiling.coords[edges[:, 0]]).argmax(axis=1)
    colours = enumerate(kind_colours(len(tiling.basis)))
    sticks = [rods(tiling.vertices[edges[directions == k]], 0.035, colour) for k, colour in colours]
    return concatenated([balls(tiling.vertices[shown], 0.11, MARK), *sticks])


def plane_outline(plane: Plane, size: float) -> PolygonMesh:
    square = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]) * size + (
        0,
        0,
        plane.offset,
    )
    return outlined((square @ plane.frame)[None], size / 250, INK)


def window_parts(tiling: Tiling, size: float) -> dict[str, PolygonMesh]:
    """The window with every vertex's image in it, to the right of a patch of this radius."""
    faces, points = window_faces(tiling.family), tiling.internal
    radius = float(np.clip(0.25 / len(points) ** (1 / 3), 0.005, 0.05))
    parts = {
        "window": concatenated([plates(faces, GLASS), outlined(faces, 0.012, INK)]),
        "points": balls(points, radius, kind_colours(1)[0]),
    }
    scale = 0.8 * size / float(np.linalg.norm(faces, axis=2).max())
    return {name: part.placed(scale, (2 * size, 0, 0)) for name, part in parts.items()}
