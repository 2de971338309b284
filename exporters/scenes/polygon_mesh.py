"""Polygon meshes as flat arrays, the form in which Blender takes them, and copies of one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.basics.arrays import Bools, Floats, Ints, blocks, cross, runs
from ...core.exact.keys import edge_keys, group

Attributes = dict[str, NDArray[Any]]
"""Named arrays (items,) or (items, 3). The one named ``centre`` holds points, and moves along."""

_BLOCK = 20_000  # about how many vertices ``copies`` works on at once


class MeshEdges(NamedTuple):
    """A mesh's edges. Given these, Blender need not work them out from the faces."""

    ends: Ints
    """(edges, 2): vertex indices, with each edge once."""
    leaving: Ints
    """(corners,): the edge from each corner to the next one of its face."""


@dataclass(frozen=True, eq=False)
class PolygonMesh:
    """Coloured faces of any number of corners, counter-clockwise seen from outside."""

    vertices: Floats
    """(vertices, 3)."""
    corners: Ints
    """(corners,): the vertex indices of all faces, end to end."""
    sizes: Ints
    """(faces,): how many corners each has."""
    paint: Ints
    """(faces,): indices into ``colours``."""
    colours: tuple[str, ...] = ()
    """``#rrggbb``, or ``#rrggbbaa`` to see through."""
    attributes: Attributes = field(default_factory=dict)
    """These have a value for each face, such as the kind of tile that it belongs to."""
    edges: MeshEdges | None = None
    """None if they are not known."""
    uvs: Floats | None = None
    """(corners, 2): texture coordinates, in the same unit as the vertices."""

    @classmethod
    def of(
        cls, vertices: Floats, faces: Sequence[Sequence[int]], paint: Sequence[int] | None = None
    ) -> PolygonMesh:
        """Build a mesh and its edges from lists of vertex indices. It loops, so keep it small."""
        numbers: dict[tuple[int, ...], int] = {}
        leaving = [
            numbers.setdefault(tuple(sorted(side)), len(numbers))
            for face in faces
            for side in zip(face, [*face[1:], face[0]], strict=True)
        ]
        ends = np.array(list(numbers), np.int32).reshape(-1, 2)
        return cls(
            vertices=np.asarray(vertices, dtype=float).reshape(-1, 3),
            corners=np.array([vertex for face in faces for vertex in face], np.int32),
            sizes=np.array([len(face) for face in faces], np.int32),
            paint=np.array(paint or [0] * len(faces), np.int32),
            edges=MeshEdges(ends, np.array(leaving, np.int32)),
        )

    def placed(
        self, scale: float, offset: Floats | tuple[float, float, float] = (0, 0, 0)
    ) -> PolygonMesh:
        """Scale about the origin, then move."""
        return self.transformed(np.vstack([scale * np.eye(3), offset]), scale)

    def transformed(self, matrix: Floats, texture: float = 1) -> PolygonMesh:
        """Apply a matrix (4, 3) to the rows (x, y, z, 1), and scale the UVs by ``texture``."""
        mesh = replace(
            self,
            vertices=mapped(self.vertices, matrix),
            attributes=with_centres_mapped(self.attributes, matrix),
            uvs=self.uvs if self.uvs is None or texture == 1 else self.uvs * np.float32(texture),
        )
        return mesh if np.linalg.det(matrix[:3]) > 0 else mesh.inside_out()

    def inside_out(self) -> PolygonMesh:
        """Reverse every face's corners, as a mirrored mesh needs. The edges are forgotten."""
        # Counting up from minus each face's last index is counting down through the face.
        order = -runs(-np.cumsum(self.sizes) + 1, self.sizes)
        uvs = None if self.uvs is None else self.uvs[order]
        return replace(self, corners=self.corners[order], edges=None, uvs=uvs)

    @property
    def starts(self) -> Ints:
        """(faces,): where each begins in ``corners``."""
        return np.cumsum(self.sizes, dtype=np.int32) - self.sizes

    def areas_from_above(self) -> Floats:
        """Return (faces,): the area of each face's shadow, which is negative if it faces down."""
        points = self.vertices[self.corners, :2].astype(float)
        return np.add.reduceat(cross(points, points[following(self.sizes)]), self.starts) / 2

    def with_edges(self) -> PolygonMesh:
        """Return the mesh with its edges worked out."""
        sides = np.column_stack([self.corners, self.corners[following(self.sizes)]])
        chosen, numbers = group(edge_keys(sides))
        return replace(self, edges=MeshEdges(sides[chosen], numbers))

    def select(self, faces: Bools) -> PolygonMesh:
        """Return the faces in a mask, with only the vertices that they use."""
        kept = np.repeat(faces, self.sizes)
        used, corners = np.unique(self.corners[kept], return_inverse=True)
        return PolygonMesh(
            vertices=self.vertices[used],
            corners=corners,
            sizes=self.sizes[faces],
            paint=self.paint[faces],
            colours=self.colours,
            attributes={name: values[faces] for name, values in self.attributes.items()},
            uvs=None if self.uvs is None else self.uvs[kept],
        )

    def unfolded(self) -> PolygonMesh:
        """Add true-scale UVs, as if each steep face were hinged up level with the top."""
        points = self.vertices[self.corners]
        normals = np.add.reduceat(np.cross(points, points[following(self.sizes)]), self.starts)
        # A point moves out by its drop, times the tangent of half the slope.
        scale = np.linalg.norm(normals, axis=1) + np.abs(normals[:, 2])
        outward = np.repeat(normals[:, :2] / np.maximum(scale, 1e-30)[:, None], self.sizes, axis=0)
        drops = points[:, 2].max() - points[:, 2:]
        return replace(self, uvs=(points[:, :2] + outward * drops).astype(np.float32))

    def painted(self, colour: str) -> PolygonMesh:
        """Replace the colours by this one. Every face's ``paint`` must be 0."""
        return replace(self, colours=(colour,))


def following(sizes: Ints) -> Ints:
    """Return (corners,): the next corner of the same face, for faces of these sizes end to end."""
    ends = np.cumsum(sizes)
    found = np.arange(1, sizes.sum() + 1)
    found[ends - 1] = ends - sizes
    return found


def mapped(points: Floats, matrix: Floats) -> Floats:
    """Apply a matrix (4, 3) to points (n, 3), and keep their precision."""
    found: Floats = points @ matrix[:3].astype(points.dtype)
    return found + matrix[3].astype(points.dtype) if matrix[3].any() else found


def with_centres_mapped(attributes: Attributes, matrix: Floats) -> Attributes:
    return {name: mapped(v, matrix) if name == "centre" else v for name, v in attributes.items()}


EMPTY = PolygonMesh.of(np.zeros((0, 3)), [])


def _repeated(indices: Ints, count: int, stride: int) -> Ints:
    """Repeat the indices ``count`` times as one flat array, adding ``stride`` each time."""
    return (np.arange(count, dtype=np.int32)[:, None] * np.int32(stride) + indices.ravel()).ravel()


def copies(template: PolygonMesh, matrices: Floats) -> PolygonMesh:
    """Return one mesh with a copy of the template for each matrix (copies, 4, 3).

    A matrix acts on rows (x, y, z, 1). The template must know its edges. The faces of each copy
    stay together, in the order of the matrices; attributes and UVs are not repeated.
    """
    count = len(matrices)
    size = len(template.vertices)
    points = np.column_stack([template.vertices, np.ones(size)])
    # One product for a whole block of copies, instead of one for each.
    spread = np.kron(points.T, np.eye(3))
    vertices = np.empty((count, 3 * size), dtype=np.float32)
    for block in blocks(count, max(_BLOCK // max(size, 1), 1)):
        vertices[block] = matrices[block].reshape(-1, 12) @ spread
    assert template.edges is not None
    ends, leaving = template.edges
    return replace(
        template,
        vertices=vertices.reshape(-1, 3),
        corners=_repeated(template.corners, count, size),
        sizes=np.tile(template.sizes, count),
        paint=np.tile(template.paint, count),
        edges=MeshEdges(
            _repeated(ends, count, size).reshape(-1, 2), _repeated(leaving, count, len(ends))
        ),
    )


def turns(angles: Floats, positions: Floats) -> Floats:
    """Return matrices (n, 4, 3) for ``copies`` that turn about z and then move.

    ``angles`` (n,) are counter-clockwise in radians, and ``positions`` are (n, 2) or (n, 3).
    """
    matrices = np.zeros((len(angles), 4, 3))
    matrices[:, 0, 0] = matrices[:, 1, 1] = np.cos(angles)
    matrices[:, 0, 1] = np.sin(angles)
    matrices[:, 1, 0] = -matrices[:, 0, 1]
    matrices[:, 2, 2] = 1
    matrices[:, 3, : positions.shape[1]] = positions
    return matrices


def _renumbered(indices: list[Ints], counts: list[int]) -> Ints:
    """Join each part's indices into its own ``counts`` things, as indices into all the things."""
    firsts = accumulate(counts, initial=0)
    return np.concatenate([own + first for own, first in zip(indices, firsts, strict=False)])


def _joined_paint(parts: Sequence[PolygonMesh]) -> tuple[Ints, tuple[str, ...]]:
    """Return the paint of all the parts' faces, and the colours that it indexes."""
    paints = [part.paint for part in parts]
    if all(part.colours == parts[0].colours for part in parts):
        return np.concatenate(paints), parts[0].colours
    colours = tuple(colour for part in parts for colour in part.colours)
    return _renumbered(paints, [len(part.colours) for part in parts]), colours


def _joined_edges(parts: Sequence[PolygonMesh]) -> MeshEdges | None:
    known = [part.edges for part in parts if part.edges is not None]
    if len(known) < len(parts):
        return None
    ends = [edges.ends for edges in known]
    return MeshEdges(
        ends=_renumbered(ends, [len(part.vertices) for part in parts]),
        leaving=_renumbered([edges.leaving for edges in known], [len(own) for own in ends]),
    )


def concatenated(parts: Sequence[PolygonMesh]) -> PolygonMesh:
    """Join meshes that have the same attributes into one, without merging any vertices.

    If their colours differ, the lists are joined too, and each face keeps its colour. The edges are
    known only if every part knows its own.
    """
    if len(parts) < 2:
        return parts[0] if parts else EMPTY
    vertices = [part.vertices for part in parts]
    paint, colours = _joined_paint(parts)
    uvs = [part.uvs for part in parts if part.uvs is not None]
    return PolygonMesh(
        vertices=np.concatenate(vertices),
        corners=_renumbered([part.corners for part in parts], list(map(len, vertices))),
        sizes=np.concatenate([part.sizes for part in parts]),
        paint=paint,
        colours=colours,
        attributes={
            name: np.concatenate([part.attributes[name] for part in parts])
            for name in parts[0].attributes
        },
        edges=_joined_edges(parts),
        uvs=np.concatenate(uvs) if len(uvs) == len(parts) else None,
    )
