"""SVG at true size: the width is in millimetres, and one unit of the viewBox is one of them."""

from collections.abc import Iterator
from itertools import groupby
from typing import BinaryIO

import numpy as np

from ....core.arrays import Floats
from ...drawings.drawing import Dots, Drawing, DrawingItem, Label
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


def write(stream: BinaryIO, drawing: Drawing) -> None:
    width, height = number(drawing.width), number(drawing.height)
    # A page colour as a style, since a cutter would take a rectangle for a part.
    page = f' style="background:{drawing.background}"' if drawing.background else ""
    stream.write(
        f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {SIGNATURE} -->\n'
        '<svg xmlns="http://www.w3.org/2000/svg" '
        'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
        f'width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"{page}>\n'
        f"<title>{xml(drawing.title)}</title>\n".encode()
    )
    corner = np.array([drawing.bounds[0], drawing.bounds[3]])
    seen: dict[str, int] = {}
    for layer, items in groupby(drawing.items, lambda item: xml(item.layer)):
        seen[layer] = seen.get(layer, 0) + 1
        name = layer if seen[layer] == 1 else f"{layer}.{seen[layer]}"
        stream.write(
            f'<g id="{name}" inkscape:groupmode="layer" inkscape:label="{layer}">\n'.encode()
        )
        for item in items:
            stream.writelines(_elements(item, corner))
        stream.write(b"</g>\n")
    stream.write(b"</svg>\n")
