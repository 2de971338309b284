"""Binary STL."""

import struct
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from ....core.basics.arrays import blocks
from ...meshes.mesh import PlacedMesh
from ..output.signature import SIGNATURE

# A header that starts with "solid" would be taken for the text form.
_HEADER = f"{SIGNATURE}; millimetres".encode().ljust(80)
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_BLOCK = 1 << 14


def write(stream: BinaryIO, copies: Sequence[PlacedMesh]) -> None:
    stream.write(_HEADER + struct.pack("<I", sum(len(copy.mesh.faces) for copy in copies)))
    for copy in copies:
        mesh = copy.realised()
        for block in blocks(len(mesh.faces), _BLOCK):
            corners = mesh.vertices.take(mesh.faces[block], axis=0)
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            lengths = np.sqrt(np.einsum("ij,ij->i", normals, normals))
            facets = np.zeros(len(corners), _FACET)
            facets["normal"] = normals / np.maximum(lengths, 1e-30)[:, None]
            facets["corners"] = corners
            stream.write(facets.tobytes())
