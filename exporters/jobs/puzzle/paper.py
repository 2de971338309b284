"""Pieces on pages of paper, to cut out with scissors."""

from typing import Any

import numpy as np

from ....core.basics.errors import Phrase, QuasitileError
from ....core.model.tiling import Tiling
from ...appearance.palette import INK, PAPER, blend
from ...appearance.papers import PAPERS
from ...appearance.style import Line
from ...cutting.nester.dropping import TooLarge
from ...cutting.nester.nesting import nest
from ...cutting.nester.poses import PlacedItem
from ...drawings.drawing import Drawing
from ...drawings.pages import Page
from ...formats.output.staging import Stage
from ...formats.pictures import pdf
from ...geometry.polygons import box_size
from .colours import PieceColours
from .kits import in_kits
from .options import PuzzleOptions
from .pieces import PuzzlePiece
from .solution import piece_items

FILE = "pieces.pdf"
_SPACING = 3.0  # mm between two pieces, for the scissors to turn in
_CARE = 0.25  # of the nester's usual effort, since paper is cheap
_CUT_LINE = Line(INK, 0.25)
_DETAIL = 0.02  # mm
_CHECK_BAR = 100.0  # mm


def _kits_in_words(kits: range) -> str:
    return f"kit {kits[0]}" if len(kits) == 1 else f"kits {kits[0]} to {kits[-1]}"


def _too_large(piece: PuzzlePiece, size: tuple[float, float]) -> QuasitileError:
    long, short = box_size(piece.outline)
    return QuasitileError(
        f"A {piece.tile.name} piece is {long:.0f} x {short:.0f} mm and does not fit within the "
        f"margins of a {size[0]:g} x {size[1]:g} mm page",
        Phrase("lower {edge}"),
        Phrase("use a larger {paper}"),
    )


def write_paper_pieces(
    stage: Stage,
    patch: Tiling,
    pieces: list[PuzzlePiece],
    colours: PieceColours | None,
    options: PuzzleOptions,
    size: tuple[float, float] | None,
) -> dict[str, Any]:
    """Write every kit's pieces in colour, and return the record's field for their pages.

    ``size`` overrules the paper that the options name.
    """
    size = size or PAPERS[options.paper]
    corner, far_corner = Page.frame(size)
    fills = [pieces[kind].colour for kind in patch.kinds]
    if colours:
        fills = [colours.colours[group] for group in colours.groups]
    each = list(zip(patch.kinds.tolist(), fills, strict=True))
    alike = sorted(set(each))
    outlines = [pieces[kind].outline for kind, _ in alike]

    def lay_out(kits: int) -> list[list[PlacedItem]]:
        counts = [kits * each.count(key) for key in alike]
        width, height = np.maximum(far_corner - corner, 1).tolist()
        try:
            return nest(outlines, counts, (width, height), _SPACING, care=_CARE)
        except TooLarge as error:
            raise _too_large(pieces[alike[error.item][0]], size) from None

    drawings: list[Drawing] = []
    records = []
    for kits, placed in in_kits(options.sets, lay_out):
        heading = options.title or options.family.title
        page = Page(size, heading)
        which = f"This page is for {_kits_in_words(kits)}. " if options.sets > 1 else ""
        page.subheading(f"{which}Print it at 100% on card, and cut along the dark lines.")
        for item, at in placed:
            kind, fill = alike[item]
            pale = blend((PAPER, fill), 3)[1]
            page.items += piece_items(
                pieces[kind], [at.shifted(*corner)], pale, _CUT_LINE, _DETAIL, INK
            )
        page.check_bar(f"This bar is {_CHECK_BAR:g} mm long.", _CHECK_BAR)
        drawings.append(page.drawing(len(drawings) + 1))
        records.append({"file": FILE, "count": len(placed), "kits": list(kits)})
    with stage.open(FILE) as stream:
        pdf.write(stream, drawings)
    return {"pages": records}
