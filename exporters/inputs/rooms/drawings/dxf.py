"""Lines and words from a DXF file of any version, text or binary."""

import io
import logging
import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from ezdxf import path as paths
from ezdxf import recover, units
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44, Vec3

from .....core.basics.arrays import Floats, polar, rotated
from ...units import MILLIMETRES
from ..decoding import decode, wide_encoding
from ..sketch import ARC_STEP, MAX_DEPTH, MAX_ENTITIES, Polyline, Sketch, parsing, too_much
from ..vocabulary import LineRole, role_of
from .canvas import Canvas, scale_of

# ezdxf logs what it repairs, and Python would print that for want of a handler.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())

_SURVEY_UNITS = {21: 304.8006096, 22: 25.4000508}
"""Millimetres in the US survey foot and inch, by their codes in ``$INSUNITS``."""
_BROKEN_LINE = re.compile("dash|hidden|cent|dot|phantom|divide|border|iso|strich|verdeckt", re.I)

_LAST_UNIT_CODE = 22
_CONTROL_FRAME = 16  # A vertex with this flag steers a smoothed polyline, and is not drawn.
_USUAL_PEN = 25  # This is DXF's default line weight, in hundredths of a millimetre.
_FULL_TURN = 360

# A chord may stray from its curve by between these shares of the curve's size.
_FINEST, _COARSEST = 1e-5, 1e-3
_COARSEST_ARC_STEP = 8 * ARC_STEP
_TYPICAL_PERCENTILE = 60  # The line at this percentile of length is typical. This is empirical.

# The font is not known, so text is placed by usual proportions, as shares of its height.
_HALF_LETTER_WIDTH = 0.4
_LINE_HEIGHT = 1.5
_MOST_LINES_OF_TEXT = 20
_ANCHORS_IN_A_ROW = 3  # An MTEXT's anchors are numbered from 1, in three rows from the top left.
_HALVES_FROM_LEFT = {0: 0, 2: 2, 3: 0, 5: 0}
"""How many half widths a TEXT's anchor is from its left, by ``halign``. The rest are centred."""


class _Planar(NamedTuple):
    """An entity in its own plane, which DXF calls its object coordinate system."""

    points: Floats
    """(points, 2)."""
    elevation: float
    """The plane's distance from the origin, along its normal."""


def _sweep(start: float, angle: float, radius: float, tolerance: float) -> Floats:
    """Return angles from ``start`` through ``angle`` radians, for chords within the tolerance."""
    step = np.clip(np.sqrt(8 * tolerance / max(radius, 1e-30)), ARC_STEP, _COARSEST_ARC_STEP)
    return np.linspace(start, start + angle, int(abs(angle) / step) + 2)


def _bulged(corners: Floats, closed: bool, tolerance: float) -> Floats:
    """Turn a polyline's rows (x, y, bulge) into points (points, 2) that follow its arcs.

    A bulge is the tangent of a quarter of the angle of the arc to the next corner. It is positive
    if the arc runs counter-clockwise, and 0 for a straight side.
    """
    rows = np.vstack([corners, corners[:1]]) if closed else corners
    if not rows[:, 2].any():
        return rows[:, :2]
    pieces = [rows[:1, :2]]
    for start, end, bulge in zip(rows[:-1, :2], rows[1:, :2], rows[:-1, 2], strict=True):
        if abs(bulge) > 1e-9:
            to_centre = rotated(end - start, np.pi / 2) * (1 - bulge**2) / (4 * bulge)
            centre = (start + end) / 2 + to_centre
            angles = _sweep(0, 4 * np.arctan(bulge), np.hypot(*(start - centre)), tolerance)
            pieces.append(centre + rotated(start - centre, angles[1:-1]))
        pieces.append(end[None])
    return np.concatenate(pieces)


def _flat_points(entity: Any, tolerance: float) -> _Planar | None:
    """Sample an arc, a circle or a 2D polyline. Return None for any other entity."""
    kind, values = entity.dxftype(), entity.dxf
    if kind in ("ARC", "CIRCLE"):
        start, end = (values.start_angle, values.end_angle) if kind == "ARC" else (0, 0)
        angle = (end - start) % _FULL_TURN or _FULL_TURN
        radius = abs(values.radius)
        points = radius * polar(_sweep(np.radians(start), np.radians(angle), radius, tolerance))
        return _Planar(points + np.array(values.center.xyz[:2]), values.center.z)
    if kind == "LWPOLYLINE" and len(entity):
        return _Planar(
            _bulged(np.array(entity.get_points("xyb")), entity.closed, tolerance), values.elevation
        )
    if kind == "POLYLINE" and entity.is_2d_polyline:
        drawn = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _CONTROL_FRAME]
        rows = [(*vertex.location.xyz[:2], vertex.bulge) for vertex in drawn]
        return _Planar(_bulged(np.array(rows), entity.is_closed, tolerance), 0) if rows else None
    return None


def _points(entity: Any, tolerance: float) -> Floats | None:
    """Sample an entity as (points, 3) in its block's coordinates; None for text and the like."""
    if (kind := entity.dxftype()) == "LINE":
        return np.array([entity.dxf.start.xyz, entity.dxf.end.xyz])
    if (flat := _flat_points(entity, tolerance)) is not None:
        ocs = entity.ocs()
        axes = np.array([ocs.ux.xyz, ocs.uy.xyz, ocs.uz.xyz])
        elevations = np.full(len(flat.points), flat.elevation)
        return np.asarray(np.column_stack([flat.points, elevations]) @ axes)
    if kind == "POLYLINE" and entity.is_3d_polyline:
        return np.array([point.xyz for point in paths.make_path(entity).control_vertices()])
    if kind == "ELLIPSE":
        start, end = entity.dxf.start_param, entity.dxf.end_param
        angle = (end - start) % (2 * np.pi)
        angles = _sweep(
            start, angle if angle > 1e-9 else 2 * np.pi, entity.dxf.major_axis.magnitude, tolerance
        )
        return np.array([point.xyz for point in entity.vertices(angles.tolist())])
    if kind == "SPLINE":
        curve = entity.construction_tool()
        size = np.ptp([point.xyz for point in curve.control_points], axis=0).max()
        if size > 0:
            stray = max(size * _FINEST, min(tolerance, size * _COARSEST))
            return np.array([point.xyz for point in curve.flattening(stray)])
    return None


def _width(entity: Any) -> float:
    """Return a polyline's least width. One that tapers to a point is an arrow, and has none."""
    if entity.dxftype() == "LWPOLYLINE":
        widths = entity.get_points("se")
        ends = np.array(widths if entity.closed else widths[:-1])
        usual = entity.dxf.const_width
    elif entity.dxftype() == "POLYLINE" and entity.is_2d_polyline:
        ends = np.array([(v.dxf.start_width, v.dxf.end_width) for v in entity.vertices[:-1]])
        usual = min(entity.dxf.default_start_width, entity.dxf.default_end_width)
    else:
        return 0.0
    return abs(float(ends.min() if ends.any() else usual))


def _faces(entity: Any) -> list[Floats]:
    """Return the faces (corners, 3) of a filled or 3D entity."""
    kind = entity.dxftype()
    if kind in ("3DFACE", "SOLID", "TRACE"):
        return [np.array([corner.xyz for corner in entity.wcs_vertices()])]
    if kind == "MESH":
        return [np.array(entity.vertices.values)[list(face)] for face in entity.faces]
    if kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh):
        return [face for part in entity.virtual_entities() for face in _faces(part)]
    return []


def _hatch_rings(hatch: Any) -> Iterator[Floats]:
    for ring in paths.from_hatch(hatch):
        size = np.ptp([point.xyz for point in ring.control_vertices()], axis=0).max()
        if size > 0:
            yield np.array([point.xyz for point in ring.flattening(size * _FINEST)])


def _words(entity: Any) -> Iterator[tuple[str, Vec3, float]]:
    """Yield each line of a text, with about where its middle is, and its height."""
    values = entity.dxf
    # The anchor is ``down`` half heights from the top, and ``across`` half widths from the left.
    if entity.dxftype() == "MTEXT":
        lines = entity.plain_text(split=True)
        height = values.char_height
        down, across = divmod(values.attachment_point - 1, _ANCHORS_IN_A_ROW)
        along = Vec3.from_deg_angle(entity.get_rotation())
        anchor = values.insert
    else:
        lines = [entity.plain_text()]
        height = values.height
        down, across = 2, _HALVES_FROM_LEFT.get(values.halign, 1)
        along = Vec3.from_deg_angle(values.rotation)
        point = values.insert if across == 0 else values.get("align_point", values.insert)
        anchor = entity.ocs().to_wcs(point)
    for number, line in enumerate(lines[:_MOST_LINES_OF_TEXT]):
        rise = _LINE_HEIGHT * (down * len(lines) / 2 - number - 0.5)
        ahead = along * (1 - across) * _HALF_LETTER_WIDTH * len(line)
        yield line, anchor + (ahead + along.orthogonal() * rise) * height, height


class _Source(NamedTuple):
    """What an entity takes over from the reference that inserts it."""

    matrix: Matrix44
    layer: str = "0"
    role: LineRole = LineRole.UNKNOWN
    depth: int = 0


class _DxfWalk:
    """A walk through a document's visible entities and into its blocks, within the limits."""

    def __init__(self, document: Drawing) -> None:
        # The unit may be anything, so go by a typical line: of a 2 m wall, this is 0.02 mm.
        lengths = [
            line.dxf.start.distance(line.dxf.end) for line in document.modelspace().query("LINE")
        ]
        self.tolerance = _FINEST * float(
            np.nan_to_num(np.percentile(lengths or [0], _TYPICAL_PERCENTILE))
        )
        self.document = document
        self.count = 0
        self.canvas = Canvas(Sketch())
        self.layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self.frozen = {name for name, layer in self.layers.items() if layer.is_frozen()}
        self.off = {name for name, layer in self.layers.items() if layer.is_off()}

    def _count(self, entities: int) -> None:
        self.count += entities
        if self.count > MAX_ENTITIES:
            raise too_much(f"{MAX_ENTITIES:,} entities, counting those in blocks")

    def _style(self, entity: Any, layer: str, role: LineRole) -> Polyline:
        """Return a line with the entity's looks, but no points."""
        table = self.layers.get(layer.lower())
        dashes = entity.dxf.linetype
        pen = entity.dxf.lineweight
        if table is not None:
            dashes = table.dxf.linetype if dashes.upper() == "BYLAYER" else dashes
            pen = table.dxf.lineweight if pen < 0 else pen
        unplotted = layer.lower() == "defpoints" or (table is not None and not table.dxf.plot)
        if unplotted or _BROKEN_LINE.search(dashes.rpartition("$")[2]):
            role = LineRole.NOTE
        return Polyline(np.zeros((0, 2)), layer, role, pen=pen if pen >= 0 else _USUAL_PEN)

    def _draw(self, entity: Any, style: Polyline, rows: Floats) -> None:
        """Add an entity to the sketch. ``rows`` (4, 4) take its block to the drawing."""
        kind = entity.dxftype()
        sketch = self.canvas.sketch
        scale = scale_of(rows)

        def placed(points: Any) -> Floats:
            return np.asarray(points @ rows[:3, :3] + rows[3, :3])

        def as_if(role: LineRole) -> Polyline:
            return style._replace(role=role) if style.role is LineRole.UNKNOWN else style

        if kind in ("TEXT", "MTEXT", "ATTRIB"):
            for text, middle, height in _words(entity):
                sketch.write(text, placed(middle.xyz), height * scale)
        elif kind == "MLINE":
            for part in entity.virtual_entities():
                self._draw(part, as_if(LineRole.WALL), rows)
        elif kind in ("HATCH", "MPOLYGON"):
            for ring in _hatch_rings(entity):
                sketch.add(
                    as_if(LineRole.HATCH)._replace(points=placed(ring), filled=True), closed=True
                )
        else:
            points = _points(entity, self.tolerance / max(scale, 1e-30))
            if points is not None and len(points):
                sketch.add(style._replace(points=placed(points), width=_width(entity) * scale))
                return
            faces = _faces(entity)
            for face in map(placed, faces):
                self.canvas.face(style._replace(points=face), round(float(face[:, 2].max()), 6))
            self._count(max(len(faces) - 1, 0))

    def _insert(self, entity: Any, source: _Source, role: LineRole) -> None:
        """Draw a block at each of its places. ``role`` is that of the layer that it is put on."""
        # A reference to another file is an empty block here, and is not followed.
        block = self.document.blocks.get(entity.dxf.name) or ()
        named = role_of(entity.dxf.name, is_block=True)
        if named is not LineRole.UNKNOWN and role is not LineRole.NOTE:
            role = named
        self._count(entity.mcount - 1)
        self.draw(entity.attribs, source)
        inserts = entity.multi_insert() if entity.mcount > 1 else [entity]
        for insert in inserts:
            matrix = insert.matrix44() @ source.matrix
            self.draw(block, _Source(matrix, source.layer, role, source.depth + 1))

    def draw(self, entities: Iterable[Any], source: _Source) -> None:
        if source.depth > MAX_DEPTH:
            raise too_much(f"{MAX_DEPTH} levels of blocks within blocks")
        rows = np.array(list(source.matrix.rows()))
        for entity in entities:
            self._count(1)
            if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible", 0):
                continue
            # Inside a block, layer 0 means the layer of whatever inserts it.
            layer = source.layer if entity.dxf.layer == "0" else entity.dxf.layer
            # Freezing a layer hides its blocks whole; turning it off hides only what is on it.
            if layer.lower() in self.frozen:
                continue
            role = role_of(entity.dxf.layer)
            role = source.role if role is LineRole.UNKNOWN else role
            if entity.dxftype() == "INSERT":
                self._insert(entity, source._replace(layer=layer), role)
            elif layer.lower() not in self.off:
                self._draw(entity, self._style(entity, layer, role), rows)


def _sketch_of(document: Drawing) -> Sketch:
    """Return the sketch of model space; or, if that is empty, of the first sheet that has lines."""
    for name in document.layouts.names_in_taborder():
        walk = _DxfWalk(document)
        walk.draw(document.layouts.get(name), _Source(Matrix44()))
        sketch = walk.canvas.finish()
        if sketch.lines:
            return sketch
    return Sketch()


def _document(data: bytes) -> Drawing:
    """Read as if it were sound, which is twice as fast; or failing that, with repairs."""
    if data.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(data))
    # A text editor may have changed its encoding, its line ends or its spaces.
    data = decode(data).encode() if wide_encoding(data) else data.removeprefix(BOM_UTF8)
    data = b"\n".join(map(bytes.rstrip, data.splitlines())) + b"\n"
    # Only the slow reader decodes letters that are escaped.
    if not re.search(rb"\\[UM]\+", data):
        with suppress(Exception):
            return Drawing.read(io.StringIO(data.decode()))
    return recover.read(io.BytesIO(data))[0]


def _unit_of(code: object) -> float | None:
    """Return the millimetres in the unit with this ``$INSUNITS`` code, if it names one."""
    if not isinstance(code, int) or not 0 < code <= _LAST_UNIT_CODE:
        return None
    if code in _SURVEY_UNITS:
        unit = _SURVEY_UNITS[code]
    elif in_a_metre := units.METER_FACTOR[code]:
        unit = MILLIMETRES["m"] / in_a_metre
    else:
        return None
    # Rounding makes an inch exactly 25.4.
    return float(f"{unit:.9g}")


def read(data: bytes) -> Sketch:
    with parsing("DXF"), np.errstate(all="ignore"):
        document = _document(data)
        sketch = _sketch_of(document)
    # ezdxf fills in a header that the file lacks, with metres.
    if b"$INSUNITS" in data:
        sketch.unit = _unit_of(document.header.get("$INSUNITS", 0))
    return sketch
