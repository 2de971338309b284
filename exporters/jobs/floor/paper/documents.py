"""The pages bound as two PDF files."""

import math
from collections.abc import Sequence

from ....cutting.sheets import Blank, Part
from ....drawings.pages import Page
from ....formats.output.staging import Stage
from ....formats.pictures import pdf
from ..layout import Layout
from ..options import PAPERS
from .templates import template_pages

_TURNS = [math.radians(degrees) for degrees in range(0, 180, 3)]
"""The angles tried for a whole tile's template. A cut piece is drawn as it lies on the plan."""


def _write_pdf(stage: Stage, name: str, pages: Sequence[Page]) -> None:
    with stage.open(name) as stream:
        pdf.write(stream, [page.drawing(number) for number, page in enumerate(pages, 1)])


def write_documents(
    stage: Stage, layout: Layout, plan: list[Page], blanks: Sequence[Blank], parts: Sequence[Part]
) -> None:
    """Write the plan with a template of each whole tile, and a second PDF for any cut pieces."""
    paper = PAPERS[layout.options.paper]
    whole = [
        page
        for blank in blanks
        for page in template_pages(f"Template: {blank.kind}", Part("", blank), _TURNS, paper)
    ]
    _write_pdf(stage, "plan.pdf", plan + whole)
    cut = [
        page
        for piece, part in zip(layout.pieces, parts, strict=True)
        if not piece.whole
        for page in template_pages(
            f"Template: piece {piece.id}", part, [piece.placement.angle], paper
        )
    ]
    if cut:
        _write_pdf(stage, "cut-piece-templates.pdf", cut)
