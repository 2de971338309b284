"""Keyframes, whichever way this Blender keeps them."""

import zlib
from typing import Any

import bpy


def curves_of(owner: Any) -> list[Any]:
    """Return the F-curves of the owner's action."""
    animation = getattr(owner, "animation_data", None)
    if animation is None or (action := animation.action) is None:
        return []
    if bpy.app.version < (4, 4):
        return list(action.fcurves)
    slot = animation.action_slot
    if not slot:
        return []
    curves = []
    for layer in action.layers:
        for strip in layer.strips:
            if bag := strip.channelbag(slot):
                curves += list(bag.fcurves)
    return curves


def checksum(owner: Any) -> int:
    """Return a number that changes when a keyframe is added, moved or deleted, or 0 for none."""
    points = [
        [f"{key.co[0]:.2f} {key.co[1]:.5g}" for key in curve.keyframe_points]
        for curve in curves_of(owner)
    ]
    return zlib.crc32(repr(sorted(points)).encode()) if points else 0


def ease(owner: Any) -> None:
    """Make the keyframes start and stop gently, whatever the user prefers for new ones."""
    for curve in curves_of(owner):
        for key in curve.keyframe_points:
            key.interpolation = "BEZIER"
            key.handle_left_type = key.handle_right_type = "AUTO_CLAMPED"
        curve.update()


def clear(owner: Any) -> None:
    action = owner.animation_data.action if owner.animation_data else None
    owner.animation_data_clear()
    if action and not action.users:
        bpy.data.actions.remove(action)
