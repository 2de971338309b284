"""A floor's settings as options and as a room. The room is kept as rings, in millimetres."""

import json
from typing import TYPE_CHECKING

import bmesh
import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import Context, Object

from ..core.arrays import Floats
from ..core.errors import QuasitileError
from ..core.options import Number, Options, chosen, declared
from ..exporters import FloorOptions
from ..exporters.scenes.polygon_mesh import PolygonMesh
from .commands import command_line
from .libraries import fabrication
from .options import FLOOR_OWN, FLOOR_SHARES, value_of, values_in
from .settings import Settings, family_of
from .units import millimetres

if TYPE_CHECKING:  # These need shapely, which only fabrication may load.
    from shapely import Polygon

    from ..exporters.jobs.floor.layout import Layout


def _border(mesh: BMesh) -> list[list[BMVert]]:
    """The closed loops round the selected faces, or round all faces, or of the loose edges."""
    faces = {face for face in mesh.faces if face.select} or set(mesh.faces)
    edges = [e for e in mesh.edges if not faces or sum(f in faces for f in e.link_faces) == 1]
    links: dict[BMVert, list[BMVert]] = {}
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
        while onward := [other for other in links.pop(vertex) if other in links]:
            loops[-1].append(vertex := onward[0])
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


def floor_options(settings: Settings, **others: object) -> FloorOptions:
    """From the object's settings, with any ``others`` in their place."""
    options = declared(FloorOptions)
    values = {
        name: value_of(options[name], getattr(settings, stored), in_scene=True)
        for name, stored in FLOOR_SHARES.items()
    }
    values |= values_in(settings.floor, FLOOR_OWN, in_scene=True)
    return chosen(FloorOptions, values | {"directions": family_of(settings).directions} | others)


def set_defaults(settings: Settings) -> None:
    """Give each length its default in millimetres, whatever the scene's unit scale."""
    defaults = FloorOptions()
    for name, option in declared(FloorOptions).items():
        if isinstance(option, Number) and option.unit == "mm" and getattr(defaults, name):
            holder = settings if name in FLOOR_SHARES else settings.floor
            setattr(holder, FLOOR_SHARES.get(name, name), getattr(defaults, name) / millimetres())


def command(settings: Settings, folder: object, *options: Options) -> str:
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


def room_of(settings: Settings) -> "Polygon":
    from ..exporters.inputs.rooms.typed import from_rings

    return from_rings([np.array(ring) for ring in json.loads(settings.floor.room)])


def laid_out(settings: Settings, search: bool = False) -> tuple["Layout", PolygonMesh]:
    """The layout, and its pieces in millimetres."""
    options = floor_options(settings, **{"centre": None, "rotation": None} if search else {})
    with fabrication(command(settings, "floor", options)):
        from ..exporters.jobs.floor.layout import lay_out
        from ..exporters.jobs.floor.solid import floor_mesh

        layout = lay_out(room_of(settings), options)
        return layout, floor_mesh(layout)
