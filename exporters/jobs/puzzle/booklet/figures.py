"""The booklet's pictures of pieces. Lengths are in millimetres."""

from collections.abc import Sequence

import numpy as np

from .....core.basics.arrays import Floats
from ....appearance.palette import INK, PAPER, blend
from ....appearance.style import Line
from ....drawings.drawing import Drawing, DrawingItem, Label, bounds_of
from ....drawings.pages import MARGIN, Page
from ....geometry.polygons import ring_of
from ..options import PuzzleOptions
from ..pieces import PuzzlePiece
from ..solution import piece_items
from .laying import Laid

_DETAIL = 0.002  # of the edge; finer detail would only make the file larger
_CAPTION = 3.0


class PiecePainter:
    """Draws a set's pieces wherever they are laid."""

    def __init__(self, pieces: Sequence[PuzzlePiece], options: PuzzleOptions) -> None:
        self.edge = options.edge
        self.size = options.edge * max(options.family.mean_area**0.5, 1)
        """About how wide a piece is."""
        self.pieces = pieces

    def items(self, tiles: Sequence[Laid], is_pale: bool = False) -> list[DrawingItem]:
        items = []
        for kind, piece in enumerate(self.pieces):
            places = [tile.placement(self.edge) for tile in tiles if tile.kind == kind]
            fill = blend((PAPER, piece.colour), 4)[1] if is_pale else piece.colour
            if places:
                line = Line(INK, 0.012 * self.size)
                items += piece_items(piece, places, fill, line, _DETAIL * self.edge)
        return items

    def points(self, tiles: Sequence[Laid]) -> Floats:
        """Return points (points, 2) whose hull holds these pieces."""
        hulls = [ring_of(piece.outline.convex_hull) for piece in self.pieces]
        return np.concatenate([tile.placement(self.edge).apply(hulls[tile.kind]) for tile in tiles])

    def drawing(self, tiles: Sequence[Laid], is_pale: bool = False) -> Drawing:
        return Drawing(self.items(tiles, is_pale), bounds_of(self.points(tiles), 0.05 * self.size))


def show_row(
    page: Page,
    drawings: Sequence[Drawing],
    height: float,
    captions: Sequence[str] = (),
    columns: int | None = None,
) -> None:
    """Add drawings side by side, all to one scale, and move down past them and their captions."""
    width = (page.size[0] - 2 * MARGIN) / (columns or len(drawings))
    scale = min(min(0.94 * width / each.width, height / each.height) for each in drawings)
    height = scale * max(each.height for each in drawings)
    for column, drawing in enumerate(drawings):
        x = MARGIN + (column + 0.5) * width
        middle = np.reshape(drawing.bounds, (2, 2)).mean(axis=0)
        page.items += drawing.placed(scale, (x, page.y - height / 2) - scale * middle).items
        if captions:
            page.items.append(Label(captions[column], (x, page.y - height - 4), _CAPTION, "middle"))
    page.y -= height + (14 if captions else 9)
