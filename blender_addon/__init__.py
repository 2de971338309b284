"""The Blender add-on: a thin front on ``core`` and ``exporters``."""

import bpy

from . import changes, menus, panels, properties, settings
from .operators import create, export, floor, game, inflation, render

__all__ = ["register", "unregister"]

_CLASSES = (
    *settings.CLASSES,
    *create.CLASSES,
    *inflation.CLASSES,
    *render.CLASSES,
    *export.CLASSES,
    *floor.CLASSES,
    *game.CLASSES,
    *panels.CLASSES,
    *menus.CLASSES,
)


def register() -> None:
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    settings.attach()
    properties.listeners.append(changes.on_change)
    menus.attach()


def unregister() -> None:
    menus.detach()
    properties.listeners.remove(changes.on_change)
    settings.detach()
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
