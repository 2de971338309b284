"""Lines from a DXF file of any version, text or binary."""

import io
import logging
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from ezdxf import path as paths
from ezdxf import recover, units
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44

from ....core.arrays import Floats, polar, rotated
from .decoding import decode, wide_encoding
from .sketch import ARC_STEP, MAX_DEPTH, MAX_ENTITIES, Polyline, Sketch, parsing, too_much

# ezdxf logs what it repairs, and Python would print that for want of a handler.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())

_SURVEY_UNITS = {21: 304.8006096, 22: 25.4000508}
"""Millimetres in the US survey foot and inch, by their codes in ``$INSUNITS``."""


class _Planar(NamedTuple):
    """An entity in its own plane, which DXF calls its object coordinate system."""

    points: Floats
    """(points, 2)."""
    elevation: float
    """The plane's distance from the origin, along its normal."""


def _sweep(start: float, angle: float) -> Floats:
    """Return angles from ``start`` through ``angle`` radians, at most ``ARC_STEP`` apart."""
    return np.linspace(start, start + angle, int(abs(angle) / ARC_STEP) + 2)


def _bulged(corners: Floats, closed: bool) -> Floats:
    """Turn a polyline's rows (x, y, bulge) into points (points, 2) that follow its arcs.

    A bulge is the tangent of a quarter of the angle of the arc to the next corner. It is positive
    if the arc runs counter-clockwise, and 0 for a straight side.
    """
    rows = np.vstack([corners, corners[:1]]) if closed else corners
    pieces = [rows[:1, :2]]
    for (start, bulge), end in zip(((row[:2], row[2]) for row in rows), rows[1:, :2], strict=False):
        if abs(bulge) > 1e-9:
            centre = (start + end) / 2 + rotated(end - start, np.pi / 2) * (1 - bulge**2) / (
                4 * bulge
            )
            pieces.append(centre + rotated(start - centre, _sweep(0, 4 * np.arctan(bulge))[1:-1]))
        pieces.append(end[None])
    return np.concatenate(pieces)


def _flat_points(entity: Any) -> _Planar | None:
    """Sample an arc, a circle or a 2D polyline. Return None for any other entity."""
    kind, values = entity.dxftype(), entity.dxf
    if kind in ("ARC", "CIRCLE"):
        start = values.start_angle if kind == "ARC" else 0
        angle = ((values.end_angle - start) % 360 if kind == "ARC" else 0) or 360
        points = polar(_sweep(np.radians(start), np.radians(angle))) * abs(values.radius)
        return _Planar(points + np.array(values.center.xyz[:2]), values.center.z)
    if kind == "LWPOLYLINE" and len(entity):
        return _Planar(_bulged(np.array(entity.get_points("xyb")), entity.closed), values.elevation)
    if kind == "POLYLINE" and entity.is_2d_polyline:
        # Flag 16 marks the control frame of a smoothed polyline, which is not drawn.
        rows = [
            (*v.dxf.location.xyz[:2], v.dxf.bulge) for v in entity.vertices if not v.dxf.flags & 16
        ]
        return _Planar(_bulged(np.array(rows), entity.is_closed), 0) if rows else None
    return None


def _points(entity: Any) -> Floats | None:
    """Sample an entity as (points, 3) in its block's coordinates; None for text and the like."""
    if (flat := _flat_points(entity)) is not None:
        ocs = entity.ocs()
        axes = np.array([ocs.to_wcs(axis).xyz for axis in np.eye(3).tolist()])
        elevations = np.full(len(flat.points), flat.elevation)
        return np.asarray(np.column_stack([flat.points, elevations]) @ axes)
    kind = entity.dxftype()
    if kind == "LINE":
        return np.array([entity.dxf.start.xyz, entity.dxf.end.xyz])
    if kind == "POLYLINE" and entity.is_3d_polyline:
        return np.array([point.xyz for point in paths.make_path(entity).control_vertices()])
    if kind == "ELLIPSE":
        start, end = entity.dxf.start_param, entity.dxf.end_param
        angle = (end - start) % (2 * np.pi)
        angles = _sweep(start, angle if angle > 1e-9 else 2 * np.pi)
        return np.array([point.xyz for point in entity.vertices(angles.tolist())])
    if kind == "SPLINE":
        curve = entity.construction_tool()
        size = np.ptp([point.xyz for point in curve.control_points], axis=0).max()
        return (
            np.array([point.xyz for point in curve.flattening(size * 1e-5)]) if size > 0 else None
        )
    return None


class _Walk:
    """A walk through a document's visible entities and into its blocks, within the limits."""

    def __init__(self, document: Drawing) -> None:
        self.document, self.count = document, 0
        self.frozen = {layer.dxf.name.lower() for layer in document.layers if layer.is_frozen()}
        self.off = {layer.dxf.name.lower() for layer in document.layers if layer.is_off()}

    def _count(self, entities: int) -> None:
        self.count += entities
        if self.count > MAX_ENTITIES:
            raise too_much(f"{MAX_ENTITIES:,} entities, counting those in blocks")

    def lines(
        self, entities: Iterable[Any], matrix: Matrix44, inherited: str, depth: int
    ) -> Iterator[Polyline]:
        """Yield each visible line in the drawing's coordinates, still as (points, 3).

        ``matrix`` takes these entities to the drawing, and ``inherited`` is the layer of whatever
        inserts them.
        """
        if depth > MAX_DEPTH:
            raise too_much(f"{MAX_DEPTH} levels of blocks within blocks")
        rows = np.array(list(matrix.rows()))
        for entity in entities:
            self._count(1)
            if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible", 0):
                continue
            # Inside a block, layer 0 means the layer of whatever inserts it.
            layer = inherited if entity.dxf.layer == "0" else entity.dxf.layer
            # Freezing a layer hides its blocks whole; turning it off hides only what is on it.
            if layer.lower() in self.frozen:
                continue
            if entity.dxftype() == "INSERT":
                # A reference to another file is an empty block here, and is not followed.
                block = self.document.blocks.get(entity.dxf.name) or ()
                self._count(entity.mcount - 1)
                for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield from self.lines(block, insert.matrix44() @ matrix, layer, depth + 1)
            elif (
                layer.lower() not in self.off
                and (points := _points(entity)) is not None
                and len(points)
            ):
                yield Polyline(points @ rows[:3, :3] + rows[3, :3], layer)


def read(data: bytes) -> Sketch:
    sketch = Sketch()
    with parsing("DXF"):
        if data.startswith(b"AutoCAD Binary DXF"):
            document = Drawing.load(binary_tags_loader(data))
        else:
            # A text editor may have changed its encoding, its line ends or its spaces.
            data = decode(data).encode() if wide_encoding(data) else data.removeprefix(BOM_UTF8)
            data = b"".join(line.rstrip() + b"\n" for line in data.splitlines())
            document = recover.read(io.BytesIO(data))[0]
        with np.errstate(all="ignore"):
            for points, layer in _Walk(document).lines(document.modelspace(), Matrix44(), "0", 0):
                sketch.add(points, layer)
    code = document.header.get("$INSUNITS", 0)
    # ezdxf fills in a header that the file lacks, with metres.
    if b"$INSUNITS" in data and isinstance(code, int) and 0 < code <= 22:
        sketch.unit = _SURVEY_UNITS.get(code) or (
            1000 / factor if (factor := units.METER_FACTOR[code]) else None
        )
        sketch.unit = sketch.unit and float(f"{sketch.unit:.9g}")
    return sketch
