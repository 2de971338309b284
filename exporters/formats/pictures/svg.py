"""SVG at true size: the width is in millimetres, and one unit of the viewBox is one of them."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import BinaryIO

import numpy as np

from ....core.basics.arrays import Floats
from ...drawings.drawing import Dots, Drawing, DrawingItem, Label
from ...drawings.tool_paths import ToolLayer, ToolPaths
from ..output.signature import SIGNATURE
from ..text import number, rows, xml


def _elements(item: DrawingItem, corner: Floats) -> Iterator[bytes]:
    flip = np.array([1, -1])
    if isinstance(item, Label):
        x, y = (item.position - corner) * flip
        yield (
            f'<text x="{number(x)}" y="{number(y)}" font-size="{number(item.size)}" '
            f'font-family="sans-serif" text-anchor="{item.align}" fill="{item.colour}">'
            f"{xml(item.text)}</text>\n"
        ).encode()
        return
    if isinstance(item, Dots):
        yield f'<g fill="{item.colour}">\n'.encode()
        circle = f'<circle cx="{{}}" cy="{{}}" r="{number(item.radius)}"/>\n'
        yield from rows(circle, (item.centres - corner) * flip, 4)
        yield b"</g>\n"
        return
    stroke = f' stroke="{item.stroke}" stroke-width="{number(item.width)}"' if item.stroke else ""
    yield f'<g fill="{item.fill or "none"}"{stroke} stroke-linejoin="round">\n'.encode()
    for batch in item.batches():
        points = " ".join(["{},{}"] * batch.shape[1])
        template = f'<{"polygon" if item.closed else "polyline"} points="{points}"/>\n'
        yield from rows(template, (batch - corner) * flip, 4)
    yield b"</g>\n"


def _write(
    stream: BinaryIO, drawing: Drawing, layers: Iterable[tuple[str, Iterable[bytes]]]
) -> None:
    """Write a page of the drawing's size. Each layer is a pair of its name and its elements."""
    width, height = number(drawing.width), number(drawing.height)
    # The page's colour is a style, since a cutter would take a rectangle for a part.
    page = f' style="background:{drawing.background}"' if drawing.background else ""
    stream.write(
        f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {SIGNATURE} -->\n'
        '<svg xmlns="http://www.w3.org/2000/svg" '
        'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
        f'width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"{page}>\n'
        f"<title>{xml(drawing.title)}</title>\n".encode()
    )
    seen: dict[str, int] = {}
    for label, elements in layers:
        layer = xml(label)
        seen[layer] = seen.get(layer, 0) + 1
        name = layer if seen[layer] == 1 else f"{layer}.{seen[layer]}"
        stream.write(
            f'<g id="{name}" inkscape:groupmode="layer" inkscape:label="{layer}">\n'.encode()
        )
        stream.writelines(elements)
        stream.write(b"</g>\n")
    stream.write(b"</svg>\n")


def write(stream: BinaryIO, drawing: Drawing) -> None:
    corner = np.array([drawing.bounds[0], drawing.bounds[3]])
    layers = (
        (layer, (element for item in items for element in _elements(item, corner)))
        for layer, items in groupby(drawing.items, lambda item: item.layer)
    )
    _write(stream, drawing, layers)


def _arc_path(path: Floats, closed: bool) -> str:
    """Return the path data for rows (x, y, bulge), whose y runs down."""
    steps = [f"M{number(path[0, 0])},{number(path[0, 1])}"]
    ends = (np.roll(path, -1, axis=0) if closed else path[1:]).tolist()
    for (x, y, bulge), (u, v, _) in zip(path.tolist(), ends, strict=False):
        if bulge:
            radius = number(math.hypot(u - x, v - y) * (1 + bulge**2) / (4 * abs(bulge)))
            # SVG's positive sweep is clockwise as seen, since its y runs down.
            steps.append(f"A{radius},{radius} 0 0 {int(bulge < 0)} {number(u)},{number(v)}")
        else:
            steps.append(f"L{number(u)},{number(v)}")
    if closed:
        steps.append("Z")
    return " ".join(steps)


def _tool_elements(layer: ToolLayer, height: float, width: float) -> Iterator[bytes]:
    # Each element has its own style, since some programs do not look at its group's.
    colour = "#ff0000" if layer.cuts else "#0000ff"
    style = f'style="fill:none;stroke:{colour};stroke-width:{number(width)}"'
    for (size, curved), alike in groupby(layer.paths, lambda path: (len(path), path[:, 2].any())):
        paths = np.array(list(alike)) * (1, -1, 1) + (0, height, 0)
        if curved:
            for path in paths:
                yield f'<path d="{_arc_path(path, layer.closed)}" {style}/>\n'.encode()
        else:
            tag = "polygon" if layer.closed else "polyline"
            points = " ".join(["{},{}"] * size)
            yield from rows(f'<{tag} points="{points}" {style}/>\n', paths[..., :2], 4)


def write_tool_paths(stream: BinaryIO, sheet: ToolPaths, line_width: float) -> None:
    """Write cuts in pure red and marks in pure blue, which laser programs tell apart."""
    layers = (
        (layer.name, _tool_elements(layer, sheet.size[1], line_width)) for layer in sheet.layers
    )
    _write(stream, Drawing([], (0, 0, *sheet.size), sheet.title, background=None), layers)
