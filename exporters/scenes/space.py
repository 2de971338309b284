"""A tiling of space: solid, exploded, cut open, or as balls and sticks. Lengths are in edges."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Floats, Ints
from ...core.methods.lattice.space import window_faces
from ...core.model.cells import EDGES, FACES
from ...core.model.tiling import Tiling
from ..appearance.palette import GLASS, INK, MARK, kind_colours
from ..geometry.scatter import randoms
from ..meshes.cells import cell_faces, shrunk_cells
from .laid_tiles import texture_offsets
from .polygon_mesh import Attributes, PolygonMesh, concatenated
from .shapes import balls, outlined, plates, rods
from .tiles import SceneStyle, tile_colours

MAX_CELLS = 300_000
MAX_STICKS = 30_000
"""The most cells that are drawn as balls and sticks, or beside their window."""

# Whole layers of vertices lie in the planes that people choose, so a plane is moved by this much.
_HAIR = 1e-5


@dataclass(frozen=True)
class CuttingPlane:
    """A cutting plane. What lies beyond it, along its normal, is cut away."""

    direction: tuple[float, float, float]
    """The normal, of any length. All zeros mean z."""
    offset: float
    """The plane's signed distance from the origin, along the normal."""

    @property
    def frame(self) -> Floats:
        """(3, 3): right-handed unit rows, two in the plane and then the normal."""
        normal = np.array(self.direction if any(self.direction) else (0, 0, 1), dtype=float)
        normal /= np.linalg.norm(normal)
        first = np.cross(np.eye(3)[np.abs(normal).argmin()], normal)
        first /= np.linalg.norm(first)
        return np.array([first, np.cross(normal, first), normal])

    def heights(self, points: Floats) -> Floats:
        """Return the signed distance of points (..., 3): negative on the side that is kept."""
        return np.asarray(points @ self.frame[2] - self.offset - _HAIR)


class _CellFaces(NamedTuple):
    """The faces of some cells. The first three fields are as in ``PolygonMesh``."""

    vertices: Floats
    corners: Ints
    sizes: Ints
    owners: Ints
    """(faces,): the index of the cell that each belongs to."""


def _slots_round_faces() -> list[list[int]]:
    """Return the slots (6, 8) round each face: in turn a corner, and the point on the next edge."""
    slot_on = {frozenset(edge): slot for slot, edge in enumerate(EDGES.tolist(), 8)}
    rings = []
    for face in FACES.tolist():
        ring = []
        for corner, following in pairwise([*face, face[0]]):
            ring += [corner, slot_on[frozenset((corner, following))]]
        rings.append(ring)
    return rings


def _sliced(cells: Floats, plane: CuttingPlane) -> _CellFaces:
    """Cut cells (cells, 8, 3), all of which the plane crosses, and close each with a new face.

    So that all cells can be cut at once, each gets twenty slots for a vertex: its 8 corners, then a
    point on each of its 12 edges. Every face lists all the slots that it might use, and the empty
    ones are dropped at the end.
    """
    heights = plane.heights(cells)
    low, high = heights[:, EDGES[:, 0]], heights[:, EDGES[:, 1]]
    crossed = (low < 0) != (high < 0)
    shares = (low / np.where(crossed, low - high, 1))[..., None]
    points = np.concatenate(
        [cells, cells[:, EDGES[:, 0]] * (1 - shares) + cells[:, EDGES[:, 1]] * shares], axis=1
    )
    present = np.hstack([heights < 0, crossed])
    sides = _slots_round_faces()
    # The cut face has the points on the edges, in order round their mean. There are at most six,
    # and they sort first, so the first eight slots hold them all and match the other faces.
    middles = (points[:, 8:] * crossed[..., None]).sum(axis=1) / crossed.sum(axis=1, keepdims=True)
    x, y = np.moveaxis((points[:, 8:] - middles[:, None]) @ plane.frame[:2].T, -1, 0)
    cap = 8 + np.argsort(np.where(crossed, np.arctan2(y, x), np.inf), axis=1)[:, None, :8]
    rings = np.concatenate([np.broadcast_to(sides, (len(cells), 6, 8)), cap], axis=1)
    rings = rings + 20 * np.arange(len(cells))[:, None, None]
    kept = present.ravel()[rings]
    cell, face = np.nonzero(kept.any(axis=2))
    return _CellFaces(
        vertices=points[present],
        corners=(np.cumsum(present) - 1)[rings[kept]],
        sizes=kept.sum(axis=2)[cell, face],
        owners=cell,
    )


def _uvs(points: Floats, sizes: Ints, random: Floats) -> Floats:
    """Return UVs for the corners (corners, 3) of convex faces, each laid flat by its first side."""
    starts = np.cumsum(sizes) - sizes
    along, other = points[starts + 1] - points[starts], points[starts + 2] - points[starts]
    frames = np.stack([along, np.cross(np.cross(along, other), along)], axis=1)
    frames /= np.maximum(np.linalg.norm(frames, axis=2, keepdims=True), 1e-30)
    faces = np.repeat(np.arange(len(sizes)), sizes)
    flat = np.einsum("cij,cj->ci", frames[faces], points - points[starts][faces])
    return np.asarray(flat + texture_offsets(random)[faces], np.float32)


def solid_cells(
    tiling: Tiling, style: SceneStyle, explode: float, plane: CuttingPlane | None
) -> PolygonMesh:
    """Make a closed solid of each cell, less whatever the plane cuts away.

    ``explode`` first moves each cell out by that share of its distance from the origin. Faces have
    the attributes ``kind``, ``orientation``, ``tile``, ``centre`` and ``random``.
    """
    cells = shrunk_cells(tiling, style.gap)
    painted = tile_colours(tiling, style)
    cells += explode * cells.mean(axis=1, keepdims=True)
    below = (plane.heights(cells) < 0).sum(axis=1) if plane else np.full(len(cells), 8)
    whole = np.flatnonzero(below == 8)
    crossed = np.flatnonzero((below > 0) & (below < 8))
    pieces = [
        _CellFaces(
            vertices=cells[whole].reshape(-1, 3),
            corners=cell_faces(len(whole)).ravel(),
            sizes=np.full(6 * len(whole), 4),
            owners=np.repeat(whole, 6),
        )
    ]
    if plane and len(crossed):
        sliced = _sliced(cells[crossed], plane)
        pieces.append(sliced._replace(owners=crossed[sliced.owners]))
    centres = cells.mean(axis=1)
    random = randoms(tiling.centres)
    parts = []
    for vertices, corners, sizes, owners in pieces:
        attributes: Attributes = {
            "kind": tiling.kinds[owners],
            "orientation": tiling.orientations[owners],
            "tile": owners,
            "centre": centres[owners],
            "random": random[owners],
        }
        parts.append(
            PolygonMesh(
                vertices=vertices,
                corners=corners,
                sizes=sizes,
                paint=painted.groups[owners].astype(np.int32),
                colours=painted.colours,
                attributes=attributes,
                uvs=_uvs(vertices[corners], sizes, random[owners]),
            )
        )
    return concatenated(parts)


def balls_and_sticks(tiling: Tiling, plane: CuttingPlane | None) -> PolygonMesh:
    """Put a ball at each vertex that the plane keeps, joined by sticks coloured by direction."""
    shown = plane.heights(tiling.vertices) < 0 if plane else np.ones(len(tiling.vertices), bool)
    edges = tiling.edges[np.all(shown[tiling.edges], axis=1)]
    directions = np.abs(tiling.coords[edges[:, 1]] - tiling.coords[edges[:, 0]]).argmax(axis=1)
    colours = enumerate(kind_colours(len(tiling.basis)))
    sticks = [rods(tiling.vertices[edges[directions == k]], 0.035, colour) for k, colour in colours]
    return concatenated([balls(tiling.vertices[shown], 0.11, MARK), *sticks])


def plane_outline(plane: CuttingPlane, size: float) -> PolygonMesh:
    """Show the plane as a square of rods, with sides of twice ``size``."""
    corners = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    square = corners * size + (0, 0, plane.offset)
    return outlined((square @ plane.frame)[None], size / 250, INK)


def window_parts(tiling: Tiling, size: float) -> dict[str, PolygonMesh]:
    """Show the window and every vertex's image, to the right of a patch of radius ``size``."""
    faces = window_faces(tiling.family)
    points = tiling.internal
    radius = float(np.clip(0.25 / len(points) ** (1 / 3), 0.005, 0.05))
    parts = {
        "window": concatenated([plates(faces, GLASS), outlined(faces, 0.012, INK)]),
        "points": balls(points, radius, kind_colours(1)[0]),
    }
    scale = 0.8 * size / float(np.linalg.norm(faces, axis=2).max())
    return {name: part.placed(scale, (2 * size, 0, 0)) for name, part in parts.items()}
