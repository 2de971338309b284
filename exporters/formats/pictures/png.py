"""PNG, drawn oversize with Pillow and reduced, since Pillow does not smooth edges."""

from typing import BinaryIO

import numpy as np
from PIL import Image, ImageDraw, ImageFont, PngImagePlugin

from ....core.basics.arrays import Floats, blocks
from ....core.basics.progress import track
from ...appearance.palette import PAPER
from ...drawings.drawing import Dots, Drawing, Label, Paths
from ..output.signature import SIGNATURE
from ..text import printable

_ANCHORS = {"start": "ls", "middle": "ms", "end": "rs"}
_BLOCK = 1 << 12  # how many paths are turned into pixels at once
_THINNEST = 0.3  # pixels; a thinner outline would still be drawn one wide, and swamp small tiles
_THICK = 6  # pixels; a thicker line shows gaps at its corners unless they are rounded


def _draw_paths(canvas: ImageDraw.ImageDraw, item: Paths, paths: Floats, width: float) -> None:
    if item.fill:
        for path in paths.reshape(len(paths), -1).tolist():
            canvas.polygon(path, fill=item.fill)
    if item.stroke and (width > _THINNEST or not item.fill):
        if item.closed:
            paths = np.concatenate([paths, paths[:, :2]], axis=1)
        joint = "curve" if width > _THICK else None
        for path in paths.reshape(len(paths), -1).tolist():
            canvas.line(path, fill=item.stroke, width=max(round(width), 1), joint=joint)


def _oversize(pixels: int) -> int:
    """Return how many times too large to draw. A large picture gets less, to save memory."""
    if pixels <= 2000:
        return 3
    return 2 if pixels <= 5000 else 1


def write(stream: BinaryIO, drawing: Drawing, pixels: int = 1600) -> None:
    """Write the drawing with so many pixels along its longer side."""
    factor = _oversize(pixels)
    scale = pixels / max(drawing.width, drawing.height)
    width, height = (max(round(side * scale), 1) for side in (drawing.width, drawing.height))
    image = Image.new("RGB", (width * factor, height * factor), drawing.background or PAPER)
    canvas = ImageDraw.Draw(image)
    corner = np.array([drawing.bounds[0], drawing.bounds[3]])
    # Each side is rounded to whole pixels, so has a scale of its own, or a texture would not join.
    scales = (image.width / drawing.width, -image.height / drawing.height)
    scale *= factor
    for item in track("Drawing", drawing.items):
        if isinstance(item, Label):
            x, y = (item.position - corner) * scales
            font = ImageFont.load_default(max(item.size * scale, 1))
            canvas.text((x, y), printable(item.text), item.colour, font, _ANCHORS[item.align])
        elif isinstance(item, Dots):
            radius = max(item.radius * scale, 1)
            for x, y in ((item.centres - corner) * scales).tolist():
                canvas.ellipse((x - radius, y - radius, x + radius, y + radius), item.colour)
        else:
            for batch in item.batches():
                for block in blocks(len(batch), _BLOCK):
                    paths = np.floor((batch[block] - corner) * scales)
                    _draw_paths(canvas, item, paths, item.width * scale)
    info = PngImagePlugin.PngInfo()
    info.add_text("Software", SIGNATURE)
    image.reduce(factor).save(stream, "PNG", pnginfo=info, compress_level=3)
