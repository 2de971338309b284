"""Objects that release 0.1 saved. On opening they are stamped, so that later edits are noticed."""

from contextlib import suppress
from typing import Any

import bpy

from ..core.errors import QuasitileError
from ..exporters.scenes.polygon_mesh import PolygonMesh
from .content import content_of
from .datablocks import parts, stamps
from .rebuild import paused, tiles_expected, why_locked
from .settings import settings_of, upgrade

_MOST_REMADE = 50_000  # tiles; more would hold up the opening


def _adopt(obj: Any) -> None:
    settings, made = settings_of(obj), None
    if stamps.edits_to(obj, tiles_expected(settings)):
        return
    # Making it again shows a transform that was applied in that release.
    if settings.kind == "TILING" and 0 < tiles_expected(settings) <= _MOST_REMADE:
        with suppress(QuasitileError):
            if isinstance(geometry := content_of(settings).geometry, PolygonMesh):
                made = geometry.placed(settings.edge).vertices
    stamps.adopt(obj.data, made)
    for part in parts.parts_of(obj).values():
        mesh: Any = part.data
        if not part.animation_data and not stamps.edits_to(part):
            stamps.adopt(mesh)


@bpy.app.handlers.persistent  # type: ignore[untyped-decorator]
def adopt_all(*_: object) -> None:
    obj: Any
    for obj in bpy.data.objects:
        if obj.type == "MESH" and settings_of(obj).kind != "NONE" and not why_locked(obj):
            with paused():
                upgrade(settings_of(obj))
            if obj.mode == "OBJECT" and not obj.data.library and not stamps.stamp_of(obj.data):
                _adopt(obj)
