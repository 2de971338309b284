"""All that was found in a file, at the user's scale."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from .....core.basics.errors import Phrase, QuasitileError, listed
from ....formats.text import printable
from ...units import MILLIMETRES, parse_unit
from ..options import RoomOptions
from ..sketch import POINTS_OF_A_BOX, Polyline, Sketch, Words
from ..vocabulary import BATHROOM, LineRole, folded
from .chains import EXACT, Fault
from .doorways import Doorway
from .outlines import Outline, outlines_of
from .rings import OutlineKind
from .scale import LARGEST, LARGEST_PAPER, SCALES, SMALLEST, gauge_of, likely_unit, written_scale
from .tracing import Tracing, trace, trace_stated

_LARGEST_BATHROOM = 15_000  # A room with such a name and a longer side is at a wrong scale.
_USUAL_JOIN = 1.0  # Loose ends this close meet, unless the user says otherwise.
_JOIN_MARGIN = 1.05  # The join that we advise is this much wider than the gap, to survive rounding.
_SANE_UNITS = (1e-9, 1e9)  # A unit outside this range, in millimetres, comes from a damaged file.
_BORDER_SHARE = 0.82  # A box that spans this much of the page is its border. This is empirical.
_WIDEST_PEN = 0.95  # This is just under a millimetre on paper. A wider line may be a wall.
_SAME_AREA = 1e-3  # Areas that differ by this share are the same but for rounding.
_SCALES_OFFERED = 3
_MOST_LAYERS_LISTED = 20


@dataclass(frozen=True, eq=False)
class Plan:
    """The lines and outlines of a file, in millimetres with y up."""

    sketch: Sketch
    lines: list[Polyline]
    outlines: list[Outline]
    """The outlines, in the order of their numbers."""
    traced: Tracing
    unit: float
    """Millimetres in the room to one unit of the file, the drawing's scale included."""
    declared: bool
    """Whether the file or the options gave the unit or a scale, so that it is no guess."""
    likely: float | None
    """The unit that the drawing itself suggests, if that speaks against the one in use."""
    flip: float | None
    """If the drawing's y runs down: ours is this, less the drawing's."""

    @cached_property
    def rooms(self) -> list[Outline]:
        return [outline for outline in self.outlines if outline.ring.kind is OutlineKind.ROOM]

    @property
    def largest(self) -> Outline:
        """The largest room, or the largest outline if there is no room."""
        return max(self.rooms or self.outlines, key=lambda outline: outline.ring.polygon.area)

    def own(self, point: Iterable[float]) -> tuple[float, float]:
        """Convert a point between our y, which runs up, and the drawing's. Both are millimetres."""
        x, y = map(float, point)
        return x, y if self.flip is None else self.flip - y

    def place(self, point: Iterable[float]) -> str:
        """Return the point as text, in the drawing's coordinates."""
        return "({:.6g}, {:.6g})".format(*(round(value, 3) + 0.0 for value in self.own(point)))

    def describe(self, fault: Fault) -> QuasitileError:
        """Return the error that tells the user where this fault is and how to mend it."""
        places = [self.place(point) for point in fault.points]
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
            Phrase("bridge it with {join}", join=float(f"{gap * _JOIN_MARGIN:.3g}")),
        )

    def doubt(self, outline: Outline) -> QuasitileError | None:
        """Return an error if the outline's size, or the whole drawing, suggests a wrong scale."""
        # Undeclared, 900 might be a shower in millimetres or a hall in centimetres.
        least = SMALLEST if self.declared else 2 * SMALLEST
        is_bathroom = BATHROOM.search(folded(outline.name)) and not self.sketch.stated
        most = _LARGEST_BATHROOM if is_bathroom else LARGEST
        if self.likely or not least <= max(outline.size) <= most:
            return self.unlikely(outline)
        return None

    def _fitting(self, outline: Outline, units: dict[str, float]) -> list[str]:
        """List the named units in which the outline has a room's size, the likeliest first."""
        metre = MILLIMETRES["m"]
        found = []
        for name in sorted(units, key=lambda name: not math.isclose(units[name], self.likely or 0)):
            if self.declared and units[name] == self.unit:
                continue
            width, height = np.array(outline.size) / self.unit * units[name] / metre
            if SMALLEST / metre <= max(width, height) <= LARGEST / metre:
                found.append(f"{name} ({width:.3g} x {height:.3g} m)")
        return found

    def _likely_scales(self, outline: Outline) -> list[str]:
        """List the scales to advise, if a scale is a likelier mend than a unit."""
        sketch = self.sketch
        is_unit = any(math.isclose(self.likely or 0, unit) for unit in MILLIMETRES.values())
        may_be_on_paper = sketch.page or sketch.downward or not is_unit
        if not may_be_on_paper or max(outline.size) >= LARGEST_PAPER:
            return []
        written = written_scale(sketch)
        scales = [written] if written else SCALES[:_SCALES_OFFERED]
        return self._fitting(outline, {f"{n:g}": n * (sketch.unit or 0) for n in scales})

    def unlikely(self, outline: Outline) -> QuasitileError:
        """Return the error for a wrong scale, which names likelier ones."""
        units = self._fitting(outline, MILLIMETRES) or MILLIMETRES
        by_unit = Phrase("name the unit with {unit} {}", listed(units))
        if scales := self._likely_scales(outline):
            mends = [Phrase("give the drawing's scale with {scale} {}", listed(scales)), by_unit]
        else:
            mends = [by_unit, Phrase("give the drawing's scale with {scale}")]
        width, height = outline.size
        source = "In the file's own unit" if self.declared else "The file declares no unit, so"
        return QuasitileError(
            f"{source} outline {outline.number} measures {width:.6g} x {height:.6g} mm, which is "
            "an unlikely size for a room",
            *mends,
            Phrase("give one wall's length with {wall}"),
        )


def _on_layer(sketch: Sketch, layer: str | None) -> Sketch:
    """Keep the lines of one layer, all taken for walls or holes whatever its name says."""
    if layer is not None:
        lines = [line for line in sketch.lines if line.layer.lower() == layer.lower()]
        if not lines:
            layers = sorted({line.layer for line in sketch.lines})
            names = listed(
                [repr(printable(name)) for name in layers[:_MOST_LAYERS_LISTED]] or ["none"]
            )
            raise QuasitileError(f"It has no lines on a layer {layer!r}. Its layers are {names}.")
        sketch = replace(sketch, lines=[line._replace(role=LineRole.UNKNOWN) for line in lines])
    if not sketch.lines:
        raise QuasitileError("It has no lines or curves; draw the room as one closed outline.")
    return sketch


def _as_on_paper(sketch: Sketch) -> Sketch:
    """If the sketch is on paper, take its border for no wall, and a fine line's width for a pen."""
    if sketch.page is None or sketch.unit is None:
        return sketch
    page = np.array(sketch.page) / sketch.unit
    lines = []
    for line in sketch.lines:
        spans_page = (np.ptp(line.points, axis=0) > _BORDER_SHARE * page).all()
        if len(line.points) == POINTS_OF_A_BOX and spans_page and len(sketch.lines) > 1:
            line = line._replace(role=LineRole.NOTE)
        if line.width * sketch.unit < _WIDEST_PEN:
            line = line._replace(width=0)
        lines.append(line)
    return replace(sketch, lines=lines)


def _scaled(sketch: Sketch, unit: float, flip: float | None) -> tuple[list[Polyline], list[Words]]:
    """Return the lines and words in millimetres with y up. ``flip`` is in the sketch's unit."""
    scale = np.array([unit, unit if flip is None else -unit])
    shift = np.array([0, (flip or 0) * unit])
    lines = [
        line._replace(points=line.points * scale + shift, width=line.width * unit)
        for line in sketch.lines
    ]
    words = [Words(w.text, tuple(w.middle * scale + shift), w.height * unit) for w in sketch.words]
    return lines, words


def _read_at(
    sketch: Sketch, unit: float, flip: float | None, actual: float, options: RoomOptions
) -> tuple[Tracing, list[Outline]]:
    """Find the outlines as if the unit were ``unit``, and return them in the ``actual`` one."""
    lines, words = _scaled(sketch, unit, flip)
    factor = actual / unit
    join = max(_USUAL_JOIN if options.join is None else options.join / factor, EXACT)
    traced = trace_stated(lines) if sketch.stated else trace(lines, words, join, options.doorway)
    outlines = outlines_of(traced.rings, words)

    def rescaled(shape: Any) -> Any:
        return shapely.transform(shape, lambda points: points * factor)

    for outline in outlines:
        outline.ring.polygon = rescaled(outline.ring.polygon)
        vars(outline).pop("polygon", None)  # It was cached at the old scale.
    traced.faults = [
        replace(fault, region=rescaled(fault.region), points=fault.points * factor)
        for fault in sorted(traced.faults, key=lambda fault: -fault.region.area)
    ]
    traced.doorways = [
        Doorway(d.kind, d.ends * factor, d.thickness * factor, rescaled(d.bridge))
        for d in traced.doorways
    ]
    traced.hinges = [hinge * factor for hinge in traced.hinges]
    return traced, outlines


def _renumbered(numbered: list[Outline], found: list[Outline]) -> list[Outline]:
    """Return the outlines that were ``found``, under the numbers that they have in ``numbered``."""
    tree = shapely.STRtree([outline.ring.polygon for outline in numbered])
    merged = list(numbered)
    for outline in numbered:
        outline.is_enterable = False
        outline.words = []
        if outline.ring.kind is OutlineKind.ROOM:
            outline.ring.kind = OutlineKind.WALLS
    for outline in found:
        polygon = outline.ring.polygon
        near = tree.query(polygon.representative_point(), "within").tolist()
        unclaimed = [k for k in near if merged[k] is numbered[k]]
        alike = [
            k for k in unclaimed if abs(tree.geometries[k].area / polygon.area - 1) < _SAME_AREA
        ]
        if alike:
            outline.is_inner = numbered[alike[0]].is_inner
            merged[alike[0]] = outline
        else:
            outline.is_inner = True
            merged.append(outline)
    for number, outline in enumerate(merged, 1):
        outline.number = number
    return merged


def _is_sane(unit: float) -> bool:
    return _SANE_UNITS[0] < unit < _SANE_UNITS[1]


def _flip_of(sketch: Sketch) -> float | None:
    """If y runs down, return the number from which to subtract it to turn the lines over."""
    if not sketch.downward:
        return None
    heights = np.concatenate([line.points[:, 1] for line in sketch.lines])
    return float(heights.min() + heights.max())


def plan_of(sketch: Sketch, options: RoomOptions) -> Plan:
    """Find and number the outlines in a sketch, and bring them to the user's scale."""
    given = None if options.unit is None else parse_unit(options.unit)
    unit = given or sketch.unit or sketch.usual_unit
    if not _is_sane(unit):
        raise QuasitileError(
            "The size that it declares for its page cannot be used",
            "mend it in the file",
            Phrase("give {unit}"),
        )
    unit *= options.scale
    sketch = _as_on_paper(_on_layer(sketch, options.layer))
    flip = _flip_of(sketch)
    gauge = gauge_of(sketch)
    sane = sketch if _is_sane(sketch.usual_unit) else replace(sketch, unit=None, usual_unit=1)
    likely = likely_unit(sane, gauge)
    differs = not math.isclose(likely, unit)
    traced, outlines = _read_at(sketch, likely, flip, actual=unit, options=options)
    if differs and gauge.allows(unit):
        traced, found = _read_at(sketch, unit, flip, actual=unit, options=options)
        outlines = _renumbered(outlines, found)
    told = given is not None or options.scale != 1
    has_evidence = sketch.unit is not None or gauge.doors_at(likely) > 1 or not gauge.allows(unit)
    return Plan(
        sketch=sketch,
        lines=_scaled(sketch, unit, flip)[0],
        outlines=outlines,
        traced=traced,
        unit=unit,
        declared=told or sketch.unit is not None,
        likely=likely if differs and has_evidence and not told else None,
        flip=None if flip is None else flip * unit,
    )
