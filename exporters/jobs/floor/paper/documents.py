"""The pages bound as PDF files."""

from collections.abc import Sequence

from ....appearance.papers import PAPERS
from ....cutting.options import CutOptions
from ....drawings.pages import Page
from ....formats.output.staging import Stage
from ....formats.pictures import pdf
from ..cutting import Floor
from ..laying.setting_out import Checkpoint
from .plan import plan_pages
from .room import room_page
from .sheet_maps import map_pages
from .templates import Template, own_pages, packed_pages


def _write_pdf(stage: Stage, name: str, pages: Sequence[Page]) -> None:
    if pages:
        with stage.open(name) as stream:
            pdf.write(stream, [page.drawing(number) for number, page in enumerate(pages, 1)])


def _cut_templates(floor: Floor) -> list[Template]:
    """Return a template for each piece of this stage that is not a whole tile."""
    layout = floor.layout
    is_mixed = len(layout.materials) > 1
    return [
        Template(
            name=piece.id,
            blank=part.blank,
            up=-piece.placement.angle,
            material=piece.material.name if is_mixed else "",
            trimmed=piece.in_tile_frame if layout.options.allowance else None,
        )
        for piece, part in zip(layout.to_cut, floor.parts, strict=True)
        if not piece.whole
    ]


def write_documents(
    stage: Stage,
    floor: Floor,
    cut: CutOptions,
    *,
    points: Sequence[Checkpoint],
    summary: Sequence[str],
    sheet_names: Sequence[str],
) -> None:
    """Write the plan, the cut pieces' templates, and maps of any sheets that are not engraved."""
    options = floor.layout.options
    paper = PAPERS[options.paper]
    sheet_of = {}
    for sheet, name in zip(floor.sheets, sheet_names, strict=True):
        sheet_of.update({part.id: name for part, _ in sheet.parts})
    plan = [room_page(floor.layout, summary), *plan_pages(floor, points, sheet_of)]
    plan += options.cutter.pages(floor, cut, sheet_names)
    for blank in floor.blanks:
        plan += own_pages(Template(blank.kind, blank), paper, options.units)
    _write_pdf(stage, "plan.pdf", plan)
    templates = packed_pages(_cut_templates(floor), paper, options.units)
    _write_pdf(stage, "cut-piece-templates.pdf", templates)
    if not options.is_engraved:
        _write_pdf(stage, "sheet-maps.pdf", map_pages(floor, cut, sheet_names))
