"""Making an object match its settings."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from bpy.types import Context, Object

from ..core.errors import QuasitileError
from ..exporters.scenes.laid_tiles import LaidTiles
from .content import content_of
from .datablocks import materials, meshes, modifiers, parts, stamps
from .datablocks.meshes import Filling
from .settings import Settings, family_of, kind_of, settings_of, upgrade, view_of

_paused: ContextVar[bool] = ContextVar("paused", default=False)


def active(context: Context, *kinds: str) -> Object | None:
    """The active object if it is one of ours, or the one that it is a part of."""
    obj = context.view_layer.objects.active if context.view_layer else None
    if obj is not None and obj.parent is not None and parts.role_of(obj):
        obj = obj.parent
    if obj is None or obj.type != "MESH" or settings_of(obj).kind == "NONE":
        return None
    return obj if not kinds or kind_of(settings_of(obj)) in kinds else None


@contextmanager
def paused() -> Iterator[None]:
    """Change several settings without a rebuild after each."""
    token = _paused.set(True)
    try:
        yield
    finally:
        _paused.reset(token)


def is_paused() -> bool:
    return _paused.get()


class Edited(QuasitileError):
    """A rebuild would lose the user's work."""


def why_locked(obj: Object) -> str | None:
    """A change to such an object would not be saved with this file."""
    if obj.override_library:
        return "Library overrides are not supported; make it local, or change it in its own file"
    return None if obj.is_editable else "It is linked; make it local, or change it in its own file"


def tiles_expected(settings: Settings) -> int:
    """In the object's own mesh; 0 where that is not simply all of them."""
    is_layered = view_of(settings) != "SINGLE"
    return 0 if is_layered or kind_of(settings) in ("SPACE", "CHAIN") else settings.tile_count


def _check_unedited(obj: Object, existing: dict[str, Object], fillings: dict[str, Filling]) -> None:
    """Only a mesh that would change matters, so a palette or a finish always applies."""
    for role, target in {"": obj, **existing}.items():
        mesh: Any = target.data
        if role in fillings and fillings[role].is_in(mesh):
            continue
        what = stamps.edits_to(target, None if role else tiles_expected(settings_of(obj)))
        if role not in fillings:
            # Those that release 0.1 made have keyframes of ours.
            is_keyed = target.animation_data and not role.startswith("step ")
            ours = modifiers.modifier_of(target) is not None
            what = (
                "keyframes" if is_keyed else "modifiers" if len(target.modifiers) > ours else what
            )
        if what:
            raise Edited(
                f"A rebuild would lose your changes to {target.name} ({what})",
                "press Rebuild Anyway",
                "Make Plain Mesh to keep them",
            )


def _own_objects(obj: Object) -> dict[int, Object]:
    """By kind. The list gets an entry for each kind that lacks one."""
    settings, kinds = settings_of(obj), family_of(settings_of(obj)).kinds
    for kind in kinds:
        if kind not in settings.tile_objects:
            settings.tile_objects.add().name = kind
    chosen = (settings.tile_objects[kind].object for kind in kinds)
    return {kind: own for kind, own in enumerate(chosen) if own is not None and own != obj}


def rebuild(obj: Object, anyway: bool = False) -> None:
    """Raises ``QuasitileError`` before anything is changed. ``anyway`` discards edits."""
    if reason := why_locked(obj):
        raise QuasitileError(f"{reason}.")
    settings, existing = settings_of(obj), parts.parts_of(obj)
    for edited in (obj, *existing.values()):
        if edited.mode != "OBJECT":
            raise QuasitileError(f"{edited.name} is being edited; go back to Object Mode.")
    with paused():
        upgrade(settings)
    content, edge, shapes = content_of(settings), settings.edge, None
    if isinstance(content.geometry, LaidTiles):
        main, shapes = modifiers.as_points(content.geometry, edge)
    else:
        main = Filling.scaled(content.geometry, edge, content.morph)
    fillings = {"": main} | {
        role: Filling.scaled(part, edge) for role, part in content.parts.items() if len(part.sizes)
    }
    try:
        if not anyway:
            _check_unedited(obj, existing, fillings)
    except Edited:
        settings.is_edited = True
        raise

    applied = stamps.frame_of(parts.mesh_of(obj))
    # An animation of release 0.1 has an empty mesh, so an applied transform is in its children.
    if not len(parts.mesh_of(obj).vertices) and "step 0" in existing:
        applied = np.array(existing["step 0"].matrix_local).T[:, :3]
    parts.remove_other_parts(existing, fillings)
    for role, filling in fillings.items():
        target = parts.part(obj, role, existing, applied) if role else obj
        mesh, colours = parts.mesh_of(target), filling.geometry.colours
        if anyway or not filling.is_in(mesh):
            meshes.fill(target, filling, stamps.frame_of(mesh) if role else applied)
            materials.drop_slots(mesh, len(colours))
        materials.assign(mesh, colours, "plain" if role else settings.finish)
        if shapes and not role:
            modifiers.instance(obj, shapes, _own_objects(obj), edge)
        elif "last_frame" in filling.geometry.attributes:
            modifiers.play_flipbook(target)
        else:
            modifiers.remove(target)
    materials.remove_unused()
    modifiers.remove_unused()
    settings.summary, settings.tile_count = content.summary, content.tiles
    settings.problem, settings.is_edited = "", False
