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
_UNDER = 0.58  # the share of its place that a tile fills while its children lie over it
_PARTING = 0.6  # once parted, the patch has grown by this power of a whole step's growth
_LIFT = 0.04  # how far above their parent the children lie
_SCATTER = 0.02  # tiles on the move differ in height by up to this
_KEY_SHARES = (0, 0.12, 0.38, 0.7)  # of a step: it starts, ends its rest, is parted, and is split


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


class _Generation(NamedTuple):
    tiling: Tiling
    """It has the parents that the request's colours need."""
    parents: Ints | None
    """(tiles,): each tile's parent in the generation before."""
    matrix: Floats
    """(4, 3): the map that lays it over the last generation."""

    @property
    def scale(self) -> float:
        return float(self.matrix[2, 2])


def _generations(request: Request) -> list[_Generation]:
    assert request.steps is not None
    steps = range(request.steps + 1)
    found = []
    tilings = [build(replace(request, steps=step, parent_level=1)) for step in steps]
    for step, tiling, plane in zip(steps, tilings, _maps(tilings), strict=True):
        matrix = np.zeros((4, 3))
        matrix[[0, 1, 3], :2] = plane
        matrix[2, 2] = abs(np.linalg.det(plane[:2])) ** 0.5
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
        self.mesh = laid.mesh().transformed(matrix)
        self.middle = middle
        self.centres = mapped(laid.attributes["centre"], matrix) - middle
        self.random: Floats = laid.attributes["random"]
        self._tiles = np.zeros(len(self.mesh.vertices), int)
        self._tiles[self.mesh.corners] = np.repeat(self.mesh.attributes["tile"], self.mesh.sizes)
        self._local = self.mesh.vertices - middle - self.centres[self._tiles]
        self.reach = float(np.abs(self.mesh.vertices - middle).max())

    def posed(self, centres: Floats, size: float, lift: float | None = None) -> Floats:
        """Return the vertices (vertices, 3), with the tiles at this size and this height.

        ``centres`` (tiles, 3) says where the tiles are, measured from the middle.
        """
        places = centres + self.middle
        if lift is not None:
            # Tiles on the move may overlap, and two at one height would render black.
            places[:, 2] = lift + _SCATTER * self.random
        local = self._local * np.array([size, size, min(size, 1)])
        return np.asarray(places[self._tiles] + local, np.float32)


def _lives(
    stages: list[_Generation], casts: list[_Cast], growths: list[float], lift: float
) -> list[list[Floats]]:
    """Return each generation's poses: unborn, split off, closed up, parted, covered and gone.

    The first generation starts closed up, and the last one ends so.
    """
    lives = []
    for step, cast in enumerate(casts):
        closed = cast.mesh.vertices
        unborn = split = closed
        if step > 0:
            growth = growths[step - 1]
            origins = casts[step - 1].centres[stages[step].parents]
            within = cast.centres - growth * origins
            unborn = cast.posed(growth**_PARTING * origins + _SPECK * within, _SPECK, lift)
            split = cast.posed(growth * origins + _SPLIT * within, _SPLIT, lift)
        life = [unborn, split, closed]
        if step < len(growths):
            growth = growths[step]
            parted = cast.posed(growth**_PARTING * cast.centres, _APART * growth**_PARTING, lift=0)
            covered = cast.posed(growth * cast.centres, _UNDER * growth, lift=0)
            gone = cast.posed(growth * cast.centres, _SPECK)
            life += [parted, covered, gone]
        lives.append(life)
    return lives


def _pose(lives: list[list[Floats]], moment: int) -> Floats:
    """Return the vertices of all generations. Generation k is closed up at the moment 3k."""
    poses = []
    for step, life in enumerate(lives):
        age = moment - 3 * step + 2
        poses.append(life[min(max(age, 0), len(life) - 1)])
    return np.concatenate(poses)


def film(request: Request, style: SceneStyle, length: int) -> tuple[PolygonMesh, Morph]:
    """Show the rule at work, in ``length`` frames a step: tiles part, split and close up.

    Every generation has tiles of the true size, so the patch grows. The mesh has them all, but
    those that are not on show are specks.
    """
    stages = _generations(request)
    vertices = stages[-1].tiling.vertices
    middle = np.append((vertices.min(axis=0) + vertices.max(axis=0)) / 2, 0)
    casts = [_Cast(each, style, middle) for each in stages]
    growths = [coarse.scale / fine.scale for coarse, fine in pairwise(stages)]
    lives = _lives(stages, casts, growths, lift=style.thickness + _LIFT)

    poses: dict[str, Floats] = {}
    keys: list[tuple[float, str | None]] = []
    sizes = []
    for step in range(len(growths)):
        closed, parted, split = f"Step {step}", f"Step {step} parted", f"Step {step} split"
        for moment, name in enumerate((closed, parted, split), 3 * step):
            poses[name] = _pose(lives, moment)
        start, rested, apart, divided = (1 + length * (step + share) for share in _KEY_SHARES)
        keys += [(start, closed), (rested, closed), (apart, parted), (divided, split)]
        sizes.append((rested, casts[step].reach / casts[-1].reach))
        sizes.append((divided, casts[step + 1].reach / casts[-1].reach))
    keys.append((1 + length * len(growths), None))

    colours = max((cast.mesh.colours for cast in casts), key=len)
    meshes = [
        replace(_numbered(cast.mesh, step), colours=colours) for step, cast in enumerate(casts)
    ]
    mesh = replace(concatenated(meshes), vertices=_pose(lives, 3 * len(growths)))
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
