"""PDF pages and engraved labels, as a person reads them. Lengths are millimetres, with y up."""

from typing import NamedTuple

import numpy as np
import pypdf
import shapely
from reportlab.pdfbase.pdfmetrics import stringWidth

from quasitile.exporters.geometry.lettering import lettering


class Text(NamedTuple):
    words: str
    box: shapely.Polygon


class Printed(NamedTuple):
    size: np.ndarray
    texts: list[Text]
    paths: list[np.ndarray]
    fills: list[tuple[shapely.Polygon, str]]
    """Each filled shape, with its colour."""

    @property
    def heading(self):
        return self.texts[0].words

    @property
    def words(self):
        return " ".join(text.words.strip() for text in self.texts)

    @property
    def shapes(self):
        return [
            shape
            for path in self.paths
            if len(path) > 2
            and (path[0] == path[-1]).all()
            and (shape := shapely.Polygon(path)).area
        ]

    @property
    def arrows(self):
        """Each one's tail and head. Its path is the shaft, a barb, the head again and a barb."""
        return [path[:2] for path in self.paths if len(path) == 5 and (path[1] == path[3]).all()]


def _printed(page):
    scale, texts, paths, fills = 25.4 / 72, [], [], []
    for operands, operator in page.get_contents().operations:
        if operator == b"cm":
            assert operands[0] == operands[3] and not any(operands[k] for k in (1, 2, 4, 5))
            scale *= float(operands[0])
        elif operator == b"rg":
            colour = "#" + "".join(f"{round(float(part) * 255):02x}" for part in operands)
        elif operator == b"Tf":
            size = float(operands[1]) * scale
        elif operator == b"Tm":
            x, y = float(operands[4]) * scale, float(operands[5]) * scale
        elif operator == b"Tj":
            width = stringWidth(words := str(operands[0]), "Helvetica", size)
            texts.append(Text(words, shapely.box(x, y, x + width, y + 0.72 * size)))
        elif operator in (b"m", b"l"):
            paths += [[]] if operator == b"m" else []
            paths[-1].append([float(value) * scale for value in operands])
        elif operator in (b"b", b"f", b"s"):
            paths[-1].append(paths[-1][0])
            if operator != b"s" and len(paths[-1]) > 3:
                fills.append((shapely.Polygon(paths[-1]), colour))
    size = np.array(page.mediabox[2:], dtype=float) * 25.4 / 72
    return Printed(size, texts, [np.array(path) for path in paths], fills)


def pages_of(path):
    return [_printed(page) for page in pypdf.PdfReader(path).pages]


def _in_unit_box(strokes):
    points = np.concatenate(strokes)
    moved = [(s - points.min(axis=0)) / np.ptp(points[:, 1]) for s in strokes]
    return shapely.MultiLineString(moved)


def read_number(strokes):
    """An engraved number, and the way that its arrow points, as a complex number of length 1."""
    lines = [stroke @ (1, 1j) for stroke in strokes]
    shaft, barbs = next(
        (a, b)
        for a in lines
        for b in lines
        if (len(a), len(b)) == (2, 3) and abs(a[1] - b[1]) < 2e-3
    )
    up = (shaft[1] - shaft[0]) / abs(shaft[1] - shaft[0])
    upright = [line * 1j / up for line in lines if line is not shaft and line is not barbs]
    digits, right = [], -np.inf
    for line in sorted(upright, key=lambda line: line.real.min()):
        digits += [[]] if line.real.min() > right + 0.02 else []
        digits[-1].append(np.column_stack([line.real, line.imag]))
        right = max(right, line.real.max())
    font = [_in_unit_box(lettering(str(digit), 1)) for digit in range(10)]
    misfits = [shapely.hausdorff_distance(_in_unit_box(digit), font) for digit in digits]
    assert np.min(misfits, axis=1).max() < 0.03
    return "".join(map(str, np.argmin(misfits, axis=1))), up


def read_mark(strokes, texts):
    """Return the one of these texts that the strokes spell, however they are turned."""
    drawn = np.concatenate(strokes) @ (1, 1j)
    drawn -= drawn.mean()
    matches = []
    for text in texts:
        model = np.concatenate(sorted(lettering(text, 1), key=len)) @ (1, 1j)
        model -= model.mean()
        if len(model) == len(drawn):
            turn_and_scale = np.vdot(model, drawn) / np.vdot(model, model)
            if np.abs(model * turn_and_scale - drawn).max() < 0.01:
                matches.append(text)
    (match,) = matches
    return match
