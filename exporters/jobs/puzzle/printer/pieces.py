"""A flat piece as a solid."""

from typing import NamedTuple

import numpy as np

from .....core.basics.arrays import Floats
from .....core.basics.errors import Phrase, QuasitileError
from ....appearance.palette import MARK
from ....geometry.polygons import roomiest
from ....meshes.mesh import TriangleMesh
from ....meshes.pockets import Pocket
from ....meshes.solids import Relief, solid
from ..options import LEAST_FLOOR, PuzzleOptions
from ..pieces import PuzzlePiece


class PrintedKind(NamedTuple):
    """One kind of piece or block to print."""

    mesh: TriangleMesh
    corners: Floats
    """The corners of the ideal tile, in the mesh's coordinates."""


def _pocket(piece: PuzzlePiece, options: PuzzleOptions) -> Pocket | None:
    """Return a pocket under the piece's widest part, for a magnet to be glued in flush."""
    if options.magnet is None:
        return None
    width, depth = (size + options.clearance for size in options.magnet)
    needed = depth + LEAST_FLOOR + max(options.thickness - options.mark_level, 0)
    if options.thickness < needed - 1e-9:
        raise QuasitileError(
            f"A piece {options.thickness:g} mm thick leaves too little material above a magnet "
            f"{options.magnet[1]:g} mm high",
            Phrase("the least that works is {thickness}", thickness=round(needed, 6)),
        )
    rings = Pocket.turned([width, width], [0, depth]).rings
    return Pocket((rings + np.append(roomiest(piece.outline).middle, 0)).round(3))


def flat_kind(piece: PuzzlePiece, options: PuzzleOptions) -> PrintedKind:
    mesh = solid(
        name=piece.tile.name,
        outline=piece.outline,
        height=options.thickness,
        chamfer=options.chamfer,
        reliefs=[Relief(piece.marks, options.mark_level)],
        colours=(piece.colour, MARK),
        pocket=_pocket(piece, options),
    )
    return PrintedKind(mesh, piece.tile.outline * options.edge)
