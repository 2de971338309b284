"""The generations of an inflation, stacked or as a film. Lengths are in edges."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Floats, Ints
from ...core.generating.generation import build
from ...core.generating.request import Request
from ...core.model.family import Clusters
from ...core.model.tiling import Tiling
from .films import Morph
from .polygon_mesh import PolygonMesh, concatenated, mapped
from .tiles import SceneStyle, laid_tiles, tiling_mesh

_APART = 0.76  # the share of its place that a tile fills, once parted
_SPLIT = 0.68  # the same for its children, which reach past it
_SPECK = 1e-3  # too small to see, but still a shape that an exporter can triangulate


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
    factor = complex(rule.scale) if isinstance(rule, Clusters) else complex(*rule.factor.xy)
    offset = 0j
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


class _Generation(NamedTuple):
    tiling: Tiling
    """With the parents that the request's colours need."""
    parents: Ints | None
    """(tiles,): in the generation before."""
    matrix: Floats
    """(4, 3): to where it lies over the last generation."""

    @property
    def scale(self) -> float:
        return float(self.matrix[2, 2])


def _generations(request: Request) -> list[_Generation]:
    assert request.steps is not None
    steps, found = range(request.steps + 1), []
    tilings = [build(replace(request, steps=step, parent_level=1)) for step in steps]
    for step, tiling, plane in zip(steps, tilings, _maps(tilings), strict=True):
        matrix = np.zeros((4, 3))
        matrix[[0, 1, 3], :2], matrix[2, 2] = plane, abs(np.linalg.det(plane[:2])) ** 0.5
        shown = build(replace(request, steps=step)) if request.parent_level else tiling
        found.append(_Generation(shown, tiling.parents, matrix))
    return found


def _numbered(mesh: PolygonMesh, step: int) -> PolygonMesh:
    numbers = np.full(len(mesh.sizes), step, np.int32)
    return replace(mesh, attributes=mesh.attributes | {"generation": numbers})


def generations(request: Request, style: SceneStyle) -> list[PolygonMesh]:
    """Return a mesh for each step, from the starting patch on, in the last one's edges.

    All have the same thickness and bevel. Each face has its step as the attribute ``generation``.
    """
    meshes = []
    for step, each in enumerate(_generations(request)):
        # Gaps grow more slowly than the tiles, to stay visible without looking coarse. The power
        # is a matter of appearance, not derived.
        scaled = replace(
            style,
            thickness=style.thickness / each.scale,
            bevel=style.bevel / each.scale,
            gap=style.gap / each.scale**0.3,
        )
        mesh = tiling_mesh(each.tiling, scaled).transformed(each.matrix, each.scale)
        meshes.append(_numbered(mesh, step))
    return meshes


class _Cast:
    """One generation at true scale about the middle of the last, ready to be posed."""

    def __init__(self, each: _Generation, style: SceneStyle, middle: Floats) -> None:
        matrix = each.matrix / each.scale
        matrix[3] += middle * (1 - 1 / each.scale)
        laid = laid_tiles(each.tiling, style)
        self.mesh, self.middle = laid.mesh().transformed(matrix), middle
        self.centres = mapped(laid.attributes["centre"], matrix) - middle
        self.random: Floats = laid.attributes["random"]
        self._tiles = np.zeros(len(self.mesh.vertices), int)
        self._tiles[self.mesh.corners] = np.repeat(self.mesh.attributes["tile"], self.mesh.sizes)
        self._local = self.mesh.vertices - middle - self.centres[self._tiles]
        self.reach = float(np.abs(self.mesh.vertices - middle).max())

    def posed(self, centres: Floats, size: float, lift: float | None = None) -> Floats:
        """(vertices, 3), with its tiles (tiles, 3) from the middle, at a size and a height."""
        places = centres + self.middle
        if lift is not None:
            # No two at one height, since tiles on the move may overlap, and would render black.
            places[:, 2] = lift + 0.02 * self.random
        local = self._local * np.array([size, size, min(size, 1)])
        return np.asarray(places[self._tiles] + local, np.float32)


def film(request: Request, style: SceneStyle, length: int) -> tuple[PolygonMesh, Morph]:
    """The rule at work, in ``length`` frames a step: tiles part, split and close up.

    Every generation has tiles of the true size, so the patch grows. The mesh has them all, but
    those that are not on show are specks.
    """
    stages = _generations(request)
    vertices = stages[-1].tiling.vertices
    middle = np.append((vertices.min(axis=0) + vertices.max(axis=0)) / 2, 0)
    casts = [_Cast(each, style, middle) for each in stages]
    lift, growths = style.thickness + 0.04, [a.scale / b.scale for a, b in pairwise(stages)]
    # Each generation's five poses: unborn, split off, closed up, parted, and under its children.
    lives = []
    for step, cast in enumerate(casts):
        life = [cast.mesh.vertices] * 3
        if step:
            growth, parents = growths[step - 1], stages[step].parents
            origins = casts[step - 1].centres[parents]
            within = cast.centres - growth * origins
            life[0] = cast.posed(growth**0.6 * origins + _SPECK * within, _SPECK, lift)
            life[1] = cast.posed(growth * origins + _SPLIT * within, _SPLIT, lift)
        if step < len(growths):
            growth = growths[step]
            life.append(cast.posed(growth**0.6 * cast.centres, _APART * growth**0.6, 0))
            life.append(cast.posed(growth * cast.centres, 0.58 * growth, 0))
            life.append(cast.posed(growth * cast.centres, _SPECK))
        lives.append(life)

    def pose(moment: int) -> Floats:
        """Generation k is closed up at the moment 3k."""
        now = (min(max(moment - 3 * k + 2, 0), len(life) - 1) for k, life in enumerate(lives))
        return np.concatenate([life[k] for life, k in zip(lives, now, strict=True)])

    poses, keys, sizes = dict[str, Floats](), list[tuple[float, str | None]](), []
    for step in range(len(growths)):
        names = [f"Step {step}", f"Step {step} parted", f"Step {step} split"]
        poses |= {name: pose(3 * step + k) for k, name in enumerate(names)}
        frames = [1 + length * (step + share) for share in (0, 0.12, 0.38, 0.7)]
        keys += zip(frames, [names[0], *names], strict=True)
        sizes += [(frames[1 + 2 * k], casts[step + k].reach / casts[-1].reach) for k in (0, 1)]
    keys.append((1 + length * len(growths), None))
    colours = max((cast.mesh.colours for cast in casts), key=len)
    meshes = [replace(_numbered(c.mesh, k), colours=colours) for k, c in enumerate(casts)]
    mesh = replace(concatenated(meshes), vertices=pose(3 * len(growths)))
    return mesh, Morph(poses, keys, tuple(sizes))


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
