"""Complete R2000 DXF in millimetres, with one polyline a path and one layer a drawing layer."""

import io
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, BinaryIO

import ezdxf
import numpy as np
from ezdxf import colors, units, zoom
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from ....core.progress import track
from ...appearance.palette import INK, rgb
from ...drawings.drawing import Dots, Drawing, DrawingItem, Label, Paths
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


@_without_dates()
def write(stream: BinaryIO, drawing: Drawing, indices: Mapping[str, int] | None = None) -> None:
    """``indices`` gives the DXF colour of each stroke colour, in place of the nearest."""
    document = new("R2000", units=units.MM)
    space = document.modelspace()
    for item in drawing.items if indices else track("Writing DXF", drawing.items):
        layer = re.sub(r"[^\w.-]", "-", item.layer, flags=re.ASCII)
        index = (indices or {}).get(getattr(item, "stroke", "")) or _colour_index(item)
        if layer not in document.layers:
            document.layers.add(layer, color=index)
        style: dict[str, Any] = {"layer": layer}
        if indices:
            style["color"] = index
        if isinstance(item, Label):
            # In DXF text, "%%" and "^" start control codes.
            text = printable(item.text).replace("%%", "%%%%%%").replace("^", "^ ")
            label = space.add_text(text, height=0.72 * item.size, dxfattribs=style)
            label.set_placement(item.position, align=_ALIGNMENTS[item.align])
        elif isinstance(item, Dots):
            for centre in item.centres.tolist():
                space.add_circle(centre, item.radius, dxfattribs=style)
        else:
            for batch in item.batches():
                # Setting (x, y, widths, bulge) rows at once is far faster than adding points.
                for path in np.pad(batch.round(6) + 0.0, ((0, 0), (0, 0), (0, 3))):
                    space.add_lwpolyline([], close=item.closed, dxfattribs=style).lwpoints.set(path)
    left, bottom, right, top = drawing.bounds
    space.reset_extents((left, bottom, 0), (right, top, 0))
    document.header["$EXTMIN"], document.header["$EXTMAX"] = (left, bottom, 0), (right, top, 0)
    zoom.window(space, (left, bottom), (right, top))
    content = io.StringIO()
    document.write(content)
    stream.write(f"999\n{SIGNATURE}\n".encode() + document.encode(content.getvalue()))
