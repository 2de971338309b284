"""Objects that the releases saved: every kind in every family, untouched and worked on.

``support/blend_samples.py`` made the files. Opening one takes seconds, so each test goes through
all of its objects. To stay quick, an object tries only its share of the changes, and the objects of
a kind share them out between the two releases. Set ``QUASITILE_EVERY_CHANGE=1`` to try each change
on every object.
"""

import json
import os
from contextlib import contextmanager

import bpy
import numpy as np
import pytest
import shapely
from mathutils import Matrix
from support import blend_samples as samples
from support.blender import array, assert_same_shape, tops

from quasitile.blender_addon.datablocks import parts
from quasitile.blender_addon.operators.create import new_object
from quasitile.blender_addon.rebuild import paused, rebuild
from quasitile.blender_addon.settings import kind_of
from quasitile.core.families import NAMES

ops = bpy.ops.quasitile
EVERY_CHANGE = bool(os.environ.get("QUASITILE_EVERY_CHANGE"))
RELEASES = ("0.1", "0.2")
EDITS = ("painted", "moved", "deleted")
TEXTS = {
    "shifts": "0.1, 0.2, 0.3, 0.15, 0.25",
    "shares": "2,1",
    "floor.start": "star",
    "floor.palette": "sea",
    "floor.shares": "2,1",
    "floor.pick": "0.2,0.1,c4553b",
}
# Where each kind of work leaves the tiles in the world.
PLACES = {
    "applied": samples.WALL,
    "mirrored": samples.MIRRORED,
    "moved": samples.WALL,
    "deleted": samples.WALL,
}


def opened(release, file):
    """Open a stored file, and return its objects by subject and work."""
    bpy.ops.wm.open_mainfile(filepath=str(samples.STORED / release / f"{file}.blend"))
    owners = [obj for obj in bpy.data.objects if obj.quasitile.kind != "NONE"]
    return {tuple(obj.name.split(", ")): obj for obj in owners}


def appended(release, file, name):
    directory = f"{samples.STORED / release / file}.blend/Object"
    bpy.ops.wm.append(directory=directory, filename=name)
    samples.select(bpy.data.objects[name])
    return bpy.data.objects[name]


@contextmanager
def naming(*case):
    try:
        yield
    except Exception as error:
        error.add_note(f"In the case {case}")
        raise


def stored_values(group, prefix=""):
    """Yield the path and the description of each setting."""
    for prop in group.bl_rna.properties:
        name = prop.identifier
        if name in ("chain", "space", "floor", "cubes", "surface"):
            yield from stored_values(getattr(group, name), f"{name}.")
        elif name not in ("rna_type", "name", "tile_objects"):
            owners = [vars(cls).get("__annotations__", {}) for cls in type(group).__mro__]
            declared = next(own[name] for own in owners if name in own)
            yield prefix + name, prop, "update" in declared.keywords


def other_values(settings, path, prop):
    value = settings.path_resolve(path)
    if prop.type == "ENUM":
        others = [item.identifier for item in prop.enum_items if item.identifier != value]
        has_any_family = path == "family" and kind_of(settings) in ("TILING", "FLOOR")
        return others if EVERY_CHANGE or has_any_family else others[:1]
    if prop.type == "STRING":
        return [TEXTS[path]]
    if prop.type == "BOOLEAN":
        return [not value]
    if prop.type == "INT":
        return [value + 1]
    return [(1.1 * np.array(value) + 0.0002).tolist()]


def changes_for(settings):
    """Every setting that applies at once, with another value."""
    own_group = {"FLOOR": "floor", "CHAIN": "chain", "SPACE": "space"}.get(kind_of(settings))
    return [
        (path, value)
        for path, prop, is_live in stored_values(settings)
        if is_live and path.rpartition(".")[0] in ("", own_group)
        for value in other_values(settings, path, prop)
    ]


def fresh_like(obj):
    """A new object that is given the same settings."""
    fresh = new_object(bpy.context, "Fresh", obj.quasitile.kind)
    with paused():
        for path, _, _ in stored_values(obj.quasitile):
            samples.put(fresh.quasitile, path, obj.quasitile.path_resolve(path))
    rebuild(fresh)
    return fresh


def copy_of(obj, parent=None):
    copy = obj.copy()
    copy.data, copy.parent = obj.data.copy(), parent
    copy.matrix_parent_inverse = obj.matrix_parent_inverse
    bpy.context.collection.objects.link(copy)
    for role, child in parts.parts_of(obj).items():
        parts.tag(copy_of(child, copy), role)
    return copy


def meshes_of(obj):
    return {"": obj, **parts.parts_of(obj)}


def placed_points(obj):
    """Return its vertices in the world."""
    points, matrix = array(obj, "position"), np.array(obj.matrix_basis)
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def shapes(obj):
    return {
        role: [np.asarray(array(each, name)).tobytes() for name in ("position", "material_index")]
        for role, each in meshes_of(obj).items()
        if each.data.vertices
    }


def colours(obj):
    """The names of each mesh's materials, up to the last one that a face has."""
    names = {}
    for role, each in meshes_of(obj).items():
        paint = array(each, "material_index")
        used = None if paint is None or not len(paint) else paint.max() + 1
        names[role] = [material.name for material in each.data.materials[:used]]
    return names


def outlines(floor):
    """The pieces' tops, each with its kind."""
    mesh, points = floor.data, array(floor, "position")
    upper = {}
    for face, tile, kind in zip(
        mesh.polygons, array(floor, "tile"), array(floor, "kind"), strict=True
    ):
        corners = points[list(face.vertices)]
        if (corners[:, 2] > 0.001).all():
            upper.setdefault((tile, kind), []).append(shapely.Polygon(corners[:, :2]))
    return [(kind, shapely.union_all(faces)) for (_, kind), faces in upper.items()]


def seen_at_the_end(film):
    """The corners of the tops of a film's last tiles, without the specks of its earlier ones."""
    triangles = array(film, "position")[[each.vertices[:] for each in film.data.loop_triangles]]
    return shapely.get_coordinates(tops(triangles)[0]) @ np.eye(2, 3)


def assert_same_pieces(found, expected):
    assert len(found) == len(expected)
    for kind, piece in expected:
        found_kind, nearest = min(found, key=lambda each: each[1].centroid.distance(piece.centroid))
        assert found_kind == kind and nearest.hausdorff_distance(piece) < 1e-5


def test_the_samples_have_every_family_as_a_tiling_and_as_a_floor():
    made = {(subject.kind, subject.family) for subject in samples.SUBJECTS.values()}
    assert {(kind, name) for kind in ("tiling", "floor") for name in NAMES} - made == {
        ("floor", "icosahedral")
    }


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.sweep
def test_a_first_change_gives_what_it_gives_on_a_fresh_object(release):
    objects = opened(release, "untouched")
    assert {name for name, _ in objects} == set(samples.subjects_of(release))
    by_kind = {}
    for obj in objects.values():
        by_kind.setdefault(kind_of(obj.quasitile), []).append(obj)
    for group in by_kind.values():
        for number, original in enumerate(group):
            changes, fresh = changes_for(original.quasitile), fresh_like(original)
            if not EVERY_CHANGE:
                changes = changes[2 * number + RELEASES.index(release) :: 2 * len(group)]
            for path, value in changes:
                with naming(original.name, path, value):
                    old, new = copy_of(original), copy_of(fresh)
                    samples.put(old.quasitile, path, value)
                    samples.put(new.quasitile, path, value)
                    assert old.quasitile.problem == new.quasitile.problem
                    assert not old.quasitile.is_edited
                    if old.quasitile.problem:
                        assert shapes(old) == shapes(original)
                    else:
                        assert shapes(old) == shapes(new) and colours(old) == colours(new)
                    parts.delete(old)
                    parts.delete(new)
            parts.delete(fresh)


@pytest.mark.parametrize("release", RELEASES)
def test_a_rebuild_keeps_the_tiles_and_colours_and_a_floor_takes_any_family(release):
    for (name, _), obj in opened(release, "untouched").items():
        with naming(name):
            settings, subject = obj.quasitile, samples.SUBJECTS[name]
            summary, slots, points = settings.summary, colours(obj)[""], array(obj, "position")
            final = None
            if release == "0.2" and "film" in name:
                final = seen_at_the_end(obj)
            pieces = outlines(obj) if subject.kind == "floor" else None
            rebuild(obj)
            assert settings.summary == summary
            if release == "0.1" and "film" in name:
                assert obj.data.shape_keys and not obj.children
                continue
            assert colours(obj)[""] == slots
            if final is not None:
                assert_same_shape(seen_at_the_end(obj), final)
            elif not pieces:
                # Arcs and the tightest curves are drawn a little differently since 0.1.
                is_redrawn = release == "0.1" and (settings.notched or settings.marks == "arcs")
                assert_same_shape(array(obj, "position"), points, 3e-3 if is_redrawn else 1e-5)
            else:
                # Which of a curve's points are kept depends on the system, so compare the outlines.
                assert array(obj, "position")[:, 2].max() == pytest.approx(points[:, 2].max())
                assert_same_pieces(outlines(obj), pieces)
                for family in ("hat", "chair"):
                    settings.family = family
                    assert not settings.problem and not settings.notched


def check_kept_work(obj, work, fresh):
    settings, is_edit = obj.quasitile, work in EDITS
    # Blender applied the transform only to the step that was on show.
    is_edit |= "step 0" in parts.parts_of(obj) and work in PLACES
    holder = samples.mesh_holder(obj)
    before, is_old_film = shapes(holder)[""], holder != obj
    if is_edit:
        if settings.kind != "CHAIN" and not settings.space.sticks:  # Those take no palette.
            slots = colours(holder)
            group = settings.floor if settings.floor.palette else settings
            group.palette = "grey"
            assert not settings.problem and colours(holder) != slots
        settings.edge *= 1.01
        assert settings.is_edited and "your changes" in settings.problem
        assert shapes(holder)[""] == before
        rebuild(obj, anyway=True)
    else:
        settings.edge *= 1.01
    assert not settings.problem
    place = np.array(PLACES.get(work, Matrix()))
    # The keyframes of such a film overwrite the location that Blender hands down to its steps.
    location = 0 if is_old_film else place[:3, 3]
    expected = array(fresh, "position") @ place[:3, :3].T + location
    assert np.abs(placed_points(obj) - expected).max() < 2e-5
    if work == "origin and material":
        assert obj.location[:] == pytest.approx(samples.ORIGIN)
        assert obj.data.materials[0].name == "Own"


@pytest.mark.parametrize(
    ("release", "file"), [("0.1", "worked"), ("0.2", "worked"), ("0.2", "from-0.1")]
)
@pytest.mark.sweep
def test_the_users_work_is_kept(release, file):
    objects, fresh = opened(release, file), {}
    names = samples.subjects_of(release) if file == "worked" else samples.PASSED_ON
    assert set(objects) == {(name, work) for name in names for work in samples.WORKS}
    for (name, work), obj in objects.items():
        with naming(name, work):
            if name not in fresh:
                fresh[name] = fresh_like(obj)
                fresh[name].quasitile.edge *= 1.01
            check_kept_work(obj, work, fresh[name])
            parts.delete(obj)


def flip_a_face(obj):
    obj.data.polygons[0].flip()


def slide_a_vertex_along_its_edge(obj):
    first, second = (obj.data.vertices[k] for k in obj.data.edges[0].vertices)
    first.co = first.co.lerp(second.co, 0.2)


def add_a_loose_edge(obj):
    obj.data.edges.add(1)
    obj.data.edges[-1].vertices = (0, len(obj.data.vertices) - 1)


def change_a_kind(obj):
    obj.data.attributes["kind"].data[0].value += 1


SMALL_EDITS = {
    "flipped face": flip_a_face,
    "slid vertex": slide_a_vertex_along_its_edge,
    "loose edge": add_a_loose_edge,
    "attribute": change_a_kind,
    "shading": lambda obj: obj.data.shade_smooth(),
    "UVs": lambda obj: obj.data.uv_layers.new(),
    "weights": lambda obj: obj.vertex_groups.new(),
    "shape key": lambda obj: obj.shape_key_add(),
}


@pytest.mark.parametrize("subject", ["notched penrose", "penrose floor"])
def test_each_small_edit_is_noticed(subject):
    name = f"{subject}, untouched"
    with bpy.data.libraries.load(str(samples.STORED / "0.1/untouched.blend")) as (_, wanted):
        wanted.objects = [name]
    # It is in no scene, so it is still as release 0.1 left it.
    for label, edit in {"none": lambda obj: None, **SMALL_EDITS}.items():
        with naming(label):
            obj = copy_of(bpy.data.objects[name])
            edit(obj)
            bpy.context.view_layer.update()
            obj.quasitile.thickness = 0.007
            assert obj.quasitile.is_edited == (label != "none")


def test_a_mesh_is_not_trusted_once_its_settings_have_changed_unseen():
    with bpy.data.libraries.load(str(samples.STORED / "0.1/untouched.blend")) as (_, wanted):
        wanted.objects = ["flat, untouched"]
    (obj,) = wanted.objects
    before, edge = shapes(obj), obj.quasitile.edge
    obj.quasitile.edge = 2 * edge
    assert "does not match the settings" in obj.quasitile.problem and shapes(obj) == before
    obj.quasitile.palette = "grey"
    assert colours(obj)[""][0] == "Quasitile #cccccc" and obj.quasitile.is_edited
    obj.quasitile.edge = edge
    assert not obj.quasitile.problem and obj.data.uv_layers


def test_an_appended_wall_keeps_its_size_and_its_place():
    wall = appended("0.1", "worked", "hat floor, applied")
    before = placed_points(wall)
    wall.quasitile.finish = "marble"
    assert not wall.quasitile.problem and wall.data.uv_layers
    assert_same_shape(placed_points(wall), before)


def test_edits_made_after_opening_are_kept_and_take_a_palette():
    objects = opened("0.1", "untouched")
    tiling, film = objects["penrose", "untouched"], objects["penrose film", "untouched"]
    step = parts.parts_of(film)["step 1"]
    tiling.data.vertices[0].co.z += 0.001
    step.keyframe_insert("location", frame=200)
    for obj, holder in ((tiling, tiling), (film, step)):
        before = shapes(obj)
        obj.quasitile.palette = "grey"
        assert not obj.quasitile.problem and colours(holder)[""][0] == "Quasitile #cccccc"
        obj.quasitile.steps = 3
        assert obj.quasitile.is_edited and shapes(obj) == before


def test_a_two_colour_floor_is_still_cut_from_one_material(tmp_path):
    floor = appended("0.1", "untouched", "penrose floor, untouched")
    pieces = outlines(floor)
    ops.export_floor(directory=str(tmp_path))
    options = json.loads((tmp_path / "floor.json").read_text())["options"]
    assert (options["colour"], options["palette"], options["notched"]) == (None, None, False)
    assert floor.quasitile.floor.is_renumbered and len(set(colours(floor)[""])) == 2
    floor.quasitile.floor.tint_kinds = False
    assert len(set(colours(floor)[""])) == 1
    assert_same_pieces(outlines(floor), pieces)


def test_a_material_with_another_shader_is_the_users():
    obj = appended("0.1", "untouched", "penrose, untouched")
    material = obj.data.materials[0]
    tree = material.node_tree
    tree.links.new(tree.nodes.new("ShaderNodeEmission").outputs[0], tree.links[0].to_socket)
    obj.quasitile.palette = "grey"
    assert obj.data.materials[0] == material


@pytest.mark.parametrize("subject", ["hat", "hat floor"])
def test_a_family_without_notches_is_exported(subject, tmp_path):
    appended("0.1", "untouched", f"{subject}, untouched")
    if subject == "hat":
        ops.export_tiling(filepath=str(tmp_path / "hats.stl"))
    else:
        ops.export_floor(directory=str(tmp_path))
    assert any(tmp_path.iterdir())
