"""Binary PLY with a colour on each face, through trimesh."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np
import trimesh
from trimesh.exchange.ply import export_ply

from ...appearance.palette import rgb
from ...meshes.mesh import PlacedMesh
from ..output.signature import SIGNATURE


def write(stream: BinaryIO, copies: Sequence[PlacedMesh]) -> None:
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
    # A comment goes in the header, before its first element.
    signed = f"\ncomment {SIGNATURE}; millimetres\nelement".encode()
    stream.write(data.replace(b"\nelement", signed, 1))
