"""The films of release 0.1, which have an empty mesh and a keyframed child for each generation."""

from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

import numpy as np
from bpy.types import Material, Object
from mathutils import Matrix

from ..core.basics.arrays import Floats
from .datablocks import keyframes, materials, parts, stamps
from .settings import Settings

_KEYS = "quasitile_keys"
"""The checksum of a step's keyframes, if they were found as that release made them."""
_KEY_NOISE = 1e-7  # Blender keeps keyframes and matrices as single floats.
_MATRIX_NOISE = 1e-5


def steps_among(existing: Mapping[str, Object]) -> dict[str, Object]:
    """Return those of an object's parts that are steps of such a film."""
    return {role: child for role, child in existing.items() if role.startswith("step ")}


def _keys_made(settings: Settings, step: int) -> dict[tuple[str, int], Floats]:
    """Return the keyframes (keys, 2) of each curve. A generation rose through the one before."""
    length = settings.frames_per_step
    # These numbers are that release's own.
    change = max(length // 2, 1)
    depth = 1.1 * max(settings.thickness, 0.1 * settings.edge)
    arrives = 1 + step * length - change
    leaves = 1 + (step + 1) * length
    # Each frame says whether the step is hidden, and how high it is.
    keys = {arrives + change: (False, 0.0)}
    if step:
        keys |= {arrives - 1: (True, -depth), arrives: (False, -depth)}
    if step < settings.steps:
        keys |= {leaves - change: (False, 0.0), leaves: (True, -depth)}
    table = np.array(
        [(frame, hidden, height, 0) for frame, (hidden, height) in sorted(keys.items())]
    )
    columns = {
        ("hide_render", 0): 1,
        ("hide_viewport", 0): 1,
        ("location", 0): 3,
        ("location", 1): 3,
        ("location", 2): 2,
    }
    return {curve: table[:, [0, column]] for curve, column in columns.items()}


def stamp_keys(child: Object, settings: Settings, step: int) -> None:
    """Note that a step's keyframes are untouched, if they are."""
    made = _keys_made(settings, step)
    found = {
        (curve.data_path, curve.array_index): np.array([key.co for key in curve.keyframe_points])
        for curve in keyframes.curves_of(child)
    }
    if found.keys() != made.keys():
        return
    for curve, keys in found.items():
        if keys.shape != made[curve].shape or not np.allclose(keys, made[curve], atol=_KEY_NOISE):
            return
    child[_KEYS] = str(keyframes.checksum(child))


def has_own_keys(child: Object) -> bool:
    """Return whether the user has animated a part, or changed the keyframes of a step."""
    if child.get(_KEYS) is None:
        return child.animation_data is not None
    has_drivers = child.animation_data is not None and len(child.animation_data.drivers) > 0
    return has_drivers or child[_KEYS] != str(keyframes.checksum(child))


def _frame(child: Object) -> Floats:
    """Return a step's transform without its location, which the keyframes set."""
    mesh: Any = child.data
    turned: Matrix = child.matrix_basis.to_3x3().to_4x4()
    matrix = child.matrix_parent_inverse @ turned @ parts.as_matrix(stamps.frame_of(mesh))
    return np.array(matrix).T[:, :3]


def frame_of(steps: Mapping[str, Object]) -> Floats:
    """Return (4, 3): the transform that Blender handed down when it was applied to the film.

    Blender leaves out the steps that were hidden at that moment, so take the one that has moved.
    """
    frames = [_frame(child) for child in steps.values()]
    return max(frames, key=lambda frame: float(np.abs(frame - stamps.UNMOVED).sum()))


def _own_by_slot(steps: Mapping[str, Object]) -> list[set[Material | None]]:
    """Return what the steps show in each slot: the user's materials, and None for any of ours."""
    shown = [[slot.material for slot in child.material_slots] for child in steps.values()]
    return [
        {material if material and not materials.is_ours(material) else None for material in slot}
        for slot in zip_longest(*shown)
    ]


def own_materials(steps: Mapping[str, Object]) -> list[Material | None]:
    """Return the user's material for each slot, or None where the steps have only ours."""
    return [
        min(filter(None, slot), key=lambda material: material.name, default=None)
        for slot in _own_by_slot(steps)
    ]


def differences(steps: Mapping[str, Object]) -> str | None:
    """Name what the steps do not share, and so what a film in one mesh could not keep."""
    frames = [_frame(child) for child in steps.values()]
    if not all(np.allclose(frame, frames[0], atol=_MATRIX_NOISE) for frame in frames):
        return "the transforms of its steps"
    if any(len(slot) > 1 for slot in _own_by_slot(steps)):
        return "the materials of its steps"
    return None
