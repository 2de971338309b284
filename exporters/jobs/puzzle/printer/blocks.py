"""The cells of a tiling of space, as blocks to print."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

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
from ....meshes.pockets import Cavity, with_cavities
from ....meshes.solids import triangles_in
from ..colours import PieceColours
from ..options import LEAST_WALL, PuzzleOptions
from ..outlines import smallest_edge
from .magnets import cavity_from, pocket_with_lip
from .pieces import PrintedKind

_SKIN = 0.8  # mm of plastic between a sealed magnet and its face, which is two lines
_INWARD_STEP = 0.05  # mm
_SAME_POINT = 1e-6  # mm


def _faces(corners: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Yield each face's middle, and three rows: two axes in the face and its outward normal."""
    for quad in corners[FACES]:
        diagonals = quad[2:] - quad[:2]
        frame = np.array([*diagonals, np.cross(*diagonals)])
        yield quad.mean(axis=0), frame / np.linalg.norm(frame, axis=1, keepdims=True)


def _corners(options: PuzzleOptions, kind: int) -> tuple[Floats, Floats]:
    """Return the corners of the ideal cell and of the block, which rests on z = 0."""
    ideal = prototype(options.family, kind) * options.edge
    scale = shrinking(options.family, options.clearance / options.edge)[kind]
    block = ideal.mean(axis=0) + (ideal - ideal.mean(axis=0)) * scale
    drop = np.array([0, 0, block[:, 2].min()])
    return ideal - drop, block - drop


def _cavities(options: PuzzleOptions, kind: int) -> list[Cavity]:
    """Return a sealed pocket behind the middle of each face, as near to it as its wall allows."""
    assert options.magnet is not None
    depth = options.magnet[1] + options.clearance
    cavities = []
    for middle, frame in _faces(_corners(options, kind)[1]):
        normal = frame[2]
        inward = depth / 2
        while True:
            centre = middle - inward * normal
            cavity = cavity_from(centre[:2], centre[2] - depth / 2, options)
            if ((middle - cavity.corners) @ normal).min() >= _SKIN - _SAME_POINT:
                break
            inward += _INWARD_STEP
        cavities.append(cavity)
    return cavities


def _cavities_fit(options: PuzzleOptions) -> bool:
    """Return whether the sealed pockets stay inside the block, and a wall apart."""
    for kind in range(len(options.family.kinds)):
        cavities = _cavities(options, kind)
        corners = np.concatenate([cavity.corners for cavity in cavities])
        for middle, frame in _faces(_corners(options, kind)[1]):
            if ((middle - corners) @ frame[2]).min() < _SKIN - _SAME_POINT:
                return False
        if any(one.distance(other) < LEAST_WALL for one, other in combinations(cavities, 2)):
            return False
    return True


def _pockets_fit(options: PuzzleOptions) -> bool:
    """Return whether each pocket stays half a wall within the part nearest its own face."""
    for kind in range(len(options.family.kinds)):
        (middle, frame), *others = _faces(_corners(options, kind)[1])
        points = middle + pocket_with_lip(options).rings.reshape(-1, 3) @ frame
        for other_middle, other_frame in others:
            normal, other_normal = frame[2], other_frame[2]
            spare = (other_middle - points) @ other_normal - (middle - points) @ normal
            if spare.min() < LEAST_WALL / 2 * np.linalg.norm(other_normal - normal):
                return False
    return True


def _block(options: PuzzleOptions, kind: int, colour: str) -> TriangleMesh:
    _, corners = _corners(options, kind)
    is_sealed = options.magnet is not None and options.magnet_pockets == "sealed"
    triangles = []
    for quad, (middle, frame) in zip(corners[FACES], _faces(corners), strict=True):
        if options.magnet is None or is_sealed:
            triangles.append(quad[[[0, 1, 2], [0, 2, 3]]])
            continue
        pocket = pocket_with_lip(options)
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
    mesh = TriangleMesh(options.family.kinds[kind], vertices, numbers.reshape(-1, 3), (colour,))
    return with_cavities(mesh, _cavities(options, kind)) if is_sealed else mesh


def _check_magnets(options: PuzzleOptions) -> None:
    if options.magnet is None:
        return
    diameter, height = options.magnet
    is_sealed = options.magnet_pockets == "sealed"
    if is_sealed and diameter != height:
        raise QuasitileError(
            "A sealed magnet in a block must be a ball, so that it can turn to face its neighbour",
            Phrase("use {magnet}", magnet=(diameter, diameter)),
        )
    fit = _cavities_fit if is_sealed else _pockets_fit
    if not fit(options):
        raise QuasitileError(
            f"Pockets for {diameter:g} x {height:g} mm magnets would leave walls under "
            f"{LEAST_WALL:g} mm; the smallest edge that works is {smallest_edge(options, fit)} mm",
            Phrase("raise {edge}"),
            Phrase("use a smaller {magnet}"),
        )


def make_blocks(options: PuzzleOptions) -> list[PrintedKind]:
    _check_magnets(options)
    colours = kind_colours(len(options.family.kinds))
    return [
        PrintedKind(_block(options, kind, colour), _corners(options, kind)[0])
        for kind, colour in enumerate(colours)
    ]


def stacked(patch: Tiling, blocks: Sequence[PrintedKind], edge: float) -> list[PlacedMesh]:
    """Return each cell's own block from ``blocks``, moved into that cell."""
    copies = []
    for (mesh, ideal), cell in zip(blocks, patch.polygons * edge, strict=True):
        # Corners 1, 2 and 4 are the neighbours of corner 0, so these are the cell's three edges.
        turn = np.linalg.solve(ideal[[1, 2, 4]] - ideal[0], cell[[1, 2, 4]] - cell[0])
        copies.append(
            PlacedMesh(replace(mesh, vertices=(mesh.vertices - ideal[0]) @ turn + cell[0]))
        )
    return copies


def blocks_solution(patch: Tiling, colours: PieceColours | None, options: PuzzleOptions) -> Drawing:
    """Draw the stacked blocks, with the count of each kind beneath them."""
    figure = cells_figure(patch, Style(edge=options.edge), colours.colouring if colours else None)
    left, bottom, right, top = figure.bounds
    size = figure.width / 24
    counts = ", ".join(f"{count} x {kind}" for kind, count in patch.counts.items())
    caption = Label(counts, ((left + right) / 2, bottom - size), size, "middle")
    return replace(
        figure, items=[*figure.items, caption], bounds=(left, bottom - 2 * size, right, top)
    )
