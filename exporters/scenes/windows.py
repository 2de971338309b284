"""The windows behind a tiling, laid out beside it, with each vertex tied to its dot.

Lengths are in edges. Each view is a dict of meshes, by the name that the part gets in Blender. The
sizes and the distances are a matter of appearance.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.analysis.vertex_types import domains, holds, types_of, vertex_types
from ...core.basics.arrays import Floats, Ints, polar
from ...core.exact.keys import absent
from ...core.methods.lattice.multigrid import lattice_of
from ...core.methods.lattice.projection import levels, windows
from ...core.methods.lattice.rejected import rejected_points
from ...core.model.tiling import Tiling
from ..appearance.palette import ACCENT, FAINT, INK, PAPER, blend, kind_colours
from .captions import Font, caption, card
from .polygon_mesh import PolygonMesh, concatenated
from .shapes import discs, outlined, plates, rods
from .slices import Slice

# These stand out from each other, and from the pink of what has just entered the window.
_COLOURS = ("#1a9850", "#7b3fb8", "#f07f13", "#00a5cf", "#7a4a12", "#f2d600", "#1c2fa0", "#111111")
PALE_TILES = "#9db3c4,#e8d7ae"
"""The dots stand out on tiles of this palette."""
_REJECTED = "#8f979f"
_SURROUNDINGS = 1.2  # Rejected points are shown up to this many times the largest window's radius.
_CELL = 1.34  # Each window has a square of this many radii to each side of its middle.
_MOST_SURROUNDED = 1500  # Rejected points are sought only among so many of the middle vertices.
_INK_HEIGHT = 0.005  # Words lie so low that their shadows do not blur them.
_LAYER = 0.002  # Flat things lie this far above each other, as a share of the tiling's height.


class WindowStyle(NamedTuple):
    dots: str
    """``plain``, or what colours both a vertex and its dot: its ``window`` or its ``type``."""
    shows_rejected: bool
    has_labels: bool
    picked: tuple[int, ...]
    """The lattice coordinates of the point that is marked, or nothing."""
    top: float
    """The height of the tiles' tops."""


def _paled(colour: str) -> str:
    return blend((colour, PAPER), 4)[2]


def _coloured(mesh: PolygonMesh, groups: Ints, colours: tuple[str, ...]) -> PolygonMesh:
    return replace(mesh, paint=groups.astype(np.int32), colours=colours)


@dataclass(frozen=True)
class Windows:
    """The dots stay put as the window moves over them, and those that it takes in are marked."""

    cut: Slice
    style: WindowStyle

    @property
    def _tiling(self) -> Tiling:
        return self.cut.lattice_tiling

    @cached_property
    def _polygons(self) -> list[Floats]:
        return windows(self._tiling.family)

    @cached_property
    def _size(self) -> float:
        """Half the height of the square that the windows fill."""
        return 1.1 * float(self.cut.half_size[1])

    @cached_property
    def _reach(self) -> float:
        return float(np.hypot(*np.concatenate(self._polygons).T).max())

    @property
    def _columns(self) -> int:
        return int(np.ceil(np.sqrt(len(self._polygons))))

    @cached_property
    def _scale(self) -> float:
        return self._size / (self._columns * _CELL * self._reach)

    @cached_property
    def _middle(self) -> Floats:
        return np.array([self.cut.half_size[0] + 1.1 * self._size, 0])

    @cached_property
    def _centres(self) -> Floats:
        """(windows, 2): where each window's middle lies. They are in rows, as in a book."""
        rows, columns = np.divmod(np.arange(len(self._polygons)), self._columns)
        cells = np.column_stack([columns - columns.mean(), rows.mean() - rows])
        places = self._middle + cells * 2 * self._size / self._columns
        return np.asarray(places + self._scale * np.array(self.cut.offset))

    def _laid(self, images: Floats, level: Ints | int, layer: float) -> Floats:
        """Return where points (..., 2) of internal space lie in the scene, as (..., 3)."""
        flat = self._centres[level] + self._scale * images
        return np.insert(flat, 2, layer * _LAYER * self._size, axis=-1)

    def _with_coords(self, coords: Ints) -> Tiling:
        """Return a stand-in for the tiling whose vertices are these lattice points."""
        return replace(self._tiling, coords=coords, vertices=coords @ self._tiling.basis)

    def _dots_of(self, points: Tiling, layer: float) -> Floats:
        # Flips can take a vertex to a level that has no window.
        level = levels(points).clip(0, len(self._polygons) - 1)
        return self._laid(points.internal, level, layer)

    @cached_property
    def _dot_radius(self) -> float:
        return self._scale * float(np.clip(0.8 / np.sqrt(self.cut.vertex_count), 0.003, 0.06))

    @cached_property
    def _groups(self) -> tuple[Ints, tuple[str, ...]]:
        """Each vertex's index among the colours, and those colours."""
        if self.style.dots == "window":
            count = len(self._polygons)
            return levels(self._tiling).clip(0, count - 1), _COLOURS[:count]
        if self.style.dots == "type":
            count = len(vertex_types(self._tiling.family))
            types = types_of(self._tiling)
            return np.where(types < 0, count, types), (*_COLOURS[:count], FAINT)
        return np.zeros(len(self._tiling.coords), int), kind_colours(1)

    @cached_property
    def _rejected(self) -> Ints:
        """The lattice coordinates (points, rank) of the rejected points that are shown."""
        if not self.style.shows_rejected:
            return self._tiling.coords[:0]
        return rejected_points(self._tiling, _SURROUNDINGS * self._reach, _MOST_SURROUNDED)

    def _panes(self) -> PolygonMesh:
        """Return the windows, in a pale shade of the dots that belong in each part."""
        colours = self._groups[1]
        fills = [
            (polygon, level, level % len(colours)) for level, polygon in enumerate(self._polygons)
        ]
        if self.style.dots == "type":
            fills = list(domains(self._tiling.family))
        paled = tuple(map(_paled, colours))
        faces = [
            _coloured(plates(self._laid(polygon, level, 1)[None], INK), np.array([group]), paled)
            for polygon, level, group in fills
        ]
        rims = [self._laid(polygon, level, 1) for level, polygon in enumerate(self._polygons)]
        return concatenated(
            [concatenated(faces), outlined(np.array(rims), 0.018 * self._scale, INK)]
        )

    def _dots(self) -> dict[str, PolygonMesh]:
        groups, colours = self._groups
        dots = self._dots_of(self._tiling, 3)
        # Dots may overlap, and two at one height would render black.
        dots[:, 2] += _LAYER * self._size * _scatter(self._tiling.coords)
        outside = self._dots_of(self._with_coords(self._rejected), 1)
        outside[:, 2] += _LAYER * self._size * _scatter(self._rejected)
        is_new = self.cut.entered()
        entered = self._dots_of(self._tiling, 2)[is_new]
        entered[:, 2] += _LAYER * self._size * _scatter(self._tiling.coords[is_new]) / 2
        return {
            "points": _coloured(discs(dots, self._dot_radius, INK), groups, colours),
            "new points": discs(entered, 2.4 * self._dot_radius, ACCENT),
            "rejected points": discs(outside, 0.6 * self._dot_radius, _REJECTED),
        }

    def _on_tiles(self, points: Floats, lift: float) -> Floats:
        return np.insert(points, 2, self.style.top + lift, axis=-1)

    def _vertices(self) -> PolygonMesh:
        """Return a spot of its dot's colour on each vertex, with a rim that sets it off."""
        groups, colours = self._groups
        vertices = self._tiling.vertices
        spots = _coloured(discs(self._on_tiles(vertices, 0.02), 0.19, INK), groups, colours)
        return concatenated([spots, discs(self._on_tiles(vertices, 0.01), 0.25, PAPER)])

    def _legend(self, font: Font) -> list[PolygonMesh]:
        """Return a row with the edges of each type of vertex, and how common the type is."""
        family = self._tiling.family
        types = vertex_types(family)
        left, right = -self.cut.half_size[0], self._middle[0] + self._size
        pitch = (right - left) / len(types)
        length = 0.13 * self._size
        y = -1.36 * self._size
        parts = []
        for index, (kind, share) in enumerate(types.items()):
            middle = np.array([left + pitch * (index + 0.5), y, _INK_HEIGHT])
            bits = np.array([bit for bit in range(family.order) if kind.star >> bit & 1])
            ends = middle + np.pad(
                length * polar(bits * 2 * np.pi / family.order), [(0, 0), (0, 1)]
            )
            edges = np.stack([np.broadcast_to(middle, ends.shape), ends], axis=1)
            parts.append(rods(edges, 0.035 * length, INK))
            parts.append(
                discs(middle[None] + (0, 0, 0.05 * length), 0.33 * length, _COLOURS[index])
            )
            place = (middle[0], y - 1.8 * length, middle[2])
            parts.append(caption(font, f"{share:.1%}", 0.09 * self._size, place))
        place = ((left + right) / 2, y - 2.9 * length, _INK_HEIGHT)
        words = "The types of vertex, and how common they are"
        if len({kind.star for kind in types}) < len(types):
            words += ". Two differ only in their arrows."
        return [*parts, caption(font, words, 0.09 * self._size, place)]

    def _labels(self, font: Font) -> PolygonMesh:
        size = self._size
        rank = self._tiling.coords.shape[1]
        kept = f"Each point of a {rank}D lattice has a dot here,\n"
        kept += "and is kept if that falls in a window"
        parts = [
            caption(
                font,
                "The tiling: each vertex is a\nlattice point that was kept",
                0.11 * size,
                (0, 1.25 * size, _INK_HEIGHT),
            ),
            caption(font, kept, 0.11 * size, (self._middle[0], 1.25 * size, _INK_HEIGHT)),
        ]
        if lattice_of(self._tiling.family).integer_sum:
            first_sum = int(self._tiling.coords[0].sum() - levels(self._tiling)[0])
            for level, (x, y) in enumerate(self._centres):
                place = (x, y + 1.02 * _SURROUNDINGS * self._reach * self._scale, _INK_HEIGHT)
                words = f"coordinates add up to {first_sum + level}"
                parts.append(caption(font, words, 0.075 * size, place))
        remarks = []
        if self.style.shows_rejected:
            remarks.append("Grey dots miss the window.")
        if any(self.cut.offset):
            remarks.append("Pink is new since the window moved.")
        if remarks:
            place = (self._middle[0], -1.1 * size, _INK_HEIGHT)
            parts.append(caption(font, " ".join(remarks), 0.075 * size, place))
        if self.style.dots == "type":
            parts += self._legend(font)
        lowest = -1.85 if self.style.dots == "type" else -1.22
        low = np.array([-max(self.cut.half_size[0], 0.8 * size) - 0.12 * size, lowest * size])
        high = np.array([self._middle[0] + 1.15 * size, 1.42 * size])
        parts.append(card(low, high, -_INK_HEIGHT))
        return _with_shared_colours(parts)

    def _picked(self) -> Tiling | None:
        """Return the picked point, unless it belongs to another lattice or to no window."""
        if len(self.style.picked) != self._tiling.coords.shape[1]:
            return None
        point = self._with_coords(np.array([self.style.picked]))
        return point if 0 <= levels(point)[0] < len(self._polygons) else None

    def _is_kept(self, point: Tiling) -> bool:
        is_vertex = not absent(point.coords, self._tiling.coords)[0]
        return is_vertex or bool(holds(self._polygons[levels(point)[0]], point.internal)[0])

    def _link(self, point: Tiling, font: Font) -> PolygonMesh:
        """Return a ring round the picked point in both places, and an arch that joins them."""
        ends = np.array([self._on_tiles(point.vertices, 0.03)[0], self._dots_of(point, 5)[0]])
        shares = np.linspace(0, 1, 25)
        arch = ends[0] + shares[:, None] * (ends[1] - ends[0])
        arch[:, 2] += self._size * shares * (1 - shares)
        thickness = 0.008 * self._size
        circle = np.pad(polar(np.linspace(0, 2 * np.pi, 17)[:-1]), [(0, 0), (0, 1)])
        radii = (0.45, max(2.6 * self._dot_radius, 3 * thickness))
        rings = np.array([end + radius * circle for end, radius in zip(ends, radii, strict=True)])
        parts = [
            rods(np.stack([arch[:-1], arch[1:]], axis=1), thickness, INK),
            outlined(rings, thickness, INK),
        ]
        if self.style.has_labels:
            verdict = "is kept" if self._is_kept(point) else "is rejected"
            words = f"The ringed point {self.style.picked} {verdict}."
            place = (0, -1.1 * self._size, _INK_HEIGHT)
            parts.append(caption(font, words, 0.085 * self._size, place))
        return concatenated(parts)

    def parts(self, font: Font) -> dict[str, PolygonMesh]:
        parts = {"window": self._panes(), **self._dots()}
        if self.style.dots != "plain":
            parts["vertices"] = self._vertices()
        if self.style.has_labels:
            parts["labels"] = self._labels(font)
        if (point := self._picked()) is not None:
            parts["link"] = self._link(point, font)
        return parts

    def about_picked(self) -> str:
        """Return a sentence on the picked point, or nothing if there is none."""
        if len(self.style.picked) != self._tiling.coords.shape[1]:
            return ""
        point = self._picked()
        if point is None:
            return f"The lattice point {self.style.picked} has a sum for which there is no window."
        if self._is_kept(point):
            return f"The lattice point {self.style.picked} falls in its window, so it is a vertex."
        return f"The lattice point {self.style.picked} misses its window, so it is rejected."

    def nearest(self, origin: Floats, direction: Floats) -> tuple[int, ...]:
        """Return the lattice coordinates of the vertex or the dot that is nearest to a ray."""
        coords = self._tiling.coords
        everything = np.concatenate([coords, self._rejected])
        places = np.concatenate(
            [
                self._on_tiles(self._tiling.vertices, 0),
                self._dots_of(self._with_coords(everything), 3),
            ]
        )
        misses = np.linalg.norm(np.cross(places - origin, direction), axis=1)
        return tuple(np.concatenate([coords, everything])[misses.argmin()].tolist())


def _scatter(coords: Ints) -> Floats:
    """Return (points,): a number from 0 to 1 that each lattice point keeps."""
    return np.asarray(coords @ np.sqrt([2, 3, 5, 7, 11, 13][: coords.shape[1]]) % 1)


def _with_shared_colours(parts: list[PolygonMesh]) -> PolygonMesh:
    """Join meshes of one colour each, with one slot for each colour."""
    colours = tuple(dict.fromkeys(part.colours[0] for part in parts))
    return concatenated(
        [_coloured(part, part.paint + colours.index(part.colours[0]), colours) for part in parts]
    )
