"""The child objects that a tiling makes for itself, told apart from the user's own."""

from collections.abc import Collection
from typing import Any

import bpy
import numpy as np
from bpy.types import Mesh, Object
from mathutils import Matrix

from ...core.basics.arrays import Floats
from . import keyframes, stamps

_ROLE, _NAME, _OWNER = "quasitile_role", "quasitile_name", "quasitile_owner"


def mesh_of(obj: Object) -> Mesh:
    """Its mesh, made its own first if it is shared or from a library."""
    mesh = obj.data
    assert isinstance(mesh, Mesh)
    if mesh.users - mesh.use_fake_user > 1 or mesh.library:
        obj.data = mesh = mesh.copy()
    return mesh


def as_matrix(matrix: Floats) -> Matrix:
    return Matrix(np.column_stack([matrix, (0, 0, 0, 1)]).T.tolist())


def to_world(obj: Object) -> Matrix:
    """From where its settings put the tiles, with any transform that was applied since."""
    mesh: Any = obj.data
    return obj.matrix_world @ as_matrix(stamps.frame_of(mesh))


def tag(obj: Object, role: str) -> Object:
    obj[_ROLE], obj[_NAME] = role, obj.name
    return obj


def role_of(obj: Object) -> str | None:
    """None for the user's objects. A part that is renamed, duplicated or converted is theirs."""
    return obj.get(_ROLE) if obj.get(_NAME) == obj.name and obj.type == "MESH" else None


def once_role_of(obj: Object) -> str:
    """The role that it, or what it is a copy of, was made for."""
    return str(obj.get(_ROLE, ""))


def release(obj: Object) -> None:
    """Make a part the user's."""
    for name in (_ROLE, _NAME, _OWNER):
        obj.pop(name, None)


def parts_of(owner: Object) -> dict[str, Object]:
    found = {role: child for child in owner.children if (role := role_of(child))}
    for child in owner.children:
        # Duplicated or appended together with its owner, a part is still a part.
        copied = (
            child.name.rpartition(".")[0] == child.get(_NAME) and child.get(_OWNER) != owner.name
        )
        if copied and child.type == "MESH" and child[_ROLE] not in found:
            found[child[_ROLE]] = tag(child, child[_ROLE])
    for child in found.values():
        child[_OWNER] = owner.name
    return found


def part(owner: Object, role: str, existing: dict[str, Object], applied: Floats) -> Object:
    """``applied`` (4, 3) is the transform that the owner's mesh has taken in."""
    if role not in existing:
        name = f"{owner.name} {role}"
        existing[role] = child = tag(bpy.data.objects.new(name, bpy.data.meshes.new(name)), role)
        child.parent, child[_OWNER] = owner, owner.name
        child.matrix_parent_inverse = as_matrix(applied)
        for collection in owner.users_collection:
            collection.objects.link(child)
    return existing[role]


def remove_other_parts(existing: dict[str, Object], wanted: Collection[str]) -> None:
    for role in [role for role in existing if role not in wanted]:
        child = existing.pop(role)
        mesh: Any = child.data
        keyframes.clear(child)
        for orphan in child.children:
            place = orphan.matrix_world.copy()
            orphan.parent, orphan.matrix_world = child.parent, place
        bpy.data.objects.remove(child)
        if not mesh.users:
            bpy.data.meshes.remove(mesh)


def delete(obj: Object) -> None:
    """With its mesh and its parts."""
    remove_other_parts(parts_of(obj) | {"": obj}, ())
