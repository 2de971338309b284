"""The child objects that a tiling makes for itself, told apart from the user's own."""

from collections.abc import Collection
from typing import Any

import bpy
import numpy as np
from bpy.types import Mesh, Object
from mathutils import Matrix

from ...core.basics.arrays import Floats
from . import keyframes, stamps

_ROLE = "quasitile_role"
_NAME = "quasitile_name"
_OWNER = "quasitile_owner"


def mesh_of(obj: Object) -> Mesh:
    """Return the object's mesh. One that is shared or from a library is copied first."""
    mesh = obj.data
    assert isinstance(mesh, Mesh)
    if mesh.users - mesh.use_fake_user > 1 or mesh.library:
        obj.data = mesh = mesh.copy()
    return mesh


def linked_mesh_of(obj: Object) -> Mesh:
    """Return the object's mesh, which its linked copies go on sharing unless it is a library's."""
    mesh = obj.data
    assert isinstance(mesh, Mesh)
    return mesh_of(obj) if mesh.library else mesh


def as_matrix(matrix: Floats) -> Matrix:
    return Matrix(np.column_stack([matrix, (0, 0, 0, 1)]).T.tolist())


def to_world(obj: Object) -> Matrix:
    """Return the matrix from where the settings put the tiles to where they are in the world.

    It includes any transform that was applied to the mesh.
    """
    mesh: Any = obj.data
    return obj.matrix_world @ as_matrix(stamps.frame_of(mesh))


def tag(obj: Object, role: str) -> Object:
    obj[_ROLE] = role
    obj[_NAME] = obj.name
    return obj


def role_of(obj: Object) -> str | None:
    """Return a part's role, or None for an object of the user's.

    A part becomes the user's when it is renamed, duplicated or converted.
    """
    return obj.get(_ROLE) if obj.get(_NAME) == obj.name and obj.type == "MESH" else None


def once_role_of(obj: Object) -> str:
    """Return the role that the object, or the one that it is a copy of, was made for."""
    return str(obj.get(_ROLE, ""))


def release(obj: Object) -> None:
    """Make a part the user's."""
    for name in (_ROLE, _NAME, _OWNER):
        obj.pop(name, None)


def parts_of(owner: Object) -> dict[str, Object]:
    """Return the object's parts by role."""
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
    """Return the owner's part with this role, which is added if it is not among the ``existing``.

    ``applied`` (4, 3) is the transform that was applied to the owner's mesh.
    """
    if role not in existing:
        name = f"{owner.name} {role}"
        existing[role] = child = tag(bpy.data.objects.new(name, bpy.data.meshes.new(name)), role)
        child.parent = owner
        child[_OWNER] = owner.name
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
            orphan.parent = child.parent
            orphan.matrix_world = place
        bpy.data.objects.remove(child)
        if not mesh.users:
            bpy.data.meshes.remove(mesh)


def delete(obj: Object) -> None:
    """Delete an object with its mesh and its parts."""
    remove_other_parts(parts_of(obj) | {"": obj}, ())
