"""Materials for the palette's colours. One that the user has changed or made is left alone."""

import json
from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from bpy.types import Material, Mesh

from ...exporters.appearance.palette import ACCENT, CONFLICT, GROUT, MARK, linear
from ..units import millimetres
from .finishes import finished
from .nodes import Builder

_COLOUR = "quasitile_colour"
_FINISH = "quasitile_finish"
_RECORD = "quasitile_values"
_NOISE = 1e-5  # Blender keeps a socket's value as a single float.
_SIGNALS = (MARK, ACCENT, CONFLICT, GROUT)
"""The colours of marks, highlights and grout, which take no palette and no finish."""
_SHADER = "Principled BSDF"
# People change these too. We set them, since Blender's defaults differ between versions.
_NEUTRAL = {"Metallic": 0, "IOR": 1.5, "Specular IOR Level": 0.5, "Emission Strength": 0} | {
    f"{layer} Weight": 0 for layer in ("Coat", "Sheen", "Subsurface", "Transmission")
}


def node_of(owner: Any, kind: str) -> Any:
    """Return the first node of this type in a material or a world."""
    # From 5.0 nodes are always on, and asking for them warns.
    if owner.node_tree is None:
        owner.use_nodes = True
    return next((node for node in owner.node_tree.nodes if node.type == kind), None)


def _plain(colour: str) -> dict[str, Any]:
    alpha = int(colour[7:] or "ff", 16) / 255
    roughness = 0.9 if colour == GROUT else 0.42
    return _NEUTRAL | {
        "Base Color": (*linear(colour[:7]), 1),
        "Roughness": roughness,
        "Alpha": alpha,
    }


def _viewport_colour(colour: str) -> list[float]:
    return [*linear(colour[:7]), _plain(colour)["Alpha"]]


def is_ours(material: Material) -> bool:
    """Return whether a material still has its name, its links and every value that we set."""
    colour = material.get(_COLOUR)
    tree = material.node_tree
    if colour is None or tree is None or not material.name.startswith("Quasitile "):
        return False
    if material.get(_RECORD):
        links, values = json.loads(material[_RECORD])
    else:  # Release 0.1 made only plain ones.
        links = 1
        values = [(_SHADER, *each) for each in _plain(colour).items()]

    def is_kept(name: str, identifier: str, value: Any) -> bool:
        node = node_of(material, "BSDF_PRINCIPLED") if name == _SHADER else tree.nodes.get(name)
        # A later Blender may have dropped the socket.
        found = [s.default_value for s in getattr(node, "inputs", ()) if s.identifier == identifier]
        return node is not None and all(np.allclose(each, value, atol=_NOISE) for each in found)

    shader = node_of(material, "BSDF_PRINCIPLED")
    return (
        len(tree.links) == links
        and any(link.from_node == shader for link in tree.links)
        and np.allclose(material.diffuse_color[:], _viewport_colour(colour), atol=_NOISE)
        and all(is_kept(*each) for each in values)
    )


def _shows(material: Material, colour: str, finish: str) -> bool:
    return bool(material.get(_COLOUR) == colour and material.get(_FINISH, "plain") == finish)


def material_for(colour: str, finish: str = "plain") -> Material:
    for material in bpy.data.materials:
        if _shows(material, colour, finish) and not material.library and is_ours(material):
            return material
    name = f"Quasitile {colour}" if finish == "plain" else f"Quasitile {colour} {finish}"
    material = bpy.data.materials.new(name)
    material.diffuse_color = _viewport_colour(colour)
    shader = node_of(material, "BSDF_PRINCIPLED")
    nodes = Builder(material.node_tree)
    shader.name = _SHADER  # Blender would name it in the interface's language.
    nodes.feed(shader, _plain(colour))
    if finish != "plain":
        metre = 1000 / millimetres()
        nodes.values += finished(nodes.tree, shader, finish, linear(colour[:7]), metre).values
    values = [
        (node.name, socket.identifier, np.array(socket.default_value).tolist())
        for node, socket in nodes.values
    ]
    material[_COLOUR] = colour
    material[_FINISH] = finish
    material[_RECORD] = json.dumps([len(nodes.tree.links), values])
    return material


def assign(
    mesh: Mesh,
    colours: Sequence[str],
    finish: str = "plain",
    chosen: Sequence[Material | None] = (),
) -> None:
    """Slot k shows colour k, unless it holds a material of the user's or ``chosen`` has one."""
    slots = mesh.materials
    for index, colour in enumerate(colours):
        if index == len(slots):
            slots.append(None)
        own = "plain" if colour in _SIGNALS else finish
        current = slots[index]
        offered = chosen[index] if index < len(chosen) else None
        if offered is not None and not is_ours(offered):
            slots[index] = offered
        elif current is None or (not _shows(current, colour, own) and is_ours(current)):
            slots[index] = material_for(colour, own)


def recolour(mesh: Mesh, colours: Sequence[str], finish: str) -> None:
    """Give new colours to the slots that a mesh has, which may be more or fewer than the colours.

    The user's materials stay, and so do those for marks, highlights and grout.
    """
    groups = [colour for colour in colours if colour not in _SIGNALS]
    for index, current in enumerate(mesh.materials[:]):
        if current is not None and is_ours(current) and current[_COLOUR] not in _SIGNALS:
            mesh.materials[index] = material_for(groups[index % len(groups)], finish)


def drop_slots(mesh: Mesh, needed: int) -> None:
    """Remove the last slots until only so many are left, but stop at a material of the user's."""
    slots = mesh.materials
    while len(slots) > needed and slots[-1] is not None and is_ours(slots[-1]):
        slots.pop()


def remove_unused() -> None:
    for material in [m for m in bpy.data.materials if not m.users and is_ours(m)]:
        bpy.data.materials.remove(material)
