"""Lines and words from one page of a vector PDF, through PDFium."""

import ctypes
import io
import logging
import math
import sys
from collections.abc import Iterator
from contextlib import closing
from functools import cached_property
from typing import Any

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium

from .....core.basics.arrays import Floats
from .....core.basics.errors import Phrase, QuasitileError
from ..sketch import MAX_DEPTH, MAX_ENTITIES, MAX_POINTS, Sketch, parsing, picture_only, too_much
from ..vocabulary import role_of
from .canvas import FINENESS, FULL_CHANNEL, PATTERN_LIGHTNESS, Canvas, Paint, bezier, scale_of

POINT = 25.4 / 72

# pypdf logs what it repairs, and Python would print that for want of a handler.
logging.getLogger("pypdf").addHandler(logging.NullHandler())

_RIGHT_ANGLE = 90
_BEZIER_POINTS = 3  # A curve is stored as its two control points and its end.
_LONGEST_LAYER_NAME = 256
_CAPITAL_HEIGHT = 0.6  # A capital is about this share of the box that PDFium gives a letter.
# A page is a scan if a picture covers this share of it, and it has fewer lines than this. Both are
# empirical.
_SCAN_SHARE, _FEWEST_LINES_OF_A_PLAN = 0.1, 20


def _matrix(item: Any) -> Floats:
    m = pdfium.FS_MATRIX()
    pdfium.FPDFPageObj_GetMatrix(item, m)
    return np.array([(m.a, m.b, 0), (m.c, m.d, 0), (m.e, m.f, 1)])


def _upright(page: Any) -> Floats:
    """Return the matrix (3, 3) that turns the page as it is shown, with its corner at 0, 0."""
    box = np.reshape(page.get_bbox(), (2, 2))
    turn = np.linalg.matrix_power(np.array([(0, -1), (1, 0)]), page.get_rotation() // _RIGHT_ANGLE)
    return np.vstack([np.column_stack([turn, (0, 0)]), [*-(box @ turn).min(axis=0), 1]])


def _lightness(read: Any, item: Any) -> float | None:
    channels = [ctypes.c_uint() for _ in "rgba"]
    *colour, alpha = channels
    if not read(item, *channels):
        return PATTERN_LIGHTNESS
    return min(channel.value for channel in colour) / FULL_CHANNEL if alpha.value else None


def _paint(item: Any, scale: float) -> Paint:
    fills, strokes, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
    pdfium.FPDFPath_GetDrawMode(item, fills, strokes)
    pdfium.FPDFPageObj_GetStrokeWidth(item, width)
    return Paint(
        _lightness(pdfium.FPDFPageObj_GetFillColor, item) if fills.value else None,
        _lightness(pdfium.FPDFPageObj_GetStrokeColor, item) if strokes.value else None,
        abs(width.value) * scale,
        pdfium.FPDFPageObj_GetDashCount(item) > 0,
    )


def _subpaths(item: Any, tolerance: float) -> Iterator[Floats]:
    x, y = ctypes.c_float(), ctypes.c_float()
    runs: list[list[Any]] = []
    controls: list[tuple[float, float]] = []
    if (count := pdfium.FPDFPath_CountSegments(item)) > MAX_POINTS:
        raise too_much(f"{MAX_POINTS:,} points")
    for index in range(count):
        segment = pdfium.FPDFPath_GetPathSegment(item, index)
        pdfium.FPDFPathSegment_GetPoint(segment, x, y)
        kind = pdfium.FPDFPathSegment_GetType(segment)
        point = (x.value, y.value)
        if kind == pdfium.FPDF_SEGMENT_MOVETO or not runs:
            runs.append([point])
        elif kind != pdfium.FPDF_SEGMENT_BEZIERTO:
            runs[-1].append(point)
        else:
            controls.append(point)
            if len(controls) == _BEZIER_POINTS:
                runs[-1] += [*bezier([runs[-1][-1], *controls], tolerance)[:-1], point]
                controls = []
        if pdfium.FPDFPathSegment_GetClose(segment) and runs[-1][0] != point:
            runs[-1].append(runs[-1][0])
    return (np.array(run) for run in runs if len(run) > 1)


def _layer(item: Any) -> str:
    """Return the name of the item's optional content, which is how CAD layers arrive."""
    text = (ctypes.c_ushort * _LONGEST_LAYER_NAME)()
    size = ctypes.c_ulong()
    for index in range(pdfium.FPDFPageObj_CountMarks(item))[::-1]:
        mark = pdfium.FPDFPageObj_GetMark(item, index)
        if pdfium.FPDFPageObjMark_GetParamStringValue(
            mark, b"Name", text, ctypes.sizeof(text), size
        ):
            return bytes(text)[: size.value].decode("utf-16-le", "replace").rstrip("\0")
    return ""


class _PdfWalk:
    def __init__(self, data: bytes, page: Any) -> None:
        width, height = page.get_size()
        self.canvas = Canvas(Sketch(unit=POINT, page=(width * POINT, height * POINT)))
        self.data = data
        self.tolerance = FINENESS * max(width, height)
        self.count = 0
        self.pictured = 0.0
        """The area of the largest image."""

    @cached_property
    def hidden(self) -> set[str]:
        """The layers that are switched off, which PDFium does not tell."""
        from pypdf import PdfReader

        root: Any = PdfReader(io.BytesIO(self.data)).root_object
        if "/OCProperties" not in root or "/OFF" not in root["/OCProperties"]["/D"]:
            return set()
        return {str(group.get_object()["/Name"]) for group in root["/OCProperties"]["/D"]["/OFF"]}

    def visit(self, item: Any, outer: Floats, layer: str, depth: int) -> None:
        self.count += 1
        if self.count > MAX_ENTITIES or depth > MAX_DEPTH:
            raise too_much(f"{MAX_ENTITIES:,} objects or {MAX_DEPTH} levels of forms")
        kind = pdfium.FPDFPageObj_GetType(item)
        layer = _layer(item) or layer
        matrix = _matrix(item) @ outer
        scale = scale_of(matrix)
        if not scale or (layer and layer in self.hidden):
            return
        if kind == pdfium.FPDF_PAGEOBJ_FORM:
            for index in range(pdfium.FPDFFormObj_CountObjects(item)):
                self.visit(pdfium.FPDFFormObj_GetObject(item, index), matrix, layer, depth + 1)
        elif kind == pdfium.FPDF_PAGEOBJ_IMAGE:
            self.pictured = max(self.pictured, scale**2)
        elif kind == pdfium.FPDF_PAGEOBJ_PATH:
            paint = _paint(item, scale)
            for points in _subpaths(item, self.tolerance / scale):
                placed = points @ matrix[:2, :2] + matrix[2, :2]
                self.canvas.paint(placed, paint, layer, role_of(layer))


def _read_words(page: Any, matrix: Floats, sketch: Sketch) -> None:
    """Write the page's words into the sketch.

    Letters are one line of text until PDFium ends it, or they jump by twice their size.
    """
    with closing(page.get_textpage()) as text:
        runs: list[list[tuple[str, Floats]]] = [[]]
        last = np.zeros((2, 2))
        for index in range(min(text.count_chars(), 2 * MAX_ENTITIES)):
            letter = chr(min(pdfium.FPDFText_GetUnicode(text, index), sys.maxunicode))
            box = last if letter.isspace() else np.reshape(text.get_charbox(index, True), (2, 2))
            if letter in "\r\n" or math.dist(box[0], last[0]) > 2 * math.dist(*last):
                runs.append([])
            runs[-1].append((letter, box))
            last = box
    for run in runs:
        if corners := [box for letter, box in run if not letter.isspace()]:
            points = np.concatenate(corners) @ matrix[:2, :2] + matrix[2, :2]
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            height = np.ptp(points, axis=0).min()
            sketch.write(
                "".join(letter for letter, _ in run), middle, _CAPITAL_HEIGHT * float(height)
            )


def _page_of(document: Any, number: int | None) -> Any:
    if number is None and len(document) > 1:
        raise QuasitileError(f"It has {len(document)} pages", Phrase("choose one with {page}"))
    if (number or 1) > len(document):
        raise QuasitileError(f"Its last page is {len(document)}", Phrase("lower {page}"))
    return document[(number or 1) - 1]


def read(data: bytes, number: int | None) -> Sketch:
    """Read the page with this number, from 1. None is for a file of one page."""
    with parsing("PDF"), closing(pypdfium2.PdfDocument(data)) as document:
        page = _page_of(document, number)
        walk = _PdfWalk(data, page)
        matrix = _upright(page)
        for index in range(pdfium.FPDFPage_CountObjects(page)):
            walk.visit(pdfium.FPDFPage_GetObject(page, index), matrix, layer="", depth=0)
        sketch = walk.canvas.finish()
        # On a page without lines, a picture of any size is all that there is.
        least_area = _SCAN_SHARE * math.prod(page.get_size()) if sketch.lines else 0
        if walk.pictured > least_area and len(sketch.lines) < _FEWEST_LINES_OF_A_PLAN:
            raise picture_only("This page is a scan or a photo")
        _read_words(page, matrix, sketch)
    return sketch
