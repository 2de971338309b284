"""Meshes exactly as release 0.1 made them, where today's differ. Lengths are in edges.

Nothing new is made this way. A mesh in a file of that release is compared with these, to tell
whether the user has edited it, so none of these numbers may ever change. Tiles differ only where
they have notches or marks, a slice in the size and place of its parts, and a chain in its strip
and its intervals.
"""

import numpy as np

from ...core.basics.arrays import Floats, polar
from ...core.chains.projection import project_chain
from ...core.methods.lattice.projection import levels, windows
from ...core.model.family import Prototile
from ..appearance.palette import ACCENT, GLASS, INK, kind_colours
from ..geometry.insets import depths_in, mitres
from ..geometry.marks import inner_arrowheads
from ..geometry.sides.notches import notched_outline, profile
from .polygon_mesh import PolygonMesh, concatenated
from .shapes import balls, outlined, plates, rods
from .slices import Slice, chain_slice
from .tiles import SceneStyle, arc_ribbon, levels_of, mesh_of_rings


def _inset(outline: Floats, distance: float) -> Floats:
    """Move an outline in, point for point. Where it is too tight, its points fall together."""
    ring: Floats = outline + mitres(outline) * distance
    is_clear = depths_in(ring, outline) > distance - 1e-9
    if is_clear.all():
        return ring
    clear = np.flatnonzero(is_clear)
    # Each run of bad points goes to where the side that leads into it first comes too close.
    last = clear[np.searchsorted(clear, np.flatnonzero(~is_clear), "right") - 1]
    inside, beyond = ring[last], ring[(last + 1) % len(ring)]
    for _ in range(16):
        middle = (inside + beyond) / 2
        fits = (depths_in(middle, outline) > distance - 1e-9)[:, None]
        inside, beyond = np.where(fits, middle, inside), np.where(fits, beyond, middle)
    is_apart = np.hypot(*(inside - ring[last]).T)[:, None] > 1e-4
    ring[~is_clear] = np.where(is_apart, inside, ring[last])
    return ring


def _arc_ribbons(tile: Prototile, top: Floats, is_notched: bool) -> list[Floats]:
    """Return the arcs as that release drew them, each as part of one circle.

    On a notched tile, the circle passed through one point of the notch.
    """
    ribbons = []
    for arc in tile.arcs:
        before, centre, after = np.roll(tile.outline, 1 - arc.corner, axis=0)[:3]
        start, end = (np.arctan2(*(corner - centre)[::-1]) for corner in (after, before))
        side = tile.sides[arc.corner]
        radius = arc.radius
        overrun = 0.0
        if is_notched:
            length = float(np.linalg.norm(after - centre))
            curve = profile(side.arrow, length, "classic", 1e-4)
            swing = abs(np.interp(radius if side.along else length - radius, *curve.T))
            overrun = (swing + 0.06) / radius
            radius = np.hypot(radius, swing)
        angles = start + np.linspace(-overrun, (end - start) % (2 * np.pi) + overrun, 200)
        ribbon = arc_ribbon(centre + radius * polar(angles), side.arrow.heads, top)
        if ribbon is not None:
            ribbons.append(ribbon)
    return ribbons


def released_tile(tile: Prototile, style: SceneStyle) -> PolygonMesh:
    """Mesh one tile in its prototile's frame."""
    notch = "classic" if style.sides else None
    outline = notched_outline(tile, notch, 1e-3) if notch else tile.outline
    rings = [_inset(outline, style.gap / 2 + level.inset) for level in levels_of(style)]
    decals = []
    if style.marks == "arrows":
        inset = 0.075 + style.gap / 2 + style.bevel
        decals = list(inner_arrowheads(tile, notch, 0.11, inset)[:, ::-1])
    elif style.marks == "arcs":
        decals = _arc_ribbons(tile, rings[-1], notch is not None)
    return mesh_of_rings(rings, decals, style)


class ReleasedSlice(Slice):
    """A slice whose parts are sized and placed by the tiling in the moved window."""

    @property
    def half_size(self) -> Floats:
        return np.asarray(np.abs(self.tiling.vertices).max(axis=0))

    @property
    def vertex_count(self) -> int:
        return len(self.lattice_tiling.vertices)

    def window(self) -> dict[str, PolygonMesh]:
        """Show the window as panes one above another, with a ball for each vertex."""
        tiling = self.lattice_tiling
        size = float(self.half_size[1])
        polygons = windows(tiling.family)
        reach = float(np.hypot(*np.concatenate(polygons).T).max())
        heights = 0.06 + (0.62 * reach) * np.arange(len(polygons))
        points = np.column_stack([tiling.internal + self.offset, heights[levels(tiling)]])
        entered = self.entered()
        panes = np.array(
            [
                np.column_stack([polygon + self.offset, np.full(len(polygon), height)])
                for polygon, height in zip(polygons, heights, strict=True)
            ]
        )
        radius = float(np.clip(0.5 / np.sqrt(self.vertex_count), 0.003, 0.04))
        parts = {
            "window": concatenated([plates(panes, GLASS), outlined(panes, 0.012, INK)]),
            "points": balls(points[~entered], radius, kind_colours(1)[0]),
            "new points": balls(points[entered], 1.4 * radius, ACCENT),
        }
        scale = (0.62 if len(polygons) > 1 else 0.9) * size / reach
        position = (self.half_size[0] + 0.2 * size + scale * reach, 0.0, 0.0)
        return {name: part.placed(scale, position) for name, part in parts.items()}


def released_chain(
    method: str, letters: int, slope: float | None, offset: float, phason: float
) -> dict[str, PolygonMesh]:
    """Return the layers of ``chain_slice``, with a shorter strip and with straight intervals.

    Only the shapes and the slots are as they were, and not the colours.
    """
    parts = chain_slice(method, letters, slope, offset, phason)
    chain = project_chain(letters, slope=slope, offset=offset, phason=phason)
    feet = chain.cut()
    word = np.array(list(chain.word))
    intervals = np.stack([feet[:-1], feet[1:]], axis=1)
    # Meshes of different colours get a slot each when they are joined.
    colours = zip("LS", kind_colours(2), strict=True)
    lines = [
        rods(intervals[word == letter], 0.05, colour)
        for letter, colour in colours
        if letter in word
    ]
    parts["chain"] = concatenated(lines).placed(1, (0, 0, 0.12))
    if "strip" in parts:
        strip = plates(chain.strip()[None], parts["strip"].colours[0])
        parts["strip"] = strip.placed(1, (0, 0, 0.07))
    return parts
