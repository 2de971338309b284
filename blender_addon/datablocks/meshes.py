"""Writing surfaces and points into Blender's meshes, a whole array at a time."""

import json
import zlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from bpy.types import Mesh, Object

from ...core.basics.arrays import Floats
from ...exporters.scenes.films import Morph
from ...exporters.scenes.polygon_mesh import Attributes, PolygonMesh, mapped, with_centres_mapped
from ..units import millimetres
from . import attributes, keyframes, stamps
from .attributes import Layer, layer

SIZES = "quasitile_sizes"
"""The property in which a mesh keeps its film's ``Morph.sizes``."""


@dataclass(frozen=True, eq=False)
class Filling:
    """What a mesh is to hold, in Blender's units and before any applied transform."""

    geometry: PolygonMesh
    by_vertex: Attributes = field(default_factory=dict)
    morph: Morph | None = None

    @classmethod
    def scaled(cls, geometry: PolygonMesh, edge: float, morph: Morph | None = None) -> "Filling":
        """Scale geometry that is measured in edges. UVs are in metres at any unit scale."""
        if morph:
            morph = morph._replace(
                poses={name: pose * np.float32(edge) for name, pose in morph.poses.items()}
            )
        edge_in_metres = edge * millimetres() / 1000
        return cls(geometry.transformed(edge * stamps.UNMOVED, edge_in_metres), morph=morph)

    @cached_property
    def layers(self) -> dict[str, Layer]:
        geometry = self.geometry
        by_face = {**geometry.attributes, "material_index": geometry.paint}
        by_face["sharp_face"] = np.ones(len(geometry.sizes), bool)
        by_corner: dict[str, Any] = {".corner_vert": geometry.corners}
        if geometry.uvs is not None:
            by_corner["UVMap"] = geometry.uvs
        domains = {
            "POINT": {"position": geometry.vertices, **self.by_vertex},
            "CORNER": by_corner,
            "FACE": by_face,
        }
        return {
            name: layer(domain, values)
            for domain, each in domains.items()
            for name, values in each.items()
            if len(values)
        }

    @cached_property
    def sums(self) -> dict[str, int]:
        return {name: stamps.checksum(each.values) for name, each in self.layers.items()}

    @property
    def checksum(self) -> int:
        return zlib.crc32(repr([self.sums, self.morph and self.morph.keys]).encode())

    def is_in(self, mesh: Mesh) -> bool:
        """Return whether the mesh was made from this, whatever has been done to it since."""
        stamp = stamps.stamp_of(mesh)
        return stamp is not None and stamp.made == self.checksum


def _set_geometry(mesh: Mesh, filling: Filling) -> None:
    geometry = filling.geometry
    mesh.vertices.add(len(geometry.vertices))
    mesh.loops.add(len(geometry.corners))
    mesh.polygons.add(len(geometry.sizes))
    mesh.polygons.foreach_set("loop_start", geometry.starts.astype(np.int32))
    if geometry.edges is not None:
        mesh.edges.add(len(geometry.edges.ends))
        attributes.write(mesh, ".edge_verts", layer("EDGE", geometry.edges.ends))
        attributes.write(mesh, ".corner_edge", layer("CORNER", geometry.edges.leaving))
    for name, each in filling.layers.items():
        attributes.write(mesh, name, each)
    mesh.update(calc_edges=geometry.edges is None)
    if geometry.uvs is not None and len(geometry.uvs):
        mesh.uv_layers.active = mesh.uv_layers[0]
        mesh.uv_layers[0].active_render = True


def _set_morph(obj: Object, morph: Morph, matrix: Floats) -> None:
    mesh: Any = obj.data
    obj.shape_key_add(name="Basis", from_mix=False)
    names = [name for _, name in morph.keys]
    for name, pose in morph.poses.items():
        key = obj.shape_key_add(name=name, from_mix=False)
        key.points.foreach_set("co", mapped(pose, matrix).ravel())
        # As one pose's weight falls the next one's rises, so together they make 1.
        for index, (frame, shown) in enumerate(morph.keys):
            if name in names[max(index - 1, 0) : index + 2]:
                key.value = float(shown == name)
                key.keyframe_insert("value", frame=frame)
    keyframes.ease(mesh.shape_keys)
    mesh[SIZES] = json.dumps(morph.sizes)


def fill(obj: Object, filling: Filling, matrix: Floats = stamps.UNMOVED) -> None:
    """Replace the geometry and keep the mesh, so that whatever refers to it still does.

    ``matrix`` (4, 3) is the transform that the user has applied to it.
    """
    mesh: Any = obj.data
    if mesh.shape_keys:
        keyframes.clear(mesh.shape_keys)
        obj.shape_key_clear()
    obj.vertex_groups.clear()
    mesh.pop(SIZES, None)
    mesh.clear_geometry()
    placed = filling
    if not np.array_equal(matrix, stamps.UNMOVED):
        placed = replace(
            filling,
            geometry=filling.geometry.transformed(matrix),
            by_vertex=with_centres_mapped(filling.by_vertex, matrix),
        )
    _set_geometry(mesh, placed)
    attributes.write(mesh, stamps.REST, layer("POINT", filling.geometry.vertices))
    if filling.morph and filling.morph.poses:
        _set_morph(obj, filling.morph, matrix)
    stamps.put(mesh, filling.checksum, placed.sums, matrix)
    mesh.update()
