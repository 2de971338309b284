"""Which of the user's edits to a mesh can be carried into files and copies, and which cannot."""

from typing import Any

import numpy as np
from bpy.types import Object

from ..core.basics.arrays import Ints
from ..core.basics.errors import QuasitileError, counted
from .content import content_of
from .datablocks import attributes, modifiers, stamps
from .rebuild import fillings_of
from .settings import settings_of, view_of


def _is_made_from_settings(obj: Object) -> bool:
    """Once a setting has changed and not been applied, the mesh's numbers mean other tiles."""
    settings = settings_of(obj)
    try:
        fillings, _ = fillings_of(content_of(settings), settings.edge)
    except QuasitileError:
        return False
    mesh: Any = obj.data
    return fillings[""].is_in(mesh)


def _numbers_on_tiles(mesh: Any) -> Ints | None:
    """Return the tile's number for each face or point that we made, or None if they are lost."""
    numbers = attributes.read(mesh, "tile")
    randoms = attributes.read(mesh, "random")
    if not len(mesh.vertices):
        return np.zeros(0, int)
    if numbers is None:
        return None
    # The grout has -1. What the user has joined on has 0 for both, and is not tile 0.
    is_tile = numbers >= 0
    if randoms is not None:
        is_tile &= (numbers > 0) | (randoms > 0)
    return np.asarray(numbers[is_tile])


def tiles_left(obj: Object) -> Ints | None:
    """Return the numbers of a tiling's tiles that the user has not deleted.

    The result is None if none is deleted, or if the mesh does not show which are.
    """
    settings = settings_of(obj)
    is_single = view_of(settings) == "SINGLE" and settings.motion == "NONE"
    if settings.kind != "TILING" or not is_single or stamps.edits_to(obj) is None:
        return None
    numbers = _numbers_on_tiles(obj.data)
    if numbers is None or not _is_made_from_settings(obj):
        return None
    left = np.unique(numbers[numbers < settings.tile_count])
    if not len(left):
        raise QuasitileError(f"Every tile of {obj.name} is deleted", "undo that", "rebuild it")
    return left if len(left) < settings.tile_count else None


def what_is_left_out(obj: Object, result: str, honours_deletions: bool) -> str | None:
    """Return a warning on the user's work that the ``result`` lacks, or None if there is none."""
    edit = stamps.edits_to(obj)
    work = []
    if edit is not None:
        work.append("edits to the mesh")
    if any(modifier != modifiers.modifier_of(obj) for modifier in obj.modifiers):
        work.append("modifiers")
    if not work:
        return None
    left = tiles_left(obj) if honours_deletions else None
    if left is None:
        return f"Your {' and '.join(work)} have no effect on {result}"
    deleted = counted(settings_of(obj).tile_count - len(left), "tile")
    others = " and ".join(work)
    return f"The {deleted} that you deleted stayed out. Other {others} have no effect on {result}"
