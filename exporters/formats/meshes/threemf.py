"""3MF: each mesh once, as a named object, and one build item for each copy of it.

Cura turns an item about the middle of its mesh's box, where the format says the origin. So each
mesh is written with that middle on the origin, and both readings agree.

Slicers have their own additions to the format, which are written only if ``Slicing`` asks for them.
"""

import math
import zipfile
from collections.abc import Iterator, Sequence
from typing import BinaryIO, NamedTuple

import numpy as np

from ....core.basics.arrays import Floats
from ...meshes.mesh import PlacedMesh, TriangleMesh
from ..output.signature import SIGNATURE
from ..text import number, rows, xml

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_CONTENT_TYPES = (
    f'{_DECLARATION}<Types xmlns="{_PACKAGE}/content-types">'
    '<Default Extension="rels" '
    'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="model" '
    'ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>{}</Types>'
)
_RELATIONSHIPS = (
    f'{_DECLARATION}<Relationships xmlns="{_PACKAGE}/relationships">'
    '<Relationship Id="model" Target="/3D/3dmodel.model" '
    'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
)


_STOPS_FILE = "Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml"
_XML_TYPE = '<Default Extension="xml" ContentType="application/xml"/>'
_PRUSA_NAMESPACE = ' xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06"'
# PrusaSlicer reads the first, and OrcaSlicer and Bambu Studio the second. 8 is their code for a
# whole triangle in the second filament.
_SECOND_FILAMENT = 'slic3rpe:mmu_segmentation="8" paint_color="8"'


class Stop(NamedTuple):
    """A place at which PrusaSlicer stops the print."""

    height: float
    """The top of the first layer that is printed after the stop."""
    colour: str | None
    """The colour to change to, or None for a pause."""
    message: str = ""


class Slicing(NamedTuple):
    is_painted: bool = False
    """Whether the faces of a mesh's second colour use the second filament."""
    stops: Sequence[Stop] = ()


PLAIN = Slicing()


def _stops(slicing: Slicing) -> bytes:
    lines = [f"{_DECLARATION}<custom_gcodes_per_print_z>"]
    for height, colour, message in sorted(slicing.stops, key=lambda stop: stop.height):
        kind, gcode = (1, "M601") if colour is None else (0, "M600")
        lines.append(
            f'<code print_z="{number(height)}" type="{kind}" extruder="1" '
            f'color="{(colour or "").upper()}" extra="{xml(message)}" gcode="{gcode}"/>'
        )
    mode = "MultiAsSingle" if slicing.is_painted else "SingleExtruder"
    lines += [f'<mode value="{mode}"/>', "</custom_gcodes_per_print_z>\n"]
    return "\n".join(lines).encode()


def _middle(mesh: TriangleMesh) -> Floats:
    """Return the middle (3,) of the mesh's box, at z = 0.

    It is rounded to the grid that we write, so that moving the mesh rounds nothing anew.
    """
    flat = mesh.vertices[:, :2]
    return np.append(((flat.min(axis=0) + flat.max(axis=0)) / 2).round(4), 0)


def _painted_triangles(mesh: TriangleMesh) -> Iterator[bytes]:
    for paint, attributes in enumerate(("", f" {_SECOND_FILAMENT}")):
        faces = mesh.faces[mesh.paint == paint]
        yield from rows(f'<triangle v1="{{}}" v2="{{}}" v3="{{}}"{attributes}/>\n', faces)


def _object(mesh: TriangleMesh, identifier: int, colours: list[str] | None) -> Iterator[bytes]:
    """Yield the mesh with these colours of the file's colour group, or painted if there is none."""
    material = "" if colours is None else f' pid="1" pindex="{colours.index(mesh.colours[0])}"'
    yield (
        f'<object id="{identifier}" type="model" name="{xml(mesh.name)}"{material}>'
        "<mesh><vertices>\n"
    ).encode()
    yield from rows('<vertex x="{}" y="{}" z="{}"/>\n', mesh.vertices - _middle(mesh), 4)
    yield b"</vertices><triangles>\n"
    if colours is None:
        yield from _painted_triangles(mesh)
    elif mesh.face_colours is None:
        yield from rows('<triangle v1="{}" v2="{}" v3="{}"/>\n', mesh.faces)
    else:
        indices = np.array([colours.index(colour) for colour in mesh.colours])
        paint = indices[mesh.face_colours]  # Each of a triangle's corners names its colour.
        table = np.column_stack([mesh.faces, paint, paint, paint])
        yield from rows(
            '<triangle v1="{}" v2="{}" v3="{}" pid="1" p1="{}" p2="{}" p3="{}"/>\n', table
        )
    yield b"</triangles></mesh></object>\n"


def _model(copies: Sequence[PlacedMesh], is_painted: bool) -> Iterator[bytes]:
    meshes = dict.fromkeys(copy.mesh for copy in copies)
    # The colour group has the identifier 1.
    identifiers = {mesh: identifier for identifier, mesh in enumerate(meshes, 2)}
    colours = list(dict.fromkeys(colour for mesh in meshes for colour in mesh.colours))
    # Bambu Studio reads a colour group and not base materials, and it looks for the prefix "m:".
    group = "".join(f'<m:color color="{colour.upper()}FF"/>' for colour in colours)
    # A painted file has no group, because Bambu Studio would put its colours in place of the paint.
    resources = "" if is_painted else f'<m:colorgroup id="1">{group}</m:colorgroup>\n'
    middles = {mesh: _middle(mesh)[:2] for mesh in meshes}
    yield (
        f'{_DECLARATION}<model unit="millimeter" xml:lang="en-US" '
        'xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" '
        'xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02"'
        f"{_PRUSA_NAMESPACE if is_painted else ''}>\n"
        '<metadata name="Application">Quasitile</metadata>\n'
        f"<resources>\n{resources}"
    ).encode()
    for mesh, identifier in identifiers.items():
        yield from _object(mesh, identifier, None if is_painted else colours)
    yield b"</resources>\n<build>\n"
    for copy in copies:
        cos, sin = math.cos(copy.placement.angle), math.sin(copy.placement.angle)
        # 3MF multiplies row vectors from the right.
        matrix = (cos, sin, 0, -sin, cos, 0, 0, 0, 1, *copy.placement.apply(middles[copy.mesh]), 0)
        transform = " ".join(number(value, 9) for value in matrix)
        yield f'<item objectid="{identifiers[copy.mesh]}" transform="{transform}"/>\n'.encode()
    yield b"</build>\n</model>\n"


def write(stream: BinaryIO, copies: Sequence[PlacedMesh], slicing: Slicing = PLAIN) -> None:
    entries = {
        "[Content_Types].xml": [_CONTENT_TYPES.format(_XML_TYPE if slicing.stops else "").encode()],
        "_rels/.rels": [_RELATIONSHIPS.encode()],
        "3D/3dmodel.model": _model(copies, slicing.is_painted),
    }
    if slicing.stops:
        entries[_STOPS_FILE] = [_stops(slicing)]
    # Entries opened by name carry no date, so the same job gives the same bytes.
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.comment = SIGNATURE.encode()
        for name, blocks in entries.items():
            with archive.open(name, "w") as entry:
                for block in blocks:
                    entry.write(block)
