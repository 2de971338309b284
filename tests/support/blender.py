import bpy
import numpy as np


def values(obj, name):
    return np.array([item.value for item in obj.data.attributes[name].data])


def points(obj):
    return np.array([vertex.co for vertex in obj.data.vertices]).reshape(-1, 3)


def tile_count(obj):
    return len(set(values(obj, "tile")))


def children(obj):
    return {child.name.removeprefix(f"{obj.name} "): child for child in obj.children}


def census():
    kinds = ("objects", "meshes", "materials", "actions", "lights", "cameras", "worlds")
    return {kind: len(getattr(bpy.data, kind)) for kind in kinds}


def render(path, size=(96, 64)):
    """The scene's picture, as rows of RGB from 0 to 1."""
    scene = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.cycles.samples, scene.cycles.use_denoising, scene.eevee.taa_render_samples = 4, False, 1
    scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)
    image = bpy.data.images.load(str(path))
    pixels = np.array(image.pixels[:]).reshape(size[1], size[0], 4)[..., :3]
    bpy.data.images.remove(image)
    return pixels


def coloured(pixels):
    """Where the picture is clearly blue, and where clearly orange."""
    warmth = pixels[..., 0] - pixels[..., 2]
    return warmth < -0.15, warmth > 0.25
