"""PLY and GLB, through trimesh."""

from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
import trimesh
from trimesh.exchange.gltf import export_glb
from trimesh.exchange.ply import export_ply
from trimesh.visual import TextureVisuals
from trimesh.visual.material import PBRMaterial

from ...appearance.palette import linear, rgb
from ...meshes.mesh import Copy

# glTF is in metres with y up. The vertices stay in millimetres, and each node converts them.
_TO_GLTF = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1000]]) / 1000


def write_ply(stream: BinaryIO, copies: Sequence[Copy]) -> None:
    meshes = [copy.realised() for copy in copies]
    firsts = np.cumsum([0] + [len(mesh.vertices) for mesh in meshes])
    colours = [np.array([*map(rgb, mesh.colours)], np.uint8)[mesh.paint] for mesh in meshes]
    whole = trimesh.Trimesh(
        np.concatenate([mesh.vertices for mesh in meshes]),
        np.concatenate([mesh.faces + first for mesh, first in zip(meshes, firsts, strict=False)]),
        face_colors=np.concatenate(colours),
        process=False,
    )
    data = export_ply(whole, vertex_normal=False)
    stream.write(
        data.replace(b"\nelement", b"\ncomment Made by Quasitile; millimetres\nelement", 1)
    )


def write_glb(stream: BinaryIO, copies: Sequence[Copy]) -> None:
    scene = trimesh.Scene()
    for copy in copies:
        mesh = copy.realised()
        for index in np.flatnonzero(np.bincount(mesh.paint)):
            colour = mesh.colours[index]
            part = trimesh.Trimesh(mesh.vertices, mesh.faces[mesh.paint == index], process=False)
            material = PBRMaterial(
                colour,
                baseColorFactor=[*linear(colour), 1.0],
                metallicFactor=0,
                roughnessFactor=0.6,
            )
            part.visual = TextureVisuals(material=material)
            name = f"{mesh.name} {index}" if index else mesh.name
            scene.add_geometry(part, node_name=name, geom_name=name, transform=_TO_GLTF)

    def sign(tree: dict[str, Any]) -> None:
        tree["asset"]["generator"] = "Made by Quasitile"

    stream.write(export_glb(scene, include_normals=False, tree_postprocessor=sign))
