"""A plane through the cubic lattice, which is the one slice that can be seen whole.

The lattice points in a slab round the plane form a stepped surface of squares. Its shadow on the
plane is a tiling by three kinds of rhomb. Lengths are in edges of a cube.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product

import numpy as np

from ...core.basics.arrays import Bools, Floats, Ints
from ...core.basics.errors import Phrase, QuasitileError
from ...core.model.cells import FACES
from ...core.model.regions import clipped_ring
from ..appearance.palette import GLASS, INK, kind_colours
from .captions import Font, caption, card
from .polygon_mesh import PolygonMesh, concatenated
from .shapes import balls, outlined, plates, rods

_HAIR = 1e-6  # Whole layers of points lie in the planes that people choose, so it is moved by this.
_SHADOW_DISTANCE = 2.3  # The shadow falls this many sides of the block from the plane.
_LATTICE = "#7d868f"
_SLAB = GLASS[:7] + "28"
VIEW = (68, 14)
"""It is best seen from this many degrees off straight down, and this many to the right."""


@dataclass(frozen=True)
class CubicSlice:
    """A block of ``size`` cubes each way, cut by a plane at ``offset`` from its middle."""

    size: int
    tilt: float
    """The angle between the plane and the ground, in radians."""
    turn: float
    """The direction in which the plane faces, counter-clockwise from the front."""
    offset: float

    @cached_property
    def normal(self) -> Floats:
        level = np.sin(self.tilt)
        return np.array([level * np.sin(self.turn), -level * np.cos(self.turn), np.cos(self.tilt)])

    @property
    def thickness(self) -> float:
        """The slab is exactly thick enough to hold one cube."""
        return float(np.abs(self.normal).sum())

    def heights(self, points: Floats | Ints) -> Floats:
        """Return how far points (..., 3) lie in front of the plane."""
        return np.asarray((points - self.size / 2) @ self.normal - self.offset - _HAIR)

    def holds(self, points: Ints) -> Bools:
        return np.asarray(np.abs(self.heights(points)) < self.thickness / 2)

    @cached_property
    def points(self) -> Ints:
        return np.array(list(product(range(self.size + 1), repeat=3)))

    @cached_property
    def squares(self) -> tuple[Ints, Ints]:
        """The corners (squares, 4, 3) of those in the slab, and the axis across each of them."""
        found = []
        axes = []
        for axis in range(3):
            first, second = np.roll(np.eye(3, dtype=int), -axis - 1, axis=0)[:2]
            ring = np.array([0 * first, first, first + second, second])
            if self.normal[axis] < 0:
                ring = ring[::-1]
            corners = self.points[:, None] + ring
            is_in = (self.holds(corners) & (corners.max(axis=2) <= self.size)).all(axis=1)
            found.append(corners[is_in])
            axes += [axis] * int(is_in.sum())
        if not axes:
            raise QuasitileError(
                "The plane misses the lattice", Phrase("bring {offset} nearer to 0")
            )
        return np.concatenate(found), np.array(axes, np.int32)

    def shadow_of(self, points: Floats | Ints) -> Floats:
        """Return where points (..., 3) fall on a screen that is parallel to the plane."""
        distances = self.heights(points) + self.offset + _SHADOW_DISTANCE * self.size
        return np.asarray(points - distances[..., None] * self.normal)

    def _faces(self, corners: Floats) -> PolygonMesh:
        axes = self.squares[1]
        faces = replace(plates(corners, INK), paint=axes, colours=kind_colours(3))
        return replace(faces, attributes={"kind": axes, "tile": np.arange(len(axes))})

    def stepped_surface(self) -> PolygonMesh:
        return self._faces(self.squares[0].astype(float))

    def _section(self, height: float) -> Floats:
        """Return the polygon (corners, 3) in which the block meets a plane at this height."""
        corners = self.size * np.array(list(product((0, 1), repeat=3)))
        crossings = []
        for start, end in combinations(corners, 2):
            low, high = self.heights(start) - height, self.heights(end) - height
            if np.count_nonzero(start != end) == 1 and low * high < 0:
                crossings.append(start + (end - start) * low / (low - high))
        points = np.array(crossings).reshape(-1, 3)
        if not len(points):
            return points
        rays = points - points.mean(axis=0)
        angles = np.arctan2(np.cross(rays[0], rays) @ self.normal, rays @ rays[0])
        return np.asarray(points[np.argsort(angles)])

    def _slab(self) -> PolygonMesh:
        """Return the part of the block that lies in the slab, as glass with a line on each edge."""
        half = self.thickness / 2
        faces = [self._section(-half), self._section(half)]
        # The glass lies just outside the block, or it would flicker with the squares there.
        corners = (self.size + 0.02) * np.array(list(product((0, 1), repeat=3))) - 0.01
        for face in corners[FACES]:
            behind = clipped_ring(face, half - self.heights(face))
            faces.append(clipped_ring(behind, half + self.heights(behind)))
        faces = [face[None] for face in faces if len(face) > 2]
        panes = concatenated([plates(face, _SLAB) for face in faces])
        rims = concatenated([outlined(face, 0.035, GLASS[:7]) for face in faces[:2]])
        return concatenated([panes, rims])

    def _lattice(self) -> PolygonMesh:
        lines = []
        for axis, way in enumerate(np.eye(3)):
            starts = self.points[self.points[:, axis] == 0]
            lines.append(np.stack([starts, starts + self.size * way], axis=1))
        rejected = self.points[~self.holds(self.points)].astype(float)
        return concatenated(
            [rods(np.concatenate(lines), 0.015, _LATTICE), balls(rejected, 0.06, _LATTICE)]
        )

    def _edged(self, corners: Floats) -> PolygonMesh:
        """Return a line along each side of the squares or rhombs, and a ball on each corner."""
        sides = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2, 3)
        once = np.unique(sides.sum(axis=1).round(6), axis=0, return_index=True)[1]
        vertices = np.unique(corners.reshape(-1, 3).round(6), axis=0)
        return concatenated([rods(sides[once], 0.022, INK), balls(vertices, 0.085, INK)])

    def _rays(self) -> PolygonMesh:
        """Return lines to the shadow from the surface's outermost points in six directions."""
        points = self.squares[0].reshape(-1, 3).astype(float)
        ways = [
            first - second for first, second in product(np.eye(3), repeat=2) if first @ second == 0
        ]
        outermost = np.unique(
            points[(points @ (np.sign(self.normal) * ways).T).argmax(axis=0)], axis=0
        )
        return rods(np.stack([outermost, self.shadow_of(outermost)], axis=1), 0.016, _LATTICE)

    def _labels(self, font: Font) -> PolygonMesh:
        """Return captions that face the best view, with a line to what each one names."""
        tilt, aside = np.radians(VIEW)
        right = np.array([np.cos(aside), np.sin(aside), 0])
        toward = np.array([np.sin(tilt) * right[1], -np.sin(tilt) * right[0], np.cos(tilt)])
        up = np.cross(toward, right)
        size = self.size
        middle = np.full(3, size / 2)
        front = self._section(self.thickness / 2)
        squares = self.squares[0].mean(axis=1)
        by_shadow = self.shadow_of(middle) + size * (1.1 * up - 0.45 * right)
        named = [
            (
                "cubic lattice",
                middle + size * (1.25 * right + 0.75 * up),
                np.array([size, size, size]),
            ),
            (
                "stepped surface of the\npoints in the slab",
                middle + size * (0.02 * right + 1.12 * up),
                squares[(squares @ up).argmax()],
            ),
            ("its shadow:\na tiling by rhombs", by_shadow, None),
        ]
        if len(front):
            sides = (front + np.roll(front, 1, axis=0)) / 2
            lowest = sides[(sides @ (right - up)).argmax()]
            named.append(("slab round\na plane", middle + size * (1.25 * right - 0.3 * up), lowest))
        words = []
        cards = []
        lines = []
        for text, place, target in named:
            facing = np.array([right, up, toward, place])
            flat = caption(font, text, 0.14 * size, (0, 0, 0))
            low, high = flat.vertices[:, :2].min(axis=0), flat.vertices[:, :2].max(axis=0)
            cards.append(card(low - 0.03 * size, high + 0.03 * size, -0.005).transformed(facing))
            words.append(flat.transformed(facing))
            if target is not None:
                letters = words[-1].vertices
                nearest = letters[np.linalg.norm(letters - target, axis=1).argmin()]
                lines.append([nearest + 0.12 * (target - nearest), target])
        ink = concatenated([*words, rods(np.array(lines), 0.003 * size, INK)])
        return concatenated([ink, concatenated(cards)])

    def parts(self, font: Font | None, has_lattice: bool, has_slab: bool) -> dict[str, PolygonMesh]:
        """Return all that is shown with the stepped surface, by its name in Blender."""
        corners = self.squares[0].astype(float)
        shadows = self.shadow_of(corners)
        parts = {
            "edges": self._edged(corners),
            "shadow": self._faces(shadows),
            "shadow edges": self._edged(shadows),
            "rays": self._rays(),
        }
        if has_lattice:
            parts["lattice"] = self._lattice()
        if has_slab:
            parts["slab"] = self._slab()
        if font is not None:
            parts["labels"] = self._labels(font)
        return parts
