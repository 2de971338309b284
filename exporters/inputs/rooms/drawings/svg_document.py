"""An SVG file checked against the limits, with its page, viewports and style sheets resolved."""

import copy
import math
import re
from collections.abc import Sequence
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
import svgelements

from .....core.basics.arrays import Floats
from .....core.basics.errors import QuasitileError
from ..decoding import decode
from ..sketch import MAX_DEPTH, MAX_ENTITIES, Sketch, too_much
from .svg_styles import apply_style_sheets

PIXELS_IN_AN_INCH = 96
FONT_SIZE = 16
PIXEL = 25.4 / PIXELS_IN_AN_INCH
"""A CSS pixel in millimetres, as are the other units."""
_UNITS = {
    "mm": 1,
    "cm": 10,
    "m": 1000,
    "in": 25.4,
    "ft": 304.8,
    "pt": 25.4 / 72,
    "pc": 25.4 / 6,
    "q": 0.25,
}
NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
_NOT_DRAWN = {
    "image",
    "marker",
    "mask",
    "pattern",
    "clipPath",
    "metadata",
    "flowRoot",
    "foreignObject",
}
# The sizes in millimetres of A5 to A0, and of the American sheets.
_PAPERS = [
    *((210 * 2 ** (k / 2), 297 * 2 ** (k / 2)) for k in range(-1, 5)),
    *((25.4 * a, 25.4 * b) for a, b in ((8.5, 11), (8.5, 14), (11, 17), (18, 24), (24, 36))),
]
# What a percentage in each attribute is of: 0 the viewport's width, 1 its height, 2 their root
# mean square.
_AXES = dict.fromkeys(("x", "cx", "rx", "x1", "x2", "width"), 0) | {"r": 2}
_AXES |= dict.fromkeys(("y", "cy", "ry", "y1", "y2", "height"), 1)

USUAL_SIDE = 1000
"""The width or height, in user units, that is assumed of a document that gives none."""
_PAPER_TOLERANCE = 0.01  # A page within this share of a standard size is that paper.
_MOST_EXPANDED = 10**7  # Entities may expand to this many characters.


def _refuse_entities(data: str) -> None:
    """Raise on XML entities that are external or nested, or could expand to over 10 MB.

    Short plain ones are allowed, because Illustrator names its namespaces by them.
    """

    def declared(name: str, parameter: bool, value: str | None, *rest: Any) -> None:
        if (
            parameter
            or value is None
            or "&" in value
            or len(value) * data.count("&") > _MOST_EXPANDED
        ):
            raise QuasitileError(
                f"It declares the entity {name[:20]!r}, and external or nested entities are not "
                "followed; save it as plain SVG."
            )

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = declared
    parser.Parse(data, True)


def tag_of(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def link_of(element: ElementTree.Element) -> str:
    return element.get("href") or element.get("{http://www.w3.org/1999/xlink}href") or ""


def _prepare(root: ElementTree.Element) -> None:
    """Drop what is not drawn, mark each layer, and stop a file that would expand too far."""
    targets = {f"#{element.get('id')}": element for element in root.iter() if element.get("id")}
    budget = MAX_ENTITIES

    def visit(element: ElementTree.Element, depth: int) -> None:
        nonlocal budget
        budget -= 1
        if budget < 0:
            raise too_much(f"{MAX_ENTITIES:,} elements, counting each use")
        if depth > MAX_DEPTH:
            raise too_much(f"{MAX_DEPTH} levels of groups and uses")
        element[:] = [child for child in element if tag_of(child) not in _NOT_DRAWN]
        if tag_of(element) == "g" and (
            depth == 1 or element.get(f"{INKSCAPE}groupmode") == "layer"
        ):
            element.set("data-layer", element.get(f"{INKSCAPE}label") or element.get("id") or "")
        if tag_of(element) == "switch":
            del element[1:]
        link = link_of(element)
        used = [targets[link]] if tag_of(element) == "use" and link in targets else []
        for child in (*element, *used):
            visit(child, depth + 1)

    visit(root, 0)


def _view_box(element: ElementTree.Element) -> list[float] | None:
    """Remove the ``viewBox`` and return its left, top, width and height; None if it is unusable."""
    box = [float(number) for number in re.findall(NUMBER, element.attrib.pop("viewBox", ""))]
    return box if len(box) == 4 and min(box[2:]) > 0 else None


def _fitted(scales: Sequence[float], fit: str) -> Floats:
    """Return the scales (2,) in x and y under the ``preserveAspectRatio`` given as ``fit``.

    ``scales`` are those that would fill each side. If only one side has a size, its scale serves
    both.
    """
    both = np.resize(np.array(scales, dtype=float), 2)
    return both if "none" in fit else np.full(2, both.max() if "slice" in fit else both.min())


def _side(text: str) -> tuple[float | None, bool]:
    """Return a page's side in millimetres, if it is usable, and whether its unit is physical."""
    match = re.fullmatch(rf"\s*({NUMBER})\s*([a-z]*)\s*", text.lower())
    if not match or float(match[1]) <= 0 or match[2] not in ("", "px", *_UNITS):
        return None, False
    return float(match[1]) * _UNITS.get(match[2], PIXEL), match[2] in _UNITS


def _is_paper(width: float, height: float) -> bool:
    sides = sorted((width, height))
    return any(np.allclose(sides, paper, rtol=_PAPER_TOLERANCE) for paper in _PAPERS)


def _page(root: ElementTree.Element, sketch: Sketch) -> Floats:
    """Set the sketch's unit from the page's size, and make the root draw in user units.

    Returns the factors (2,) by which x and y must still be stretched. They are 1 unless the page
    scales its two axes differently.
    """
    width, width_is_physical = _side(root.get("width", ""))
    height, height_is_physical = _side(root.get("height", ""))
    scales = []
    if box := _view_box(root):
        scales = [side / size for side, size in zip((width, height), box[2:], strict=True) if side]
        root.set("width", str(box[2]))
        root.set("height", str(box[3]))
    fitted = _fitted(scales or [PIXEL], root.get("preserveAspectRatio", ""))
    unit = float(fitted.min())
    sketch.usual_unit = unit
    if width_is_physical or height_is_physical:
        sketch.unit = unit
        if width and height and _is_paper(width, height):
            sketch.page = width, height
    # A unit of zero or infinity is refused later.
    return fitted / unit if 0 < unit < math.inf else np.ones(2)


def _alignment(fit: str, axis: str) -> float:
    """Return the share of the spare room that ``preserveAspectRatio`` puts before the content."""
    if f"{axis}Min" in fit:
        return 0
    return 1 if f"{axis}Max" in fit else 0.5


def length_of(text: str | None, whole: float, default: float = 0.0) -> float:
    """Convert an attribute to user units. A percentage is of ``whole``."""
    if text is None:
        return default
    try:
        return float(text)
    except ValueError:
        size = svgelements.Length(text).value(
            ppi=PIXELS_IN_AN_INCH,
            relative_length=whole,
            font_size=FONT_SIZE,
            font_height=FONT_SIZE / 2,
        )
        return float(size)


def _viewport(element: ElementTree.Element, outer: list[float]) -> list[float]:
    """Turn an inner ``svg`` element into a group with the transform that it stands for.

    ``outer`` is the width and height of the viewport round it. Returns those inside it.
    """
    x, y = (
        length_of(element.attrib.pop(name, None), whole)
        for name, whole in zip("xy", outer, strict=True)
    )
    size = [
        length_of(element.attrib.pop(name, None), whole, whole)
        for name, whole in zip(("width", "height"), outer, strict=True)
    ]
    fit = element.attrib.pop("preserveAspectRatio", "")
    box = _view_box(element) or [0, 0, *size]
    scales = _fitted((np.array(size) / box[2:]).tolist(), fit)
    align = [_alignment(fit, axis) for axis in "xY"]
    dx, dy = (np.array(size) - scales * box[2:]) * align - scales * box[:2] + (x, y)
    element.tag = element.tag.removesuffix(tag_of(element)) + "g"
    element.set(
        "transform", f"{element.get('transform', '')} matrix({scales[0]} 0 0 {scales[1]} {dx} {dy})"
    )
    return box[2:]


def _expand_symbol(use: ElementTree.Element, symbol: ElementTree.Element, svg_tag: str) -> None:
    """Turn a ``use`` into a group that holds a copy of its symbol, as an inner ``svg``."""
    inner = copy.deepcopy(symbol)
    inner.attrib.pop("id")
    inner.tag = svg_tag
    for name in ("x", "y", "width", "height"):
        if name in use.attrib:
            inner.set(name, use.attrib.pop(name))
    use.tag = svg_tag.removesuffix("svg") + "g"
    use.append(inner)


def _resolve_percentages(element: ElementTree.Element, size: list[float]) -> None:
    """Replace percentages by user units, in a viewport of this width and height."""
    for name, text in element.attrib.items():
        if text.endswith("%") and name in _AXES:
            wholes = [*size, math.hypot(*size) / math.sqrt(2)]
            element.set(name, str(length_of(text, wholes[_AXES[name]])))


def _flatten_viewports(root: ElementTree.Element) -> None:
    """Resolve symbols, inner svgs and percentages, so that only groups and plain numbers remain."""
    symbols = {f"#{e.get('id')}": copy.deepcopy(e) for e in root.iter() if tag_of(e) == "symbol"}

    def visit(element: ElementTree.Element, size: list[float]) -> None:
        element[:] = [child for child in element if tag_of(child) != "symbol"]
        for child in element:
            if tag_of(child) == "use" and (symbol := symbols.get(link_of(child))) is not None:
                _expand_symbol(child, symbol, root.tag)
            _resolve_percentages(child, size)
            visit(child, _viewport(child, size) if tag_of(child) == "svg" else size)

    visit(root, [length_of(root.get(name), USUAL_SIDE, USUAL_SIDE) for name in ("width", "height")])


def plain_svg(data: bytes, sketch: Sketch) -> tuple[ElementTree.Element, Floats]:
    """Return the simplified document and the stretch (2,) of x and y, and set the sketch's unit.

    A point of that document, times the stretch, is in the sketch's unit.
    """
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""", data)
    text = decode(data, declared and declared[1].decode()).lstrip("\ufeff \t\r\n")
    text = re.sub(r"^<\?xml[^>]*>", "", text)
    _refuse_entities(text)
    root = ElementTree.fromstring(text)
    if tag_of(root) != "svg":
        raise QuasitileError("It is XML but not SVG; export the drawing as SVG or DXF.")
    _prepare(root)
    apply_style_sheets(root)
    stretch = _page(root, sketch)
    _flatten_viewports(root)
    return root, stretch
