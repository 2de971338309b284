"""Keeps the module names of releases 0.1 and 0.2 working, such as ``quasitile.core.family``.

Those modules now lie in folders. Each old name stands for the very same module, so that imports
and pickles made with it still work. A class that was renamed is kept under its old name too.
"""

import sys
from importlib import import_module

_MOVED = {
    "basics": ("arrays", "checks", "errors", "options", "progress"),
    "model": ("cells", "family", "overlaps", "regions", "tiling", "topology"),
    "generating": ("choosing", "generation", "request", "shifts"),
    "analysis": ("compact", "diffraction", "lifting", "recognition"),
}
# For a moved module, this gives the present name of each class by its released name.
_RENAMED = {
    "family": {"Role": "MetatileRole", "Measures": "TileMetrics"},
    "topology": {"Tiles": "TileArrays"},
}


def keep_old_names(package: str) -> None:
    """Make each moved module importable from ``package`` itself, as it was when released."""
    # Blender gives the package another name, and asks add-ons to leave sys.modules alone.
    if package != "quasitile.core":
        return
    for folder, names in _MOVED.items():
        for name in names:
            module = import_module(f"{package}.{folder}.{name}")
            sys.modules[f"{package}.{name}"] = module
            for old, new in _RENAMED.get(name, {}).items():
                setattr(module, old, getattr(module, new))
            # The name diffraction is taken already, by the function.
            vars(sys.modules[package]).setdefault(name, module)
