"""The generations of an inflation, each enlarged to lie over the last. Lengths are in edges."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.family import Clusters
from ...core.generation import build
from ...core.request import Request
from ...core.tiling import Tiling
from .polygon_mesh import PolygonMesh, concatenated
from .tiles import SceneStyle, tiling_mesh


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
    parents, children = (t.polygons.mean(axis=1) @ np.array([1, 1j]) for t in (coarse, fine))
    if len(parents) == 1:
        return None
    parents = parents.conj() if mirrored else parents
    table = np.column_stack([parents[fine.parents], np.ones(len(children))])
    factor, offset = np.linalg.lstsq(table, children, rcond=None)[0]
    return _Similarity(factor, offset)


def _maps(tilings: list[Tiling]) -> list[Floats]:
    """Return a matrix (3, 2) for each generation, from its rows (x, y, 1) to the last's plane."""
    rule, total = tilings[0].family.substitution, np.eye(3)
    assert rule is not None
    maps: list[Floats] = [total[:, :2]]
    factor, offset = complex(rule.scale), 0j
    # A cluster is not an enlarged tile, and may be turned or mirrored against it.
    mirrored = isinstance(rule, Clusters) and rule.mirrors
    for coarse, fine in list(pairwise(tilings))[::-1]:
        if isinstance(rule, Clusters):
            a, b = (complex(*t.polygons.mean(axis=(0, 1))) for t in (coarse, fine))
            # For a single tile, keep the factor of the step after, and match the two middles.
            factor, offset = _fit(coarse, fine, mirrored) or _Similarity(
                factor,
                b - factor * (a.conjugate() if mirrored else a),
            )
        rows = np.array([factor, factor * (-1j if mirrored else 1j), offset])
        total = np.column_stack([rows.real, rows.imag, (0, 0, 1)]) @ total
        maps.insert(0, total[:, :2])
    return maps


def generations(request: Request, style: SceneStyle) -> list[PolygonMesh]:
    """Return a mesh for each step, from the starting patch on, in the last one's edges.

    All have the same thickness and bevel. Each face has its step as the attribute ``generation``.
    """
    assert request.steps is not None
    tilings = [
        build(replace(request, steps=step, parent_level=1)) for step in range(request.steps + 1)
    ]
    meshes = []
    for step, (tiling, matrix) in enumerate(zip(tilings, _maps(tilings), strict=True)):
        scale = float(abs(np.linalg.det(matrix[:2])) ** 0.5)
        if request.parent_level:
            tiling = build(replace(request, steps=step))
        # Gaps grow more slowly than the tiles, to stay visible without looking coarse. The power
        # is a matter of appearance, not derived.
        scaled = replace(
            style,
            thickness=style.thickness / scale,
            bevel=style.bevel / scale,
            gap=style.gap / scale**0.3,
        )
        mesh = tiling_mesh(tiling, scaled)
        vertices = np.column_stack(
            [mesh.vertices[:, :2] @ matrix[:2] + matrix[2], mesh.vertices[:, 2] * scale]
        )
        numbers = np.full(len(mesh.sizes), step, np.int32)
        mesh = replace(
            mesh, vertices=vertices, attributes=mesh.attributes | {"generation": numbers}
        )
        meshes.append(mesh if np.linalg.det(matrix[:2]) > 0 else mesh.inside_out())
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
