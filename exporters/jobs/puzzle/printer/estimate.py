"""Roughly how much filament and time a plate takes, without slicing it.

Both are sums over a few measures of the meshes. ``scripts/fit_estimate.py`` finds the weights, by
slicing many different plates with the profile below.
"""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .....core.basics.arrays import Floats
from ....meshes.mesh import TriangleMesh
from .plates import Plate

PROFILE = "PLA on a Prusa MK3S, at PrusaSlicer's 0.20mm QUALITY"

_SKINS = 1.8  # mm: that profile's four solid layers below and five above

_ON_THE_BED = 1e-6  # mm; a face lower than this lies on the bed

# These are the weights of the six numbers that ``measures`` returns.
_GRAMS = np.array([0.0, 0.0, 0.000543, 0.00129, 0.000235, 0.000721])
_MINUTES = np.array([0.0406, 0.000642, 0.00766, 0.00467, 0.000584, 0.00586])


class Estimate(NamedTuple):
    grams: float
    minutes: float


@lru_cache(maxsize=64)
def _mesh_measures(mesh: TriangleMesh) -> Floats:
    corners = mesh.vertices[mesh.faces]
    # Each normal is as long as its face is large.
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    heights = corners[..., 2].mean(axis=1)
    flat = normals[:, 2]  # each face's area as seen from above, negative if it faces down
    volume = flat @ heights
    skins = flat @ np.minimum(heights, _SKINS)
    footprint = -flat[heights < _ON_THE_BED].sum()
    walls = np.hypot(normals[:, 0], normals[:, 1]).sum()
    # A leaning face gets solid layers too, which the skins above miss where it has another over it.
    leaning = np.abs(flat)[(np.ptp(corners[..., 2], axis=1) > _SKINS)].sum()
    return np.array([0, footprint, walls, skins, volume - skins, leaning])


def measures(plate: Plate) -> Floats:
    """Return the six numbers that a plate's cost depends on.

    The first is 1, for the plate itself. The others are the footprint, the walls, the solid skins,
    the sparse core and the leaning faces of its parts.
    """
    counts = Counter(placed.mesh for placed in plate)
    total = np.zeros(6)
    for mesh, count in counts.items():
        total += _mesh_measures(mesh) * count
    total[0] = 1
    return total


def estimate(plate: Plate) -> Estimate:
    found = measures(plate)
    return Estimate(round(float(found @ _GRAMS), 1), round(float(found @ _MINUTES)))
