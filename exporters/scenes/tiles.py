"""A tiling as tiles with thickness, a bevel and marks. Lengths are in edges."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...core.arrays import Bools, Floats, Ints, rotated
from ...core.errors import QuasitileError
from ...core.family import Family, Prototile
from ...core.tiling import Tiling
from ..appearance.colouring import Colouring, colouring
from ..appearance.palette import ACCENT, MARK, kind_colours
from ..geometry.insets import WIDEST_NOTCHED, clearances, inset_curve, widest_gap
from ..geometry.marks import arcs, arrowheads, check_marks
from ..geometry.notches import notched_outline
from .polygon_mesh import Surface, copies, joined, turns
from .shapes import tube

MAX_CORNERS = 16_000_000
MAX_TILES = 2_000_000


@dataclass(frozen=True, kw_only=True)
class Look:
    thickness: float = 0.0
    gap: float = 0.0
    bevel: float = 0.0
    marks: str = "none"
    notched: bool = False
    colour: str | None = None
    """As in ``Style``, or ``none`` for one colour throughout."""
    palette: str | None = None

    @property
    def is_flat(self) -> bool:
        """Whether tiles can share their vertices."""
        return not (self.thickness or self.gap or self.notched) and self.marks == "none"


def _ribbon(line: Floats, width: float) -> Floats:
    """A counter-clockwise ring round a line."""
    ahead = np.gradient(line, axis=0)
    left = rotated(ahead / np.linalg.norm(ahead, axis=1, keepdims=True), np.pi / 2) * width / 2
    return np.concatenate([line - left, (line + left)[::-1]])


def _decals(tile: Prototile, top: Floats, look: Look) -> list[Floats]:
    if look.marks == "arrows":
        inset = 0.075 + look.gap / 2 + look.bevel + 0.065 * look.notched
        heads = np.concatenate([arrowheads(tile, k, 0.11, inset) for k in range(len(tile.sides))])
        return list(heads[:, ::-1])
    ribbons = []
    for stroke in arcs(tile, look.notched, points=200) if look.marks == "arcs" else ():
        inside = np.flatnonzero(clearances(stroke.points, top) > 0.002)
        if len(inside) > 12:
            picked = np.linspace(inside[0], inside[-1], 13).round().astype(int)
            ribbons.append(_ribbon(stroke.points[picked], 0.02 + 0.025 * stroke.heads))
    return ribbons


def _template(tile: Prototile, look: Look) -> Surface:
    outline = notched_outline(tile, 1e-3) if look.notched else tile.outline
    bevel = min(look.bevel, 0.9 * look.thickness)
    levels = [(0.0, 0.0), *[(0.0, look.thickness - bevel)] * bool(look.thickness)]
    levels += [(bevel, look.thickness)] * bool(bevel)
    rings = [inset_curve(outline, look.gap / 2 + inset) for inset, _ in levels]
    size = len(outline)
    faces = [[*range(size * (len(rings) - 1), size * len(rings))], *tube(0, len(rings), size)]
    faces += [[*range(size)][::-1]] * (len(rings) > 1)
    paint, heights = [0] * len(faces), [height for _, height in levels]
    for decal in _decals(tile, rings[-1], look):
        first = sum(map(len, rings))
        faces.append([*range(first, first + len(decal))])
        # Each at its own height, since arcs may overlap.
        heights.append(look.thickness + 0.002 + 0.0005 * (len(rings) - len(levels)))
        rings.append(decal)
        paint.append(1)
    points = np.column_stack([np.concatenate(rings), np.repeat(heights, [*map(len, rings)])])
    vertices, numbers = np.unique(points, axis=0, return_inverse=True)
    faces = [list(dict.fromkeys(numbers.ravel()[face].tolist())) for face in faces]
    kept = [index for index, face in enumerate(faces) if len(face) > 2]
    return Surface.of(vertices, [faces[k] for k in kept], [paint[k] for k in kept])


@lru_cache(maxsize=8)
def templates(family: Family, look: Look) -> list[Surface]:
    """One tile of each kind. Its paint is 0 for the body and 1 for the marks."""
    check_marks(family, look.marks, look.notched)
    widest = min(widest_gap(family), WIDEST_NOTCHED) if look.notched else widest_gap(family)
    if look.gap + 2 * min(look.bevel, 0.9 * look.thickness) > widest:
        raise QuasitileError(
            f"The gap plus twice the bevel can be at most {int(100 * widest)}% of the edge for "
            "these tiles; lower them, or raise the edge."
        )
    return [_template(tile, look) for tile in family.prototiles]


def tile_limit(family: Family, look: Look) -> int:
    return min(MAX_CORNERS // max(len(t.corners) for t in templates(family, look)), MAX_TILES)


def tile_colours(tiling: Tiling, look: Look) -> Colouring:
    if look.colour == "none":
        return Colouring(0 * tiling.kinds, ("tiles",), kind_colours(1))
    if look.colour == "supertile" and tiling.parents is None:
        tiling = replace(tiling, parents=np.arange(len(tiling)))
    return colouring(tiling, look.colour, look.palette)


def tiling_surface(tiling: Tiling, look: Look, flagged: Bools | None = None) -> Surface:
    """Colours are the groups', then the marks' and the flagged tiles' where there are such."""
    painted = tile_colours(tiling, look)
    groups, colours = painted.groups.astype(np.int32), painted.colours
    colours += (MARK,) * (look.marks != "none")
    parents = np.full(len(tiling), -1) if tiling.parents is None else tiling.parents
    facts: dict[str, Ints] = {
        "kind": tiling.kinds,
        "orientation": tiling.orientations,
        "parent": parents,
        "tile": np.arange(len(tiling)),
    }
    if flagged is not None:
        groups[flagged], colours = len(colours), (*colours, ACCENT)
        facts["flipped"] = flagged.astype(np.int32)
    facts = {name: values.astype(np.int32) for name, values in facts.items()}
    if look.is_flat:
        vertices = np.zeros((len(tiling.vertices), 3), dtype=np.float32)
        vertices[:, :2] = tiling.vertices
        sizes = np.full(len(tiling), tiling.tiles.shape[1], np.int32)
        return Surface(vertices, tiling.tiles.ravel(), sizes, groups, colours, facts)
    angles, parts = tiling.angles, []
    for kind, template in enumerate(templates(tiling.family, look)):
        chosen, faces = np.flatnonzero(tiling.kinds == kind), len(template.sizes)
        part = copies(template, turns(angles[chosen], tiling.vertices[tiling.tiles[chosen, 0]]))
        paint = np.where(
            part.paint, np.int32(len(painted.colours)), np.repeat(groups[chosen], faces)
        )
        attributes = {name: np.repeat(values[chosen], faces) for name, values in facts.items()}
        parts.append(replace(part, paint=paint, colours=colours, attributes=attributes))
    return joined(parts)
