"""The Blender add-on: a thin front on ``core`` and ``exporters``."""

import bpy

from . import changes, menus, panels, properties, released, settings, swatches
from .operators import (
    create,
    edits,
    export,
    films,
    floor,
    game,
    inflation,
    patches,
    render,
    separate,
    slices,
    surface,
)

__all__ = ["register", "unregister"]

_CLASSES = (
    *settings.CLASSES,
    swatches.FloorWidgets,
    *create.CLASSES,
    *edits.CLASSES,
    *inflation.CLASSES,
    *separate.CLASSES,
    *slices.CLASSES,
    *surface.CLASSES,
    *patches.CLASSES,
    *films.CLASSES,
    *render.CLASSES,
    *export.CLASSES,
    *floor.CLASSES,
    *game.CLASSES,
    *panels.CLASSES,
    *menus.CLASSES,
)


def register() -> None:
    if hasattr(bpy.types.Object, "quasitile"):
        raise RuntimeError("Another copy of Quasitile is enabled; disable that one first.")
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    settings.attach()
    swatches.attach()
    properties.listeners.append(changes.on_change)
    menus.attach()
    released.attach()


def unregister() -> None:
    if not properties.listeners:  # This copy was refused, and what is registered is another's.
        return
    released.detach()
    menus.detach()
    properties.listeners.remove(changes.on_change)
    swatches.detach()
    settings.detach()
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
