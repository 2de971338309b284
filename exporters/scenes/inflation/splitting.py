"""A film in which every tile of one kind splits in the same way. Lengths are in edges.

Where a child lies across two parents, each parent carries its own half of it, and the halves join
when the parents close up. A half on the border stays a half, until the last step completes it.
"""

from dataclasses import replace

import numpy as np

from ....core.basics.arrays import Floats
from ....core.generating.request import Request
from ....core.model.tiling import Tiling
from ..films import Morph
from ..laid_tiles import LaidTiles
from ..polygon_mesh import PolygonMesh, concatenated, mapped
from ..tiles import SceneStyle, laid_tiles
from .halves import PlacedParts, left_half, mirror_lines, placed_parts
from .posing import APART, SCATTER, SPECK, Pieces, Step, timed, with_epilogue
from .stacks import numbered, overlays

_HIDDEN = 0.8  # Before they are shown, children wait inside their parent at this share of its size.
_SUNK = 0.005  # They also lie up to this far down, so that even a flat parent covers them.


def _with_missing_halves(parts: PlacedParts, tiling: Tiling) -> PlacedParts:
    """Add the other half of each lone half on the border, with the same parent."""
    is_halved = mirror_lines(tiling.family)[tiling.kinds[parts.tiles]].any(axis=1)
    is_lone = is_halved & (np.bincount(parts.tiles)[parts.tiles] == 1)
    return PlacedParts(
        tiles=np.append(parts.tiles, parts.tiles[is_lone]),
        sides=np.append(parts.sides, 1 - parts.sides[is_lone]),
        parents=np.append(parts.parents, parts.parents[is_lone]),
    )


def _laid_parts(tiling: Tiling, parts: PlacedParts, style: SceneStyle) -> LaidTiles:
    """Return a tile for each part. Its shape is cut in half where the part is a half."""
    laid = laid_tiles(tiling, style)
    shapes = []
    for shape, line in zip(laid.shapes, mirror_lines(tiling.family), strict=True):
        shapes += [left_half(shape, -line), left_half(shape, line)] if line.any() else [shape] * 2
    laid = laid.take(parts.tiles)
    return replace(
        laid,
        shapes=shapes,
        shape_of=2 * laid.shape_of + parts.sides,
        attributes=laid.attributes | {"part": np.arange(len(laid))},
    )


class _Generation:
    """One generation at true scale, about the middle of the last, ready to be posed."""

    def __init__(
        self, tiling: Tiling, parts: PlacedParts, laid: LaidTiles, overlay: Floats, middle: Floats
    ) -> None:
        self.scale = float(overlay[2, 2])
        matrix = overlay / self.scale
        matrix[3] += middle * (1 - 1 / self.scale)
        mesh = laid.mesh().transformed(matrix)
        attributes = dict(mesh.attributes)
        part_of_face = attributes.pop("part")
        self.mesh = replace(mesh, attributes=attributes)
        self.parts = parts
        self.middle = middle
        self.tile_centres = mapped(np.pad(tiling.centres, [(0, 0), (0, 1)]), matrix) - middle
        self.centres = self.tile_centres[parts.tiles]
        self.random = laid.attributes["random"]
        self.reach = float(np.abs(mesh.vertices - middle).max())
        self._pieces = Pieces(mesh, part_of_face, self.centres + middle)

    def posed(self, centres: Floats, sizes: Floats | float, heights: Floats | float = 0) -> Floats:
        return self._pieces.posed(centres + self.middle, sizes, heights)

    def closed(self, count: int) -> Floats:
        """Return the pose in which the first ``count`` parts lie in their places."""
        # Some rules give a child to both of two parents, and one of those copies then goes.
        first = np.unique(2 * self.parts.tiles + self.parts.sides, return_index=True)[1]
        sizes = np.full(len(self.centres), SPECK)
        sizes[first[first < count]] = 1
        return self.posed(self.centres, sizes)


def _youth(children: _Generation, parents: _Generation, made: int) -> list[Floats]:
    """Return the children's poses: unborn, hidden in their parents, and in their place.

    Only the first ``made`` parts come from the rule. The others complete the border afterwards.
    """
    growth = parents.scale / children.scale
    origins = parents.tile_centres[children.parts.parents]
    within = children.centres - growth * origins
    is_made = np.arange(len(within)) < made

    def in_parents(size: float, heights: Floats) -> Floats:
        sizes = np.where(is_made, size, SPECK)
        return children.posed(growth * origins + size * within, sizes, heights)

    sunk = -_SUNK * (1 + children.random) / 2
    return [
        children.posed(origins, SPECK, sunk),
        in_parents(_HIDDEN * APART, sunk),
        in_parents(APART, SCATTER * children.random),
    ]


def _age(parents: _Generation, children: _Generation) -> list[Floats]:
    """Return the parents' poses: enlarged and apart, and gone."""
    growth = parents.scale / children.scale
    places = growth * parents.centres
    return [
        parents.posed(places, APART * growth, SCATTER * parents.random),
        parents.posed(places, SPECK),
    ]


def _pose(lives: list[list[Floats]], moment: int) -> Floats:
    """Return the vertices of all generations. Generation k is closed up at the moment 3k."""
    poses = []
    for step, life in enumerate(lives):
        age = moment - 3 * max(step - 1, 0)
        poses.append(life[min(max(age, 0), len(life) - 1)])
    return np.concatenate(poses)


def splitting(request: Request, style: SceneStyle, length: int) -> tuple[PolygonMesh, Morph]:
    """Return the film of a rule that enlarges each tile and cuts it up."""
    last = request.steps
    assert last is not None
    tilings = [request.hierarchy.inflate(step) for step in range(last + 1)]
    vertices = tilings[-1].vertices
    middle = np.append((vertices.min(axis=0) + vertices.max(axis=0)) / 2, 0)

    generations: list[_Generation] = []
    lives: list[list[Floats]] = []
    for step, (tiling, overlay) in enumerate(zip(tilings, overlays(tilings), strict=True)):
        parts = placed_parts(request.hierarchy, step)
        made = len(parts.tiles)
        if step == last:
            parts = _with_missing_halves(parts, tiling)
        new = _Generation(tiling, parts, _laid_parts(tiling, parts, style), overlay, middle)
        life = [new.closed(made)]
        if generations:
            lives[-1] += _age(generations[-1], new)
            life = _youth(new, generations[-1], made) + life
        generations.append(new)
        lives.append(life)
    lives[-1].append(generations[-1].closed(len(parts.tiles)))

    steps = [
        Step(*(_pose(lives, 3 * step + moment) for moment in range(3))) for step in range(last)
    ]
    colours = max((each.mesh.colours for each in generations), key=len)
    meshes = [
        replace(numbered(each.mesh, step), colours=colours) for step, each in enumerate(generations)
    ]
    mesh = replace(concatenated(meshes), vertices=_pose(lives, 3 * last + 1))
    morph = timed(steps, [each.reach for each in generations], length, "split")
    if made < len(parts.tiles):
        morph = with_epilogue(morph, f"Step {last}", _pose(lives, 3 * last), length)
    return mesh, morph
