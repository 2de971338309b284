"""A film in which clusters of tiles assemble into supertiles. Lengths are in edges.

Hats and spectres are never cut up. At each step, more clusters like the one on show appear round
it, and they all move together into a cluster of the next level.
"""

from dataclasses import replace

import numpy as np

from ....core.basics.arrays import Bools, Floats, Ints
from ....core.generating.request import Request
from ....core.methods.substitution.clusters import odd_tiles
from ..films import Morph
from ..polygon_mesh import PolygonMesh
from ..tiles import SceneStyle, laid_tiles
from .posing import APART, SCATTER, SPECK, Pieces, Step, timed


def supertile_numbers(request: Request, level: int) -> Ints:
    """Return (tiles,): which supertile of this level, from 1 up, holds each tile."""
    assert request.steps is not None
    parents = replace(request.hierarchy, parent_level=level).inflate(request.steps).parents
    assert parents is not None
    return np.unique(parents, return_inverse=True)[1]


def _middles(centres: Floats, groups: Ints) -> Floats:
    """Return (tiles, 3): the middle of each tile's group."""
    sums = np.column_stack([np.bincount(groups, values) for values in centres.T])
    return np.asarray((sums / np.bincount(groups)[:, None])[groups])


def _on_show(groups: list[Ints], centres: Floats, is_odd: Bools) -> list[Bools]:
    """Return a mask (tiles,) for each level. It has one child of each supertile of the next.

    That child is an ordinary one, which has the most tiles, and of those the nearest the middle.
    """
    masks = [np.ones(len(centres), bool)]
    for level in reversed(range(len(groups) - 1)):
        children, parents = groups[level], groups[level + 1]
        away = np.linalg.norm(_middles(centres, children) - _middles(centres, parents), axis=1)
        ranked = np.lexsort((away, is_odd, -np.bincount(children)[children]))
        ranked = ranked[masks[0][ranked]]
        best = ranked[np.unique(parents[ranked], return_index=True)[1]]
        masks.insert(0, np.isin(children, children[best]))
    return masks


def assembling(request: Request, style: SceneStyle, length: int) -> tuple[PolygonMesh, Morph]:
    """Return the film of a rule that joins clusters. ``generation`` is when a tile appears."""
    last = request.steps
    assert last is not None
    tiling = request.hierarchy.inflate(last)
    laid = laid_tiles(tiling, style)
    mesh = laid.mesh()
    centres = laid.attributes["centre"].astype(float)
    heights = SCATTER * laid.attributes["random"]
    pieces = Pieces(mesh, mesh.attributes["tile"], centres)
    groups: list[Ints] = [np.arange(len(tiling))]
    groups += [supertile_numbers(request, level) for level in range(1, last + 1)]
    masks = _on_show(groups, centres, odd_tiles(tiling))

    # Each level is moved to the middle of the last, where a camera looks.
    corners = [tiling.polygons[mask].reshape(-1, 2) for mask in masks]
    middles = [np.append((own.min(axis=0) + own.max(axis=0)) / 2, 0) for own in corners]
    shifts = [middles[-1] - middle for middle in middles]
    reaches = [float(np.ptp(own, axis=0).max()) for own in corners]

    steps = []
    for level in range(last):
        clusters = _middles(centres, groups[level])
        closed = np.where(
            masks[level][:, None], centres + shifts[level], clusters + shifts[level + 1]
        )
        poses = [pieces.posed(closed, np.where(masks[level], 1, SPECK))]
        for shown in (masks[level], masks[level + 1]):
            sizes = np.where(shown, APART, SPECK)
            places = clusters + shifts[level + 1] + sizes[:, None] * (centres - clusters)
            poses.append(pieces.posed(places, sizes, heights))
        steps.append(Step(*poses))

    arrivals = np.argmax(masks, axis=0).astype(np.int32)
    attributes = mesh.attributes | {"generation": arrivals[mesh.attributes["tile"]]}
    return replace(mesh, attributes=attributes), timed(steps, reaches, length, "copied")
