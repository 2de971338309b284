"""Between Blender's units and millimetres."""

import bpy


def millimetres() -> float:
    """To one Blender unit, as the scene's length fields show it."""
    assert bpy.context.scene is not None
    units = bpy.context.scene.unit_settings
    return 1000 * (1 if units.system == "NONE" else units.scale_length)


def in_millimetres(value: float) -> float:
    """Blender keeps lengths as single floats, so drop their noise."""
    return float(f"{value * millimetres():.6g}")
