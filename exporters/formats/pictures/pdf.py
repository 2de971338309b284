"""PDF at true size, one page a drawing."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np
from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.pdfgen.canvas import Canvas

from ...drawings.drawing import Dots, Drawing, Label, Paths
from ..output.signature import SIGNATURE
from ..text import printable, rows

_POINTS = 72 / 25.4  # in a millimetre
_LARGEST_PAGE = 14_400  # points; readers refuse more, so a larger drawing is scaled down

# By default reportlab spells its compressed pages in ASCII, which is slow and a quarter larger.
rl_config.useA85 = 0


def _paint_operator(item: Paths) -> str:
    """Return PDF's letter for how a path is closed, filled and stroked."""
    if item.fill:
        return "b" if item.stroke else "f"
    return "s" if item.closed else "S"


def _draw_paths(canvas: Canvas, item: Paths) -> None:
    if item.fill:
        canvas.setFillColor(HexColor(item.fill))
    if item.stroke:
        canvas.setStrokeColor(HexColor(item.stroke))
        canvas.setLineWidth(item.width)
    paint = _paint_operator(item)
    for batch in item.batches():
        template = "{} {} m " + "{} {} l " * (batch.shape[1] - 1) + paint + "\n"
        canvas.addLiteral(b"".join(rows(template, batch, 3)).decode())


def _draw_page(canvas: Canvas, drawing: Drawing) -> None:
    scale = min(_POINTS, _LARGEST_PAGE / max(drawing.width, drawing.height))
    # PDF numbers are short floats, so move far-off drawings to the origin ourselves.
    drawing = drawing.placed(1, -np.array(drawing.bounds[:2]))
    canvas.setPageSize((drawing.width * scale, drawing.height * scale))
    canvas.scale(scale, scale)
    canvas.setLineJoin(1)
    write_text = {
        "start": canvas.drawString,
        "middle": canvas.drawCentredString,
        "end": canvas.drawRightString,
    }
    for item in drawing.items:
        if isinstance(item, Label):
            canvas.setFillColor(HexColor(item.colour))
            canvas.setFont("Helvetica", item.size)
            write_text[item.align](*item.position, printable(item.text))
        elif isinstance(item, Dots):
            # A line of no length with round ends is a dot.
            canvas.saveState()
            canvas.setLineCap(1)
            dots = np.stack([item.centres, item.centres], axis=1)
            lines = Paths(dots, stroke=item.colour, width=2 * item.radius, closed=False)
            _draw_paths(canvas, lines)
            canvas.restoreState()
        else:
            _draw_paths(canvas, item)
    canvas.showPage()


def write(stream: BinaryIO, pages: Sequence[Drawing]) -> None:
    canvas = Canvas(stream, invariant=1, pageCompression=1)
    canvas.setTitle(printable(pages[0].title))
    canvas.setAuthor("")
    canvas.setSubject("")
    canvas.setCreator(SIGNATURE)
    canvas.setViewerPreference("PrintScaling", "None")
    for page in pages:
        _draw_page(canvas, page)
    canvas.save()
