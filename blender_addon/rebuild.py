"""Making an object match its settings."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

import bpy
from bpy.types import Context, Object

from ..core.basics.errors import QuasitileError
from ..exporters.scenes.laid_tiles import LaidTiles
from . import released_films
from .content import Content, content_of
from .datablocks import materials, meshes, modifiers, parts, stamps
from .datablocks.meshes import Filling
from .settings import copy_settings, family_of, kind_of, settings_of

_paused: ContextVar[bool] = ContextVar("paused", default=False)


def active(context: Context, *kinds: str) -> Object | None:
    """Return the active object, or the object that it is a part of, if that is one of ours.

    If any ``kinds`` are given, it must be of one of them.
    """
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
    """Return why a change to the object would not be saved with this file, or None if it would."""
    if obj.override_library:
        return "Library overrides are not supported; make it local, or change it in its own file"
    if not obj.is_editable:
        return "This object is linked; make it local, or change it in its own file"
    return None


def _edits_to(target: Object, is_removed: bool) -> str | None:
    """Name the user's work that a rebuild would lose. A removed part loses more than its mesh."""
    if is_removed and released_films.has_own_keys(target):
        return "keyframes"
    our_modifiers = 0 if modifiers.modifier_of(target) is None else 1
    if is_removed and len(target.modifiers) > our_modifiers:
        return "modifiers"
    return stamps.edits_to(target)


def _refusal(target: Object, edit: str) -> Edited:
    cause = f"A rebuild would lose your changes to {target.name} ({edit})"
    if edit == stamps.UNPROVEN:
        cause = (
            f"The mesh of {target.name} does not match the settings that were saved with it, so a "
            "rebuild would lose any changes to it, even an applied transform"
        )
    return Edited(cause, "press Rebuild Anyway", "press Make Plain Mesh to keep them")


def _first_refusal(
    obj: Object, existing: dict[str, Object], fillings: dict[str, Filling]
) -> Edited | None:
    """Return the error for the first edited mesh that would change, or None if there is none."""
    steps = released_films.steps_among(existing)
    for role, target in {"": obj, **existing}.items():
        mesh: Any = target.data
        if role in fillings and fillings[role].is_in(mesh) and not steps:
            continue
        if edit := _edits_to(target, is_removed=role not in fillings):
            return _refusal(target, edit)
    if edit := released_films.differences(steps):
        return _refusal(obj, edit)
    return None


def _needs_filling(target: Object, filling: Filling) -> bool:
    """A mesh of release 0.1 lacks what the finishes need, so it is remade unless it is edited."""
    mesh: Any = target.data
    return not filling.is_in(mesh) or (stamps.is_released(mesh) and not stamps.edits_to(target))


def own_objects(obj: Object) -> dict[int, Object]:
    """Return the user's object for each kind of tile that has one, by the kind's index.

    The list in the settings gets an entry for each kind that lacks one.
    """
    settings = settings_of(obj)
    kinds = family_of(settings).kinds
    for kind in kinds:
        if kind not in settings.tile_objects:
            settings.tile_objects.add().name = kind
    chosen = (settings.tile_objects[kind].object for kind in kinds)
    return {kind: own for kind, own in enumerate(chosen) if own is not None and own != obj}


def fillings_of(content: Content, edge: float) -> tuple[dict[str, Filling], Filling | None]:
    """Return what each mesh is to hold, by role, and the shapes for instances if it has those."""
    shapes = None
    if isinstance(content.geometry, LaidTiles):
        main, shapes = modifiers.as_points(content.geometry, edge)
    else:
        main = replace(
            Filling.scaled(content.geometry, edge, content.morph), by_vertex=content.by_vertex
        )
    fillings = {"": main} | {
        role: Filling.scaled(part, edge) for role, part in content.parts.items() if len(part.sizes)
    }
    return fillings, shapes


def _fill_all(
    obj: Object, fillings: dict[str, Filling], shapes: Filling | None, anyway: bool
) -> None:
    """Put the fillings into the object and its parts. The object's own role is the empty text."""
    settings = settings_of(obj)
    existing = parts.parts_of(obj)
    applied = stamps.frame_of(parts.linked_mesh_of(obj))
    chosen = []
    if steps := released_films.steps_among(existing):
        applied = released_films.frame_of(steps)
        chosen = released_films.own_materials(steps)
    parts.remove_other_parts(existing, fillings)
    for role, filling in fillings.items():
        target = parts.part(obj, role, existing, applied) if role else obj
        mesh = parts.mesh_of(target) if role else parts.linked_mesh_of(obj)
        colours = filling.geometry.colours
        if anyway or _needs_filling(target, filling):
            meshes.fill(target, filling, stamps.frame_of(mesh) if role else applied)
            materials.drop_slots(mesh, len(colours))
        if role:
            materials.assign(mesh, colours)
        else:
            materials.assign(mesh, colours, settings.finish, chosen)
        if shapes and not role:
            modifiers.instance(obj, shapes, own_objects(obj), settings.edge)
        elif settings.kind == "SURFACE":
            modifiers.follow_surface(obj, settings.surface.source, settings.surface.uv_map)
        elif "last_frame" in filling.geometry.attributes:
            modifiers.play_flipbook(target)
        else:
            modifiers.remove(target)


def linked_copies(obj: Object) -> list[Object]:
    """Return our other objects that share this one's mesh, as Alt-D makes them."""
    mesh: Any = obj.data
    if mesh.users - mesh.use_fake_user < 2 or mesh.library:
        return []
    sharing = (other for other in bpy.data.objects if other.data == mesh and other != obj)
    return [other for other in sharing if settings_of(other).kind != "NONE"]


def rebuild(obj: Object, anyway: bool = False, is_new_look: bool = False) -> None:
    """Make the object match its settings, or raise ``QuasitileError`` before a mesh is changed.

    ``anyway`` discards edits. ``is_new_look`` says that the palette or the finish has just changed,
    which applies even to a mesh that cannot be rebuilt. Linked copies take the same settings.
    """
    if reason := why_locked(obj):
        raise QuasitileError(f"{reason}.")
    settings = settings_of(obj)
    existing = parts.parts_of(obj)
    copies = linked_copies(obj)
    for edited in (obj, *existing.values(), *copies):
        if edited.mode != "OBJECT":
            raise QuasitileError(f"{edited.name} is being edited; go back to Object Mode.")
    content = content_of(settings)
    fillings, shapes = fillings_of(content, settings.edge)
    refusal = None
    for each in () if anyway else (obj, *copies):
        refusal = refusal or _first_refusal(each, parts.parts_of(each), fillings)
    if refusal is None:
        _fill_all(obj, fillings, shapes, anyway)
    else:
        if is_new_look:
            for target in (obj, *released_films.steps_among(existing).values()):
                colours = fillings[""].geometry.colours
                materials.recolour(parts.linked_mesh_of(target), colours, settings.finish)
        if settings.problem or not is_new_look:  # An earlier change may still be waiting.
            settings.is_edited = True
            raise refusal
    settings.summary = content.summary
    settings.tile_count = content.tiles
    settings.about_picked = content.about_picked
    settings.problem = ""
    settings.is_edited = False
    for copy in copies:
        with paused():
            copy_settings(settings, settings_of(copy))
        if refusal is None:
            _fill_all(copy, fillings, shapes, anyway=False)
    materials.remove_unused()
    modifiers.remove_unused()
