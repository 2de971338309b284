"""Keyframes, whichever way this Blender keeps them."""

import zlib
from typing import Any

import bpy


def curves_of(owner: Any) -> list[Any]:
    """The F-curves of its action."""
    animation = getattr(owner, "animation_data", None)
    if animation is None or (action := animation.action) is None:
        return []
    if bpy.app.version < (4, 4):
        return list(action.fcurves)
    slot = animation.action_slot
    bags = (strip.channelbag(slot) for layer in action.layers for strip in layer.strips if slot)
    return [curve for bag in bags if bag for curve in bag.fcurves]


def checksum(owner: Any) -> int:
    """Changes when a keyframe is added, moved or deleted. It is 0 for none."""
    points = [
        [f"{k.co[0]:.2f} {k.co[1]:.5g}" for k in curve.keyframe_points]
        for curve in curves_of(owner)
    ]
    return zlib.crc32(repr(sorted(points)).encode()) if points else 0


def ease(owner: Any) -> None:
    """Whatever the user's preference for new keyframes."""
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
