"""The booklet's first pages: the cover, and the rules in pictures."""

import textwrap
from dataclasses import replace

import numpy as np

from .....core.basics.errors import counted
from .....core.families.dissections import MIRRORED
from .....core.model.tiling import Tiling
from ....appearance.palette import CONFLICT, FAINT, INK
from ....appearance.papers import PAPERS
from ....drawings.drawing import Drawing, Label, Paths, bounds_of
from ....drawings.labels import text_width
from ....drawings.pages import MARGIN, Page
from ....geometry.polygons import ring_of
from ....geometry.sides.checking import is_free_form
from ..cautions import MAGNET_DANGER
from ..colours import PieceColours
from ..options import PuzzleOptions
from ..solution import assembled_items
from .figures import PiecePainter, show_row
from .laying import Corner, Laid, tiles_of

_TITLE_SIZE = 12.0  # mm
_GOOD = "#2e8b57"
_TICK = np.array([[(-1, 0), (-0.3, -0.8), (1, 0.9)]])
_CROSS = np.array([[(-0.8, -0.8), (0.8, 0.8)], [(-0.8, 0.8), (0.8, -0.8)]])
_MOST_NAMED = 8  # The names of more kinds would run into each other.
_APART = 0.22  # in widths of a piece: the gap at a wrong join


def cover(title: str, picture: Drawing, patch: Tiling, options: PuzzleOptions) -> Page:
    page = Page(PAPERS[options.paper], "")
    page.heading = title
    width = page.size[0] - 2 * MARGIN
    lines = textwrap.wrap(title, 30)
    size = min(_TITLE_SIZE, *(width / text_width(line, 1) for line in lines))
    for line in lines:
        page.items.append(Label(line, (page.size[0] / 2, page.y), size, "middle"))
        page.y -= 1.25 * size
    show_row(page, [picture], height=0.55 * page.size[1])
    counts = [f"{kind}: {count:,}" for kind, count in patch.counts.items() if count]
    mix = f" ({', '.join(counts)})" if len(counts) > 1 else ""
    page.text(
        f"This set has {counted(len(patch), 'piece')}{mix}. The picture shows one way to use them "
        "all. It is much harder than it looks, so start with the rules and the small challenges "
        "in this booklet. The answers are at the end.",
        size=4,
    )
    if options.magnet:
        page.text(f"Warning: this set has magnets. {MAGNET_DANGER}", size=4)
    return page


def finished_puzzle(patch: Tiling, painter: PiecePainter, colours: PieceColours | None) -> Drawing:
    bounds = bounds_of(patch.vertices * painter.edge, 0.25 * painter.edge)
    detail = (bounds[2] - bounds[0]) / 3000
    return Drawing(
        assembled_items(patch, list(painter.pieces), colours, painter.edge, detail), bounds
    )


def _judged(drawing: Drawing, is_right: bool, size: float) -> Drawing:
    """Return the drawing with a tick or a cross to the right of it."""
    left, bottom, right, top = drawing.bounds
    middle = np.array([right + 0.3 * size, (bottom + top) / 2])
    lines = (_TICK if is_right else _CROSS) * 0.17 * size + middle
    sign = Paths(lines, stroke=_GOOD if is_right else CONFLICT, width=0.06 * size, closed=False)
    return replace(
        drawing, items=[*drawing.items, sign], bounds=(left, bottom, right + 0.6 * size, top)
    )


def _neighbour(tile: Laid, is_right: bool) -> Laid:
    """Return a tile against this one's first side, which obeys the rule there or breaks it."""
    family = tile.family
    start, end = tile.corners[:2]
    rule = tile.rules[0]
    corners = [
        Corner(kind, number)
        for kind, prototile in enumerate(family.prototiles)
        for number, side in enumerate(prototile.sides)
        if side.arrow == rule.arrow and side.matches(rule) == is_right
    ]
    return corners[-1].laid(family, end, start - end)


def _pairs(patch: Tiling, options: PuzzleOptions) -> tuple[list[Laid], list[Laid]]:
    """Return two pieces that fit, and two that do not."""
    family = patch.family
    if family.has_arrows or not len(patch.neighbours):
        first = Laid(family, 0, turn=1, move=0)
        if not family.has_arrows:
            return [first], []
        right, wrong = (_neighbour(first, is_right) for is_right in (True, False))
        if not options.notched and options.top_marks != "none":
            return [first, right], [first, wrong]  # Only their marks show that this join is wrong.
        outward = -1j * (first.corners[1] - first.corners[0])
    else:
        first, right = tiles_of(patch.select(patch.neighbours[0]))
        wrong = right
        outward = complex(np.mean(right.corners) - np.mean(first.corners))
    move = outward / abs(outward) * _APART * max(family.mean_area**0.5, 1)
    return [first, right], [first, Laid(family, wrong.kind, wrong.turn, wrong.move + move)]


def _face_down(painter: PiecePainter) -> Drawing:
    ring = ring_of(painter.pieces[0].outline) * (1, -1)
    line = 0.012 * painter.size
    return Drawing([Paths([ring], FAINT, INK, line)], bounds_of(ring, 0.05 * painter.size))


def _joining_rule(options: PuzzleOptions) -> str:
    if is_free_form(options.sides) or (options.notched and not options.family.has_arrows):
        return "1. Join pieces side to side, so that their curves match all along the join."
    if options.notched:
        return "1. Join pieces side to side, so that each tab sits in a socket. Never force a join."
    if options.family.has_arrows and options.top_marks == "arcs":
        return "1. Join pieces side to side, so that thick arcs meet thick ones and thin meet thin."
    if options.family.has_arrows and options.top_marks == "arrows":
        return "1. Join pieces side to side, so that the two arrows there are alike and agree."
    return "1. Join pieces side to side, with no gap and no overlap."


def _face_rule(options: PuzzleOptions) -> str:
    rule = "2. Keep every piece face up. You may turn a piece round, but never over."
    if options.top_marks != "none":
        rule += " The face is the side with the marks."
    elif options.machine == "paper":
        rule += " The face is the coloured side."
    elif options.machine == "printer" and options.chamfer:
        rule += " The face has sharp edges, and the back has a small bevel."
    else:
        rule += " If both sides look alike, put a dot on the face of each piece as it is made."
    if any(kind == "reflected" or kind.endswith(MIRRORED) for kind in options.family.kinds):
        rule += " Some pieces are made as mirror images of the others, so none has to be flipped."
    return rule


def rules_page(patch: Tiling, painter: PiecePainter, options: PuzzleOptions) -> Page:
    page = Page(PAPERS[options.paper], "The rules")
    height = page.size[1] / 6
    right, wrong = _pairs(patch, options)
    page.text(_joining_rule(options), size=4)
    drawings = [_judged(painter.drawing(right), True, painter.size)]
    if wrong:
        drawings.append(_judged(painter.drawing(wrong), False, painter.size))
    show_row(page, drawings, height)
    page.text(_face_rule(options), size=4)
    face_up = painter.drawing([Laid(patch.family, 0, turn=1, move=0)])
    drawings = [
        _judged(face_up, True, painter.size),
        _judged(_face_down(painter), False, painter.size),
    ]
    show_row(page, drawings, 0.7 * height)
    page.text(
        "3. Leave no holes. Pieces can fit each other and still lead to a gap that nothing fills. "
        "If that happens, take some back and try another way.",
        size=4,
    )
    page.text("These are the kinds of piece in this set.", size=4)
    kinds = [kind for kind, count in enumerate(patch.counts.values()) if count]
    singles = [painter.drawing([Laid(patch.family, kind, turn=1, move=0)]) for kind in kinds]
    names = [patch.family.kinds[kind] for kind in kinds]
    show_row(page, singles, 0.7 * height, captions=names if len(names) <= _MOST_NAMED else ())
    return page
