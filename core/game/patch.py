"""A patch of Penrose tiles with numbered surface edges (section 7 of the paper).

Side k of a tile has the index ``4 * tile + k``. A surface edge is a side with no tile across it,
and players count those from 1.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats, Ints, rotated, sides_of, widened
from ..basics.checks import check_choice, check_count
from ..basics.errors import Mention, QuasitileError
from ..families.kite_dart import KITE_DART
from ..families.penrose import PENROSE
from ..methods.loose_tiles import LooseTiles, ring_shapes
from ..model.family import Family
from ..model.tiling import Tiling, tiling_of
from ..model.topology import components, twins
from . import window

MAX_TILES = 1_000_000
FAMILIES = {family.name: family for family in (PENROSE, KITE_DART)}


class _Attachments(NamedTuple):
    """Entry ``[shape, side, kind]`` is the one tile of that kind whose arrow fits that side."""

    shape_ids: Ints
    """(20, 4, 2): the new tile's shape id."""
    offsets: Ints
    """(20, 4, 2, 4): from the anchor of the tile with the side to that of the new one."""


@cache
def _attachments(family: Family) -> _Attachments:
    shapes = ring_shapes(family)
    shape_ids = np.zeros((20, 4, 2), np.int16)
    offsets = np.zeros((20, 4, 2, 4), np.int32)
    steps = np.roll(shapes.corners, -1, axis=1) - shapes.corners
    sides = [family.prototiles[kind].sides for kind in shapes.kinds]
    for shape, side in np.ndindex(20, 4):
        for other, its in np.argwhere(np.all(steps == -steps[shape, side], axis=-1)):
            if sides[shape][side].matches(sides[other][its]):
                place = (shape, side, shapes.kinds[other])
                shape_ids[place] = other
                offsets[place] = shapes.corners[shape, (side + 1) % 4] - shapes.corners[other, its]
    return _Attachments(shape_ids, offsets)


@widened("which", "anchors", "moves")
@dataclass(frozen=True, eq=False)
class Patch:
    """Rhombs, or kites and darts, in the order laid. They may break the rules."""

    which: Ints
    """(tiles,): each tile's shape id, which is ten times the kind, plus the orientation."""
    anchors: Ints
    """(tiles, 4): the cyclotomic coordinates of corner 0."""
    moves: Ints
    """(tiles,): the number of the move that laid each; 0 for those there at the start."""
    tilt: float = 0.0
    """How far the whole patch is turned counter-clockwise, in radians."""
    origin: tuple[float, float] = (0.0, 0.0)
    """Where the point with coordinates 0 lies, in edges."""
    family: Family = PENROSE

    def __post_init__(self) -> None:
        for name in ("which", "anchors", "moves"):
            vars(self)[name] = np.asarray(vars(self)[name]).view()
            vars(self)[name].setflags(write=False)

    @classmethod
    def single(cls, tiling: str = "penrose") -> Patch:
        """Return one fat rhomb, or for ``kite-dart`` one kite."""
        family = FAMILIES[check_choice(Mention("tiling"), tiling, FAMILIES)]
        return cls(np.zeros(1, int), np.zeros((1, 4), int), np.zeros(1, int), family=family)

    @classmethod
    def of(cls, tiling: Tiling) -> Patch:
        """Return the tiles of a Penrose tiling, in the same place and order."""
        tiling = tiling_of("tiling", tiling)
        if tiling.family not in FAMILIES.values():
            raise QuasitileError(
                f"This is {tiling.family.name}; the game is played with penrose rhombs or "
                "kite-dart."
            )
        check_count("The number of tiles in a patch", len(tiling), 1, MAX_TILES)
        which, anchors = cls.placements(tiling)
        # From the first tile, so that the numbers stay small.
        x, y = tiling.vertices[tiling.tiles[0, 0]].tolist()
        return cls(
            which=which,
            anchors=anchors - anchors[0],
            moves=np.zeros(len(tiling), int),
            tilt=tiling.tilt,
            origin=(x, y),
            family=tiling.family,
        )

    @staticmethod
    def placements(tiling: Tiling) -> tuple[Ints, Ints]:
        """Return each tile's ``which`` and ``anchors``."""
        loose = LooseTiles.of(tiling)
        return loose.shape_ids, loose.anchors

    def __len__(self) -> int:
        return len(self.which)

    def like(self, which: Ints, anchors: Ints, move: int = 0) -> Patch:
        """Return a patch of other tiles, in the same frame as this one."""
        return replace(self, which=which, anchors=anchors, moves=np.full(len(which), move))

    def take(self, tiles: Ints) -> Patch:
        return replace(
            self, which=self.which[tiles], anchors=self.anchors[tiles], moves=self.moves[tiles]
        )

    def plus(self, other: Patch) -> Patch:
        """Return this patch with the other's tiles laid after its own."""
        return replace(
            self,
            which=np.concatenate([self.which, other.which]),
            anchors=np.concatenate([self.anchors, other.anchors]),
            moves=np.concatenate([self.moves, other.moves]),
        )

    @cached_property
    def tiling(self) -> Tiling:
        return (
            LooseTiles(ring_shapes(self.family), self.which, self.anchors)
            .merge_vertices()
            .moved(self.tilt, self.origin)
        )

    @cached_property
    def bounds(self) -> Ints:
        """(tiles, 10, 2): where each tile allows the window to be, as ``window`` explains."""
        return window.tile_bounds(self.family, self.which, self.anchors)

    @property
    def gammas(self) -> Ints:
        """(tiles,): the Γ, modulo 5, that each tile's arrows call for."""
        return window.gammas(self.family, self.which, self.anchors)

    @cached_property
    def twins(self) -> Ints:
        """The side that runs the other way between the ends of side ``4 * tile + k``, or -1."""
        return twins(self.tiling.tiles)

    @cached_property
    def surface(self) -> Ints:
        """The free sides, counter-clockwise from the oldest. Surface edge n is entry n - 1."""
        free = np.flatnonzero(self.twins < 0)
        ends = dict(zip(free.tolist(), sides_of(self.tiling.tiles)[free].tolist(), strict=True))
        leaving: dict[int, list[int]] = {}
        for side, (start, _) in ends.items():
            leaving.setdefault(start, []).append(side)
        order: list[int] = []
        for start, _ in ends.values():
            while leaving.get(start):
                order.append(leaving[start].pop(0))
                start = ends[order[-1]][1]
        return np.array(order, dtype=int)

    @property
    def surface_ends(self) -> Floats:
        """(edges, 2, 2): the start and end of each surface edge, with its tile on the left."""
        return self.tiling.vertices[sides_of(self.tiling.tiles)[self.surface]]

    def number_places(self, distance: float) -> Floats:
        """Return (edges, 2): the points so far outside the middle of each surface edge."""
        ends = self.surface_ends
        ways = rotated(ends[:, 1] - ends[:, 0], -np.pi / 2)
        return np.asarray(ends.mean(axis=1) + distance * ways / np.hypot(*ways.T)[:, None])

    def side(self, edge: int) -> int:
        """Return the index ``4 * tile + k`` of the surface edge with this number."""
        return int(self.surface[check_count("The edge's number", edge, 1, len(self.surface)) - 1])

    def attached(self, sides: Ints, kinds: Ints, move: int = 0) -> Patch:
        """Return the new tiles alone: for each side, the one of its kind whose arrow fits there.

        ``sides`` holds indices ``4 * tile + k``, and ``kinds`` indices into the family's. Overlaps
        and the other three sides are not checked.
        """
        tiles, index = np.divmod(sides, 4)
        shape_ids, offsets = _attachments(self.family)
        place = (self.which[tiles], index, kinds)
        return self.like(shape_ids[place], self.anchors[tiles] + offsets[place], move)

    def tile_at(self, edge: int, kind: str, move: int = 0) -> Patch:
        """Return the one tile of this kind whose arrow fits the surface edge with this number."""
        check_choice("kind of tile", kind, self.family.kinds)
        return self.attached(
            np.array([self.side(edge)]), np.array([self.family.kinds.index(kind)]), move
        )

    def pieces(self) -> Ints:
        """Return (tiles,): for each, the first tile that it is joined to through shared sides."""
        shared = np.flatnonzero(self.twins >= 0)
        return components(len(self), shared // 4, self.twins[shared] // 4)


def patch_of(value: object) -> Patch:
    """Return the patch in a function's argument, which may also be a tiling or a game."""
    patch = getattr(value, "patch", value)
    if isinstance(patch, Patch) and len(patch):
        return patch
    return Patch.of(tiling_of("patch", patch))
