"""The user's mesh as a surface to be tiled: its chart, and a UV map for it if it needs one."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import bpy
import numpy as np
from bpy.types import Object

from ..core.basics.arrays import Bools, Floats, area, cross
from ..core.basics.errors import QuasitileError
from ..core.generating.request import Request
from ..exporters.geometry.facets import normals_of, unit
from ..exporters.geometry.placement import Placement
from ..exporters.scenes.surfaces.charts import Chart, have_area
from ..exporters.scenes.surfaces.unrolling import unrolled
from ..exporters.scenes.tiles import SceneStyle
from .datablocks import parts
from .libraries import fabrication
from .selection import array_of
from .settings import Settings

if TYPE_CHECKING:  # It needs shapely, which only fabrication may load.
    from ..exporters.scenes.surfaces.covering import Cover

MAX_TRIANGLES = 100_000
OWN_MAP = "Quasitile"
_TRUE_SCALE = 0.005  # A chart that stretches less than this counts as true to scale.
_MOST_STRETCH = 0.35  # The user's own UVs are kept up to this stretch, if nothing unrolls.
_TORN = 0.05  # A chart is torn if its gaps add up to more than this many radians.
_TIPS = 2  # So many gaps do not count, since a cone's tip needs only one seam.
_GENTLE = np.cos(np.radians(25))  # Two faces meet in a gentle fold if their normals are this close.
_MOST_MAPS = 8  # This is Blender's own limit.


def with_libraries() -> AbstractContextManager[None]:
    return fabrication(command=None)


def about_stretch(stretch: float) -> str:
    return "at true scale" if stretch < _TRUE_SCALE else f"stretched by up to {stretch:.0%}"


def _chart(mesh: Any, uv_map: str | None, matrix: Floats) -> Chart:
    """Return all the mesh's triangles under the matrix (4, 3). Without a UV map, all UVs are 0."""
    if len(mesh.loop_triangles) > MAX_TRIANGLES:
        raise QuasitileError(
            f"The surface has {len(mesh.loop_triangles):,} triangles, and the limit is "
            f"{MAX_TRIANGLES:,}",
            "decimate it",
        )
    points = array_of(mesh.vertices, "co", np.float32, 3) @ matrix[:3] + matrix[3]
    triangles = array_of(mesh.loop_triangles, "vertices", np.int32, 3)
    uvs = np.zeros((len(triangles), 3, 2))
    if uv_map is not None:
        corners = array_of(mesh.loop_triangles, "loops", np.int32, 3)
        uvs[:] = array_of(mesh.uv_layers[uv_map].uv, "vector", np.float32, 2)[corners]
    # These stay square to the faces under any scale, and follow the faces' turn under a mirror.
    cofactors = np.linalg.inv(matrix[:3]).T * np.linalg.det(matrix[:3])
    normals = array_of(mesh.vertex_normals, "vector", np.float32, 3) @ cofactors
    return Chart(points, unit(normals), triangles, uvs)


def _to_world(source: Object) -> Floats:
    matrix = np.array(source.matrix_world).T[:, :3]
    if not np.linalg.det(matrix[:3]):
        raise QuasitileError(f"{source.name} has a scale of 0", "give it another")
    return matrix


def _faces_of(mesh: Any) -> Any:
    return array_of(mesh.loop_triangles, "polygon_index", np.int32)[:, 0]


def _is_sound(chart: Chart) -> bool:
    """Return whether every triangle has a place of its own in the chart."""
    from ..exporters.scenes.surfaces.covering import overlaps_itself

    in_space = have_area(np.linalg.norm(normals_of(chart.corners), axis=1))
    return bool(have_area(area(chart.uvs))[in_space].all()) and not overlaps_itself(chart.charted())


def _is_torn(chart: Chart) -> bool:
    """Return whether the surface is curved both ways, so that unrolling has torn it.

    The angles round a vertex then do not add up to a full turn. That does no harm where the vertex
    lies on a sharp edge, as on the rim of a column, because a cut there is natural.
    """
    joined = replace(chart, uvs=np.zeros_like(chart.uvs)).across
    normals = unit(normals_of(chart.corners))
    is_gentle = (joined >= 0) & ((normals[:, None] * normals[joined]).sum(axis=2) > _GENTLE)
    sides = np.roll(chart.uvs, -1, axis=1) - chart.uvs
    before = -np.roll(sides, 1, axis=1)
    angles = np.abs(np.arctan2(cross(sides, before), (sides * before).sum(axis=2)))
    turns = np.bincount(chart.triangles.ravel(), angles.ravel())
    smooth = np.setdiff1d(chart.triangles, chart.triangles[~is_gentle])
    gaps = np.sort(np.abs(turns[smooth] - 2 * np.pi))
    return bool(gaps[:-_TIPS].sum() > _TORN)


@contextmanager
def _editing_a_copy(source: Object) -> Iterator[Any]:
    """Yield a copy of the source, as large as it is in the world, and leave the scene as it was."""
    layer: Any = bpy.context.view_layer
    selected, active = list(bpy.context.selected_objects or ()), layer.objects.active
    mesh: Any = source.data.copy()  # type: ignore[union-attr]
    mesh.transform(source.matrix_world)
    copy = bpy.data.objects.new("Quasitile unwrapping", mesh)
    layer.layer_collection.collection.objects.link(copy)
    try:
        for obj in selected:
            obj.select_set(False)
        copy.select_set(True)
        layer.objects.active = copy
        yield copy
    finally:
        bpy.data.batch_remove([copy, mesh])
        for obj in selected:
            obj.select_set(True)
        layer.objects.active = active


def _projected(source: Object, faces: Bools) -> Floats:
    """Return (corners, 2): the UVs that Blender's Smart UV Project gives to these faces."""
    with _editing_a_copy(source) as copy:
        mesh = copy.data
        while mesh.uv_layers:
            mesh.uv_layers.remove(mesh.uv_layers[0])
        mesh.uv_layers.new()
        for items in (mesh.vertices, mesh.edges, mesh.polygons):
            items.foreach_set("hide", np.zeros(len(items), bool))
        bpy.ops.object.mode_set(mode="EDIT")
        try:
            bpy.ops.mesh.select_all(action="SELECT")
            bpy.ops.uv.smart_project(angle_limit=np.radians(45), island_margin=0.01)
        finally:
            bpy.ops.object.mode_set(mode="OBJECT")
        uvs = array_of(mesh.uv_layers[0].uv, "vector", np.float32, 2)
    sizes = array_of(source.data.polygons, "loop_total", np.int32)[:, 0]  # type: ignore[union-attr]
    return np.where(np.repeat(faces, sizes)[:, None], uvs, 0)


def _unrolled(source: Object, faces: Bools) -> Floats | None:
    """Return (corners, 2): UVs at true scale for these faces, or None if they do not unroll."""
    mesh: Any = source.data
    whole = _chart(mesh, None, _to_world(source))
    kept = faces[_faces_of(mesh)] & have_area(np.linalg.norm(normals_of(whole.corners), axis=1))
    if not kept.any():
        raise QuasitileError(f"{source.name} has no face with an area", "choose another mesh")
    flat = unrolled(whole.points, whole.triangles[kept])
    flat /= flat.max()
    corners = array_of(mesh.loop_triangles, "loops", np.int32, 3)[kept]
    uvs = np.zeros((len(mesh.loops), 2))
    uvs[corners] = flat
    chart = Chart(whole.points, whole.normals, whole.triangles[kept], uvs[corners])
    return uvs if _is_sound(chart) and not _is_torn(chart) and chart.stretch < _TRUE_SCALE else None


def _users_stretch(source: Object) -> float:
    """Return how much the mesh's active UV map stretches, which is infinite if it is of no use."""
    mesh: Any = source.data
    layer = mesh.uv_layers.active
    if layer is None or layer.name.startswith(OWN_MAP):
        return np.inf
    chart = _chart(mesh, layer.name, _to_world(source))
    charted = chart.charted()
    return charted.stretch if len(charted.uvs) and _is_sound(chart) else np.inf


def area_of(source: Object, faces: Bools | None) -> float:
    """Return the area in the world of some of the mesh's faces, or of all."""
    mesh: Any = source.data
    areas = np.linalg.norm(normals_of(_chart(mesh, None, _to_world(source)).corners), axis=1)
    return float(areas.sum() if faces is None else areas[faces[_faces_of(mesh)]].sum())


def choose_uv_map(source: Object, faces: Bools | None, name: str = "") -> str:
    """Return the name of a UV map on which to tile some of the mesh's faces, or all.

    The active map is used if it is true to scale, or if the surface cannot be unrolled and the map
    is fair. Otherwise one is made, under this ``name`` if the mesh has one of ours by that name.
    """
    mesh: Any = source.data
    if not len(mesh.polygons):
        raise QuasitileError(f"{source.name} has no faces", "choose another mesh")
    stretch = _users_stretch(source) if faces is None else np.inf
    if stretch < _TRUE_SCALE:
        return str(mesh.uv_layers.active.name)
    if faces is None:
        faces = np.ones(len(mesh.polygons), bool)
    uvs = _unrolled(source, faces)
    if uvs is None and stretch < _MOST_STRETCH:
        return str(mesh.uv_layers.active.name)
    if not name.startswith(OWN_MAP) or name not in mesh.uv_layers:
        if mesh.library:
            raise QuasitileError(f"{source.name} needs a UV map, but is linked", "make it local")
        if len(mesh.uv_layers) >= _MOST_MAPS:
            raise QuasitileError(f"{source.name} has no room for another UV map", "remove one")
        name = mesh.uv_layers.new(name=OWN_MAP, do_init=False).name
    if uvs is None:
        uvs = _projected(source, faces)
    mesh.uv_layers[name].uv.foreach_set("vector", uvs.astype(np.float32).ravel())
    mesh.update()
    return name


def charted_faces(source: Object, uv_map: str) -> Bools:
    """Return (faces,): those that have an area in this UV map."""
    mesh: Any = source.data
    areas = np.abs(area(_chart(mesh, uv_map, _to_world(source)).uvs))
    return have_area(np.bincount(_faces_of(mesh), areas, len(mesh.polygons)).astype(float))


def source_of(settings: Settings) -> Object:
    source = settings.surface.source
    if source is None or source.type != "MESH":
        raise QuasitileError("The surface of these tiles is deleted", "press Make Plain Mesh")
    if source.mode != "OBJECT":
        raise QuasitileError(f"{source.name} is being edited; go back to Object Mode.")
    return source


def _shown_chart(settings: Settings) -> Chart:
    """Return the surface with its modifiers, in the edges and the frame of the tiles' object."""
    source = source_of(settings)
    shown = source.evaluated_get(bpy.context.evaluated_depsgraph_get())
    mesh: Any = shown.data
    if settings.surface.uv_map not in mesh.uv_layers:
        raise QuasitileError(
            f"{source.name} has lost the UV map {settings.surface.uv_map}", "press Fit Again"
        )
    owner: Any = settings.id_data
    matrix = np.array(parts.to_world(owner).inverted_safe() @ shown.matrix_world).T[:, :3]
    if not np.linalg.det(matrix[:3]):
        raise QuasitileError(f"{source.name} has a scale of 0", "give it another")
    return _chart(mesh, settings.surface.uv_map, matrix / settings.edge).charted()


def cover_of(settings: Settings, request: Request, style: SceneStyle) -> "Cover":
    if request.family.space:
        raise QuasitileError(f"{request.family.title} fill space", "choose a flat family")
    surface = settings.surface
    source = source_of(settings)
    chart = _shown_chart(settings)
    if not len(chart.triangles):
        raise QuasitileError(f"No face of {source.name} is left to tile", "press Fit Again")
    # Under a mirror, the side that Blender shows as the front is the back by the faces' turn.
    is_behind = surface.is_behind != (source.matrix_world.determinant() < 0)
    x, y = (length / settings.edge for length in surface.shift)
    with with_libraries():
        from ..exporters.scenes.surfaces.covering import cover, overlaps_itself

        if overlaps_itself(chart):
            raise QuasitileError(
                f"Some faces of {source.name} share a place in its UV map",
                "apply its modifiers and try again" if source.modifiers else "press Fit Again",
            )
        front = chart.reversed() if is_behind else chart
        found = cover(front, request, style, Placement(surface.rotation, (x, y)), settings.grouted)
    return found._replace(heights=-found.heights) if is_behind else found
