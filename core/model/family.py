"""The vocabulary in which a tiling family is described.

A family is data. The methods, exporters and fronts read it and never ask for its name.
Lengths are in edges: the side of a rhomb, the long side of a kite.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from ..basics.arrays import Floats, Ints, area, cross, padded, sides_of
from ..exact import cyclotomic
from ..exact.cyclotomic import Point
from .cells import EDGES

GOLDEN_RATIO = (1 + 5**0.5) / 2

Corners = tuple[Point, ...]
# These two are plain tuples, so that a family's data can be written like a table.
PlacedPart = tuple[str, Corners]
"""A kind, and where the corners of its part land, in their order. Clockwise means mirrored."""
PlacedTile = tuple[str, int, Point]
"""A kind, its orientation, and the position of its corner 0."""
Dissection = Mapping[str, Sequence[PlacedPart]]
"""For each kind, the parts that its own part is cut into."""


@dataclass(frozen=True)
class Lobes:
    """Where a side has its tab and its socket, in edges from the arrow's tail."""

    first: float
    second: float
    crossing: float
    """Where the tile's arc meets this side: on a lobe's middle line, or clear of both."""
    size: float = 1.0
    """A factor on the depth of a deep lobe, or on the whole of a knob."""


@dataclass(frozen=True)
class Arrow:
    """A type of edge."""

    heads: int
    """The number of arrowheads. It is 0 for a side that is only curved, with no arrow drawn."""
    notch: tuple[float, float] = (0.47, 0.75)
    """Where a classic notch swings left, then right, as fractions from the tail."""
    deep: Lobes | None = None
    jigsaw: Lobes | None = None
    """These three shape the sides of a program's own family. With None, it lacks that shape."""
    name: str = ""
    """A built-in arrow has a name instead, under which each shape of side lists its curve."""


@dataclass(frozen=True)
class Side:
    """Two sides match when they carry the same arrow, one along and one against."""

    arrow: Arrow
    along: bool
    """Whether the arrow runs counter-clockwise round the tile."""

    def matches(self, other: Side) -> bool:
        return self.arrow == other.arrow and self.along != other.along


def along(arrow: Arrow) -> Side:
    return Side(arrow, True)


def against(arrow: Arrow) -> Side:
    return Side(arrow, False)


@dataclass(frozen=True)
class Arc:
    """A circular arc about a corner, from one of its sides to the other."""

    corner: int
    radius: float
    middle: float | None = None
    """How far its middle is from the corner, if it must be flattened to keep clear of another."""


@dataclass(frozen=True)
class Link:
    """A smooth curve from one side to another, which meets both at a right angle.

    It suits a tile whose neighbours have no corner in common for their arcs to turn about.
    """

    start: float
    end: float
    """Each is a side's number, plus the share of that side at which the curve meets it."""
    reach: float = 0.52
    """How far it heads straight in from each side before it turns, as a share of its span."""


@dataclass(frozen=True)
class Prototile:
    """One kind of tile, in orientation 0."""

    name: str
    corners: Corners
    """The corners run counter-clockwise from the origin. Side k runs from corner k to the next."""
    frequency: float
    """Its share of the tiles in the infinite tiling, in proportion to the other kinds'."""
    sides: tuple[Side, ...] = ()
    """The matching rule of each side; empty if the tile has none."""
    arcs: tuple[Arc, ...] = ()
    stretch: tuple[float, ...] = ()
    """The lengths of the basis vectors, if they are not all 1. A family's tiles must agree."""
    links: tuple[Link, ...] = ()
    """Curves that join up across the tiles, as the arcs do."""

    @cached_property
    def basis(self) -> Floats:
        """(rank, 2): where each coordinate of its corners points."""
        return np.multiply(cyclotomic.basis(self.corners[0].order).T, self.stretch or 1.0).T

    @cached_property
    def outline(self) -> Floats:
        """(corners, 2): the corners as floats."""
        return np.array([np.array(corner.coords) @ self.basis for corner in self.corners])

    @cached_property
    def centre(self) -> Floats:
        """(2,): the centre of its area."""
        following = np.roll(self.outline, -1, axis=0)
        weights = cross(self.outline, following)
        return np.asarray(weights @ (self.outline + following) / (3 * weights.sum()))

    def mirrored_links(self) -> tuple[Link, ...]:
        """Return the links of its mirror image, whose corners run the other way from corner 0."""
        count = len(self.corners)
        return tuple(Link(count - link.start, count - link.end, link.reach) for link in self.links)

    def arrow_ends(self, side: int) -> tuple[Floats, Floats]:
        """Return the tail and the head of the arrow on this side, as points (2,)."""
        start = self.outline[side]
        end = self.outline[(side + 1) % len(self.corners)]
        return (start, end) if self.sides[side].along else (end, start)


@dataclass(frozen=True)
class Substitution:
    """An inflation rule: enlarge every part by ``factor``, and cut it up as ``rule`` says."""

    factor: Point
    parts: Mapping[str, Corners]
    """What the rule acts on for each kind: the tile itself, or one of its two mirror halves."""
    rule: Dissection
    """The children's corners lie in the enlarged part, so the children have the first size."""
    seeds: Mapping[str, Sequence[PlacedTile]]
    """The starting patches by name, the default first."""
    period: int = 1
    """The number of steps after which the middle of a starting patch looks the same again.

    For a family that is not built in, it is worked out instead.
    """
    overhang: float = 0.0
    """How far a tile's descendants can reach past it, in its own edges, where the children only
    follow its outline roughly."""

    @property
    def scale(self) -> float:
        return float(np.hypot(*self.factor.xy))

    @property
    def starts(self) -> tuple[str, ...]:
        return tuple(self.seeds)


@dataclass(frozen=True)
class Joint:
    """How the next supertile of a cluster joins on: its key point ``own`` on the last one's."""

    turn: int
    """Its orientation in the cluster, and not relative to the last one."""
    own: int
    previous: int
    """The last one's key point. Both are indices into ``Clusters.keys``."""
    compound: bool = False


class KeyPoint(NamedTuple):
    """A key point of a supertile, which is one of a child's."""

    child: int
    key: int


class MetatileRole(NamedTuple):
    """The place of a supertile in a metatile, which decides the places of its children."""

    metatile: str
    children: tuple[int, ...]
    """The role of each child that it has, as an index into ``Clusters.roles``."""


@dataclass(frozen=True)
class Clusters:
    """A substitution with a plain and a compound supertile, which share four key points."""

    scale: float
    """How many times wider a supertile is than one of the level below, in the limit."""
    plain: Sequence[PlacedTile]
    compound: Sequence[PlacedTile]
    """The tiles of the two supertiles at level 0."""
    keys: Corners
    """The key points at level 0: the corners at which supertiles are joined."""
    joints: tuple[Joint, ...]
    """The children after the first, which is plain and unturned."""
    lacking: int
    """The child that a compound supertile goes without."""
    next_keys: tuple[KeyPoint, ...]
    """The key points of the next level up."""
    middle: int
    """A plain child. Taking it at every level leads to a tile far from the border."""
    integer_embedding: tuple[tuple[int, ...], ...]
    """The image in Z² of each basis vector, under a linear map that keeps all vertices apart."""
    mirrors: bool = False
    """Whether each generation is mirrored."""
    roles: tuple[MetatileRole, ...] = ()
    """The roles, if the tiles fall into metatiles.

    The start has the first, and so must its middle child.
    """
    inradius: float = 0.2
    """A supertile covers a disc of ``inradius * scale**level`` edges round its middle tile.

    The figure is not derived. The tests check it for each family, at levels 5 to 8.
    """

    free_form: Family | None = None
    """The same tiles in coordinates that tell sides of different lengths apart, if the family's own
    cannot. Only in such coordinates is inflation a linear map."""

    @property
    def metatiles(self) -> tuple[str, ...]:
        return tuple(sorted({role.metatile for role in self.roles}))

    @property
    def starts(self) -> tuple[str, ...]:
        return (self.plain[0][0],)


@dataclass(frozen=True, eq=False)
class TileMetrics:
    """What code that serves both the plane and space needs to know of a family's tiles."""

    dimension: int
    edges: Ints
    """(edges, 2): the corners at the ends of each edge of a tile that has the most."""
    mean_size: float
    """The mean area or volume of a tile, weighted by how common each kind is."""
    overhang: float
    """This is roughly how far the tiles that cover a region reach past it. It serves estimates."""
    usual_radius: float
    """The radius of a disc or ball that holds a few hundred tiles."""

    @property
    def corner_count(self) -> int:
        return int(self.edges.max()) + 1


@dataclass(frozen=True)
class Space:
    """The directions of a grid of planes, whose dual tiles space with rhombohedra."""

    axes: tuple[tuple[float, float, float], ...]
    """The normals of the planes. All have the same length, which need not be 1."""
    internal_axes: tuple[tuple[float, float, float], ...]
    """The normals' images in internal space, which also all have one length."""
    shift: ClassVar[Fraction] = Fraction(-1, 2)
    integer_sum: ClassVar[bool] = False
    stars: ClassVar[int] = 1
    """These three mean the same as in a ``Lattice``."""

    @cached_property
    def star(self) -> Floats:
        """(n, 3): unit vectors."""
        return np.array(self.axes) / math.hypot(*self.axes[0])

    @cached_property
    def internal_star(self) -> Floats:
        return np.array(self.internal_axes) / math.hypot(*self.internal_axes[0])

    @property
    def measures(self) -> TileMetrics:
        # Three planes cross as often as the cell that they make is large.
        volumes = np.abs(np.linalg.det(np.array([*combinations(self.star, 3)])))
        mean_volume = float((volumes**2).sum() / volumes.sum())
        return TileMetrics(
            dimension=3, edges=EDGES, mean_size=mean_volume, overhang=0.65, usual_radius=4.0
        )


class ShiftedGrid(Protocol):
    """What a family may ask of a grid with its shifts, to tell how a tile's arrows lie."""

    @property
    def gamma(self) -> Fraction:
        """The sum of the shifts."""

    def internal_signs(self, points: Floats, direction: int) -> Ints:
        """Return (points,): on which side of the window's centre the images of points (points, n)
        lie.

        It is 1 on the side to which the image of that direction's unit vector points, and otherwise
        -1.
        """


@dataclass(frozen=True)
class Lattice:
    """Z^n, whose faces are the tiles. Both the grid and the projection work from it."""

    star: tuple[int, ...]
    """The direction of each unit vector in the plane, as an orientation."""
    shift: Fraction = Fraction(-1, 2)
    """The default, in every direction. At -1/2 the window is centred on the origin."""
    integer_sum: bool = False
    """Whether the shifts must sum to a whole number, which slices the window into levels."""
    first_corner: Callable[[ShiftedGrid, int, int, Floats], Ints | None] | None = None
    """For faces of directions r and s at the points K: which corner is the prototile's corner 0.

    Corners count K, K + e_r, K + e_r + e_s, K + e_s. None where the shape alone decides.
    """
    stars: int = 1
    """The directions come as so many equal stars in a row. ``integer_sum`` holds for each."""
    periods: tuple[tuple[int, ...], tuple[int, ...]] | None = None
    """Lattice vectors along x and y. Inflated, they are the periods of the approximants."""


@dataclass(frozen=True)
class Conversion:
    """How the parts of another family are cut into parts of this one, at the same scale."""

    source: Family
    rule: Dissection
    back: Dissection | None = None
    """How this family's parts, enlarged by its factor, are cut into the source's."""


@dataclass(frozen=True, eq=False, repr=False)
class Family:
    """A set of prototiles, with the data for each method that can tile with them."""

    name: str
    title: str
    order: int
    """Tiles turn in steps of 1/order of a full turn. Their points have this order or a multiple."""
    prototiles: tuple[Prototile, ...]
    substitution: Substitution | Clusters | None = None
    lattice: Lattice | None = None
    star_map: int = 0
    """Internal space sees each direction at this many times its angle; 0 if there is none."""
    conversion: Conversion | None = None
    space: Space | None = None
    """The grid of a tiling of space, whose prototiles have no corners of their own."""
    edge_to_edge: bool = True
    """This is false if a corner can lie part of the way along a neighbour's side."""
    caveat: str = ""
    """This says why such pieces do not force an aperiodic tiling. It is empty if they do."""
    directions: int | None = None
    """The number that picks this family, if it is one of a series that share a name."""
    ratio: float | None = None
    """The ratio that picks this family, if its series has sides of two lengths."""

    def __repr__(self) -> str:
        return f"<Family {self.name}>"

    @property
    def kinds(self) -> tuple[str, ...]:
        return tuple(tile.name for tile in self.prototiles)

    @property
    def ring(self) -> int:
        """The order of its points."""
        return self.order if self.space else self.prototiles[0].corners[0].order

    @property
    def basis(self) -> Floats:
        """(rank, 2): where each coordinate of its points leads."""
        return self.prototiles[0].basis

    def symmetry(self, turn: int, mirrored: bool = False) -> Ints:
        """Return the matrix of ``cyclotomic.symmetry`` for a turn by so many orientations."""
        return cyclotomic.symmetry(self.ring, turn * self.ring // self.order, mirrored)

    @cached_property
    def outlines(self) -> Floats:
        """(kinds, corners, 2): the prototiles' outlines, ``padded`` to one length."""
        return padded([tile.outline for tile in self.prototiles])

    @property
    def parts(self) -> Mapping[str, Corners]:
        """The corners of the part that a substitution or a conversion acts on, for each kind."""
        if isinstance(self.substitution, Substitution):
            return self.substitution.parts
        return {tile.name: tile.corners for tile in self.prototiles}

    @property
    def lattice_family(self) -> Family:
        """The family that the grid and the projection make on the way to this one."""
        return self.conversion.source if self.conversion else self

    @property
    def grid(self) -> Lattice | Space | None:
        """The grid that shifts apply to, or None if the family cannot be made from one."""
        return self.lattice_family.lattice or self.space

    @property
    def starts(self) -> tuple[str, ...]:
        """The patches that an inflation can start from, the default first."""
        return self.substitution.starts if self.substitution else ()

    @property
    def methods(self) -> tuple[str, ...]:
        has = {
            "inflation": self.substitution,
            "projection": self.grid and self.star_map,
            "grid": self.grid,
        }
        return tuple(method for method, data in has.items() if data)

    @property
    def has_notches(self) -> bool:
        return all(tile.sides for tile in self.prototiles)

    @property
    def has_arrows(self) -> bool:
        return self.has_notches and self.prototiles[0].sides[0].arrow.heads > 0

    @property
    def has_arcs(self) -> bool:
        return all(tile.arcs or tile.links for tile in self.prototiles)

    @cached_property
    def measures(self) -> TileMetrics:
        if self.space:
            return self.space.measures
        areas = [area(tile.outline) for tile in self.prototiles]
        mean = float(np.average(areas, weights=[tile.frequency for tile in self.prototiles]))
        sides = sides_of(np.arange(self.outlines.shape[1])[None])
        mean_width = mean**0.5
        return TileMetrics(
            dimension=2,
            edges=sides,
            mean_size=mean,
            overhang=mean_width / 2,
            usual_radius=10.0 * max(round(mean_width), 1),
        )

    @property
    def mean_area(self) -> float:
        return self.measures.mean_size

    @cached_property
    def diameter(self) -> float:
        """The greatest distance across any tile, for a family of the plane."""
        outlines = self.outlines
        return float(np.linalg.norm(outlines[:, None] - outlines[:, :, None], axis=-1).max())
