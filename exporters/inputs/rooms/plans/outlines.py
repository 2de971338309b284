"""A drawing's outlines, numbered, with their names and the holes in each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from ....formats.text import printable
from ....geometry.polygons import box_size, polygons_in
from ..sketch import Words, too_much
from ..vocabulary import ROOM, folded
from .segments import tree_of
from .spaces import holds_circle
from .tracing import OutlineKind, Ring

MAX_OUTLINES = 20_000


@dataclass(eq=False)
class Outline:
    ring: Ring
    number: int = 0
    is_inner: bool = False
    """Whether it lies in another."""
    inner: list["Outline"] = field(default_factory=list)
    """The smaller ones that lie in it, wholly or in part."""
    words: list[str] = field(default_factory=list)
    """What is written in it, its name first."""
    is_enterable: bool = False
    """Whether a point in it, or its name, means it and not what is round it."""

    @property
    def name(self) -> str:
        return self.words[0] if self.words else ""

    @cached_property
    def holes(self) -> list["Outline"]:
        """The inner outlines that are cut out by default, without those that lie in others."""
        found = [
            other
            for other in self.inner
            if other.ring.drawn
            and other.ring.kind is not OutlineKind.FIXTURE
            and not (self.ring.kind is OutlineKind.ROOM and self._is_its_own_line(other))
        ]
        covered = {id(deeper) for other in found for deeper in other.inner}
        return [other for other in found if id(other) not in covered]

    def _is_its_own_line(self, other: "Outline") -> bool:
        """A skirting, or a line drawn only to measure the area by, runs round nearly all of it."""
        share = other.ring.polygon.area / self.ring.polygon.area
        return share > 0.85 and not other.ring.stated

    def less(self, holes: Sequence["Outline"]) -> list[Polygon]:
        """What these leave of it, the largest part first."""
        if not holes:
            return [self.ring.polygon]
        return polygons_in(self.ring.polygon - shapely.union_all([h.ring.polygon for h in holes]))

    @cached_property
    def polygon(self) -> Polygon:
        return (self.less(self.holes) or [self.ring.polygon])[0]

    @property
    def size(self) -> tuple[float, float]:
        """The width and height of its bounding box."""
        left, bottom, right, top = self.ring.polygon.bounds
        return right - left, top - bottom


def _is_door_mark(polygon: Polygon) -> bool:
    long, short = box_size(polygon)
    return 500 < long < 1300 and short < 250


def _nested(rings: Sequence[Ring]) -> list[Outline]:
    """Link each ring to those in it. Of two that are the same, the earlier stays."""
    polygons = np.array([ring.polygon for ring in rings], dtype=object)
    areas, tree = shapely.area(polygons), shapely.STRtree(polygons)
    large, small = tree.query(polygons)
    kept = (large != small) & (areas[large] >= areas[small] * (1 - 1e-3))
    large, small = large[kept], small[kept]
    shapely.prepare(polygons)
    # A room is wholly in a far larger outline or wholly out of it, so one point tells.
    is_room = np.array([ring.kind is OutlineKind.ROOM for ring in rings], dtype=bool)
    plain = is_room[small] & (areas[small] < areas[large] / 3)
    probes = np.where(plain, shapely.point_on_surface(polygons)[small], polygons[small])
    kept = shapely.intersects(polygons[large], probes)
    large, small, plain = large[kept], small[kept], plain[kept]
    shared, partly = (
        areas[small],
        ~(plain | shapely.contains_properly(polygons[large], probes[kept])),
    )
    shared[partly] = shapely.area(
        shapely.intersection(polygons[large[partly]], polygons[small[partly]])
    )
    same = shared > (1 - 1e-3) * np.maximum(areas[large], areas[small])
    dropped = set(np.maximum(large, small)[same].tolist())
    outlines = {k: Outline(ring) for k, ring in enumerate(rings) if k not in dropped}
    # A small ring, such as a column in a wall, need only overlap.
    shares = shared / areas[small]
    inside = ~same & ((shares > 0.5) | ((shares > 0.01) & (areas[small] < areas[large] / 20)))
    for a, b, share in zip(*(x[inside].tolist() for x in (large, small, shares)), strict=True):
        if a in outlines and b in outlines and areas[a] > areas[b]:
            outlines[b].is_inner = True
            if not (0.1 < share < 0.9 and _is_door_mark(polygons[b])):
                outlines[a].inner.append(outlines[b])
    # The parts of a fixture are of no interest.
    parts = {
        id(part)
        for outline in outlines.values()
        if outline.ring.kind is OutlineKind.FIXTURE and outline.ring.polygon.area < 6e6
        for part in outline.inner
        if not part.ring.stated
        and part.ring.kind is not OutlineKind.ROOM
        and outline.ring.polygon.covers(part.ring.polygon)
    }
    for outline in outlines.values():
        outline.inner = [other for other in outline.inner if id(other) not in parts]
    return [outline for outline in outlines.values() if id(outline) not in parts]


def _label(words: list[Words]) -> list[str]:
    """The texts of one room, its name first. A name may take several lines."""
    words = [
        word for word in words if sum(map(str.isalpha, word.text)) > 1 or not word.text.isascii()
    ]
    words.sort(
        key=lambda w: (
            w.text.count(" ") > 2,
            not ROOM.search(folded(w.text)),
            w.text[0].isdigit(),
            -round(w.height, 3),
        )
    )
    if not words:
        return []
    first = words[0]
    lines = [
        word
        for word in words
        if abs(word.height - first.height) <= 0.05 * first.height
        and np.hypot(*np.subtract(word.middle, first.middle)) <= 2.6 * first.height
        and (word is first or not any(map(str.isdigit, word.text)))
    ]
    name = " ".join(word.text for word in sorted(lines, key=lambda word: -word.middle[1]))
    return [
        printable(text)
        for text in dict.fromkeys([name, *(w.text for w in words if w not in lines)])
    ]


def _name(outlines: list[Outline], words: Sequence[Words]) -> None:
    """Give each word to the smallest room that it is in. An inner outline may prove to be one."""
    spots = tree_of([word.middle for word in words])

    def is_named(outline: Outline) -> bool:
        inside = spots.query(outline.ring.polygon, "contains").tolist()
        return any(ROOM.search(folded(words[k].text)) for k in inside)

    for room in (
        outline
        for outline in outlines
        if outline.ring.kind in (OutlineKind.ROOM, OutlineKind.OUTSIDE)
    ):
        room.is_enterable = True
        for other in (other for other in room.inner if other.ring.kind is OutlineKind.HOLE):
            if not other.ring.stated and holds_circle([other.ring.polygon], 800)[0]:
                large = (
                    other.ring.polygon.area > 1.5e6 and holds_circle([other.ring.polygon], 1000)[0]
                )
                plain = large and not room.ring.thick_walled and not is_named(room)
                other.is_enterable = bool(plain or is_named(other))
    homes: dict[int, Outline] = {}
    for outline in sorted(outlines, key=lambda outline: -outline.ring.polygon.area):
        if outline.is_enterable:
            homes |= dict.fromkeys(spots.query(outline.ring.polygon, "contains").tolist(), outline)
    said = defaultdict(list)
    for index, outline in sorted(homes.items()):
        said[outline].append(words[index])
    for outline, own in said.items():
        outline.words = _label(own)


def outlines_of(rings: Sequence[Ring], words: Sequence[Words]) -> list[Outline]:
    """Numbered from 1: the outermost by size, then those inside them by size."""
    if len(rings) > MAX_OUTLINES:
        raise too_much(f"{MAX_OUTLINES:,} outlines on the chosen layers")
    # A room comes before the line that draws it, and a drawn hole before the same hole in a space.
    first = {OutlineKind.ROOM: 0, OutlineKind.OUTSIDE: 0, OutlineKind.FIXTURE: 1}
    outlines = _nested(sorted(rings, key=lambda ring: (first.get(ring.kind, 2), not ring.stated)))
    _name(outlines, words)
    outlines.sort(
        key=lambda o: (o.is_inner, -round((o.ring.polygon if o.is_inner else o.polygon).area))
    )
    for number, outline in enumerate(outlines, 1):
        outline.number = number
    return outlines
