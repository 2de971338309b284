"""What a correct patch allows, and what it forces."""

import numpy as np

from ..basics.arrays import Bools
from ..basics.checks import check_range
from ..basics.errors import QuasitileError
from ..exact.keys import absent
from ..families.penrose import PENROSE
from ..generating.generation import generate
from ..methods.lattice.projection import internal_star
from ..methods.loose_tiles import ring_shapes
from . import window
from .patch import Patch
from .verdict import judge

MAX_RADIUS = 300
BEYOND = 4.0
"""How far past the patch to look, in edges, unless a radius is given."""


def safe_moves(patch: Patch) -> Bools:
    """Return (edges, 2): whether each kind of tile at each surface edge keeps the patch correct."""
    count = len(patch.surface)
    if not judge(patch).correct:
        return np.zeros((count, 2), dtype=bool)
    bounds = patch.attached(np.repeat(patch.surface, 2), np.tile([0, 1], count)).bounds
    region = np.broadcast_to(window.common(patch.bounds), bounds.shape)
    return window.has_interior(window.common(np.stack([bounds, region]))).reshape(count, 2)


def _extent(patch: Patch) -> tuple[tuple[float, float], float]:
    """Return the centre and radius of a disc round the patch, before its tilt and origin are
    applied.
    """
    points = patch.tiling.coords @ ring_shapes(PENROSE).basis
    x, y = (points.min(axis=0) + points.max(axis=0)) / 2
    return (x, y), float(np.hypot(*(points - (x, y)).T).max())


def _surroundings(patch: Patch, radius: float | None) -> Patch:
    """Return the other tiles of one perfect tiling that holds the patch, within a radius of its
    middle.
    """
    verdict = judge(patch)
    if not verdict.correct:
        raise QuasitileError(f"{verdict} Undo or remove until it is correct.")
    centre, reach = _extent(patch)
    radius = reach + BEYOND if radius is None else radius
    radius = check_range("The radius", radius, 0.1, MAX_RADIUS, "edges")
    gamma = int(patch.gammas[0])
    # The window's centre is s = Σ γ_j e*_j, over the internal star e*. Since Σ (s·e*_j) e*_j is
    # (5/2) s, the shifts (2/5) s·e*_j + Γ/5 give that s and that Γ.
    shifts = internal_star(PENROSE) @ window.middle(window.common(patch.bounds)) * 0.4 + gamma / 5
    perfect = generate(patch.family, shifts=shifts.tolist(), radius=radius, centre=centre)
    shape_ids, anchors = Patch.placements(perfect)
    new = absent(
        np.column_stack([shape_ids, anchors]), np.column_stack([patch.which, patch.anchors])
    )
    return patch.like(shape_ids[new], anchors[new])


def completion(patch: Patch, radius: float | None = None) -> Patch:
    """Return tiles that make the patch a perfect one without holes, out to that radius at least."""
    if radius is not None:
        radius = max(check_range("The radius", radius, 0, MAX_RADIUS, "edges"), _extent(patch)[1])
    return _surroundings(patch, radius)


def forced(patch: Patch, radius: float | None = None) -> Patch:
    """Return the tiles within the radius that every perfect tiling with this patch has, joined or
    not.
    """
    others = _surroundings(patch, radius)
    return others.take(np.flatnonzero(window.always(window.common(patch.bounds), others.bounds)))
