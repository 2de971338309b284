"""The outlines in a file, and which of them is the room."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path

import numpy as np
import shapely
from shapely import Polygon

from ....core.errors import Phrase, QuasitileError, about_file, listed
from ....core.options import or_default
from ...formats.paths import path_of
from ...formats.text import printable
from ...geometry.polygons import polygons_in
from ..units import MILLIMETRES, parse_unit
from .options import RoomOptions
from .sketch import Polyline, Sketch, read_bytes, too_much
from .tracing import Fault, Ring, encloses_room, trace

MAX_OUTLINES = 5000
SMALLEST, LARGEST = 600.0, 60_000.0
"""In millimetres: the longer side of anything that is plausibly a room."""


@dataclass(eq=False)
class Outline:
    """A ring, with its place among the rings that lie in one another."""

    ring: Ring
    depth: int = 0
    """How many outlines it lies in."""
    inner: list[Outline] = field(default_factory=list)
    """Those directly inside it."""

    @cached_property
    def polygon(self) -> Polygon:
        """The ring with its inner outlines cut out; the largest part, if they split it."""
        holes = [other.ring.polygon for other in self.inner if not other.ring.cell]
        rest = polygons_in(self.ring.polygon - shapely.union_all(holes)) if holes else []
        return rest[0] if rest else self.ring.polygon

    @property
    def size(self) -> tuple[float, float]:
        """The width and height of its bounding box."""
        left, bottom, right, top = self.ring.polygon.bounds
        return right - left, top - bottom


@dataclass(frozen=True, eq=False)
class Survey:
    """All that was found in a file. In millimetres, with y up."""

    lines: list[Polyline]
    outlines: list[Outline]
    """Numbered from 1: the outermost by size, then those inside them by size."""
    faults: list[Fault]
    """The largest first."""
    unit: float
    """Millimetres in the room to one unit of the file, the drawing's scale included."""
    declared: bool
    """Whether the file or the options gave the unit or a scale, so that it is no guess."""
    flip: float | None
    """If the drawing's y runs down: ours is this, less the drawing's."""

    def own(self, point: tuple[float, float]) -> tuple[float, float]:
        """Convert a point between our y, which runs up, and the drawing's. Both are millimetres."""
        return point if self.flip is None else (point[0], self.flip - point[1])

    def describe(self, fault: Fault) -> QuasitileError:
        """Return the error that tells the user where this fault is and how to mend it."""
        places = [
            f"({x + 0.0:.6g}, {y + 0.0:.6g})"
            for x, y in map(self.own, fault.points.round(3).tolist())
        ]
        wall = f"The wall on layer {printable(fault.layer)[:40]!r}" if fault.layer else "The wall"
        if len(places) == 1:
            return QuasitileError(
                f"{wall} crosses itself at {places[0]} mm", "check the order of its corners there"
            )
        gap = math.dist(*fault.points)
        return QuasitileError(
            f"{wall} does not close: there is a gap of {gap:.4g} mm from {places[0]} to "
            f"{places[1]} mm",
            "close it in the drawing",
            Phrase("bridge it with {join}", join=float(f"{gap * 1.05:.3g}")),
        )

    def doubt(self, outline: Outline) -> QuasitileError | None:
        """Return an error if the outline's size suggests a wrong unit, naming likelier ones."""
        longest = max(outline.size)
        # Undeclared, 900 might be a shower in millimetres or a hall in centimetres.
        if (SMALLEST if self.declared else 2 * SMALLEST) <= longest <= LARGEST:
            return None
        sizes = {
            name: np.array(outline.size) / self.unit * mm / 1000 for name, mm in MILLIMETRES.items()
        }
        likely = [
            f"{name} ({w:.3g} x {h:.3g} m)"
            for name, (w, h) in sizes.items()
            if 0.6 <= max(w, h) <= 60
        ]
        source = "by the file's own unit" if self.declared else "and the file declares no unit"
        return QuasitileError(
            f"The outline is {outline.size[0]:.6g} x {outline.size[1]:.6g} mm {source}, which is "
            "an unlikely size for a room",
            Phrase("name the unit with {unit} {}", listed(likely or MILLIMETRES)),
            Phrase("the drawing's scale with {scale}"),
        )


def _read(path: Path, unit_given: bool) -> Sketch:
    """Choose the reader by the file's suffix, or failing that by its first bytes."""
    data, suffix = read_bytes(path), path.suffix.lower()
    head = data[:2000].replace(b"\0", b"")
    if suffix in (".dwg", ".pdf", ".xlsx", ".ods", ".png", ".jpg", ".jpeg", ".svgz", ".skp"):
        raise QuasitileError(f"{suffix} files cannot be read; export DXF, SVG or CSV instead.")
    if suffix == ".dxf" or (suffix != ".svg" and (b"SECTION" in head or b"Binary DXF" in head)):
        from . import dxf

        return dxf.read(data)
    if suffix == ".svg" or b"<svg" in head:
        from . import svg

        return svg.read(data)
    from . import corners

    return corners.read(data, unit_given)


def nested(rings: list[Ring]) -> list[Outline]:
    """Put each ring under the smallest one that holds it, and drop duplicates.

    Returns all the outlines in the order of ``Survey.outlines``.
    """
    if len(rings) > MAX_OUTLINES:
        raise too_much(f"{MAX_OUTLINES:,} outlines on the chosen layers")
    rings = sorted(rings, key=lambda ring: -ring.polygon.area)
    tree, outlines = shapely.STRtree([ring.polygon for ring in rings]), dict[int, Outline]()
    for index, ring in enumerate(rings):
        outline, area = Outline(ring), ring.polygon.area
        for larger in np.sort(tree.query(ring.polygon))[::-1].tolist():
            if larger not in outlines:
                continue
            parent = outlines[larger]
            shared = (parent.ring.polygon & ring.polygon).area
            if shared > (1 - 1e-5) * parent.ring.polygon.area:
                break
            # A small ring, such as a column in a wall, need only overlap.
            if shared > area / 2 or (shared > area / 100 and area < parent.ring.polygon.area / 20):
                outline.depth = parent.depth + 1
                parent.inner.append(outline)
                outlines[index] = outline
                break
        else:
            outlines[index] = outline
    return sorted(
        outlines.values(),
        key=lambda o: (o.depth > 0, -(o.ring.polygon if o.depth else o.polygon).area),
    )


def survey(path: Path, options: RoomOptions) -> Survey:
    """Read a file and trace its outlines.

    Raises if it has none, or if a broken wall is larger than all of them and the options choose
    none.
    """
    sketch = _read(path, options.unit is not None)
    given = None if options.unit is None else parse_unit(options.unit)
    unit = given or sketch.unit or sketch.usual_unit
    if not 1e-9 < unit < 1e9:
        raise QuasitileError("Its declared size makes no sense", "mend it", Phrase("give {unit}"))
    lines = [Polyline(points * unit * options.scale, layer) for points, layer in sketch.lines]
    if options.layer is not None:
        layers = sorted({layer for _, layer in lines})
        lines = [line for line in lines if line.layer.lower() == options.layer.lower()]
        if not lines:
            names = listed([repr(printable(name)) for name in layers[:20]] or ["none"])
            raise QuasitileError(
                f"It has no lines on a layer {options.layer!r}; its layers: {names}."
            )
    if not lines:
        raise QuasitileError("It has no lines or curves; draw the room as one closed outline.")
    flip = None
    if sketch.downward:
        heights = np.concatenate([points[:, 1] for points, _ in lines])
        flip = float(heights.min() + heights.max())
        lines = [Polyline(points * (1, -1) + (0, flip), layer) for points, layer in lines]
    traced = trace(lines, options.join)
    faults = sorted(traced.faults, key=lambda fault: -fault.area)
    declared = bool(given or sketch.unit) or options.scale != 1
    found = Survey(lines, nested(traced.rings), faults, unit * options.scale, declared, flip)
    # Otherwise a drain would pass for the room whose wall is broken.
    largest = max((outline.ring.polygon.area for outline in found.outlines), default=0)
    if (
        faults
        and faults[0].area > largest
        and not (largest and (options.outline or options.inside))
    ):
        raise found.describe(faults[0])
    if not found.outlines:
        raise QuasitileError(
            "It has no closed outline, only open lines",
            "join the walls in the drawing",
            Phrase("bridge their gaps with {join}"),
        )
    return found


def survey_file(path: Path, options: RoomOptions) -> Survey:
    """As ``survey``, with the file's name in any error."""
    with about_file(path):
        return survey(path, options)


def _choose(found: Survey, options: RoomOptions) -> Outline:
    """Return the outline that the options name, or else the first if it is clearly the room.

    It is not clear if another is of comparable size, or if the first is a wall's body, is mostly
    holes or is divided by lines. The shares that decide this are heuristics.
    """
    outlines = found.outlines
    if options.outline is not None:
        if options.outline > len(outlines):
            raise QuasitileError(
                f"There is no outline {options.outline}; they go up to {len(outlines)}."
            )
        return outlines[options.outline - 1]
    if options.inside is not None:
        point = shapely.Point(found.own(options.inside))
        around = [outline for outline in outlines if outline.ring.polygon.contains(point)]
        if not around:
            raise QuasitileError(
                Phrase("No outline holds the point given by {inside}"),
                Phrase("choose by {outline}"),
            )
        return min(around, key=lambda outline: outline.ring.polygon.area)
    first, area = outlines[0], outlines[0].ring.polygon.area
    rivals = [o for o in outlines[1:] if o.ring.polygon.area > (0.2 if o.depth else 0.03) * area]
    if (
        rivals
        or encloses_room(first.ring.polygon)
        or first.polygon.area < area / 2
        or any(other.ring.cell for other in first.inner)
    ):
        raise QuasitileError(
            Phrase(
                "Of its outlines ({}), it is not clear which is the room. List them with "
                "`quasitile outline`, then choose with {outline}, {layer} or {inside}.",
                len(outlines),
            )
        )
    return first


def read_room(path: str | PathLike[str], options: RoomOptions | None = None) -> Polygon:
    """Read the room in a DXF, an SVG or a list of corners, as a polygon with its holes.

    It is in millimetres with y up. Raises ``QuasitileError`` rather than guess, if the unit or the
    choice of outline is in doubt.
    """
    path, options = path_of("path", path), or_default("options", options, RoomOptions)
    found = survey_file(path, options)
    with about_file(path):
        outline = _choose(found, options)
        if options.unit is None and (doubt := found.doubt(outline)):
            raise doubt
        for fault in found.faults:
            # A broken outline inside the room was meant to be a hole, or to be the room.
            if shapely.contains_xy(outline.polygon, *fault.points.T).all() and fault.area > 400:
                error = found.describe(fault)
                raise QuasitileError(error.cause, *error.mends, Phrase("leave it out with {layer}"))
    return polygons_in(outline.polygon.simplify(0.01))[0]
