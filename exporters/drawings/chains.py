"""Chains as pictures: the words of a substitution, and the three projection methods."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Floats, Ints
from ...core.chains.projection import ChainProjection
from ...core.chains.words import Rule, drawn_lengths, interval_ends
from ..appearance.palette import (
    ACCENT,
    FAINT,
    INK,
    MARK,
    Palette,
    blend,
    kind_colours,
    parse_palette,
    rgb,
)
from ..appearance.style import Line
from .drawing import Dots, Drawing, DrawingItem, Label, Panel, Paths, bounds_of, panel_grid

MAX_WORD = 20_000
MAX_PROJECTED = 200

_WIDTH = 200.0
_CELL = "#aab7c2"
_MOST_ROWS = 12
_LIGHT = 500  # A colour whose red, green and blue sum to more than this needs dark letters.
_TITLES = {"strip": "Strip projection", "atomic": "Atomic surfaces", "klotz": "Klotz construction"}


class ChainStyle(NamedTuple):
    """How the row of intervals is drawn. The fields are as the options of the same names."""

    lengths: dict[str, float]
    palette: Palette | None = None
    line_colour: str | None = None
    line_width: float | None = None

    def colours(self, letters: Sequence[str]) -> dict[str, str]:
        own = kind_colours(len(letters)) if self.palette is None else parse_palette(self.palette)
        own = own if len(own) >= len(letters) else blend(own, len(letters))
        return dict(zip(letters, own, strict=False))


_USUAL = ChainStyle({})


def _boxes(starts: Floats, ends: Floats, low: float, high: float) -> Floats:
    """Return rectangles (boxes, 4, 2) from each start to its end in x, and low to high in y."""
    xs = np.column_stack([starts, ends, ends, starts])
    return np.stack([xs, np.broadcast_to([low, low, high, high], xs.shape)], axis=-1)


def _bar(
    word: str, ends: Floats, y: float, height: float, colours: dict[str, str], style: ChainStyle
) -> list[DrawingItem]:
    """Draw a word as a row of boxes standing on ``y``, with their letters if all of those fit.

    ``ends`` (letters + 1,) are the x of the boxes' borders, and ``colours`` are by letter.
    """
    letters = np.array(list(word))
    widths = np.diff(ends)
    boxes = _boxes(ends[:-1], ends[1:], y, y + height)
    line = Line(MARK, min(height, float(widths.min(initial=height))) / 14)
    line = line.unless(style.line_colour, style.line_width)
    items: list[DrawingItem] = [
        Paths(boxes[letters == letter], colour, *line, layer=f"letter-{number}")
        for number, (letter, colour) in enumerate(colours.items())
        if letter in word
    ]
    if not word:
        return items
    size = min(0.6 * height, float(widths.min()))
    if size > height / 4:
        middles = (ends[:-1] + widths / 2).tolist()
        baseline = y + height / 2 - 0.36 * size
        for letter, x in zip(word, middles, strict=True):
            ink = INK if sum(rgb(colours[letter])) > _LIGHT else MARK
            items.append(Label(letter, (x, baseline), size=size, align="middle", colour=ink))
    return items


def words_figure(rule: Rule, words: Sequence[str], style: ChainStyle = _USUAL) -> Drawing:
    """Draw the last twelve words at most as chains of intervals, all to one scale."""
    lengths = drawn_lengths(rule, words[0])
    order = sorted(rule.letters, key=lambda letter: -round(lengths[letter], 9))
    colours = style.colours(order)
    lengths = lengths | style.lengths
    shown = range(len(words))[-_MOST_ROWS:]
    chains = {step: interval_ends(words[step], lengths) for step in shown}
    scale = _WIDTH / max(max(float(ends[-1]) for ends in chains.values()), 1)
    items: list[DrawingItem] = []
    for row, (step, ends) in enumerate(chains.items()):
        items.append(Label(f"w{step}", (-3, 2.1 - 10 * row), size=4, align="end"))
        items += _bar(words[step], ends * scale, -10 * row, 7, colours, style)
    return Drawing(items, (-17, 6 - 10 * len(chains), _WIDTH + 4, 11), str(rule))


def _lines(points: Floats | Ints, colour: str, width: float, layer: str) -> Paths:
    return Paths(points.astype(float), stroke=colour, width=width, closed=False, layer=layer)


def _method_shapes(
    chain: ChainProjection, method: str, lattice: Ints, colours: tuple[str, ...]
) -> list[DrawingItem]:
    """Draw what is special to a method: the strip, the atomic surfaces or the Klotz cells.

    ``lattice`` (points, 2) holds the lattice points that are shown.
    """
    points = chain.points
    if method == "strip":
        stairs = np.stack([points[:-1], points[1:]], axis=1)
        cell = chain.unit_cell()
        strip = chain.to_cut(chain.strip())
        # The strip reaches back to take in the cell, and the window lies across it there.
        strip[[0, 3], 0] = chain.to_cut(cell)[:, 0].min()
        strip = chain.from_cut(strip)
        return [
            Paths(strip[None], "#e4ecf1", layer="strip"),
            Paths(cell[None], _CELL, layer="unit-cell"),
            _lines(strip[None, [0, 3]], INK, 0.06, "window"),
            _lines(stairs, INK, 0.025, "stairs"),
        ]
    if method == "atomic":
        return [_lines(chain.atomic_surfaces(lattice), FAINT, 0.02, "surfaces")]
    right = np.diff(points[:, 0]) == 1
    if chain.slope > 1:  # The long intervals are then the steps up.
        colours = colours[::-1]
    items: list[DrawingItem] = []
    for every, cut, crossed, colour in zip(
        chain.blocks(lattice), chain.blocks(points[:-1]), (right, ~right), colours, strict=True
    ):
        pale, _, half = blend(("#ffffff", colour), 7)[1:4]
        items.insert(0, Paths(every, fill=pale, stroke="#ffffff", width=0.02, layer="cells"))
        items.append(
            Paths(cut[crossed], fill=half, stroke="#ffffff", width=0.02, layer="cut-cells")
        )
    return items


def _lattice_lines(lattice: Ints) -> Paths:
    """Draw the rows and the columns through a box of lattice points (points, 2)."""
    left, bottom = lattice.min(axis=0)
    right, top = lattice.max(axis=0)
    lines = [[(x, bottom), (x, top)] for x in range(left, right + 1)]
    lines += [[(left, y), (right, y)] for y in range(bottom, top + 1)]
    return _lines(np.array(lines), FAINT, 0.01, "lattice")


def _projections(chain: ChainProjection, method: str) -> Paths:
    """Draw the line that leads from each accepted point to the cut."""
    if method == "atomic":
        return _lines(chain.atomic_surfaces(chain.points), INK, 0.035, "projections")
    return _lines(np.stack([chain.points, chain.cut()], axis=1), INK, 0.015, "projections")


def _intervals(chain: ChainProjection, colours: dict[str, str]) -> list[DrawingItem]:
    """Draw the cut, with each interval in the colour of its letter."""
    line = chain.cut_line()
    pieces = np.stack([line[:-1], line[1:]], axis=1)
    within = np.searchsorted(chain.positions[1:-1], chain.to_cut(pieces.mean(axis=1))[:, 0])
    letters = np.array(list(chain.word))[within]
    return [
        _lines(pieces[letters == "L"], colours["L"], 0.1, "long"),
        _lines(pieces[letters == "S"], colours["S"], 0.1, "short"),
    ]


def _lattice_points(chain: ChainProjection, lattice: Ints) -> list[DrawingItem]:
    """Draw the rejected and the accepted points, and the jumps that a phason wave causes."""
    points = chain.points
    accepted = {tuple(point) for point in points.tolist()}
    rejected = lattice[[tuple(point) not in accepted for point in lattice.tolist()]]
    items: list[DrawingItem] = [
        Dots(rejected.astype(float), radius=0.05, colour=FAINT, layer="rejected"),
        Dots(points.astype(float), radius=0.08, colour=INK, layer="accepted"),
    ]
    if chain.jumps.any():
        moves = np.stack([chain.unmoved, points], axis=1)[chain.jumps]
        items.append(_lines(moves, ACCENT, 0.03, "jumps"))
        items.append(
            Dots(points[chain.jumps].astype(float), radius=0.12, colour=ACCENT, layer="jumped")
        )
    return items


def projection_panel(chain: ChainProjection, method: str, style: ChainStyle = _USUAL) -> Drawing:
    """Draw the lattice, the method's shapes and the chain on the cut, in lattice spacings."""
    lattice = chain.lattice()
    colours = style.colours("LS")
    shapes = _method_shapes(chain, method, lattice, tuple(colours.values()))
    # Filled shapes lie under the lattice, and lines lie over it.
    fills = [item for item in shapes if isinstance(item, Paths) and item.fill]
    items: list[DrawingItem] = [*fills, _lattice_lines(lattice)]
    items += [item for item in shapes if item not in fills]
    items.append(_projections(chain, method))
    items += _intervals(chain, colours)
    items += _lattice_points(chain, lattice)
    if method == "strip":
        reach = np.concatenate([lattice, *(item.points[0] for item in fills)])
    elif method == "klotz":
        reach = chain.blocks(lattice)
    else:
        reach = chain.atomic_surfaces(lattice)
    return Drawing(items, bounds_of(reach, 0.3))


def _klotz_construction(chain: ChainProjection) -> Drawing:
    """Draw the unit square cut along and across the cut, and its pieces as the two squares."""
    import shapely

    square = shapely.box(0, 0, 1, 1)
    moves = np.argwhere(np.ones((4, 4), int)) - 1
    blocks = shapely.polygons(chain.blocks(moves))
    cut = np.asarray(shapely.intersection(blocks, square))
    found = np.argwhere(shapely.area(cut) > 1e-9)
    before: list[DrawingItem] = []
    after: list[DrawingItem] = []
    for (block, move), colour in zip(found, kind_colours(len(found)), strict=True):
        ring = shapely.get_coordinates(cut[block, move])[None, :-1]
        before.append(Paths(ring, fill=colour, stroke=MARK, width=0.01, layer="construction"))
        after.append(
            Paths(ring - moves[move], fill=colour, stroke=MARK, width=0.01, layer="construction")
        )
    cell = chain.blocks(np.zeros((1, 2), int))[:, 0]
    unit = shapely.get_coordinates(square)[None, :-1]
    before.append(Paths(unit, stroke=INK, width=0.02, layer="construction"))
    after.append(Paths(cell, stroke=INK, width=0.02, layer="construction"))
    panels = [
        Panel(Drawing(items, bounds_of(points.mean(axis=(0, 1))[None], 1.0)), caption)
        for items, points, caption in (
            (before, unit, "The unit cell, cut along and across the line"),
            (after, cell, "Its pieces, moved by steps of the lattice"),
        )
    ]
    return panel_grid(panels, columns=2, size=0.4 * _WIDTH, title="")


def projection_figure(chain: ChainProjection, method: str, style: ChainStyle = _USUAL) -> Drawing:
    """Draw the ``projection_panel`` at the size of a page, with the chain laid flat below it."""
    panel = projection_panel(chain, method, style)
    scale = _WIDTH / max(panel.width, panel.height)
    corner = np.array([(_WIDTH - scale * panel.width) / 2, 0]) - scale * np.array(panel.bounds[:2])
    items = list(panel.placed(scale, corner).items)
    ends = (chain.positions - chain.positions[0]) / np.ptp(chain.positions) * _WIDTH
    if style.lengths:
        own = dict(zip(chain.word, np.diff(chain.positions).tolist(), strict=True))
        ends = interval_ends(chain.word, own | style.lengths)
        ends *= _WIDTH / ends[-1]
    items += _bar(chain.word, ends, -14, 8, style.colours("LS"), style)
    top = scale * panel.height + 3
    if method == "klotz":
        built = _klotz_construction(chain)
        place = ((_WIDTH - built.width) / 2, top) - np.array(built.bounds[:2])
        items += built.placed(1, place).items
        top += built.height
    caption = f"{_TITLES[method]}: slope {chain.slope:.6g}, offset {chain.offset:.6g}"
    if chain.phason.any():
        marks = np.column_stack([ends, np.full(len(ends), -4)])[chain.jumps]
        items.append(Dots(marks, radius=1.2, colour=ACCENT, layer="jumped"))
        caption += f"; phason jumps: {chain.jumps.sum()}"
    items.append(Label(caption, (0, -21), 4.5))
    return Drawing(items, (-4, -25, _WIDTH + 4, top), _TITLES[method])
