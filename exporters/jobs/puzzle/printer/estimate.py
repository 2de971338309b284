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

# For each of ``measures``.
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
    heights, flat = corners[..., 2].mean(axis=1), normals[:, 2]
    volume, skins = flat @ heights, flat @ np.minimum(heights, _SKINS)
    footprint = -flat[heights < 1e-6].sum()
    walls = np.hypot(normals[:, 0], normals[:, 1]).sum()
    # A leaning face gets solid layers too, which the skins above miss where it has another over it.
    leaning = np.abs(flat)[(np.ptp(corners[..., 2], axis=1) > _SKINS)].sum()
    return np.array([0, footprint, walls, skins, volume - skins, leaning])


def measures(plate: Plate) -> Floats:
    """1 for the plate; then its footprint, walls, solid skins, sparse core and leaning faces."""
    counts = Counter(placed.mesh for placed in plate)
    return np.asarray(np.eye(6)[0] + sum(_mesh_measures(mesh) * n for mesh, n in counts.items()))


def estimate(plate: Plate) -> Estimate:
    found = measures(plate)
    return Estimate(round(float(found @ _GRAMS), 1), round(float(found @ _MINUTES)))
