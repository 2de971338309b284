"""GLB, through trimesh."""

from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
import trimesh
from trimesh.exchange.gltf import export_glb
from trimesh.visual import TextureVisuals
from trimesh.visual.material import PBRMaterial

from ...appearance.palette import linear
from ...meshes.mesh import PlacedMesh
from ..output.signature import SIGNATURE

# glTF is in metres with y up. The vertices stay in millimetres, and each node converts them.
_TO_GLTF = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1000]]) / 1000


def write(stream: BinaryIO, copies: Sequence[PlacedMesh]) -> None:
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
        tree["asset"]["generator"] = SIGNATURE

    stream.write(export_glb(scene, include_normals=False, tree_postprocessor=sign))
