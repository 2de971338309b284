"""The generations of an inflation, one above another. Lengths are in edges."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....core.basics.arrays import Floats
from ....core.generating.generation import build
from ....core.generating.request import Request
from ....core.model.family import Clusters
from ....core.model.tiling import Tiling
from ..polygon_mesh import PolygonMesh, concatenated
from ..tiles import SceneStyle, tiling_mesh


class _Similarity(NamedTuple):
    """The map of the complex plane from z to ``factor * z + offset``."""

    factor: complex
    offset: complex


def _fit(coarse: Tiling, fine: Tiling, mirrored: bool) -> _Similarity | None:
    """Fit the map that takes each coarse tile's middle to its children's, by least squares.

    With ``mirrored``, it acts on the conjugate of z. Returns None for a single coarse tile, which
    fixes neither a scale nor a turn.
    """
    assert fine.parents is not None
    parents = coarse.polygons.mean(axis=1) @ np.array([1, 1j])
    children = fine.polygons.mean(axis=1) @ np.array([1, 1j])
    if len(parents) == 1:
        return None
    if mirrored:
        parents = parents.conj()
    table = np.column_stack([parents[fine.parents], np.ones(len(children))])
    factor, offset = np.linalg.lstsq(table, children, rcond=None)[0]
    return _Similarity(factor, offset)


def _matching_middles(coarse: Tiling, fine: Tiling, factor: complex, mirrored: bool) -> _Similarity:
    """Return the map with this factor that takes the coarse patch's middle to the fine one's."""
    source = complex(*coarse.polygons.mean(axis=(0, 1)))
    target = complex(*fine.polygons.mean(axis=(0, 1)))
    if mirrored:
        source = source.conjugate()
    return _Similarity(factor, target - factor * source)


def _maps(tilings: list[Tiling]) -> list[Floats]:
    """Return a matrix (3, 2) for each generation, from its rows (x, y, 1) to the last's plane."""
    rule = tilings[0].family.substitution
    assert rule is not None
    total = np.eye(3)
    maps: list[Floats] = [total[:, :2]]
    factor = complex(rule.scale) if isinstance(rule, Clusters) else complex(*rule.factor.xy)
    offset = 0j
    # A cluster is not an enlarged tile, and may be turned or mirrored against it.
    mirrored = isinstance(rule, Clusters) and rule.mirrors
    for coarse, fine in list(pairwise(tilings))[::-1]:
        if isinstance(rule, Clusters):
            # For a single tile, keep the factor of the step after, and match the two middles.
            fitted = _fit(coarse, fine, mirrored)
            factor, offset = fitted or _matching_middles(coarse, fine, factor, mirrored)
        rows = np.array([factor, factor * (-1j if mirrored else 1j), offset])
        total = np.column_stack([rows.real, rows.imag, (0, 0, 1)]) @ total
        maps.insert(0, total[:, :2])
    return maps


def overlays(tilings: list[Tiling]) -> list[Floats]:
    """Return a matrix (4, 3) for each generation, which lays it over the last one."""
    matrices: list[Floats] = []
    for plane in _maps(tilings):
        matrix = np.zeros((4, 3))
        matrix[[0, 1, 3], :2] = plane
        matrix[2, 2] = abs(np.linalg.det(plane[:2])) ** 0.5
        matrices.append(matrix)
    return matrices


def numbered(mesh: PolygonMesh, step: int) -> PolygonMesh:
    numbers = np.full(len(mesh.sizes), step, np.int32)
    return replace(mesh, attributes=mesh.attributes | {"generation": numbers})


def generations(request: Request, style: SceneStyle) -> list[PolygonMesh]:
    """Return a mesh for each step, from the starting patch on, in the last one's edges.

    All have the same thickness and bevel. Each face has its step as the attribute ``generation``.
    """
    assert request.steps is not None
    steps = range(request.steps + 1)
    tilings = [build(replace(request, steps=step, parent_level=1)) for step in steps]
    meshes = []
    for step, matrix in enumerate(overlays(tilings)):
        shown = build(replace(request, steps=step)) if request.parent_level else tilings[step]
        scale = float(matrix[2, 2])
        # Gaps grow more slowly than the tiles, to stay visible without looking coarse. The power
        # is a matter of appearance, not derived.
        scaled = replace(
            style,
            thickness=style.thickness / scale,
            bevel=style.bevel / scale,
            gap=style.gap / scale**0.3,
        )
        mesh = tiling_mesh(shown, scaled).transformed(matrix, scale)
        meshes.append(numbered(mesh, step))
    return meshes


def stack(layers: list[PolygonMesh], spacing: float) -> PolygonMesh:
    """Join the generations, each above the one before by ``spacing`` times the patch's radius."""
    rise = spacing * float(np.ptp(layers[-1].vertices[:, :2], axis=0).max()) / 2
    colours = max((layer.colours for layer in layers), key=len)
    return concatenated(
        [
            replace(layer.placed(1, (0, 0, n * rise)), colours=colours)
            for n, layer in enumerate(layers)
        ]
    )
