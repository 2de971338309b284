"""Complete R2000 DXF in millimetres, with one polyline a path and one layer a drawing layer."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import ezdxf
import numpy as np
from ezdxf import colors, units, zoom
from ezdxf.document import Drawing as Document
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace

from ....core.arrays import Floats
from ....core.progress import track
from ...appearance.palette import INK, rgb
from ...drawings.drawing import Dots, Drawing, DrawingItem, Label, Paths
from ...drawings.tool_paths import ToolPaths
from ..output.signature import SIGNATURE
from ..text import printable

_ALIGNMENTS = {
    "start": TextEntityAlignment.LEFT,
    "middle": TextEntityAlignment.CENTER,
    "end": TextEntityAlignment.RIGHT,
}


def _colour_index(item: DrawingItem) -> int:
    """R2000 has only its 255 numbered colours. Number 7 is black or white, to suit the screen."""
    colour = (item.fill or item.stroke or INK) if isinstance(item, Paths) else item.colour
    if colour in (INK, "#000000"):
        return 7
    table = np.array([colors.aci2rgb(index) for index in range(1, 256)])
    return int(np.abs(table - rgb(colour)).sum(axis=1).argmin()) + 1


@contextmanager
def _without_dates() -> Iterator[None]:
    """So that the same job gives the same bytes."""
    options = ezdxf.options  # type: ignore[attr-defined]
    before, options.write_fixed_meta_data_for_testing = (
        options.write_fixed_meta_data_for_testing,
        True,
    )
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before


@contextmanager
def _document(stream: BinaryIO, bounds: tuple[float, float, float, float]) -> Iterator[Document]:
    """An empty document to draw in, which is written when the block ends."""
    with _without_dates():
        yield (document := new("R2000", units=units.MM))
        left, bottom, right, top = bounds
        document.modelspace().reset_extents((left, bottom, 0), (right, top, 0))
        document.header["$EXTMIN"], document.header["$EXTMAX"] = (left, bottom, 0), (right, top, 0)
        zoom.window(document.modelspace(), (left, bottom), (right, top))
        document.write(content := io.StringIO())
    stream.write(f"999\n{SIGNATURE}\n".encode() + document.encode(content.getvalue()))


def _add_polyline(space: Modelspace, path: Floats, closed: bool, style: dict[str, Any]) -> None:
    """``path`` is rows (x, y), or (x, y, bulge)."""
    # Setting (x, y, widths, bulge) rows at once is far faster than adding points.
    table = np.zeros((len(path), 5))
    table[:, [0, 1, 4][: path.shape[1]]] = path.round(6) + 0.0
    space.add_lwpolyline([], close=closed, dxfattribs=style).lwpoints.set(table)


def write_tool_paths(stream: BinaryIO, sheet: ToolPaths) -> None:
    """Cuts are red and marks blue, on each entity as well as its layer, for laser programs."""
    with _document(stream, (0, 0, *sheet.size)) as document:
        space = document.modelspace()
        for layer in sheet.layers:
            colour = colors.RED if layer.cuts else colors.BLUE
            document.layers.add(layer.name, color=colour)
            for path in layer.paths:
                _add_polyline(space, path, layer.closed, {"layer": layer.name, "color": colour})


def write(stream: BinaryIO, drawing: Drawing) -> None:
    with _document(stream, drawing.bounds) as document:
        _draw(document, drawing)


def _draw(document: Document, drawing: Drawing) -> None:
    space = document.modelspace()
    for item in track("Writing DXF", drawing.items):
        layer = re.sub(r"[^\w.-]", "-", item.layer, flags=re.ASCII)
        if layer not in document.layers:
            document.layers.add(layer, color=_colour_index(item))
        style: dict[str, Any] = {"layer": layer}
        if isinstance(item, Label):
            # In DXF text, "%%" and "^" start control codes.
            text = printable(item.text).replace("%%", "%%%%%%").replace("^", "^ ")
            label = space.add_text(text, height=0.72 * item.size, dxfattribs=style)
            label.set_placement(item.position, align=_ALIGNMENTS[item.align])
        elif isinstance(item, Dots):
            for centre in item.centres.tolist():
                space.add_circle(centre, item.radius, dxfattribs=style)
        else:
            for path in item.points:
                _add_polyline(space, path, item.closed, style)
