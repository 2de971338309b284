"""Lines from an SVG file. Nothing outside the file is ever opened."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
import svgelements

from ...core.arrays import Floats
from ...core.errors import QuasitileError
from .sketch import MAX_DEPTH, MAX_ENTITIES, Sketch, too_much

PIXEL = 25.4 / 96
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
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
_NOT_DRAWN = {"image", "text", "marker", "mask", "pattern", "clipPath", "metadata", "foreignObject"}
_CURVE_POINTS = 96


def _refuse_entities(data: bytes) -> None:
    """Illustrator names its namespaces by short entities, so those alone are allowed."""

    def declared(name: str, parameter: bool, value: str | None, *rest: Any) -> None:
        if parameter or value is None or "&" in value or len(value) * data.count(b"&") > 10**7:
            raise QuasitileError(
                f"It declares the entity {name[:20]!r}, and external or nested entities are not "
                "followed; save it as plain SVG."
            )

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = declared
    parser.Parse(data, True)


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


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
        element[:] = [child for child in element if _tag(child) not in _NOT_DRAWN]
        if _tag(element) == "g" and (depth == 1 or element.get(f"{_INKSCAPE}groupmode") == "layer"):
            element.set("data-layer", element.get(f"{_INKSCAPE}label") or element.get("id") or "")
        link = element.get("href") or element.get("{http://www.w3.org/1999/xlink}href")
        used = [targets[link]] if _tag(element) == "use" and link in targets else []
        for child in (*element, *used):
            visit(child, depth + 1)

    visit(root, 0)
    # svgelements would draw a symbol where it is defined, as well as where it is used.
    for parent in list(root.iter()):
        for symbol in [child for child in parent if _tag(child) == "symbol"]:
            parent.remove(symbol)
            symbol.tag = symbol.tag.replace("symbol", "g")
            ElementTree.SubElement(root, symbol.tag[:-1] + "defs").append(symbol)


def _page(root: ElementTree.Element, sketch: Sketch) -> Floats:
    """Set the sketch's unit, and the root to draw in user units. Returns the stretch of x and y."""
    sides, physical = [], False
    for name in ("width", "height"):
        match = re.fullmatch(rf"\s*({_NUMBER})\s*([a-z]*)\s*", root.get(name, "").lower())
        known = match is not None and float(match[1]) > 0 and match[2] in ("", "px", *_UNITS)
        sides.append(float(match[1]) * _UNITS.get(match[2], PIXEL) if match and known else None)
        physical |= bool(match and known and match[2] in _UNITS)
    box = [float(number) for number in re.findall(_NUMBER, root.attrib.pop("viewBox", ""))]
    scales = [PIXEL]
    if len(box) == 4 and min(box[2:]) > 0:
        scales = [side / size for side, size in zip(sides, box[2:], strict=True) if side] or scales
        root.set("width", str(box[2]))
        root.set("height", str(box[3]))
    fit = root.get("preserveAspectRatio", "")
    unit = max(scales) if "slice" in fit else min(scales)
    sketch.unit, sketch.usual_unit = unit if physical else None, unit
    return np.resize(scales, 2) / unit if "none" in fit else np.ones(2)


def _subpaths(shape: Any) -> Iterator[Floats]:
    """Transformed after sampling, which stays right for arcs under a skew."""
    matrix = shape.transform
    linear = np.array([[matrix.a, matrix.b], [matrix.c, matrix.d]], dtype=float)
    runs: list[list[Any]] = []
    for segment in shape.segments(transformed=False):
        if isinstance(segment, svgelements.Move) or not runs:
            runs.append([])
        if isinstance(segment, svgelements.Curve):
            quarters = abs(getattr(segment, "sweep", 0)) / (np.pi / 2)
            runs[-1] += list(
                segment.npoint(np.linspace(0, 1, int(_CURVE_POINTS * max(quarters, 1))))[1:-1]
            )
        if segment.end is not None:
            runs[-1].append((segment.end.x, segment.end.y))
    # A filled shape is drawn closed, whether or not its path says so.
    filled = (
        shape.fill is not None
        and shape.fill.value is not None
        and "fill" in shape.values["attributes"]
    )
    for run in runs:
        points = np.array(
            run + run[:1] * (filled and len(run) > 2 and not shape.stroke.value), dtype=float
        )
        yield points.reshape(-1, 2) @ linear + np.array([matrix.e, matrix.f], dtype=float)


def read(data: bytes) -> Sketch:
    sketch = Sketch(downward=True)
    try:
        data = data.lstrip() if data.lstrip().startswith(b"<?xml") else data
        _refuse_entities(data)
        root = ElementTree.fromstring(data)
        if _tag(root) != "svg":
            raise QuasitileError("It is XML but not SVG; export the drawing as SVG or DXF.")
        _prepare(root)
        stretch = _page(root, sketch)
        source = io.BytesIO(ElementTree.tostring(root))
        for shape in svgelements.SVG.parse(source, reify=False, on_error="raise").elements():
            if isinstance(shape, svgelements.Shape) and shape.values.get("visibility") != "hidden":
                for points in _subpaths(shape):
                    sketch.add(points * stretch, shape.values.get("data-layer", ""))
    except QuasitileError:
        raise
    except Exception as error:  # A damaged file can fail in svgelements in any way at all.
        raise QuasitileError(
            f"It is not a sound SVG file ({error!s:.80}); export it again."
        ) from error
    return sketch
