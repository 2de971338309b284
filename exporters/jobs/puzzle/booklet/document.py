"""The challenges and their answers as pages, and the whole booklet as a file."""

import cmath
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import shapely

from .....core.basics.arrays import Floats
from .....core.model.tiling import Tiling
from ....appearance.palette import CONFLICT, INK
from ....appearance.papers import PAPERS
from ....appearance.style import Style
from ....drawings.cells import cells_figure
from ....drawings.drawing import Dots, Drawing, DrawingItem, Label, Paths, bounds_of
from ....drawings.pages import MARGIN, Page
from ....formats.output.staging import Stage
from ....formats.pictures import pdf
from ....geometry.polygons import merged, ring_of
from ....geometry.sides.checking import ideal_outline
from ....geometry.sides.notches import notched_side
from ..colours import PieceColours
from ..options import PuzzleOptions
from ..pieces import PuzzlePiece
from .challenges import Challenge, challenges_of
from .figures import PiecePainter, show_row
from .laying import Laid, as_pairs
from .local_patches import Doomed
from .outline_pages import best_turn, full_size_pages
from .rules_pages import cover, finished_puzzle, rules_page
from .why_page import why_page

FILE = "booklet.pdf"

_GROUND = "#f3f0e8"
_NEUTRAL = "#7d8a94"
# These are in millimetres.
_LINE = 0.4
_DOT = 1.0
_LARGE = 62.0  # the height of an answer's only picture
_ALONE = 90.0  # the same, for an answer that has to be studied
_SMALL = 34.0  # the height of one of several
_LARGE_IN_A_ROW = 3
_SMALL_IN_A_ROW = 5


def _turned(tiles: Sequence[Laid], angle: float) -> list[Laid]:
    turn = cmath.rect(1, angle)
    return [Laid(tile.family, tile.kind, tile.turn * turn, tile.move * turn) for tile in tiles]


def _corners(tiles: Sequence[Laid], edge: float) -> Floats:
    return as_pairs(np.concatenate([tile.corners for tile in tiles])) * edge


def _outline_items(
    challenge: Challenge, tiles: Sequence[Laid], options: PuzzleOptions
) -> tuple[list[DrawingItem], Floats]:
    """Draw the outline round these tiles. Also return its points (points, 2)."""
    sides = options.sides if challenge.kind == "outline" else None
    rings = [ideal_outline(tile, sides, options.edge) for tile in options.family.prototiles]
    whole = merged(tile.placement(options.edge).apply(rings[tile.kind]) for tile in tiles)
    ring = ring_of(whole.simplify(0.01))
    items: list[DrawingItem] = [Paths([ring], _GROUND, INK, _LINE)]
    if challenge.kind == "corners":
        corners = _corners(tiles, options.edge)
        is_on_it = shapely.dwithin(shapely.LinearRing(ring), shapely.points(corners), 0.05)
        items.append(Dots(corners[is_on_it], _DOT))
    return items, ring


class _FlatBooklet:
    def __init__(self, pieces: list[PuzzlePiece], options: PuzzleOptions) -> None:
        self.options = options
        self.paper = PAPERS[options.paper]
        self.painter = PiecePainter(pieces, options)

    def _upright(self, challenge: Challenge, tiles: Sequence[Laid]) -> list[Laid]:
        """Return the tiles turned as the challenge is on its page."""
        if challenge.kind == "vertex figures":
            return list(tiles)
        shown = challenge.doomed.patch if challenge.doomed else challenge.answers[0]
        return _turned(tiles, best_turn(self.painter.points(shown), self.paper)[0])

    def pages_of(self, heading: str, challenge: Challenge) -> list[Page]:
        items: list[DrawingItem]
        if challenge.doomed:
            tiles = self._upright(challenge, challenge.doomed.patch)
            items = self.painter.items(tiles, is_pale=True)
            points = self.painter.points(tiles)
        elif challenge.kind == "vertex figures":
            points = np.zeros((1, 2))
            items = [Dots(points, 2 * _DOT)]
        else:
            tiles = self._upright(challenge, challenge.answers[0])
            items, points = _outline_items(challenge, tiles, self.options)
        return full_size_pages(heading, challenge.task, items, points, self.paper)

    def _dead_end(self, challenge: Challenge, doomed: Doomed) -> Drawing:
        painter = self.painter
        patch, forced = (self._upright(challenge, tiles) for tiles in (doomed.patch, doomed.forced))
        items = [*painter.items(patch, is_pale=True), *painter.items(forced)]
        size = 0.17 * painter.size
        for number, tile in enumerate(forced, 1):
            x, y = tile.placement(painter.edge).apply(
                tile.family.prototiles[tile.kind].centre * painter.edge
            )
            items.append(Dots(np.array([[x, y]]), 0.6 * size, INK))
            items.append(Label(str(number), (x, y - 0.35 * size), size, "middle", "#ffffff"))
        index, side = doomed.dead_end
        blocked = patch[index]
        prototile = self.options.family.prototiles[blocked.kind]
        line = np.array(prototile.arrow_ends(side))
        if self.options.sides:
            line = notched_side(prototile, side, self.options.sides, tolerance=1e-3)
        line = blocked.placement(painter.edge).apply(line * painter.edge)
        items.append(Paths([line], stroke=CONFLICT, width=0.05 * painter.size, closed=False))
        return Drawing(items, bounds_of(painter.points([*patch, *forced]), 0.05 * painter.size))

    def answer_of(self, challenge: Challenge) -> tuple[str, list[Drawing]]:
        if challenge.doomed:
            words = (
                "Each numbered piece, in turn, is the only one that fits in its place. Then no "
                "piece fits against the red side."
            )
            return words, [self._dead_end(challenge, challenge.doomed)]
        # On pale pieces, the lines between them stand out more than their marks do.
        upright = [self._upright(challenge, answer) for answer in challenge.answers]
        drawings = [self.painter.drawing(answer, is_pale=True) for answer in upright]
        if challenge.kind == "vertex figures":
            dot = Dots(np.zeros((1, 2)), 0.07 * self.painter.size, CONFLICT)
            drawings = [replace(each, items=[*each.items, dot]) for each in drawings]
        if challenge.correct is not None and challenge.correct < len(drawings):
            return (
                f"The first {challenge.correct} are the vertex figures, and the rest are doomed.",
                drawings,
            )
        if len(drawings) == challenge.solutions:
            return ("" if len(drawings) == 1 else "These are all the ways."), drawings
        return f"These are {len(drawings)} of the {challenge.solutions:,} ways.", drawings


class _Answer(NamedTuple):
    heading: str
    words: str
    drawings: list[Drawing]


def _answer_pages(answers: Sequence[_Answer], paper: tuple[float, float]) -> list[Page]:
    """Set the answers out. Those that are one picture with few words stand side by side."""
    pages = [Page(paper, "Answers")]

    def page_with_room(height: float) -> Page:
        if pages[-1].y - height < MARGIN:
            pages.append(Page(paper, "Answers"))
        return pages[-1]

    for is_brief, run in groupby(answers, lambda answer: not answer.words):
        alike = list(run)
        if is_brief:
            for start in range(0, len(alike), _LARGE_IN_A_ROW):
                row = alike[start : start + _LARGE_IN_A_ROW]
                page = page_with_room(_LARGE + 5)
                headings = [answer.heading for answer in row]
                pictures = [answer.drawings[0] for answer in row]
                show_row(page, pictures, _LARGE, headings, _LARGE_IN_A_ROW)
            continue
        for heading, words, drawings in alike:
            columns, height = (_SMALL_IN_A_ROW, _SMALL) if len(drawings) > 1 else (1, _ALONE)
            starts = range(0, len(drawings), columns)
            page = page_with_room(len(starts) * (height + 9) + 5)
            page.text(f"{heading}. {words}")
            for start in starts:
                show_row(page, drawings[start : start + columns], height, columns=columns)
    return pages if answers else []


def _headings(challenges: Sequence[Challenge]) -> list[str]:
    return [f"Challenge {number}: {each.title}" for number, each in enumerate(challenges, 1)]


def _flat_pages(
    title: str,
    patch: Tiling,
    pieces: list[PuzzlePiece],
    colours: PieceColours | None,
    challenges: Sequence[Challenge],
    options: PuzzleOptions,
) -> list[Page]:
    if colours:  # The kinds then have no colour of their own.
        pieces = [replace(piece, colour=_NEUTRAL) for piece in pieces]
    booklet = _FlatBooklet(pieces, options)
    pages = [
        cover(title, finished_puzzle(patch, booklet.painter, colours), patch, options),
        rules_page(patch, booklet.painter, options),
        why_page(options),
    ]
    answers = []
    for heading, challenge in zip(_headings(challenges), challenges, strict=True):
        pages += booklet.pages_of(heading, challenge)
        answers.append(_Answer(heading, *booklet.answer_of(challenge)))
    return pages + _answer_pages(answers, booklet.paper)


def _block_pages(
    title: str, patch: Tiling, challenges: Sequence[Challenge], options: PuzzleOptions
) -> list[Page]:
    paper = PAPERS[options.paper]
    rules = Page(paper, "The rule")
    rules.text("Join blocks with one whole face against another, and leave no hollow inside.", 4)
    if len(patch.neighbours):
        show_row(rules, [cells_figure(patch.select(patch.neighbours[0]), Style())], paper[1] / 4)
    pages = [cover(title, cells_figure(patch, Style()), patch, options), rules, why_page(options)]
    answers: list[_Answer] = []
    for heading, challenge in zip(_headings(challenges), challenges, strict=True):
        assert challenge.patch is not None
        pages.append(Page(paper, heading))
        pages[-1].text(challenge.task)
        # In one colour, the picture does not give away which block is which.
        show_row(pages[-1], [cells_figure(challenge.patch, Style(palette="cfc8ba"))], paper[1] / 2)
        mix = " and ".join(f"{count} {kind}" for kind, count in challenge.patch.counts.items())
        answers.append(
            _Answer(
                f"Challenge {len(answers) + 1}: {mix}", "", [cells_figure(challenge.patch, Style())]
            )
        )
    return pages + _answer_pages(answers, paper)


def write_booklet(
    stage: Stage,
    patch: Tiling,
    pieces: list[PuzzlePiece],
    colours: PieceColours | None,
    options: PuzzleOptions,
) -> dict[str, Any]:
    """Write the booklet, and return the record's field that lists its challenges."""
    challenges = challenges_of(patch, options)
    title = options.title or options.family.title
    if patch.family.space:
        pages = _block_pages(title, patch, challenges, options)
    else:
        pages = _flat_pages(title, patch, pieces, colours, challenges, options)
    with stage.open(FILE) as stream:
        pdf.write(stream, [page.drawing(number) for number, page in enumerate(pages, 1)])
    return {"challenges": [challenge.as_data(options.edge) for challenge in challenges]}
