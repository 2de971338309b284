"""Flat faces in space: the way that they face, and axes to lay them out by. Needs numpy alone."""

import numpy as np

from ...core.basics.arrays import Floats

_LEVEL = 0.99  # A plane whose unit normal rises more than this has no uphill.


def normals_of(triangles: Floats) -> Floats:
    """Return the normals (triangles, 3), each as long as its triangle is large."""
    return np.asarray(
        np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2
    )


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30))


def plane_axes(normal: Floats) -> Floats:
    """Return a plane's axes (3, 3): x is level and y uphill, unless it is nearly level itself."""
    across = np.cross((0, 1, 0) if abs(normal[2]) > _LEVEL else (0, 0, 1), normal)
    return np.array([unit(across), np.cross(normal, unit(across)), normal])
