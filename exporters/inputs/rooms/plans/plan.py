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
from ..sketch import Polyline, Sketch, Words
from ..vocabulary import BATHROOM, LineRole, folded
from .chains import EXACT, Fault
from .doorways import Doorway
from .outlines import Outline, outlines_of
from .scale import LARGEST, SCALES, SMALLEST, gauge_of, likely_unit, written_scale
from .tracing import OutlineKind, Tracing, trace, trace_stated


@dataclass(frozen=True, eq=False)
class Plan:
    """In millimetres, with y up."""

    sketch: Sketch
    lines: list[Polyline]
    outlines: list[Outline]
    """In the order of their numbers."""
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
        """Of its rooms, or else of its outlines."""
        return max(self.rooms or self.outlines, key=lambda outline: outline.ring.polygon.area)

    def own(self, point: Iterable[float]) -> tuple[float, float]:
        """Convert a point between our y, which runs up, and the drawing's. Both are millimetres."""
        x, y = map(float, point)
        return x, y if self.flip is None else self.flip - y

    def place(self, point: Iterable[float]) -> str:
        """In the drawing's coordinates."""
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
            Phrase("bridge it with {join}", join=float(f"{gap * 1.05:.3g}")),
        )

    def doubt(self, outline: Outline) -> QuasitileError | None:
        """Return an error if the outline's size, or the whole drawing, suggests a wrong scale."""
        # Undeclared, 900 might be a shower in millimetres or a hall in centimetres.
        least = SMALLEST if self.declared else 2 * SMALLEST
        most = (
            15_000 if BATHROOM.search(folded(outline.name)) and not self.sketch.stated else LARGEST
        )
        return (
            self.unlikely(outline)
            if self.likely or not least <= max(outline.size) <= most
            else None
        )

    def unlikely(self, outline: Outline) -> QuasitileError:
        """Return the error for a wrong scale, which names likelier ones."""
        size, sketch = np.array(outline.size), self.sketch

        def fitting(units: dict[str, float]) -> list[str]:
            """Those that make it a room, the likeliest first."""
            order = sorted(units, key=lambda n: not math.isclose(units[n], self.likely or 0))
            order = [name for name in order if units[name] != self.unit or not self.declared]
            sizes = {name: size / self.unit * units[name] / 1000 for name in order}
            return [
                f"{name} ({w:.3g} x {h:.3g} m)"
                for name, (w, h) in sizes.items()
                if 0.6 <= max(w, h) <= 60
            ]

        mends = [
            Phrase("name the unit with {unit} {}", listed(fitting(MILLIMETRES) or MILLIMETRES))
        ]
        written = written_scale(sketch)
        scales = fitting(
            {f"{n:g}": n * (sketch.unit or 0) for n in ([written] if written else SCALES[:3])}
        )
        is_unit = any(math.isclose(self.likely or 0, unit) for unit in MILLIMETRES.values())
        if scales and size.max() < 1200 and (sketch.page or sketch.downward or not is_unit):
            mends.insert(0, Phrase("give the drawing's scale with {scale} {}", listed(scales)))
        else:
            mends.append(Phrase("give the drawing's scale with {scale}"))
        source = "by the file's own unit" if self.declared else "and the file declares no unit"
        return QuasitileError(
            f"The outline is {size[0]:.6g} x {size[1]:.6g} mm {source}, which is an unlikely size "
            "for this room",
            *mends,
            Phrase("give one wall's length with {wall}"),
        )


def _on_layer(sketch: Sketch, layer: str | None) -> Sketch:
    """The lines of one layer, all taken for walls or holes whatever its name says."""
    if layer is not None:
        lines = [line for line in sketch.lines if line.layer.lower() == layer.lower()]
        if not lines:
            layers = sorted({line.layer for line in sketch.lines})
            names = listed([repr(printable(name)) for name in layers[:20]] or ["none"])
            raise QuasitileError(f"It has no lines on a layer {layer!r}; its layers: {names}.")
        sketch = replace(sketch, lines=[line._replace(role=LineRole.UNKNOWN) for line in lines])
    if not sketch.lines:
        raise QuasitileError("It has no lines or curves; draw the room as one closed outline.")
    return sketch


def _as_on_paper(sketch: Sketch) -> Sketch:
    """On paper a border is no wall, and a line under a millimetre wide is only a pen's."""
    if sketch.page is None or sketch.unit is None:
        return sketch
    lines, page = [], np.array(sketch.page) / sketch.unit
    for line in sketch.lines:
        spans = np.ptp(line.points, axis=0) > 0.82 * page
        boxed = len(line.points) == 5 and spans.all() and len(sketch.lines) > 1
        line = line._replace(role=LineRole.NOTE) if boxed else line
        lines.append(line._replace(width=0) if line.width * sketch.unit < 0.95 else line)
    return replace(sketch, lines=lines)


def _scaled(sketch: Sketch, unit: float, flip: float | None) -> tuple[list[Polyline], list[Words]]:
    """In millimetres with y up. ``flip`` is in the sketch's unit."""
    scale, shift = (
        np.array([unit, unit if flip is None else -unit]),
        np.array([0, (flip or 0) * unit]),
    )
    lines = [
        line._replace(points=line.points * scale + shift, width=line.width * unit)
        for line in sketch.lines
    ]
    return lines, [
        Words(w.text, tuple(w.middle * scale + shift), w.height * unit) for w in sketch.words
    ]


def _read_at(
    sketch: Sketch, unit: float, flip: float | None, actual: float, options: RoomOptions
) -> tuple[Tracing, list[Outline]]:
    """Find the outlines as if the unit were ``unit``, and return them in the ``actual`` one."""
    (lines, words), factor = _scaled(sketch, unit, flip), actual / unit
    join = max((1.0 if options.join is None else options.join / factor), EXACT)
    traced = trace_stated(lines) if sketch.stated else trace(lines, words, join, options.doorway)
    outlines = outlines_of(traced.rings, words)

    def rescaled(shape: Any) -> Any:
        return shapely.transform(shape, lambda points: points * factor)

    for outline in outlines:
        outline.ring.polygon = rescaled(outline.ring.polygon)
        vars(outline).pop("polygon", None)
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
    """The outlines that were ``found``, under the numbers that they have in ``numbered``."""
    tree, merged = shapely.STRtree([outline.ring.polygon for outline in numbered]), list(numbered)
    for outline in numbered:
        outline.is_enterable, outline.words = False, []
        outline.ring.kind = (
            OutlineKind.WALLS if outline.ring.kind is OutlineKind.ROOM else outline.ring.kind
        )
    for outline in found:
        polygon = outline.ring.polygon
        near = tree.query(polygon.representative_point(), "within").tolist()
        alike = [
            k
            for k in near
            if abs(tree.geometries[k].area / polygon.area - 1) < 1e-3 and merged[k] is numbered[k]
        ]
        if alike:
            outline.is_inner, merged[alike[0]] = numbered[alike[0]].is_inner, outline
        else:
            outline.is_inner = True
            merged.append(outline)
    for number, outline in enumerate(merged, 1):
        outline.number = number
    return merged


def plan_of(sketch: Sketch, options: RoomOptions) -> Plan:
    given = None if options.unit is None else parse_unit(options.unit)
    unit = given or sketch.unit or sketch.usual_unit
    if not 1e-9 < unit < 1e9:
        raise QuasitileError("Its declared size makes no sense", "mend it", Phrase("give {unit}"))
    sketch = _as_on_paper(_on_layer(sketch, options.layer))
    flip, unit = None, unit * options.scale
    if sketch.downward:
        heights = np.concatenate([line.points[:, 1] for line in sketch.lines])
        flip = float(heights.min() + heights.max())
    gauge = gauge_of(sketch)
    likely = likely_unit(
        sketch if 1e-9 < sketch.usual_unit < 1e9 else replace(sketch, unit=None, usual_unit=1),
        gauge,
    )
    told, differs = given is not None or options.scale != 1, not math.isclose(likely, unit)
    traced, outlines = _read_at(sketch, likely, flip, unit, options)
    if differs and gauge.allows(unit):
        traced, found = _read_at(sketch, unit, flip, unit, options)
        outlines = _renumbered(outlines, found)
    suspect = (
        differs
        and not told
        and (sketch.unit is not None or gauge.doors_at(likely) > 1 or not gauge.allows(unit))
    )
    return Plan(
        sketch,
        _scaled(sketch, unit, flip)[0],
        outlines,
        traced,
        unit,
        told or sketch.unit is not None,
        likely if suspect else None,
        None if flip is None else flip * unit,
    )
