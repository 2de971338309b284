"""A drawing's outlines, numbered, with their names and the holes in each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats, Ints
from ....formats.text import printable
from ....geometry.polygons import box_size, polygons_in
from ..sketch import Words, too_much
from ..vocabulary import ROOM, folded
from .rings import OutlineKind, Ring
from .segments import tree_of
from .sizes import DOOR_WIDTHS, LARGEST_OBJECT, STANDING_ROOM, SURELY_A_ROOM
from .spaces import holds_circle

MAX_OUTLINES = 20_000

_SAME = 1 - 1e-3  # Outlines that share this much of their area are the same but for rounding.

# These are empirical.
_OWN_LINE_SHARE = 0.85  # A line round more of a room than this is no hole in it.
_DEEPEST_DOOR_MARK = 250  # A box that stands for a door is about as deep as its wall.
_STRADDLING = (0.1, 0.9)  # An outline with such a share of it in a room lies across the wall.
_FAR_LARGER = 3  # An outline with this many times a room's area does not cut through the room.
_TINY = 20  # A ring with this many times less area than another is in it if it merely overlaps,
_LEAST_OVERLAP = 0.01  # by this share of itself.
_NAMELESS_ROOM = 1000  # An inner outline without a name needs a circle this wide to be a room.
_MOST_SPACES_IN_A_NAME = 2  # A text with more is a remark.
_SAME_HEIGHT = 0.05  # The lines of one name differ in height by at most this share,
_LINE_SPACING = 2.6  # and are at most this many heights from its first line.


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
        """Return whether the other runs round nearly all of this one.

        A skirting does that, and so does a line that is drawn only to measure the area by.
        """
        share = other.ring.polygon.area / self.ring.polygon.area
        return share > _OWN_LINE_SHARE and not other.ring.stated

    def less(self, holes: Sequence["Outline"]) -> list[Polygon]:
        """Return what these holes leave of the outline, the largest part first."""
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
    return DOOR_WIDTHS[0] < long < DOOR_WIDTHS[1] and short < _DEEPEST_DOOR_MARK


def _overlaps(rings: Sequence[Ring], polygons: np.ndarray) -> tuple[Ints, Ints, Floats]:
    """For each two rings that meet, return the larger, the smaller and their shared area."""
    areas = shapely.area(polygons)
    large, small = shapely.STRtree(polygons).query(polygons)
    kept = (large != small) & (areas[large] >= areas[small] * _SAME)
    large, small = large[kept], small[kept]
    shapely.prepare(polygons)
    # A room is wholly in a far larger outline or wholly out of it, so one point tells.
    is_room = np.array([ring.kind is OutlineKind.ROOM for ring in rings], dtype=bool)
    by_point = is_room[small] & (areas[small] < areas[large] / _FAR_LARGER)
    probes = np.where(by_point, shapely.point_on_surface(polygons)[small], polygons[small])
    kept = shapely.intersects(polygons[large], probes)
    large, small = large[kept], small[kept]
    partly = ~(by_point[kept] | shapely.contains_properly(polygons[large], probes[kept]))
    shared = areas[small]
    shared[partly] = shapely.area(
        shapely.intersection(polygons[large[partly]], polygons[small[partly]])
    )
    return large, small, shared


def _nested(rings: Sequence[Ring]) -> list[Outline]:
    """Link each ring to those in it. Of two that are the same, the earlier stays."""
    polygons = np.array([ring.polygon for ring in rings], dtype=object)
    areas = shapely.area(polygons)
    large, small, shared = _overlaps(rings, polygons)
    same = shared > _SAME * np.maximum(areas[large], areas[small])
    dropped = set(np.maximum(large, small)[same].tolist())
    outlines = {k: Outline(ring) for k, ring in enumerate(rings) if k not in dropped}
    shares = shared / areas[small]
    # A small ring, such as a column in a wall, need only overlap.
    is_tiny = areas[small] < areas[large] / _TINY
    inside = ~same & ((shares > 0.5) | (is_tiny & (shares > _LEAST_OVERLAP)))
    pairs = zip(
        large[inside].tolist(), small[inside].tolist(), shares[inside].tolist(), strict=True
    )
    for outer, inner, share in pairs:
        if outer in outlines and inner in outlines and areas[outer] > areas[inner]:
            outlines[inner].is_inner = True
            straddles = _STRADDLING[0] < share < _STRADDLING[1]
            if not (straddles and _is_door_mark(polygons[inner])):
                outlines[outer].inner.append(outlines[inner])
    return _without_parts_of_fixtures(list(outlines.values()))


def _parts_of_fixture(outline: Outline) -> list[Outline]:
    ring = outline.ring
    if ring.kind is not OutlineKind.FIXTURE or ring.polygon.area >= LARGEST_OBJECT:
        return []
    return [
        part
        for part in outline.inner
        if not part.ring.stated
        and part.ring.kind is not OutlineKind.ROOM
        and ring.polygon.covers(part.ring.polygon)
    ]


def _without_parts_of_fixtures(outlines: list[Outline]) -> list[Outline]:
    parts = {part for outline in outlines for part in _parts_of_fixture(outline)}
    for outline in outlines:
        outline.inner = [other for other in outline.inner if other not in parts]
    return [outline for outline in outlines if outline not in parts]


def _rank_as_name(word: Words) -> tuple[bool, bool, bool, float]:
    """Return a key by which the text that is likeliest to name the room sorts first."""
    return (
        word.text.count(" ") > _MOST_SPACES_IN_A_NAME,
        not ROOM.search(folded(word.text)),
        word.text[0].isdigit(),
        -round(word.height, 3),
    )


def _continues(first: Words, word: Words) -> bool:
    """Return whether the word is another line of the name that ``first`` is part of."""
    return bool(
        abs(word.height - first.height) <= _SAME_HEIGHT * first.height
        and np.hypot(*np.subtract(word.middle, first.middle)) <= _LINE_SPACING * first.height
        and not any(map(str.isdigit, word.text))
    )


def _label(words: list[Words]) -> list[str]:
    """Return the texts of one room, its name first. A name may take several lines."""
    words = [
        word for word in words if sum(map(str.isalpha, word.text)) > 1 or not word.text.isascii()
    ]
    if not words:
        return []
    words.sort(key=_rank_as_name)
    lines = [word for word in words if word is words[0] or _continues(words[0], word)]
    name = " ".join(word.text for word in sorted(lines, key=lambda word: -word.middle[1]))
    others = [word.text for word in words if word not in lines]
    return [printable(text) for text in dict.fromkeys([name, *others])]


def _mark_enterable(
    outlines: list[Outline], words: Sequence[Words], spots: shapely.STRtree
) -> None:
    """Mark the rooms as enterable, and any hole whose name or size shows it to be a room too."""

    def is_named(outline: Outline) -> bool:
        inside = spots.query(outline.ring.polygon, "contains").tolist()
        return any(ROOM.search(folded(words[k].text)) for k in inside)

    def is_room_in(room: Outline, hole: Outline) -> bool:
        polygon = hole.ring.polygon
        is_large = polygon.area > SURELY_A_ROOM and holds_circle([polygon], _NAMELESS_ROOM)[0]
        if is_large and not room.ring.thick_walled and not is_named(room):
            return True
        return is_named(hole)

    for room in outlines:
        if room.ring.kind not in (OutlineKind.ROOM, OutlineKind.OUTSIDE):
            continue
        room.is_enterable = True
        for other in room.inner:
            may_be_room = other.ring.kind is OutlineKind.HOLE and not other.ring.stated
            if may_be_room and holds_circle([other.ring.polygon], STANDING_ROOM)[0]:
                other.is_enterable = is_room_in(room, other)


def _name(outlines: list[Outline], words: Sequence[Words]) -> None:
    """Give each word to the smallest room that it is in. An inner outline may prove to be one."""
    spots = tree_of([word.middle for word in words])
    _mark_enterable(outlines, words, spots)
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
    """Return the outlines, numbered from 1: the outermost by size, then the rest by size."""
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
