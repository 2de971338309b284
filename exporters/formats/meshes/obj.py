"""Wavefront OBJ, z up, with its materials in an MTL file."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from ...appearance.palette import rgb
from ...meshes.mesh import PlacedMesh
from ..output.signature import SIGNATURE
from ..text import printable, rows

_HEADER = f"# {SIGNATURE}; millimetres, z up\n".encode()


def _material(colour: str) -> str:
    return f"colour-{colour.lstrip('#')}"


def write(stream: BinaryIO, copies: Sequence[PlacedMesh], materials: str | None = None) -> None:
    """One object a copy. ``materials`` names the MTL file beside this one, if there is one."""
    stream.write(_HEADER)
    if materials:
        stream.write(f"mtllib {printable(materials)}\n".encode())
    first = 1
    for number, copy in enumerate(copies, 1):
        mesh = copy.realised()
        name = "-".join(printable(mesh.name).split()) + (f"-{number}" if len(copies) > 1 else "")
        stream.write(f"o {name}\n".encode())
        stream.writelines(rows("v {} {} {}\n", mesh.vertices, 4))
        painted = mesh.face_colours if materials else None
        for index in [0] if painted is None else np.flatnonzero(np.bincount(painted)):
            if materials:
                stream.write(f"usemtl {_material(mesh.colours[index])}\n".encode())
            faces = mesh.faces if painted is None else mesh.faces[painted == index]
            stream.writelines(rows("f {} {} {}\n", faces + first))
        first += len(mesh.vertices)


def write_materials(stream: BinaryIO, copies: Sequence[PlacedMesh]) -> None:
    stream.write(_HEADER)
    for colour in dict.fromkeys(colour for copy in copies for colour in copy.mesh.colours):
        red, green, blue = (channel / 255 for channel in rgb(colour))
        stream.write(
            f"newmtl {_material(colour)}\nKd {red:.4f} {green:.4f} {blue:.4f}\n"
            "Ka 0 0 0\nKs 0.1 0.1 0.1\nNs 100\nillum 2\n".encode()
        )
