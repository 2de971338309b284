"""Converting between Blender's units and millimetres."""

import bpy


def millimetres() -> float:
    """Return how many millimetres one Blender unit is, as the scene's length fields show it."""
    assert bpy.context.scene is not None
    units = bpy.context.scene.unit_settings
    return 1000 * (1 if units.system == "NONE" else units.scale_length)


def without_noise(value: float) -> float:
    """Round a number to the six digits that Blender's single floats are sure to keep."""
    return float(f"{value:.6g}")


def in_millimetres(value: float) -> float:
    return without_noise(value * millimetres())
