"""A game in 3D, with its hints. Lengths are in edges."""

from dataclasses import replace

import numpy as np

from ....core.basics.arrays import Floats
from ....core.game import Game, Patch, forcing
from ....core.model.regions import segment_distances
from ...appearance.palette import CONFLICT, MARK, kind_colours
from ...geometry.lettering import lettering
from ...scenes.polygon_mesh import PolygonMesh, concatenated
from ...scenes.shapes import outlined, plates, rods
from ...scenes.tiles import SceneStyle, tiling_mesh

MAX_TILES = 5000
_FORCED = "#58c47c88"


def nearest_edge(patch: Patch, point: Floats) -> int | None:
    """Return the number, from 1, of the free edge nearest a point (2,), if within half an edge."""
    ends = patch.surface_ends - point
    distances = segment_distances(ends[:, 0], ends[:, 1])
    return int(distances.argmin()) + 1 if distances.min() < 0.5 else None


def board(game: Game, style: SceneStyle) -> PolygonMesh:
    """Mesh the patch, with the tiles of any conflict in red and in the attribute ``conflict``."""
    wrong = np.isin(np.arange(len(game.patch)), game.verdict.conflict)
    mesh = tiling_mesh(game.patch.tiling, style, wrong)
    attributes = {
        "conflict" if name == "flipped" else name: values
        for name, values in mesh.attributes.items()
    }
    return replace(mesh, colours=(*mesh.colours[:-1], CONFLICT), attributes=attributes)


def _shrunk(tiles: Patch, share: float) -> Floats:
    """Return the tiles' corners (tiles, 4, 2), each tile scaled about its middle by ``share``."""
    polygons = tiles.tiling.polygons
    middles = polygons.mean(axis=1, keepdims=True)
    return np.asarray(middles + share * (polygons - middles))


def hints(
    game: Game, safe: bool, forced: bool, numbers: bool, height: float
) -> dict[str, PolygonMesh]:
    """Return the hints that are asked for, by name. Edge numbers float just above ``height``.

    Safe moves are outlines, since two at one edge overlap, and forced tiles are translucent plates.
    Neither is shown unless the patch is correct.
    """
    patch = game.patch
    parts = {}
    if numbers:
        strokes = [
            stroke + position
            for number, position in enumerate(patch.number_places(0.16), 1)
            for stroke in lettering(str(number), 0.13)
        ]
        segments = np.concatenate([np.stack([s[:-1], s[1:]], axis=1) for s in strokes])
        parts["numbers"] = rods(segments, 0.009, MARK).placed(1, (0, 0, height + 0.01))
    if safe and game.verdict.correct:
        rings = []
        for kind, edges in enumerate(map(np.flatnonzero, forcing.safe_moves(patch).T)):
            if len(edges):
                tiles = patch.attached(patch.surface[edges], np.full(len(edges), kind))
                rings.append(outlined(_shrunk(tiles, 0.9), 0.012, kind_colours(2)[kind]))
        parts["safe"] = concatenated(rings).placed(1, (0, 0, 0.02))
    if forced and game.verdict.correct and (tiles := game.forced()):
        parts["forced"] = plates(_shrunk(tiles, 0.94), _FORCED).placed(1, (0, 0, 0.005))
    return parts
