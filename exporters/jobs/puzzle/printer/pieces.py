"""A flat piece as a solid."""

from dataclasses import replace
from typing import NamedTuple

from .....core.basics.arrays import Floats
from ....appearance.palette import MARK
from ....geometry.polygons import roomiest
from ....meshes.mesh import TriangleMesh
from ....meshes.solids import Relief, solid
from ..options import PuzzleOptions
from ..pieces import PuzzlePiece
from .magnets import flat_magnet


class PrintedKind(NamedTuple):
    """One kind of piece or block to print."""

    mesh: TriangleMesh
    corners: Floats
    """The corners of the ideal tile, in the mesh's coordinates."""


def flat_kind(piece: PuzzlePiece, options: PuzzleOptions) -> PrintedKind:
    magnet = flat_magnet(roomiest(piece.outline).middle, options) if options.magnet else None
    mesh = solid(
        name=piece.tile.name,
        outline=piece.outline,
        height=options.thickness,
        chamfer=options.chamfer,
        reliefs=[Relief(piece.marks, options.mark_level)],
        colours=(piece.colour, MARK),
        pocket=magnet,
    )
    if not piece.marks.is_empty:
        mesh = replace(mesh, colour_level=min(options.thickness, options.mark_level))
    return PrintedKind(mesh, piece.tile.outline * options.edge)
