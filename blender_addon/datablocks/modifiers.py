"""Our two Geometry Nodes trees. They have stock nodes only, so work without the add-on."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ...exporters.scenes.laid_tiles import LaidTiles
from ...exporters.scenes.polygon_mesh import EMPTY, PolygonMesh, concatenated
from . import meshes, stamps
from .meshes import Filling
from .nodes import Builder, output

_PURPOSE, _SIZE, _SHAPES = "quasitile_purpose", "quasitile_nodes", "quasitile_shapes"
_CORNERS = ".quasitile_corners"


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
    frame = nodes.math("FLOOR", output(nodes.geometry("InputSceneTime"), "Frame"))
    early = nodes.math("LESS_THAN", frame, nodes.attribute("first_frame"))
    late = nodes.math("GREATER_THAN", frame, nodes.attribute("last_frame"))
    return nodes.geometry("DeleteGeometry", mesh, nodes.math("ADD", early, late), domain="FACE")


def _applied(nodes: _Nodes, points: Any) -> tuple[Any, Any]:
    """The turn and scale applied to the points, from four that span space; and if any was."""
    indices = [nodes.sample(points, nodes.attribute(_CORNERS), k, "INT") for k in range(4)]
    frames, all_sides = [], []
    for name in ("position", stamps.REST):
        places = nodes.attribute(name, "FLOAT_VECTOR")
        origin, *ends = (nodes.sample(points, places, index, "FLOAT_VECTOR") for index in indices)
        sides = [nodes.vectors("SUBTRACT", end, origin) for end in ends]
        all_sides.append(sides)
        frames.append(frame := nodes.function("CombineMatrix"))
        for column, axis in enumerate(sides):
            parts = nodes.add("ShaderNodeSeparateXYZ", {0: axis})
            nodes.feed(frame, {4 * column + row: output(parts, row) for row in range(3)})
    undone = nodes.function("InvertMatrix", frames[1])
    found = nodes.function("MatrixMultiply", frames[0], undone)
    a, b, c = (nodes.vectors("DISTANCE", *pair) for pair in zip(*all_sides, strict=True))
    differs = nodes.math("GREATER_THAN", nodes.math("ADD", nodes.math("ADD", a, b), c), 0)
    return found, nodes.math("MULTIPLY", differs, output(undone, 1))


def _shapes(nodes: _Nodes, points: Any) -> Any:
    """Our tiles, as one instance of each shape, with the materials in the object's own slots."""
    # Joining renumbers materials, so join 64 faces that have one slot each, and read them back.
    faces = nodes.geometry(
        "SeparateGeometry", points, nodes.math("LESS_THAN", nodes.geometry("InputIndex"), 1)
    )
    for mode in ("VERTICES", "EDGES"):
        faces = nodes.geometry("ExtrudeMesh", faces, mode=mode)
    faces = nodes.geometry("SubdivideMesh", faces, 3)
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
        nodes.math("LESS_THAN", nodes.geometry("InputIndex"), 64),
        domain="FACE",
    )
    return nodes.geometry("SplitToInstances", shapes, True, nodes.attribute("shape"), domain="FACE")


def _instances(nodes: _Nodes, points: Any, kinds: list[int]) -> Any:
    """Tiles of these ``kinds`` get an object of the user's."""
    applied, is_moved = _applied(nodes, points)
    unmoved = nodes.function(
        "TransformPoint", nodes.geometry("InputPosition"), nodes.function("InvertMatrix", applied)
    )
    ours = nodes.either(is_moved, points, nodes.geometry("SetPosition", points, True, unmoved))
    drop = nodes.add("ShaderNodeCombineXYZ", name="Drop")
    is_first = nodes.math("LESS_THAN", nodes.geometry("InputIndex"), 1)
    ours, found = nodes.geometry("SetPosition", ours, is_first, named={"Offset": drop}), []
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


def modifier_of(obj: Object) -> Any:
    found = (m for m in obj.modifiers if _PURPOSE in (getattr(m, "node_group", None) or {}))
    return next(found, None)


def is_instanced(obj: Object) -> bool:
    return (modifier := modifier_of(obj)) is not None and "Tiles" in modifier.node_group.nodes


def _tree_on(obj: Object, purpose: str, body: Callable[[_Nodes, Any], Any]) -> Any:
    """The object's own tree for this purpose, first among its modifiers."""
    tree: Any
    if (modifier := modifier_of(obj)) is None:
        modifier = obj.modifiers.new("Quasitile", "NODES")
        obj.modifiers.move(len(obj.modifiers) - 1, 0)
    elif (tree := modifier.node_group)[_PURPOSE] == purpose:
        if tree.users - tree.use_fake_user > 1 or tree.library:
            modifier.node_group = tree.copy()
        return modifier.node_group
    tree = bpy.data.node_groups.new(f"Quasitile {purpose.split()[0]}", "GeometryNodeTree")
    for way in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
    nodes = _Nodes(tree)
    nodes.add("NodeGroupOutput", {0: body(nodes, nodes.add("NodeGroupInput"))})
    nodes.arrange()
    tree[_PURPOSE], tree[_SIZE], tree.is_modifier = purpose, len(tree.nodes), True
    modifier.node_group = tree
    return tree


def play_flipbook(obj: Object) -> None:
    _tree_on(obj, "film", _flipbook)


def as_points(tiles: LaidTiles, edge: float) -> tuple[Filling, Filling]:
    """A vertex for each tile, and the shapes to put on them.

    The first vertex is an edge too high, so that a transform applied across the plane shows too.
    """
    shapes, shape_of = tiles.painted_shapes()
    points, corners = tiles.positions * np.float32(edge), np.zeros(len(tiles), np.int32)
    step = len(points) // 1000 + 1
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
        return replace(shape, paint=0 * shape.paint, attributes=numbers)

    all_shapes = concatenated([numbered(*each) for each in enumerate(shapes)])
    geometry = replace(EMPTY, vertices=points, colours=tiles.colours)
    return Filling(geometry, by_vertex), Filling.scaled(all_shapes, edge)


def instance(obj: Object, shapes: Filling, own: Mapping[int, Object], edge: float) -> None:
    """Put the shapes on the points of ``as_points``; for some kinds, the user's ``own``."""
    tree = _tree_on(
        obj, f"instances {[*own]}", lambda nodes, points: _instances(nodes, points, [*own])
    )
    tree.nodes["Drop"].inputs[2].default_value = -edge
    for kind, chosen in own.items():
        tree.nodes[f"Kind {kind}"].inputs[0].default_value = chosen
    socket = tree.nodes["Tiles"].inputs[0]
    if (holder := socket.default_value) is None or holder.users > 1 or holder.library:
        holder = bpy.data.objects.new("Quasitile tiles", bpy.data.meshes.new("Quasitile tiles"))
        holder[_SHAPES] = holder.hide_render = holder.hide_viewport = True  # once appended
        socket.default_value = holder
    if not shapes.is_in(holder.data):
        meshes.fill(holder, shapes)


def realise(obj: Object) -> None:
    """Turn its instances into its mesh."""
    modifier = modifier_of(obj)
    nodes = _Nodes(tree := modifier.node_group.copy())
    end = next(node for node in tree.nodes if node.type == "GROUP_OUTPUT")
    nodes.feed(end, {0: nodes.geometry("RealizeInstances", end.inputs[0].links[0].from_socket)})
    modifier.node_group, tree[_SIZE] = tree, len(tree.nodes)
    with bpy.context.temp_override(object=obj):
        bpy.ops.object.modifier_apply(modifier=modifier.name)


def remove(obj: Object) -> None:
    if modifier := modifier_of(obj):
        obj.modifiers.remove(modifier)


def remove_unused() -> None:
    for tree in [t for t in bpy.data.node_groups if t.get(_PURPOSE) and not t.users]:
        if len(tree.nodes) != tree[_SIZE]:
            tree.use_fake_user = True  # It has the user's nodes in it.
            continue
        holder: Any = tree.nodes["Tiles"].inputs[0].default_value if "Tiles" in tree.nodes else None  # type: ignore[attr-defined]
        bpy.data.node_groups.remove(tree)
        if holder and _SHAPES in holder and not holder.users:
            bpy.data.batch_remove([holder, holder.data])
