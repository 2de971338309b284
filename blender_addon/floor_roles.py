"""Where Blender keeps each of a floor's options."""

from ..core.basics.options import Role, declared, with_roles
from ..exporters import FloorOptions
from .tile_settings import is_tile_setting

_OPTIONS = declared(FloorOptions)
_FOR_FILES = with_roles(FloorOptions, Role.STAGE, Role.MACHINE, Role.CUTTING, Role.BILL, Role.PAPER)

SHARED = {name: option for name, option in _OPTIONS.items() if is_tile_setting(name)}
"""These are kept in the settings that every object has."""
ON_EXPORT = {name: option for name, option in _FOR_FILES.items() if name not in SHARED}
"""These change only the files, so the export dialog asks for them."""
OWN = {name: option for name, option in _OPTIONS.items() if name not in SHARED | ON_EXPORT}
"""All the others are kept in ``settings.floor``."""
