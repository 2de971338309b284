"""Wavefront OBJ, z up, with its materials in an MTL file."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO

import numpy as np

from ....core.basics.arrays import Ints
from ...appearance.palette import rgb
from ...meshes.mesh import PlacedMesh, TriangleMesh
from ..output.signature import SIGNATURE
from ..text import printable, rows

_HEADER = f"# {SIGNATURE}; millimetres, z up\n".encode()


def _material(colour: str) -> str:
    return f"colour-{colour.lstrip('#')}"


def _faces_by_colour(mesh: TriangleMesh) -> Iterator[tuple[str, Ints]]:
    """Yield each colour that the mesh uses, with the faces that have it."""
    if mesh.face_colours is None:
        yield mesh.colours[0], mesh.faces
        return
    for index in np.flatnonzero(np.bincount(mesh.face_colours)):
        yield mesh.colours[index], mesh.faces[mesh.face_colours == index]


def write(stream: BinaryIO, copies: Sequence[PlacedMesh], materials: str | None = None) -> None:
    """Write an object for each copy. ``materials`` names the MTL file beside this one, if any."""
    stream.write(_HEADER)
    if materials:
        stream.write(f"mtllib {printable(materials)}\n".encode())
    first = 1
    for number, copy in enumerate(copies, 1):
        mesh = copy.realised()
        name = "-".join(printable(mesh.name).split())
        if len(copies) > 1:
            name += f"-{number}"
        stream.write(f"o {name}\n".encode())
        stream.writelines(rows("v {} {} {}\n", mesh.vertices, 4))
        if materials:
            for colour, faces in _faces_by_colour(mesh):
                stream.write(f"usemtl {_material(colour)}\n".encode())
                stream.writelines(rows("f {} {} {}\n", faces + first))
        else:
            stream.writelines(rows("f {} {} {}\n", mesh.faces + first))
        first += len(mesh.vertices)


def write_materials(stream: BinaryIO, copies: Sequence[PlacedMesh]) -> None:
    stream.write(_HEADER)
    for colour in dict.fromkeys(colour for copy in copies for colour in copy.mesh.colours):
        red, green, blue = (channel / 255 for channel in rgb(colour))
        stream.write(
            f"newmtl {_material(colour)}\nKd {red:.4f} {green:.4f} {blue:.4f}\n"
            "Ka 0 0 0\nKs 0.1 0.1 0.1\nNs 100\nillum 2\n".encode()
        )
