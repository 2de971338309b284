"""Complete R2000 DXF in millimetres, with one polyline a path and one layer a drawing layer."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import Any, BinaryIO

import ezdxf
import numpy as np
from ezdxf import colors, units, zoom
from ezdxf.document import Drawing as Document
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from ....core.basics.arrays import Floats
from ....core.basics.progress import track
from ...appearance.palette import INK, rgb
from ...drawings.drawing import Dots, Drawing, DrawingItem, Label, Paths
from ...drawings.tool_paths import ToolPaths
from ..output.signature import SIGNATURE
from ..text import printable, rows

# Handles are hexadecimal, of which decimal digits are a part. ezdxf's own stay far below this.
_FIRST_HANDLE = 1_000_000
_BLACK_OR_WHITE = 7  # the colour number that is shown in whichever suits the screen
_CAPITAL_HEIGHT = 0.72  # of a font's size; DXF measures text by its capitals
_ALIGNMENTS = {
    "start": TextEntityAlignment.LEFT,
    "middle": TextEntityAlignment.CENTER,
    "end": TextEntityAlignment.RIGHT,
}


def _main_colour(item: DrawingItem) -> str:
    if isinstance(item, Paths):
        return item.fill or item.stroke or INK
    return item.colour


def _colour_index(item: DrawingItem) -> int:
    """Return the nearest of the 255 numbered colours, which are all that R2000 has."""
    colour = _main_colour(item)
    if colour in (INK, "#000000"):
        return _BLACK_OR_WHITE
    table = np.array([colors.aci2rgb(index) for index in range(1, 256)])
    return int(np.abs(table - rgb(colour)).sum(axis=1).argmin()) + 1


@contextmanager
def _without_dates() -> Iterator[None]:
    """Have ezdxf write no dates, so that the same job gives the same bytes."""
    options = ezdxf.options  # type: ignore[attr-defined]
    before = options.write_fixed_meta_data_for_testing
    options.write_fixed_meta_data_for_testing = True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before


class _Polylines:
    """Polylines, written an array at a time. That is some twenty times faster than ezdxf."""

    def __init__(self, document: Document) -> None:
        self.text: list[bytes] = []
        self.next_handle = _FIRST_HANDLE
        self._owner = document.modelspace().block_record_handle

    def add(self, paths: Floats, closed: bool, layer: str, colour: int | None = None) -> None:
        """Add paths (paths, points, 2). A third number, if there is one, is a point's bulge."""
        count, size, width = paths.shape
        # All numbers get the same decimals, so the handle's are marked, to be taken off again.
        template = f"  0\nLWPOLYLINE\n  5\n{{}}#\n330\n{self._owner}\n"
        template += f"100\nAcDbEntity\n  8\n{layer}\n"
        if colour is not None:
            template += f" 62\n{colour}\n"
        template += f"100\nAcDbPolyline\n 90\n{size}\n 70\n{int(closed)}\n"
        point = " 10\n{}\n 20\n{}\n"
        if width == 3:
            point += " 42\n{}\n"
        template += point * size
        handles = self.next_handle + np.arange(count)
        table = np.column_stack([handles, paths.reshape(count, -1)])
        self.text += (text.replace(b".000000#", b"") for text in rows(template, table, 6))
        self.next_handle += count


@contextmanager
def _document(
    stream: BinaryIO, bounds: tuple[float, float, float, float]
) -> Iterator[tuple[Document, _Polylines]]:
    """Yield an empty document to draw in, and write it when the block ends."""
    with _without_dates():
        document = new("R2000", units=units.MM)
        polylines = _Polylines(document)
        yield document, polylines
        left, bottom, right, top = bounds
        document.modelspace().reset_extents((left, bottom, 0), (right, top, 0))
        document.header["$EXTMIN"] = (left, bottom, 0)
        document.header["$EXTMAX"] = (right, top, 0)
        zoom.window(document.modelspace(), (left, bottom), (right, top))
        document.entitydb.handles.reset(str(polylines.next_handle))
        content = io.StringIO()
        document.write(content)
    head, section, rest = document.encode(content.getvalue()).partition(b"\n  2\nENTITIES\n")
    stream.writelines([f"999\n{SIGNATURE}\n".encode(), head, section, *polylines.text, rest])


def write_tool_paths(stream: BinaryIO, sheet: ToolPaths) -> None:
    """Write cuts in red and marks in blue. Laser programs want that on each entity too."""
    with _document(stream, (0, 0, *sheet.size)) as (document, polylines):
        for layer in sheet.layers:
            colour = colors.RED if layer.cuts else colors.BLUE
            document.layers.add(layer.name, color=colour)
            for (_, curved), alike in groupby(layer.paths, lambda p: (len(p), p[:, 2].any())):
                paths = np.array(list(alike))[..., : 3 if curved else 2]
                polylines.add(paths, layer.closed, layer.name, colour)


def write(stream: BinaryIO, drawing: Drawing) -> None:
    with _document(stream, drawing.bounds) as (document, polylines):
        _draw(document, polylines, drawing)


def _draw(document: Document, polylines: _Polylines, drawing: Drawing) -> None:
    space = document.modelspace()
    for item in track("Writing DXF", drawing.items):
        layer = re.sub(r"[^\w.-]", "-", item.layer, flags=re.ASCII)
        if layer not in document.layers:
            document.layers.add(layer, color=_colour_index(item))
        style: dict[str, Any] = {"layer": layer}
        if isinstance(item, Label):
            # In DXF text, "%%" and "^" start control codes.
            text = printable(item.text).replace("%%", "%%%%%%").replace("^", "^ ")
            label = space.add_text(text, height=_CAPITAL_HEIGHT * item.size, dxfattribs=style)
            label.set_placement(item.position, align=_ALIGNMENTS[item.align])
        elif isinstance(item, Dots):
            for centre in item.centres.tolist():
                space.add_circle(centre, item.radius, dxfattribs=style)
        else:
            for batch in item.batches():
                polylines.add(batch, item.closed, layer)
