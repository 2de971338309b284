"""Materials for the palette's colours. One that the user has changed or made is left alone."""

import zlib
from collections.abc import Sequence
from typing import Any

import bpy
from bpy.types import Material, Mesh

from ..exporters.appearance.palette import linear

_TAG = "quasitile_colour"


def node_of(owner: Any, kind: str) -> Any:
    """A material's or world's first node of this type."""
    # From 5.0 nodes are always on, and asking for them warns.
    if owner.node_tree is None:
        owner.use_nodes = True
    return next((node for node in owner.node_tree.nodes if node.type == kind), None)


def _fingerprint(material: Material) -> str:
    """Changes with any edit to the name, the colour, the nodes or their inputs."""
    tree: Any = material.node_tree
    values: list[Any] = [material.name, *material.diffuse_color, len(tree.links) if tree else 0]
    for socket in (socket for node in (tree.nodes if tree else ()) for socket in node.inputs):
        value = getattr(socket, "default_value", None)
        values += [socket.identifier, *(value if hasattr(value, "__len__") else [value])]  # type: ignore[misc]
    return f"{zlib.crc32(repr(values).encode()):08x}"


def is_ours(material: Material) -> bool:
    return material.get(_TAG) is not None and material.get("quasitile_state") == _fingerprint(
        material
    )


def material_for(colour: str) -> Material:
    for material in bpy.data.materials:
        if material.get(_TAG) == colour and not material.library and is_ours(material):
            return material
    material = bpy.data.materials.new(f"Quasitile {colour}")
    alpha = int(colour[7:] or "ff", 16) / 255
    material.diffuse_color = (*linear(colour[:7]), alpha)
    shader = node_of(material, "BSDF_PRINCIPLED")
    shader.inputs["Base Color"].default_value = (*linear(colour[:7]), 1)
    shader.inputs["Roughness"].default_value = 0.42
    shader.inputs["Alpha"].default_value = alpha
    material[_TAG], material["quasitile_state"] = colour, _fingerprint(material)
    return material


def assign(mesh: Mesh, colours: Sequence[str], chosen: Sequence[Material | None] = ()) -> None:
    """Slot k shows colour k, unless it holds a material of the user's or ``chosen`` has one."""
    slots = mesh.materials
    for index, colour in enumerate(colours):
        if index == len(slots):
            slots.append(None)
        current, offered = slots[index], chosen[index] if index < len(chosen) else None
        if offered is not None and not is_ours(offered):
            slots[index] = offered
        elif current is None or (current.get(_TAG) != colour and is_ours(current)):
            slots[index] = material_for(colour)
    while len(slots) > len(colours) and slots[-1] is not None and is_ours(slots[-1]):
        slots.pop()


def remove_unused() -> None:
    for material in [m for m in bpy.data.materials if not m.users and is_ours(m)]:
        bpy.data.materials.remove(material)
