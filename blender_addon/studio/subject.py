"""Measuring what the studio is to show."""

import json
import math
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ...core.basics.arrays import Floats
from ...core.basics.errors import QuasitileError
from ...exporters.scenes import cubes
from ..datablocks import attributes, meshes, modifiers, parts
from ..requests import has_window
from ..settings import Settings, family_of, kind_of, settings_of

_MOST_POINTS = 200_000  # Of a mesh with more vertices, an evenly spread sample is framed.
_TILE_REACH = 0.6  # A tile reaches about this share of its diameter from its centre.
_UPRIGHT = 0.6  # A tiling counts as a wall if its normal rises less than this.
_DIAGRAM_VIEW = (14, 0)  # Words and windows are read from nearly straight above.


def _owners(owner: Object) -> list[Object]:
    """Return this object and any other selected objects of ours."""
    owners = [owner]
    for obj in bpy.context.selected_objects or ():
        if obj != owner and obj.type == "MESH" and settings_of(obj).kind != "NONE":
            owners.append(obj)
    return owners


def _points(owners: list[Object]) -> Floats:
    """Return the vertices (n, 3) of these objects and their parts, in the world."""
    found = [np.zeros((0, 3))]
    for owner in owners:
        for obj in (owner, *parts.parts_of(owner).values()):
            mesh: Any = obj.data
            local = attributes.read(mesh, "position")
            if local is None:
                continue
            # In a film of release 0.1, keyframes move the first step away from its owner.
            placed = owners[0] if parts.role_of(obj) == "step 0" else obj
            matrix = np.array(placed.matrix_world)
            sample = local[:: len(local) // _MOST_POINTS + 1]
            found.append(sample @ matrix[:3, :3].T + matrix[:3, 3])
    return np.concatenate(found)


def best_view(settings: Settings) -> tuple[float, float] | None:
    """Return how many degrees off straight down, and to the right, a diagram is best seen from."""
    if settings.kind == "CUBES":
        return cubes.VIEW
    is_diagram = kind_of(settings) == "TILING" and has_window(settings) and settings.show_window
    return _DIAGRAM_VIEW if is_diagram and not settings.show_surface else None


class Subject:
    """An object and any others of ours that are selected, with their parts, in the world."""

    def __init__(self, owner: Object) -> None:
        settings = settings_of(owner)
        family = family_of(settings)
        owners = _owners(owner)
        self.points = _points(owners)
        if not len(self.points):
            raise QuasitileError(f"{owner.name} has nothing to show; mend its settings first.")
        axes = np.array(parts.to_world(owner).to_3x3()).T
        if modifiers.is_instanced(owner):  # Its vertices are only the centres of its tiles.
            reach = _TILE_REACH * settings.edge * family.diameter * axes[:2]
            self.points = np.concatenate([self.points + step for step in (*reach, *-reach)])
        self.edge = settings.edge * float(np.linalg.norm(axes[0]))
        self.extent = np.ptp(self.points, axis=0)
        x, y, z = axes[2] / np.linalg.norm(axes[2])
        self.is_upright = abs(z) < _UPRIGHT and len(owners) == 1 and not family.space
        self.bearing = math.atan2(x, -y) if self.is_upright else 0.0
        """The angle about z from the front to the side that it is seen from."""
        self.view = best_view(settings)
        self.sizes = json.loads(owner.data.get(meshes.SIZES, "[]")) if owner.data else []
        """A film's key frames, each with the patch's size then as a share of its last size."""
