"""Making an object match its settings."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from bpy.types import Context, Object

from ..core.errors import QuasitileError
from ..exporters.scenes.polygon_mesh import Surface
from . import materials, meshes, parts
from .content import content_of
from .libraries import LibraryError

_paused: ContextVar[bool] = ContextVar("paused", default=False)


def settings_of(obj: Object) -> Any:
    return obj.quasitile  # type: ignore[attr-defined]


def active(context: Context, *kinds: str) -> Object | None:
    """The active object if it is one of ours, or the one that it is a part of."""
    obj = context.view_layer.objects.active if context.view_layer else None
    if obj is not None and obj.parent is not None and parts.role_of(obj):
        obj = obj.parent
    if obj is None or obj.type != "MESH" or settings_of(obj).kind == "NONE":
        return None
    return obj if not kinds or settings_of(obj).kind in kinds else None


def in_our_words(error: QuasitileError) -> str:
    """The message, with each command-line flag as the setting of that name."""
    if isinstance(error, LibraryError):
        return str(error)
    return re.sub(r"--([a-z-]+)", lambda flag: flag[1].replace("-", " ").title(), str(error))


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


def last_frame(settings: Any) -> int:
    return int(1 + (settings.steps + 1) * settings.frames_per_step)


def _animate(child: Object, step: int, settings: Any) -> None:
    """Each generation rises through the one before, which sinks away. Plain keyframes only."""
    parts.clear_keys(child)
    length = settings.frames_per_step
    change, depth = max(length // 2, 1), 1.1 * max(settings.thickness, 0.1 * settings.edge)
    arrives, leaves = 1 + step * length - change, 1 + (step + 1) * length
    keys = [(arrives - 1, True, -depth), (arrives, False, -depth)] if step else []
    keys.append((arrives + change, False, 0.0))
    if step < settings.steps:
        keys += [(leaves - change, False, 0.0), (leaves, True, -depth)]
    for frame, hidden, height in keys:
        child.hide_render = child.hide_viewport = hidden
        child.location.z = height
        for path in ("hide_render", "hide_viewport", "location"):
            child.keyframe_insert(path, frame=frame)


def rebuild(obj: Object) -> None:
    """Raises ``QuasitileError`` before anything is changed."""
    settings, existing = settings_of(obj), parts.parts_of(obj)
    for edited in (obj, *existing.values()):
        if edited.mode != "OBJECT":
            raise QuasitileError(f"{edited.name} is being edited; go back to Object Mode.")
        if getattr(edited.data, "shape_keys", None):
            raise QuasitileError(
                f"A rebuild would lose the shape keys of {edited.name}; remove them."
            )
    content = content_of(settings)

    def show(target: Object, surface: Surface, chosen: Any = ()) -> None:
        meshes.fill(parts.mesh_of(target), surface.placed(settings.edge), chosen)

    show(obj, content.surface)
    shown = {role: surface for role, surface in content.parts.items() if len(surface.sizes)}
    frames = {f"step {step}": surface for step, surface in enumerate(content.frames)}
    parts.remove_other_parts(existing, [*shown, *frames])
    for role, surface in shown.items():
        show(parts.part(obj, role, existing), surface)
    for step, (role, surface) in enumerate(frames.items()):
        show(child := parts.part(obj, role, existing), surface, parts.mesh_of(obj).materials[:])
        _animate(child, step, settings)
    materials.remove_unused()
    settings.summary, settings.tile_count, settings.problem = content.summary, content.tiles, ""


def on_change(group: Any, context: Context) -> None:
    """Every setting's update. It cannot report, so the panel shows what is wrong."""
    obj = group.id_data
    if is_paused() or settings_of(obj).kind == "NONE":
        return
    try:
        rebuild(obj)
    except QuasitileError as error:
        settings_of(obj).problem = in_our_words(error)
