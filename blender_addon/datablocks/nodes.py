"""Building node trees from stock nodes, in a way that every supported Blender takes."""

from collections import Counter
from typing import Any

import bpy

# These place the nodes in the editor, so that none overlaps another.
_RIGHT = 300
_COLUMN_WIDTH = 220
_ROW_HEIGHT = 280


def _socket(sockets: Any, key: str | int) -> Any:
    """Find a socket by name or by place, among those that the node's settings have left on."""
    shown = [socket for socket in sockets if socket.enabled]
    return shown[key] if isinstance(key, int) else next(s for s in shown if s.name == key)


def output(node: Any, key: str | int = 0) -> Any:
    return _socket(node.outputs, key)


class Builder:
    """Adds nodes to a tree.

    An input is a value, an output socket, or a node, which stands for its first output.
    """

    def __init__(self, tree: Any) -> None:
        self.tree = tree
        self.values: list[tuple[Any, Any]] = []
        """Each node and socket that was given a value."""

    def feed(self, node: Any, inputs: dict[Any, Any]) -> Any:
        for key, given in inputs.items():
            socket = _socket(node.inputs, key)
            if isinstance(given, bpy.types.Node):
                self.tree.links.new(output(given), socket)
            elif isinstance(given, bpy.types.NodeSocket):
                self.tree.links.new(given, socket)
            else:
                socket.default_value = given
                self.values.append((node, socket))
        return node

    def add(self, kind: str, inputs: dict[Any, Any] | None = None, **settings: Any) -> Any:
        node = self.tree.nodes.new(kind)
        for name, value in settings.items():
            setattr(node, name, value)
        return self.feed(node, inputs or {})

    def math(self, operation: str, *inputs: Any) -> Any:
        return self.add("ShaderNodeMath", dict(enumerate(inputs)), operation=operation)

    def vectors(self, operation: str, *inputs: Any) -> Any:
        return self.add("ShaderNodeVectorMath", dict(enumerate(inputs)), operation=operation)

    def arrange(self) -> None:
        """Lay the nodes out in columns, with each node to the left of all that it feeds."""
        depths: Counter[str] = Counter()
        links = [(link.from_node.name, link.to_node.name) for link in self.tree.links]
        while any(depths[source] <= depths[target] for source, target in links):
            for source, target in links:
                depths[source] = max(depths[source], depths[target] + 1)
        rows: Counter[int] = Counter()
        for node in self.tree.nodes:
            depth = depths[node.name]
            node.location = (_RIGHT - _COLUMN_WIDTH * depth, -_ROW_HEIGHT * rows[depth])
            node.select = False
            rows[depth] += 1
