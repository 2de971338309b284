"""A scene of a set as it would come off the printer, made from the very files that are printed."""

import math
import tempfile
from pathlib import Path
from typing import Any

import bpy
from mathutils import Vector

from quasitile.exporters import PuzzleOptions, write_puzzle
from quasitile.exporters.appearance.palette import MARK, kind_colours, linear
from quasitile.exporters.jobs.puzzle.printer.tray import FLOOR

OPTIONS = PuzzleOptions(
    tiling="kite-dart", start="star", pieces=35, notch="wave", box=True, title="For Ada"
)
_LAYER = 0.2  # mm; the scene's unit is a millimetre too

ops: Any = bpy.ops


def _plastic(colour: str, roughness: float = 0.42) -> Any:
    """Return a material with the fine lines that a nozzle leaves on a print."""
    material: Any = bpy.data.materials.new("plastic")
    material.use_nodes = True
    nodes, links = material.node_tree.nodes, material.node_tree.links
    shader = nodes["Principled BSDF"]
    shader.inputs["Base Color"].default_value = (*linear(colour), 1)
    shader.inputs["Roughness"].default_value = roughness
    place = nodes.new("ShaderNodeNewGeometry")
    lines = nodes.new("ShaderNodeTexWave")
    lines.bands_direction = "DIAGONAL"
    lines.inputs["Scale"].default_value = 0.45
    bump = nodes.new("ShaderNodeBump")
    bump.inputs["Distance"].default_value = _LAYER / 8
    links.new(place.outputs["Position"], lines.inputs["Vector"])
    links.new(lines.outputs["Fac"], bump.inputs["Height"])
    links.new(bump.outputs["Normal"], shader.inputs["Normal"])
    return material


def _part(path: Path, colour: str, place: tuple[float, float, float]) -> Any:
    """Load an STL file, and put the middle of its underside at this place."""
    ops.wm.stl_import(filepath=str(path))
    part: Any = bpy.context.object
    corners = [Vector(corner) for corner in part.bound_box]
    middle = sum(corners, Vector()) / len(corners)
    for vertex in part.data.vertices:
        vertex.co -= Vector((middle.x, middle.y, 0))
    part.location = place
    part.data.materials.append(_plastic(colour))
    return part


def _loose_piece(path: Path, colour: str, place: tuple[float, float], turn: float) -> None:
    piece = _part(path, colour, (*place, 0))
    piece.rotation_euler.z = math.radians(turn)
    piece.data.materials.append(_plastic(MARK))
    for face in piece.data.polygons:
        face.material_index = int(face.center.z > OPTIONS.thickness + 0.01)


def _finished_puzzle(folder: Path) -> None:
    ops.wm.obj_import(filepath=str(folder / "assembled.obj"), forward_axis="Y", up_axis="Z")
    colours = dict(zip(OPTIONS.family.kinds, kind_colours(2), strict=True))
    body = {kind: _plastic(colour) for kind, colour in colours.items()}
    marks = _plastic(MARK)
    pieces: Any = bpy.context.selected_objects
    for piece in pieces:
        piece.location.z = FLOOR
        piece.data.materials.clear()
        piece.data.materials.append(body[piece.name[:4]])
        piece.data.materials.append(marks)
        for face in piece.data.polygons:
            face.material_index = int(face.center.z > OPTIONS.thickness + 0.01)
    _part(folder / "tray.stl", "#3a4048", (0, 0, 0))


def _light_and_camera() -> None:
    scene: Any = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.view_settings.view_transform = "Standard"
    scene.world = bpy.data.worlds.new("daylight")
    scene.world.use_nodes = True
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.4, 0.4, 0.42, 1)
    ops.object.light_add(type="SUN", rotation=(0.85, 0, -2.2))
    sun: Any = bpy.context.object
    sun.data.energy = 2.6
    sun.data.angle = 0.25
    ops.object.camera_add(location=(50, -272, 330), rotation=(0.69, 0, 0))
    scene.camera = bpy.context.object
    scene.camera.data.lens = 51
    scene.camera.data.clip_end = 5000


def printed_set() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_puzzle(folder, OPTIONS)
        _finished_puzzle(folder)
        blue, gold = kind_colours(2)
        box = _part(folder / "box/box.stl", "#3a4048", (140, 45, 0))
        lid = _part(folder / "box/lid.stl", gold, (140, 45, box.dimensions.z + 1.6))
        lid.rotation_euler.y = math.pi
        _loose_piece(folder / "pieces/kite.stl", blue, (108, -52), 110)
        _loose_piece(folder / "pieces/dart.stl", gold, (138, -38), 200)
        _loose_piece(folder / "pieces/kite.stl", blue, (134, -76), 20)
    ops.mesh.primitive_plane_add(size=3000, location=(0, 0, -0.01))
    table: Any = bpy.context.object
    table.data.materials.append(bpy.data.materials.new("table"))
    table.data.materials[0].diffuse_color = (*linear("#d8cdb9"), 1)
    _light_and_camera()
