import io
from contextlib import redirect_stdout
from functools import partial
from types import SimpleNamespace

import bpy
import numpy as np
import shapely
from scipy.spatial import KDTree


def values(obj, name):
    return np.array([item.value for item in obj.data.attributes[name].data])


def points(obj):
    return np.array([vertex.co for vertex in obj.data.vertices]).reshape(-1, 3)


def tile_count(obj):
    return len(set(values(obj, "tile")) - {-1})  # The grout has -1.


def children(obj):
    return {child.name.removeprefix(f"{obj.name} "): child for child in obj.children}


def census():
    kinds = (
        "objects",
        "meshes",
        "materials",
        "actions",
        "lights",
        "cameras",
        "worlds",
        "node_groups",
    )
    return {kind: len(getattr(bpy.data, kind)) for kind in kinds}


def render(path, size=(96, 64), samples=4):
    """Render the scene, and return its picture as rows of RGB from 0 to 1."""
    scene = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.cycles.samples = samples
    scene.cycles.use_denoising = False
    scene.eevee.taa_render_samples = 1
    scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)
    image = bpy.data.images.load(str(path))
    pixels = np.array(image.pixels[:]).reshape(size[1], size[0], 4)[..., :3]
    bpy.data.images.remove(image)
    return pixels


def coloured(pixels):
    """Return masks of where the picture is clearly blue, and where it is clearly orange."""
    warmth = pixels[..., 0] - pixels[..., 2]
    return warmth < -0.15, warmth > 0.25


def array(obj, name):
    from quasitile.blender_addon.datablocks.attributes import read

    return read(obj.data, name)


def shown(*objects):
    """Return the triangles (n, 3, 3) that Blender shows for these objects now, in the world."""
    found = [np.zeros((0, 3, 3))]
    for instance in bpy.context.evaluated_depsgraph_get().object_instances:
        source = (instance.parent if instance.is_instance else instance.object).original
        if source in objects and instance.object.type == "MESH":
            mesh = instance.object.data
            matrix = np.array(instance.matrix_world)
            local = np.empty((len(mesh.vertices), 3), "f")
            corners = np.empty((len(mesh.loop_triangles), 3), "i")
            mesh.vertices.foreach_get("co", local.ravel())
            mesh.loop_triangles.foreach_get("vertices", corners.ravel())
            found.append((local @ matrix[:3, :3].T + matrix[:3, 3])[corners])
    return np.concatenate(found)


def tops(triangles):
    """Return the triangles that face straight up and are more than specks, and their heights."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    up = triangles[
        (normals[:, 2] > 0.999 * np.linalg.norm(normals, axis=1)) & (normals[:, 2] > 1e-8)
    ]
    return shapely.polygons(up[..., :2]), up[:, 0, 2]


def assert_same_shape(a, b, within=1e-5):
    """Assert that each point of two sets (..., 3) is near a point of the other set."""
    for one, other in ((a, b), (b, a)):
        assert KDTree(one.reshape(-1, 3)).query(other.reshape(-1, 3))[0].max() < within


def reopened(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.open_mainfile(filepath=str(path))


class Layout:
    """Stands in for the window that the bpy module lacks, and checks each name against Blender."""

    def __init__(self):
        self.drawn = []

    def __getattr__(self, method):
        known = bpy.types.UILayout.bl_rna.functions[method].parameters

        def call(*arguments, **settings):
            assert set(settings) <= set(known.keys())
            assert "icon" not in settings or settings["icon"] in known["icon"].enum_items
            if method.startswith("prop"):
                prop = arguments[0].bl_rna.properties[arguments[1]]
                assert method == "prop" or arguments[2] in prop.enum_items
            if method == "operator":
                group, name = arguments[0].split(".")
                getattr(getattr(bpy.ops, group), name).get_rna_type()
            self.drawn.append(arguments[1] if method.startswith("prop") else arguments[:1])
            return self

        return call


def floors_of_tiles_alone():
    """Add floors whose grout is a child object, so that their own meshes have only tiles."""
    bpy.ops.quasitile.add_floor()
    for floor in bpy.context.selected_objects:
        floor.quasitile.grout_apart = True


def reports(operator, **arguments):
    """Run an operator, and return all that it reported, as one text."""
    with redirect_stdout(io.StringIO()) as said:
        operator(**arguments)
    return said.getvalue()


def draw_panels(addon):
    layout = Layout()
    for cls in addon.panels.CLASSES:
        if cls.poll(bpy.context):
            panel = SimpleNamespace(
                layout=layout,
                is_for_locked=cls.is_for_locked,
                fill=partial(cls.fill, None),
                offer=partial(cls.offer, None),
            )
            cls.draw(panel, bpy.context)
    return layout.drawn
