"""The pages bound as PDF files."""

from collections.abc import Sequence

from ....cutting.options import CutOptions
from ....drawings.pages import Page
from ....formats.output.staging import Stage
from ....formats.pictures import pdf
from ..cutting import Floor
from ..laying.setting_out import Checkpoint
from ..options import PAPERS
from .plan import plan_pages
from .room import room_page
from .stock import map_pages, saw_pages
from .templates import Template, own_pages, packed_pages


def _write_pdf(stage: Stage, name: str, pages: Sequence[Page]) -> None:
    if pages:
        with stage.open(name) as stream:
            pdf.write(stream, [page.drawing(number) for number, page in enumerate(pages, 1)])


def write_documents(
    stage: Stage,
    floor: Floor,
    cut: CutOptions,
    points: Sequence[Checkpoint],
    summary: Sequence[str],
    names: Sequence[str],
) -> None:
    """Write the plan, the cut pieces' templates, and maps of any sheets that are not engraved.

    ``names`` are the sheets'.
    """
    layout, options = floor.layout, floor.layout.options
    paper, units = PAPERS[options.paper], options.units
    sheet_of = {
        part.id: name
        for sheet, name in zip(floor.sheets, names, strict=True)
        for part, _ in sheet.parts
    }
    plan = [room_page(layout, summary), *plan_pages(floor, points, sheet_of)]
    plan += saw_pages(floor, cut, names) if options.machine == "saw" else []
    plan += [
        page
        for blank in floor.blanks
        for page in own_pages(Template(blank.kind, blank), paper, units)
    ]
    _write_pdf(stage, "plan.pdf", plan)
    is_mixed = len(layout.materials) > 1
    templates = [
        Template(
            piece.id,
            part.blank,
            -piece.placement.angle,
            piece.material.name * is_mixed,
            piece.in_tile_frame if options.allowance else None,
        )
        for piece, part in zip(layout.to_cut, floor.parts, strict=True)
        if not piece.whole
    ]
    _write_pdf(stage, "cut-piece-templates.pdf", packed_pages(templates, paper, units))
    _write_pdf(stage, "sheet-maps.pdf", [] if options.is_engraved else map_pages(floor, cut, names))
