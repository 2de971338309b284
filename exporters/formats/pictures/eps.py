"""Encapsulated PostScript at true size, for journals and for LaTeX."""

import math
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ...appearance.palette import rgb
from ...drawings.drawing import Dots, Drawing, DrawingItem, Label
from ..output.signature import SIGNATURE
from ..text import number, printable, rows

_POINTS = 72 / 25.4  # in a millimetre
_SHARES = {"start": 0, "middle": -0.5, "end": -1}  # of a text's width, from its anchor to its start
_LONGEST_TITLE = 200  # characters, so that its line stays under 255
_PROLOGUE = """\
%%EndComments
save 8 dict begin
/m /moveto load def /l /lineto load def
/Helvetica findfont dup length dict copy dup /FID undef
dup /Encoding ISOLatin1Encoding 256 array copy dup 45 /hyphen put put
/Latin exch definefont pop
1 setlinejoin
"""


def _string(text: str) -> str:
    """Return the text as a hexadecimal string, in which no letter can be taken for code."""
    return f"<{printable(text).encode('latin-1', 'replace').hex()}>"


def _colour(colour: str) -> str:
    return " ".join(number(channel / 255) for channel in rgb(colour)) + " setrgbcolor"


def _code(item: DrawingItem) -> Iterator[bytes]:
    if isinstance(item, Label):
        x, y = map(number, item.position)
        yield (
            f"{_colour(item.colour)} /Latin {number(item.size)} selectfont {x} {y} m\n"
            f"{_string(item.text)}\ndup stringwidth pop {_SHARES[item.align]} mul 0 rmoveto show\n"
        ).encode()
    elif isinstance(item, Dots):
        yield f"{_colour(item.colour)}\n".encode()
        yield from rows(f"{{}} {{}} {number(item.radius)} 0 360 arc fill\n", item.centres, 4)
    else:
        steps = []
        if item.closed:
            steps.append("closepath")
        if item.fill:
            steps.append(f"gsave {_colour(item.fill)} fill grestore")
        steps.append(f"{_colour(item.stroke)} stroke" if item.stroke else "newpath")
        yield f"{number(item.width)} setlinewidth /p {{{' '.join(steps)}}} bind def\n".encode()
        for batch in item.batches():
            # A line of the file should stay under 255 characters.
            yield from rows("{} {} m\n" + "{} {} l\n" * (batch.shape[1] - 1) + "p\n", batch, 4)


def write(stream: BinaryIO, drawing: Drawing) -> None:
    drawing = drawing.placed(_POINTS, -_POINTS * np.array(drawing.bounds[:2]))
    title = printable(drawing.title)[:_LONGEST_TITLE].encode("ascii", "replace").decode()
    stream.write(
        f"%!PS-Adobe-3.0 EPSF-3.0\n%%Creator: {SIGNATURE}\n%%Title: {title}\n%%LanguageLevel: 2\n"
        f"%%BoundingBox: 0 0 {math.ceil(drawing.width)} {math.ceil(drawing.height)}\n"
        f"%%HiResBoundingBox: 0 0 {number(drawing.width)} {number(drawing.height)}\n"
        f"{_PROLOGUE}".encode()
    )
    for item in drawing.items:
        stream.writelines(_code(item))
    stream.write(b"end restore\nshowpage\n%%EOF\n")
