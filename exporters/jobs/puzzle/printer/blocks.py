"""The cells of a tiling of space, as blocks to print."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from shapely import Polygon

from .....core.basics.arrays import Floats
from .....core.basics.errors import Phrase, QuasitileError
from .....core.methods.lattice.space import prototype
from .....core.model.cells import FACES
from .....core.model.tiling import Tiling
from ....appearance.palette import kind_colours
from ....appearance.style import Style
from ....drawings.cells import cells_figure
from ....drawings.drawing import Drawing, Label
from ....meshes.cells import shrinking
from ....meshes.mesh import PlacedMesh, TriangleMesh
from ....meshes.pockets import Pocket
from ....meshes.solids import triangles_in
from ..options import LEAST_WALL, PuzzleOptions
from ..outlines import smallest_edge
from .pieces import PrintedKind

_LIP = 0.3
"""A pocket's mouth is this many millimetres narrower than the magnet. Plastic gives that much."""
_LAND = 0.2  # the lip's thickness at its edge
_LEAST_MOUTH = 0.8  # of the magnet's diameter, so that a tiny magnet can still be pressed in
_SAME_POINT = 1e-6  # mm


def _faces(corners: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Yield each face's middle, and three rows: two axes in the face and its outward normal."""
    for quad in corners[FACES]:
        diagonals = quad[2:] - quad[:2]
        frame = np.array([*diagonals, np.cross(*diagonals)])
        yield quad.mean(axis=0), frame / np.linalg.norm(frame, axis=1, keepdims=True)


def _pocket(options: PuzzleOptions) -> Pocket:
    """Return a pocket with a lip, which a magnet is pressed past.

    A ball then turns freely, and cannot fall out.
    """
    assert options.magnet is not None
    diameter, height = options.magnet
    mouth = max(diameter - _LIP, _LEAST_MOUTH * diameter)
    width = diameter + options.clearance
    lip = _LAND + (width - mouth) / 2  # It slopes at 45° beneath, to print without support.
    # A ball is narrow at the top, so it can lie within the lip. A disc must lie wholly below it.
    ball = height >= diameter and diameter > 4 * lip
    depth = height + options.clearance + (0 if ball else lip)
    return Pocket.turned([mouth, mouth, width, width], [0, _LAND, lip, depth])


def _corners(options: PuzzleOptions, kind: int) -> tuple[Floats, Floats]:
    """Return the corners of the ideal cell and of the block, which rests on z = 0."""
    ideal = prototype(options.family, kind) * options.edge
    scale = shrinking(options.family, options.clearance / options.edge)[kind]
    block = ideal.mean(axis=0) + (ideal - ideal.mean(axis=0)) * scale
    drop = np.array([0, 0, block[:, 2].min()])
    return ideal - drop, block - drop


def _pockets_fit(options: PuzzleOptions) -> bool:
    """Return whether each pocket stays half a wall within the part nearest its own face."""
    for kind in range(len(options.family.kinds)):
        (middle, frame), *others = _faces(_corners(options, kind)[1])
        points = middle + _pocket(options).rings.reshape(-1, 3) @ frame
        for other_middle, other_frame in others:
            normal, other_normal = frame[2], other_frame[2]
            spare = (other_middle - points) @ other_normal - (middle - points) @ normal
            if spare.min() < LEAST_WALL / 2 * np.linalg.norm(other_normal - normal):
                return False
    return True


def _block(options: PuzzleOptions, kind: int, colour: str) -> TriangleMesh:
    _, corners = _corners(options, kind)
    triangles = []
    for quad, (middle, frame) in zip(corners[FACES], _faces(corners), strict=True):
        if options.magnet is None:
            triangles.append(quad[[[0, 1, 2], [0, 2, 3]]])
            continue
        pocket = _pocket(options)
        face = triangles_in(Polygon((quad - middle) @ frame[:2].T, [pocket.mouth]))
        local = [np.pad(face, ((0, 0), (0, 0), (0, 1))), pocket.triangles]
        triangles.append(middle + np.concatenate(local) @ frame)
    points = np.concatenate(triangles).reshape(-1, 3)
    # Faces compute a shared corner each for itself, so take it from the block.
    gaps = np.linalg.norm(points[:, None] - corners, axis=2)
    points = np.where(
        gaps.min(axis=1, keepdims=True) < _SAME_POINT, corners[gaps.argmin(axis=1)], points
    )
    vertices, numbers = np.unique(points.round(4) + 0.0, axis=0, return_inverse=True)
    return TriangleMesh(options.family.kinds[kind], vertices, numbers.reshape(-1, 3), (colour,))


def make_blocks(options: PuzzleOptions) -> list[PrintedKind]:
    if options.magnet is not None and not _pockets_fit(options):
        raise QuasitileError(
            f"Pockets for {options.magnet[0]:g} x {options.magnet[1]:g} mm magnets would leave "
            f"walls under {LEAST_WALL:g} mm; the smallest edge that works is "
            f"{smallest_edge(options, _pockets_fit)} mm",
            Phrase("raise {edge}"),
            Phrase("use a smaller {magnet}"),
        )
    colours = kind_colours(len(options.family.kinds))
    return [
        PrintedKind(_block(options, kind, colour), _corners(options, kind)[0])
        for kind, colour in enumerate(colours)
    ]


def stacked(patch: Tiling, blocks: list[PrintedKind], edge: float) -> list[PlacedMesh]:
    """Return a copy of a block in each cell of the patch."""
    copies = []
    for kind, cell in zip(patch.kinds.tolist(), patch.polygons * edge, strict=True):
        mesh, ideal = blocks[kind]
        # Corners 1, 2 and 4 are the neighbours of corner 0, so these are the cell's three edges.
        turn = np.linalg.solve(ideal[[1, 2, 4]] - ideal[0], cell[[1, 2, 4]] - cell[0])
        copies.append(
            PlacedMesh(replace(mesh, vertices=(mesh.vertices - ideal[0]) @ turn + cell[0]))
        )
    return copies


def blocks_solution(patch: Tiling, options: PuzzleOptions) -> Drawing:
    """Draw the stacked blocks, with the count of each kind beneath them."""
    figure = cells_figure(patch, Style(edge=options.edge))
    left, bottom, right, top = figure.bounds
    size = figure.width / 24
    counts = ", ".join(f"{count} x {kind}" for kind, count in patch.counts.items())
    caption = Label(counts, ((left + right) / 2, bottom - size), size, "middle")
    return replace(
        figure, items=[*figure.items, caption], bounds=(left, bottom - 2 * size, right, top)
    )
