"""How a tiling looks as a picture or a mesh: its options, its colours and its gaps."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Ints, cross, rotated
from ..core.errors import QuasitileError, check_choice, check_count, check_range
from ..core.family import Family
from ..core.regions import hold_origin, segment_distances
from ..core.tiling import Tiling
from ..core.topology import loops, neighbours
from .marks import MARKS
from .notches import notched_outline
from .palette import PATCHWORK, blend, kind_colours, parse_palette, wheel

COLOURINGS = ("kind", "orientation", "supertile")
EDGE = 20.0
MESH_GAP = 0.02  # of an edge
WIDEST_NOTCHED = 0.12  # gap, in edges
MAX_PIXELS = 10_000


@dataclass(frozen=True, kw_only=True)
class Style:
    """Lengths are in millimetres."""

    edge: float | None = None
    """By default 20, or 1 in JSON."""
    thickness: float = 3.0
    gap: float | None = None
    """The whole gap between neighbours. By default none in pictures and 2% of an edge in meshes."""
    colour: str | None = None
    """``kind``, ``orientation`` or ``supertile``. By default the kind, if there are several."""
    palette: str | None = None
    """A palette's name, or hex colours with commas between."""
    marks: str = "none"
    notched: bool = False
    """Sides shaped as on puzzle pieces; for the spectre, its curves."""
    pixels: int = 1600
    """A PNG's longer side."""

    def __post_init__(self) -> None:
        if self.edge is not None:
            check_range("The edge", self.edge, 0.1, 10_000, " mm")
        if self.gap is not None:
            check_range("The gap", self.gap, 0, 10_000, " mm")
        if self.colour is not None:
            check_choice("colouring", self.colour, COLOURINGS)
        if self.palette is not None:
            parse_palette(self.palette)
        check_range("The thickness", self.thickness, 0.01, 10_000, " mm")
        check_choice("marks", self.marks, MARKS)
        check_count("The number of pixels along a picture", self.pixels, 16, MAX_PIXELS)

    @property
    def edge_length(self) -> float:
        return EDGE if self.edge is None else self.edge


@dataclass(frozen=True, eq=False)
class Colouring:
    groups: Ints
    """(tiles,): indices into the names and colours."""
    names: tuple[str, ...]
    colours: tuple[str, ...]


def _map_colours(tiling: Tiling, count: int) -> Ints:
    """For each tile one of so many colours, alike within a supertile and unlike next door."""
    if tiling.parents is None:
        raise QuasitileError("Only an inflated tiling has supertiles; use --method inflation.")
    regions = np.unique(tiling.parents, return_inverse=True)[1]
    across = neighbours(loops(tiling)[0])
    tile, side = np.nonzero((across >= 0) & (regions[across] != regions[:, None]))
    here, there = regions[tile], regions[across[tile, side]]
    # A fixed scramble: supertiles choose in that order, many at a time, and each has a favourite.
    rank = np.arange(regions.max() + 1, dtype=np.uint32) * np.uint32(2654435761)
    chosen, taken = np.full(len(rank), -1), np.zeros((len(rank), count), dtype=bool)
    while (ready := chosen < 0).any():
        ready[here[(chosen[there] < 0) & (rank[there] > rank[here])]] = False
        wishes = ((rank[ready, None] >> 8) + np.arange(count)) % count
        free = np.take_along_axis(taken[ready], wishes, axis=1).argmin(axis=1)
        chosen[ready] = wishes[np.arange(len(free)), free]
        taken[there[ready[here]], chosen[here[ready[here]]]] = True
    return chosen[regions]


def colouring(tiling: Tiling, by: str | None = None, palette: str | None = None) -> Colouring:
    family = tiling.family
    by = by or ("kind" if len(family.kinds) > 1 else "orientation")
    own = None if palette is None else parse_palette(palette)
    if by == "kind":
        groups, names, colours = tiling.kinds, family.kinds, kind_colours(len(family.kinds))
    else:
        if by == "orientation":
            # A plain rhomb is its own half turn, so uses only half of the orientations.
            half = family.lattice is not None and family.substitution is None
            count = family.order // (2 if half else 1)
            groups, colours = tiling.orientations % count, wheel(count)
        else:
            colours = own or PATCHWORK
            groups = _map_colours(tiling, len(colours))
        names = tuple(f"{by}-{number}" for number in range(len(colours)))
    if own:
        colours = own[: len(names)] if len(own) >= len(names) else blend(own, len(names))
    return Colouring(groups, names, colours)


def usual_edge(family: Family, edge: float) -> float:
    """This edge for tiles about an edge across; for larger ones, a round edge to match."""
    return edge if family.mean_area < 2 else 5.0 * round(edge / family.mean_area**0.5 / 5)


def mitres(outline: Floats) -> Floats:
    """How each corner moves when every side moves in by one."""
    ahead = np.roll(outline, -1, axis=0) - outline
    inward = rotated(ahead / np.linalg.norm(ahead, axis=1, keepdims=True), np.pi / 2)
    before = np.roll(inward, 1, axis=0)
    moves: Floats = (inward + before) / (1 + (inward * before).sum(axis=1, keepdims=True))
    return moves


def widest_gap(family: Family) -> float:
    """In edges: nine tenths of the gap at which a side would vanish or two would meet."""
    gaps = []
    for outline in (tile.outline for tile in family.prototiles):
        ahead, moves = np.roll(outline, -1, axis=0) - outline, mitres(outline)
        shrinking = -((np.roll(moves, -1, axis=0) - moves) * ahead).sum(axis=1)
        gaps.append(2 / (shrinking / (ahead**2).sum(axis=1)).max())
        for corner in np.flatnonzero(cross(np.roll(ahead, 1, axis=0), ahead) < -1e-9):
            others = np.roll(outline, -corner, axis=0)[1:] - outline[corner]
            nearest = segment_distances(others[:-1], others[1:]).min()
            gaps.append(2 * nearest / (1 + np.hypot(*moves[corner])))
    return 0.9 * float(min(gaps))


def inset_outlines(family: Family, edge: float, gap: float, option: str = "--gap") -> Floats:
    """(kinds, corners, 2): each prototile with its sides moved in by half the gap, not scaled."""
    if gap > (widest := np.floor(widest_gap(family) * edge * 1000) / 1000):
        raise QuasitileError(
            f"{option} {gap:g} leaves too little of tiles with a {edge:g} mm edge; "
            f"the widest that works is {widest:g} mm."
        )
    return np.array([t.outline * edge + mitres(t.outline) * gap / 2 for t in family.prototiles])


def clearances(points: Floats, ring: Floats) -> Floats:
    """How far inside the ring each point is; negative outside."""
    starts, ends = ring - points[:, None], np.roll(ring, -1, axis=0) - points[:, None]
    return np.asarray(
        np.where(hold_origin(starts, ends), 1, -1) * segment_distances(starts, ends).min(axis=1)
    )


def inset_curve(outline: Floats, distance: float) -> Floats:
    """Point for point. Where a curve is tighter than the inset, its points fall together."""
    ring: Floats = outline + mitres(outline) * distance
    fine = clearances(ring, outline) > distance - 1e-9
    good = np.flatnonzero(fine)
    # Each run of bad points goes to where the side that leads into it first comes too close.
    last = good[np.searchsorted(good, np.flatnonzero(~fine), "right") - 1]
    inside, beyond = ring[last], ring[(last + 1) % len(ring)]
    for _ in range(16 * bool(len(last))):
        middle = (inside + beyond) / 2
        clear = (clearances(middle, outline) > distance - 1e-9)[:, None]
        inside, beyond = np.where(clear, middle, inside), np.where(clear, beyond, middle)
    ring[~fine] = np.where(np.hypot(*(inside - ring[last]).T)[:, None] > 1e-4, inside, ring[last])
    return ring


def tile_rings(family: Family, edge: float, gap: float, notched: bool) -> list[Floats]:
    """Each prototile's outline in millimetres, plain or notched, inset by half the gap."""
    if not notched:
        return list(inset_outlines(family, edge, gap))
    if gap > WIDEST_NOTCHED * edge:
        raise QuasitileError(
            f"Notched tiles allow a --gap of at most {WIDEST_NOTCHED * edge:g} mm; lower it."
        )
    rings = [inset_curve(notched_outline(tile, 5e-4), gap / edge / 2) for tile in family.prototiles]
    return [ring[np.any(ring != np.roll(ring, 1, axis=0), axis=1)] * edge for ring in rings]
