"""A floor's settings as options and as a room. The room is kept as rings, in millimetres."""

import json
import math
from typing import Any

import bmesh
import numpy as np
from bpy.types import Context, Object

from ..core.arrays import Floats
from ..core.errors import QuasitileError
from ..core.families import SERIES
from ..exporters import FloorOptions
from ..exporters.scenes.polygon_mesh import Surface
from .commands import command_line
from .libraries import fabrication
from .units import in_millimetres, millimetres


def _border(mesh: Any) -> list[list[Any]]:
    """The closed loops round the selected faces, or round all faces, or of the loose edges."""
    faces = {face for face in mesh.faces if face.select} or set(mesh.faces)
    edges = [e for e in mesh.edges if not faces or sum(f in faces for f in e.link_faces) == 1]
    links: dict[Any, list[Any]] = {}
    for a, b in (edge.verts for edge in edges):
        links.setdefault(a, []).append(b)
        links.setdefault(b, []).append(a)
    if not links or any(len(others) != 2 for others in links.values()):
        raise QuasitileError(
            "The selection has no closed outline; select the floor's face, or a closed curve."
        )
    loops = []
    while links:
        loops.append([vertex := next(iter(links))])
        while (
            vertex := next((other for other in links.pop(vertex) if other in links), None)
        ) is not None:
            loops[-1].append(vertex)
    return loops


def selected_rings(context: Context, obj: Object) -> list[Floats]:
    """In the world, in Blender's units."""
    mesh = bmesh.new()
    try:
        if obj.mode == "EDIT":
            obj.update_from_editmode()
        if obj.type == "MESH":
            mesh.from_mesh(obj.data)  # type: ignore[arg-type]
        else:
            evaluated = obj.evaluated_get(context.evaluated_depsgraph_get())
            mesh.from_mesh(evaluated.to_mesh())
            evaluated.to_mesh_clear()
        rings = [np.array([obj.matrix_world @ v.co for v in loop]) for loop in _border(mesh)]
    finally:
        mesh.free()
    extent = np.ptp(np.concatenate(rings), axis=0)
    if extent[2] > 0.05 * extent[:2].max():
        raise QuasitileError("The selection is not level; select only the floor's face.")
    return rings


def pack_room(rings: list[Floats]) -> str:
    return json.dumps([(ring[:, :2] * millimetres()).round(2).tolist() for ring in rings])


def options_of(settings: Any, search: bool = False) -> FloorOptions:
    floor = settings.floor
    x, y = map(in_millimetres, floor.centre)
    return FloorOptions(
        tiling=settings.family,
        directions=settings.directions if settings.family in SERIES else None,
        edge=in_millimetres(settings.edge),
        grout=in_millimetres(settings.gap),
        thickness=in_millimetres(settings.thickness),
        expansion=in_millimetres(floor.expansion),
        smallest=in_millimetres(floor.smallest),
        tip_radius=in_millimetres(floor.tip_radius),
        centre=None if search else (x, y),
        rotation=None if search else round(math.remainder(math.degrees(floor.rotation), 360), 3),
        notched=settings.notched,
        marks=settings.marks,
    )


def command(settings: Any, folder: object, *options: Any) -> str:
    """A rectangle can be typed; any other room has to be saved as a drawing first."""
    rings = [np.array(ring) for ring in json.loads(settings.floor.room)]
    width, height = np.ptp(rings[0], axis=0)
    boxed = len(rings) == 1 and len(rings[0]) == 4 and len(np.unique(rings[0], axis=None)) <= 3
    typed = boxed and not rings[0].min(axis=0).any()
    return command_line(
        ["floor", *(["--room", f"{width:g}x{height:g}"] if typed else ["ROOM.dxf"])],
        folder,
        *options,
    )


def room_of(settings: Any) -> Any:
    from ..exporters.inputs.rooms.typed import from_rings

    return from_rings([np.array(ring) for ring in json.loads(settings.floor.room)])


def laid_out(settings: Any, search: bool = False) -> tuple[Any, Surface]:
    """The layout, and its pieces in millimetres."""
    options = options_of(settings, search)
    with fabrication(command(settings, "floor", options)):
        from ..exporters.jobs.floor.layout import lay_out
        from ..exporters.jobs.floor.solid import floor_surface

        layout = lay_out(room_of(settings), options)
        return layout, floor_surface(layout)
