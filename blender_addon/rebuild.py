"""Making an object match its settings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from bpy.types import Context, Material, Object

from ..core.errors import QuasitileError
from ..exporters.scenes.polygon_mesh import PolygonMesh
from . import materials, meshes, parts
from .content import Content, content_of
from .settings import Settings, kind_of, settings_of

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


def last_frame(settings: Settings) -> int:
    return int(1 + (settings.steps + 1) * settings.frames_per_step)


def _animate(child: Object, step: int, settings: Settings) -> None:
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


def rebuild(obj: Object, content: Content | None = None) -> None:
    """Raises ``QuasitileError`` before anything is changed.

    ``content`` is what the settings give, if the caller has made that already.
    """
    settings, existing = settings_of(obj), parts.parts_of(obj)
    for edited in (obj, *existing.values()):
        if edited.mode != "OBJECT":
            raise QuasitileError(f"{edited.name} is being edited; go back to Object Mode.")
        if getattr(edited.data, "shape_keys", None):
            raise QuasitileError(
                f"A rebuild would lose the shape keys of {edited.name}; remove them."
            )
    content = content or content_of(settings)

    def show(target: Object, geometry: PolygonMesh, chosen: Sequence[Material | None] = ()) -> None:
        meshes.fill(parts.mesh_of(target), geometry.placed(settings.edge), chosen)

    show(obj, content.geometry)
    shown = {role: geometry for role, geometry in content.parts.items() if len(geometry.sizes)}
    frames = {f"step {step}": geometry for step, geometry in enumerate(content.frames)}
    parts.remove_other_parts(existing, [*shown, *frames])
    for role, geometry in shown.items():
        show(parts.part(obj, role, existing), geometry)
    for step, (role, geometry) in enumerate(frames.items()):
        show(child := parts.part(obj, role, existing), geometry, parts.mesh_of(obj).materials[:])
        _animate(child, step, settings)
    materials.remove_unused()
    settings.summary, settings.tile_count, settings.problem = content.summary, content.tiles, ""
