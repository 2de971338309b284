"""Make the .blend files in ``tests/stored/RELEASE``: every kind of object, untouched and worked on.

Run this file with the oldest supported bpy, so that every later one can open the results, and with
the release's own code as the package ``quasitile``:

    mkdir -p /tmp/release/quasitile
    git archive COMMIT | tar -x -C /tmp/release/quasitile
    PYTHONPATH=/tmp/release python tests/support/blend_samples.py 0.2

Each object is named "SUBJECT, WORK". A release also opens and saves some objects of release 0.1,
because people's files pass through every release on their way to the latest.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import bpy
from mathutils import Matrix

STORED = Path(__file__).parents[1] / "stored"
ROOM = [(0, 0), (0.52, 0), (0.52, 0.23), (0.33, 0.23), (0.33, 0.41), (0, 0.41)]
WALL = Matrix.Translation((1, 2, 1.5)) @ Matrix.Rotation(1.5708, 4, "X") @ Matrix.Scale(3, 4)
ORIGIN = (0.3, -0.2, 0.1)
MIRRORED = Matrix.Rotation(0.4, 4, "Z") @ Matrix.Diagonal((-2, 1, 3, 1))


class Subject(NamedTuple):
    kind: str
    family: str | None
    settings: dict
    since: str = "0.1"


def _tiling(family, since="0.1", **settings):
    return Subject("tiling", family, settings, since)


def _floor(family, since="0.1", **settings):
    return Subject("floor", family, settings, since)


_SLICE = {"method": "projection", "radius": 0.8, "show_window": True}
_HALF_IN_STICKS = {"space.sticks": True, "space.cut": True, "space.offset": -1}
SUBJECTS = {
    "penrose": _tiling("penrose", steps=1),
    "kite-dart": _tiling("kite-dart", steps=1, marks="arcs"),
    "ammann-beenker": _tiling("ammann-beenker", steps=0, marks="arrows"),
    "chair": _tiling("chair", steps=2, colour="supertile", parent_level=1),
    "multigrid": _tiling("multigrid", radius=1.5, seed=2, show_grid=True),
    "hat": _tiling("hat", steps=1),
    "spectre": _tiling("spectre", steps=1),
    "flat": _tiling("penrose", extent="RECTANGLE", size=(4, 3), thickness=0, gap=0),
    "notched penrose": _tiling("penrose", steps=0, notched=True, marks="arrows"),
    "notched kite-dart": _tiling("kite-dart", steps=0, notched=True, marks="arcs", gap=0.002),
    "notched ammann-beenker": _tiling("ammann-beenker", steps=0, notched=True, marks="arrows"),
    "curved spectre": _tiling("spectre", steps=0, notched=True),
    "penrose stack": _tiling("penrose", steps=1, view="STACK", marks="arcs"),
    "hat stack": _tiling("hat", steps=1, view="STACK"),
    "spectre stack": _tiling("spectre", steps=1, view="STACK"),
    "penrose film": _tiling("penrose", steps=2, view="ANIMATED"),
    "spectre film": _tiling("spectre", steps=1, view="ANIMATED", frames_per_step=7),
    "penrose slice": _tiling("penrose", **_SLICE, window_offset=(0.2, 0.1)),
    "ammann-beenker slice": _tiling("ammann-beenker", **_SLICE, show_surface=True),
    "space": _tiling("icosahedral", radius=0.5, **{"space.explode": 0.5, "space.cut": True}),
    "sticks": _tiling("icosahedral", radius=0.1, **_HALF_IN_STICKS),
    "strip chain": Subject("chain", None, {"chain.letters": 2}),
    "atomic chain": Subject(
        "chain", None, {"chain.letters": 2, "chain.scheme": "atomic", "chain.phason": 0.4}
    ),
    "klotz chain": Subject("chain", None, {"chain.letters": 2, "chain.scheme": "klotz"}),
    "puzzle": Subject("game", None, {}),
    "penrose floor": _floor("penrose"),
    "kite-dart floor": _floor("kite-dart", edge=0.25, **{"floor.tip_radius": 0.004}),
    "ammann-beenker floor": _floor("ammann-beenker", gap=0),
    "chair floor": _floor("chair"),
    "multigrid floor": _floor("multigrid"),
    "hat floor": _floor("hat"),
    "spectre floor": _floor("spectre"),
    "notched floor": _floor("penrose", edge=0.3, notched=True),
    "socolar": _tiling("socolar", "0.2", radius=1.5),
    "penrose-p1": _tiling("penrose-p1", "0.2", radius=1.5),
    "turtles": _tiling("hat", "0.2", steps=1, ratio=3**-0.5, output="INSTANCES"),
    "wood": _tiling("penrose", "0.2", steps=1, finish="wood", grouted=True, random_tilt=0.02),
    "phason film": _tiling("penrose", "0.2", method="grid", radius=1.5, frames=3, motion="WINDOW"),
    "socolar floor": _floor("socolar", "0.2", **{"floor.colour": "kind"}),
    "penrose-p1 floor": _floor("penrose-p1", "0.2", **{"floor.palette": "sea"}),
}


def select(obj):
    for other in bpy.context.selected_objects:
        other.select_set(False)
    obj.select_set(True)
    bpy.context.view_layer.objects.active = obj


def put(settings, path, value):
    group, _, name = path.rpartition(".")
    setattr(settings.path_resolve(group) if group else settings, name, value)


def make(subject):
    """Add the object as a user would: with an operator, and then one setting after another."""
    operators = bpy.ops.quasitile
    if subject.kind == "floor":
        mesh = bpy.data.meshes.new("Room")
        mesh.from_pydata([(x, y, 0) for x, y in ROOM], [], [range(len(ROOM))])
        room = bpy.data.objects.new("Room", mesh)
        bpy.context.collection.objects.link(room)
        select(room)
        operators.add_floor()
        bpy.data.batch_remove([room, mesh])
        bpy.context.object.quasitile.family = subject.family
    elif subject.kind == "tiling":
        operators.add_tiling(family=subject.family)
    elif subject.kind == "chain":
        operators.add_chain()
    else:
        operators.add_game()
        operators.add_tile(edge=1, rhomb="safe")
        operators.add_tile(edge=2, rhomb="safe")
    obj = bpy.context.object
    for path, value in subject.settings.items():
        put(obj.quasitile, path, value)
    assert not obj.quasitile.problem, obj.quasitile.problem
    return obj


def mesh_holder(obj):
    """Return the object that has the tiles. In a film of release 0.1, that is its last step."""
    return obj if obj.data.vertices else max(obj.children, key=lambda child: child.name)


def _apply(obj, matrix):
    obj.matrix_world = matrix
    select(obj)
    bpy.ops.object.transform_apply()


def apply_transform(obj):
    _apply(obj, WALL)


def apply_mirror(obj):
    _apply(obj, MIRRORED)


def _move_origin(obj):
    select(obj)
    bpy.context.scene.cursor.location = ORIGIN
    bpy.ops.object.origin_set(type="ORIGIN_CURSOR")
    bpy.context.scene.cursor.location = (0, 0, 0)


def move_origin_and_swap_material(obj):
    """The user's own material takes the first slot, for every generation of a film."""
    _move_origin(obj)
    own = bpy.data.materials.get("Own") or bpy.data.materials.new("Own")
    for holder in [obj] if obj.data.vertices else obj.children:
        holder.data.materials[0] = own


def paint_face(obj):
    mesh = mesh_holder(obj).data
    mesh.materials.append(bpy.data.materials.get("Own") or bpy.data.materials.new("Own"))
    if mesh.polygons:
        mesh.polygons[0].material_index = len(mesh.materials) - 1
    else:  # Instances have no faces to paint.
        mesh.attributes.new("wear", "FLOAT", "POINT")


def move_vertex(obj):
    apply_transform(obj)
    mesh_holder(obj).data.vertices[1].co.x += 0.002


def delete_tile(obj):
    """Delete the first face's tile, or the face alone where tiles are not numbered."""
    import bmesh

    apply_transform(obj)
    mesh, edited = mesh_holder(obj).data, bmesh.new()
    edited.from_mesh(mesh)
    faces, tile = list(edited.faces), edited.faces.layers.int.get("tile")
    doomed = [face for face in faces if face[tile] == faces[0][tile]] if tile else faces[:1]
    if len(doomed) == len(faces):
        doomed = faces[:1]
    if doomed:
        bmesh.ops.delete(edited, geom=doomed, context="FACES")
    else:
        bmesh.ops.delete(edited, geom=list(edited.verts)[-1:], context="VERTS")
    edited.to_mesh(mesh)
    edited.free()


# The first three leave the mesh fit to be rebuilt, and the others are edits.
WORKS = {
    "applied": apply_transform,
    "mirrored": apply_mirror,
    "origin and material": move_origin_and_swap_material,
    "painted": paint_face,
    "moved": move_vertex,
    "deleted": delete_tile,
}


PASSED_ON = (
    "penrose",
    "notched penrose",
    "hat stack",
    "penrose film",
    "penrose floor",
    "hat floor",
)


def subjects_of(release):
    return {name: subject for name, subject in SUBJECTS.items() if subject.since <= release}


def _save(path):
    if path.exists():
        raise SystemExit(f"{path} exists, and a stored file is never made again.")
    import zstandard  # It comes with bpy.

    bpy.ops.wm.save_as_mainfile(filepath=str(path), compress=False)
    # Blender compresses in short frames. One long frame also shares what the objects repeat.
    parameters = zstandard.ZstdCompressionParameters.from_level(19, window_log=27, enable_ldm=True)
    compressor = zstandard.ZstdCompressor(compression_params=parameters)
    path.write_bytes(compressor.compress(path.read_bytes()))


def store(release, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for file, works in (("untouched", {"untouched": None}), ("worked", WORKS)):
        bpy.ops.wm.read_factory_settings(use_empty=True)
        for name, subject in subjects_of(release).items():
            for label, work in works.items():
                obj = make(subject)
                obj.name = f"{name}, {label}"
                bpy.context.scene.frame_set(1)
                if work:
                    work(obj)
        _save(folder / f"{file}.blend")
    if release != "0.1":
        bpy.ops.wm.open_mainfile(filepath=str(folder.parent / "0.1/worked.blend"))
        owners = [obj for obj in bpy.data.objects if obj.parent is None]
        for obj in owners:
            if obj.name.partition(",")[0] not in PASSED_ON:
                bpy.data.batch_remove([obj, *obj.children])
        bpy.data.orphans_purge(do_recursive=True)
        # Release 0.2 refused every change to this floor, and kept the setting that it refused.
        bpy.data.objects["hat floor, applied"].quasitile.finish = "wood"
        _save(folder / "from-0.1.blend")


if __name__ == "__main__":
    from quasitile import blender_addon

    blender_addon.register()
    try:
        store(sys.argv[1], Path(sys.argv[2]) if sys.argv[2:] else STORED / sys.argv[1])
    finally:
        blender_addon.unregister()
