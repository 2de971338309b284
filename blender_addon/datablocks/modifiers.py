"""Our Geometry Nodes trees. They have stock nodes only, so they work without the add-on."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ...exporters.scenes.laid_tiles import LaidTiles
from ...exporters.scenes.polygon_mesh import EMPTY, PolygonMesh, concatenated
from ...exporters.scenes.surfaces.charts import SHARPEST_FOLD
from . import meshes, stamps
from .meshes import Filling
from .nodes import Builder, output

_PURPOSE = "quasitile_purpose"
_SIZE = "quasitile_nodes"
_SHAPES = "quasitile_shapes"
_CORNERS = ".quasitile_corners"
_SUBDIVISIONS = 3
_SLOT_FACES = 4**_SUBDIVISIONS  # A square is cut into this many faces, one for each material slot.
_MOST_SEARCHED = 1000  # About this many points are searched for three that lie far apart.


class _Nodes(Builder):
    def geometry(
        self, kind: str, *inputs: Any, named: dict[str, Any] | None = None, **settings: Any
    ) -> Any:
        return self.add(f"GeometryNode{kind}", dict(enumerate(inputs)) | (named or {}), **settings)

    def function(self, kind: str, *inputs: Any) -> Any:
        return self.add(f"FunctionNode{kind}", dict(enumerate(inputs)))

    def attribute(self, name: str, kind: str = "INT") -> Any:
        return self.geometry("InputNamedAttribute", name, data_type=kind)

    def sample(self, source: Any, value: Any, index: Any, kind: str, domain: str = "POINT") -> Any:
        return self.geometry("SampleIndex", source, value, index, data_type=kind, domain=domain)

    def either(self, condition: Any, otherwise: Any, then: Any) -> Any:
        return self.geometry("Switch", condition, otherwise, then, input_type="GEOMETRY")

    def joined(self, *parts: Any) -> Any:
        join = self.geometry("JoinGeometry")
        for part in reversed(parts):  # The last one linked comes first.
            self.feed(join, {0: part})
        return join

    def object_info(self, name: str) -> Any:
        return self.geometry("ObjectInfo", name=name, label=name)


def _flipbook(nodes: _Nodes, mesh: Any) -> Any:
    """Delete each face on the frames outside its own range."""
    frame = nodes.math("FLOOR", output(nodes.geometry("InputSceneTime"), "Frame"))
    early = nodes.math("LESS_THAN", frame, nodes.attribute("first_frame"))
    late = nodes.math("GREATER_THAN", frame, nodes.attribute("last_frame"))
    return nodes.geometry("DeleteGeometry", mesh, nodes.math("ADD", early, late), domain="FACE")


def _applied(nodes: _Nodes, points: Any) -> tuple[Any, Any]:
    """Return the turn and scale that were applied to the points, and whether there were any.

    They are found from four of the points that span space.
    """
    indices = [nodes.sample(points, nodes.attribute(_CORNERS), k, "INT") for k in range(4)]
    frames, all_sides = [], []
    for name in ("position", stamps.REST):
        places = nodes.attribute(name, "FLOAT_VECTOR")
        origin, *ends = (nodes.sample(points, places, index, "FLOAT_VECTOR") for index in indices)
        sides = [nodes.vectors("SUBTRACT", end, origin) for end in ends]
        all_sides.append(sides)
        frame = nodes.function("CombineMatrix")
        frames.append(frame)
        for column, axis in enumerate(sides):
            parts = nodes.add("ShaderNodeSeparateXYZ", {0: axis})
            nodes.feed(frame, {4 * column + row: output(parts, row) for row in range(3)})
    undone = nodes.function("InvertMatrix", frames[1])
    found = nodes.function("MatrixMultiply", frames[0], undone)
    a, b, c = (nodes.vectors("DISTANCE", *pair) for pair in zip(*all_sides, strict=True))
    differs = nodes.math("GREATER_THAN", nodes.math("ADD", nodes.math("ADD", a, b), c), 0)
    return found, nodes.math("MULTIPLY", differs, output(undone, 1))


def _shapes(nodes: _Nodes, points: Any) -> Any:
    """Return one instance of each of our shapes, with the materials in the object's own slots."""
    # Joining renumbers materials, so join faces that have one slot each, and read them back.
    faces = nodes.geometry(
        "SeparateGeometry", points, nodes.math("LESS_THAN", nodes.geometry("InputIndex"), 1)
    )
    for mode in ("VERTICES", "EDGES"):
        faces = nodes.geometry("ExtrudeMesh", faces, mode=mode)
    faces = nodes.geometry("SubdivideMesh", faces, _SUBDIVISIONS)
    faces = nodes.geometry("SetMaterialIndex", faces, True, nodes.geometry("InputIndex"))
    faces = nodes.geometry("RemoveAttribute", faces, named={"Name": "shape"})
    faces = nodes.geometry("RemoveAttribute", faces, named={"Name": "random"})
    both = nodes.joined(faces, output(nodes.object_info("Tiles"), "Geometry"))
    index = nodes.sample(
        both, nodes.geometry("InputMaterialIndex"), nodes.attribute("slot"), "INT", "FACE"
    )
    both = nodes.geometry("SetMaterialIndex", both, True, index)
    shapes = nodes.geometry(
        "DeleteGeometry",
        both,
        nodes.math("LESS_THAN", nodes.geometry("InputIndex"), _SLOT_FACES),
        domain="FACE",
    )
    return nodes.geometry("SplitToInstances", shapes, True, nodes.attribute("shape"), domain="FACE")


def _instances(nodes: _Nodes, points: Any, kinds: list[int]) -> Any:
    """Put a tile on each point. Tiles of these ``kinds`` get an object of the user's."""
    applied, is_moved = _applied(nodes, points)
    unmoved = nodes.function(
        "TransformPoint", nodes.geometry("InputPosition"), nodes.function("InvertMatrix", applied)
    )
    ours = nodes.either(is_moved, points, nodes.geometry("SetPosition", points, True, unmoved))
    drop = nodes.add("ShaderNodeCombineXYZ", name="Drop")
    is_first = nodes.math("LESS_THAN", nodes.geometry("InputIndex"), 1)
    ours = nodes.geometry("SetPosition", ours, is_first, named={"Offset": drop})
    found = []
    turn = {"Rotation": nodes.attribute("rotation", "FLOAT_VECTOR")}
    for kind in kinds:
        own = nodes.geometry(
            "SeparateGeometry", ours, nodes.math("COMPARE", nodes.attribute("kind"), kind, 0.1)
        )
        info = nodes.feed(nodes.object_info(f"Kind {kind}"), {"As Instance": True})
        inputs = {"Instance": output(info, "Geometry"), "Scale": output(info, "Scale"), **turn}
        found.append(nodes.geometry("InstanceOnPoints", own, named=inputs))
        ours = output(own, "Inverted")
    picks = {
        "Instance": _shapes(nodes, points),
        "Pick Instance": True,
        "Instance Index": nodes.attribute("shape"),
    }
    tiles = nodes.joined(nodes.geometry("InstanceOnPoints", ours, named=picks | turn), *found)
    placed = nodes.function("MatrixMultiply", applied, nodes.geometry("InstanceTransform"))
    return nodes.either(
        is_moved, tiles, nodes.geometry("SetInstanceTransform", tiles, True, placed)
    )


def _on_surface(nodes: _Nodes, tiles: Any) -> Any:
    """Put each vertex at its own UV on another object, and at its own height above that."""
    # The object is an input of the modifier, so that Shift-D gives a copy the copied surface.
    nodes.tree.interface.new_socket("Surface", in_out="INPUT", socket_type="NodeSocketObject")
    info = nodes.geometry("ObjectInfo", output(tiles, "Surface"), transform_space="RELATIVE")
    surface = output(info, "Geometry")
    uv_map = nodes.geometry("InputNamedAttribute", name="UV Map", data_type="FLOAT_VECTOR")
    own_uv = nodes.attribute("surface_uv", "FLOAT_VECTOR")

    def sampled(value: Any) -> Any:
        return nodes.geometry(
            "SampleUVSurface", surface, value, uv_map, own_uv, data_type="FLOAT_VECTOR"
        )

    at_vertex, at_face = (
        nodes.geometry(
            "FieldOnDomain", nodes.geometry("InputNormal"), domain=domain, data_type="FLOAT_VECTOR"
        )
        for domain in ("POINT", "FACE")
    )
    # A vertex's normal is lengthened at a fold, so that the tiles keep their thickness and meet.
    slant = nodes.math("MAXIMUM", nodes.vectors("DOT_PRODUCT", at_vertex, at_face), SHARPEST_FOLD)
    rise = sampled(nodes.vectors("DIVIDE", at_vertex, slant))
    place = sampled(nodes.geometry("InputPosition"))
    height = nodes.attribute("surface_height", "FLOAT")
    is_lost = nodes.math("SUBTRACT", 1, output(place, "Is Valid"))
    kept = nodes.geometry("DeleteGeometry", tiles, is_lost)
    moved = nodes.geometry(
        "SetPosition", kept, True, nodes.vectors("MULTIPLY_ADD", rise, height, place)
    )
    # Without its surface or its UV map, the mesh stays as it was made.
    found = output(nodes.geometry("AttributeDomainSize", kept), "Point Count")
    return nodes.either(found, tiles, moved)


def modifier_of(obj: Object) -> Any:
    """Return our modifier on the object, or None if it has none."""
    for modifier in obj.modifiers:
        tree = getattr(modifier, "node_group", None)
        if tree is not None and _PURPOSE in tree:
            return modifier
    return None


def purpose_of(obj: Object) -> str | None:
    """Return ``instances``, ``film`` or ``surface``, or None if the object has no tree of ours."""
    modifier = modifier_of(obj)
    return None if modifier is None else str(modifier.node_group[_PURPOSE]).split()[0]


def is_instanced(obj: Object) -> bool:
    modifier = modifier_of(obj)
    return modifier is not None and "Tiles" in modifier.node_group.nodes


def _tree_on(obj: Object, purpose: str, body: Callable[[_Nodes, Any], Any]) -> Any:
    """Return the object's own tree for this purpose. If it has none, ``body`` builds one.

    A new modifier goes before the user's.
    """
    tree: Any
    if (modifier := modifier_of(obj)) is None:
        modifier = obj.modifiers.new("Quasitile", "NODES")
        obj.modifiers.move(len(obj.modifiers) - 1, 0)
    elif modifier.node_group[_PURPOSE] == purpose:
        tree = modifier.node_group
        if tree.users - tree.use_fake_user > 1 or tree.library:
            modifier.node_group = tree.copy()
        return modifier.node_group
    tree = bpy.data.node_groups.new(f"Quasitile {purpose.split()[0]}", "GeometryNodeTree")
    for way in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
    nodes = _Nodes(tree)
    nodes.add("NodeGroupOutput", {0: body(nodes, nodes.add("NodeGroupInput"))})
    nodes.arrange()
    tree[_PURPOSE] = purpose
    tree[_SIZE] = len(tree.nodes)
    tree.is_modifier = True
    modifier.node_group = tree
    return tree


def play_flipbook(obj: Object) -> None:
    _tree_on(obj, "film", _flipbook)


def follow_surface(obj: Object, surface: Object | None, uv_map: str) -> None:
    tree = _tree_on(obj, "surface", _on_surface)
    modifier = modifier_of(obj)
    socket = tree.interface.items_tree["Surface"].identifier
    if bpy.app.version < (5, 2):
        modifier[socket] = surface
    else:
        getattr(modifier.properties.inputs, socket).value = surface
    obj.update_tag()
    tree.nodes["UV Map"].inputs[0].default_value = uv_map


def as_points(tiles: LaidTiles, edge: float) -> tuple[Filling, Filling]:
    """Return a vertex for each tile, and the shapes to put on those vertices.

    The first vertex is an edge too high, so that a transform applied across the plane shows too.
    """
    shapes, shape_of = tiles.painted_shapes()
    points = tiles.positions * np.float32(edge)
    # The first four entries name the points that span space. The fourth is 0, the raised point.
    corners = np.zeros(len(tiles), np.int32)
    step = len(points) // _MOST_SEARCHED + 1
    sides = points[1::step] - points[-1]
    if len(points) > 3:
        far = np.abs(sides).sum(axis=1).argmax()
        wide = np.abs(np.cross(sides, sides[far])[:, 2]).argmax()
        corners[:3] = len(points) - 1, 1 + step * far, 1 + step * wide
    points[0, 2] += edge
    by_vertex = tiles.attributes | {"centre": tiles.attributes["centre"] * np.float32(edge)}
    by_vertex |= {"shape": shape_of, "rotation": tiles.rotations, _CORNERS: corners}

    def numbered(number: int, shape: PolygonMesh) -> PolygonMesh:
        numbers = {"shape": np.full(len(shape.sizes), number), "slot": shape.paint}
        return replace(shape, paint=np.zeros_like(shape.paint), attributes=numbers)

    all_shapes = concatenated([numbered(*each) for each in enumerate(shapes)])
    geometry = replace(EMPTY, vertices=points, colours=tiles.colours)
    return Filling(geometry, by_vertex), Filling.scaled(all_shapes, edge)


def instance(obj: Object, shapes: Filling, own: Mapping[int, Object], edge: float) -> None:
    """Put the shapes on the points of ``as_points``, or for some kinds the user's ``own``."""
    kinds = list(own)
    tree = _tree_on(obj, f"instances {kinds}", partial(_instances, kinds=kinds))
    tree.nodes["Drop"].inputs[2].default_value = -edge
    for kind, chosen in own.items():
        tree.nodes[f"Kind {kind}"].inputs[0].default_value = chosen
    socket = tree.nodes["Tiles"].inputs[0]
    if (holder := socket.default_value) is None or holder.users > 1 or holder.library:
        holder = bpy.data.objects.new("Quasitile tiles", bpy.data.meshes.new("Quasitile tiles"))
        holder[_SHAPES] = True
        # Appending the tiling links this object into the scene, where it must not show.
        holder.hide_render = holder.hide_viewport = True
        socket.default_value = holder
    if not shapes.is_in(holder.data):
        meshes.fill(holder, shapes)


def realise(obj: Object) -> None:
    """Turn what our modifier makes, instances too, into the object's mesh."""
    modifier = modifier_of(obj)
    if modifier is None:
        return
    tree = modifier.node_group.copy()
    nodes = _Nodes(tree)
    end = next(node for node in tree.nodes if node.type == "GROUP_OUTPUT")
    nodes.feed(end, {0: nodes.geometry("RealizeInstances", end.inputs[0].links[0].from_socket)})
    modifier.node_group = tree
    tree[_SIZE] = len(tree.nodes)
    with bpy.context.temp_override(object=obj):
        bpy.ops.object.modifier_apply(modifier=modifier.name)


def remove(obj: Object) -> None:
    if modifier := modifier_of(obj):
        obj.modifiers.remove(modifier)


def remove_unused() -> None:
    unused: list[Any] = [
        tree for tree in bpy.data.node_groups if tree.get(_PURPOSE) and not tree.users
    ]
    for tree in unused:
        if len(tree.nodes) != tree[_SIZE]:
            tree.use_fake_user = True  # It has the user's nodes in it.
            continue
        holder = tree.nodes["Tiles"].inputs[0].default_value if "Tiles" in tree.nodes else None
        bpy.data.node_groups.remove(tree)
        if holder and _SHAPES in holder and not holder.users:
            bpy.data.batch_remove([holder, holder.data])
