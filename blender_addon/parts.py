"""The child objects that a tiling makes for itself, told apart from the user's own."""

from collections.abc import Collection
from typing import Any

import bpy
from bpy.types import Mesh, Object

_ROLE, _NAME, _OWNER = "quasitile_role", "quasitile_name", "quasitile_owner"


def mesh_of(obj: Object) -> Mesh:
    """Its mesh, made its own first if a linked duplicate shares it."""
    mesh = obj.data
    assert isinstance(mesh, Mesh)
    if mesh.users - mesh.use_fake_user > 1:
        obj.data = mesh = mesh.copy()
    return mesh


def tag(obj: Object, role: str) -> Object:
    obj[_ROLE], obj[_NAME] = role, obj.name
    return obj


def role_of(obj: Object) -> str | None:
    """None for the user's objects. A part that is renamed or duplicated becomes theirs."""
    return obj.get(_ROLE) if obj.get(_NAME) == obj.name else None


def parts_of(owner: Object) -> dict[str, Object]:
    found = {role: child for child in owner.children if (role := role_of(child))}
    for child in owner.children:
        # Duplicated or appended together with its owner, a part is still a part.
        copied = (
            child.name.rpartition(".")[0] == child.get(_NAME) and child.get(_OWNER) != owner.name
        )
        if copied and child[_ROLE] not in found:
            found[child[_ROLE]] = tag(child, child[_ROLE])
    for child in found.values():
        child[_OWNER] = owner.name
    return found


def part(owner: Object, role: str, existing: dict[str, Object]) -> Object:
    if role not in existing:
        name = f"{owner.name} {role}"
        existing[role] = child = tag(bpy.data.objects.new(name, bpy.data.meshes.new(name)), role)
        child.parent, child[_OWNER] = owner, owner.name
        for collection in owner.users_collection:
            collection.objects.link(child)
    return existing[role]


def clear_keys(obj: Object) -> None:
    action = obj.animation_data.action if obj.animation_data else None
    obj.animation_data_clear()
    if action and not action.users:
        bpy.data.actions.remove(action)


def remove_other_parts(existing: dict[str, Object], wanted: Collection[str]) -> None:
    for role in set(existing) - set(wanted):
        child = existing.pop(role)
        mesh: Any = child.data
        clear_keys(child)
        for orphan in child.children:
            place = orphan.matrix_world.copy()
            orphan.parent, orphan.matrix_world = child.parent, place
        bpy.data.objects.remove(child)
        if not mesh.users:
            bpy.data.meshes.remove(mesh)
