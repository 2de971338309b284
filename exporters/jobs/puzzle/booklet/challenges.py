"""Choosing a set's challenges, from easy to hard. Each uses only pieces that the set has."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .....core.analysis.compact import compact_patch
from .....core.basics.errors import QuasitileError
from .....core.game.patch import FAMILIES as JUDGED
from .....core.model.tiling import Tiling
from ..options import PuzzleOptions
from .fillings import Rules, fillings
from .laying import Laid, as_pairs, tiles_of
from .local_patches import Doomed, doomed_patch, vertex_stars
from .outline_pages import fits_one_page

LEAST_CHALLENGES = 6
MOST_ANSWERS = 8
"""So many solutions of one challenge are shown."""

_FEWEST_PIECES = 3  # in the easiest outline
_MOST_PIECES = 24  # in the hardest
_ENOUGH_PIECES = 7  # Outlines grow to this many even if they then need several pages.
_NEAR_THE_MIDDLE = 80  # Outlines are taken from so many tiles of the set's patch.
_STEP_BACK = 0.8
_TRIES = 4  # places that are tried for an outline of each size


@dataclass(frozen=True, eq=False)
class Challenge:
    kind: str
    """``outline``, ``corners``, ``vertex figures``, ``doomed`` or ``stack``."""
    title: str
    task: str
    solutions: int | None
    """The number of solutions, if a search has counted them."""
    answers: Sequence[Sequence[Laid]] = ()
    patch: Tiling | None = None
    """The tiles whose outline is to be filled, or the blocks to stack."""
    doomed: Doomed | None = None
    correct: int | None = None
    """So many of the first answers occur in a perfect tiling, if that was asked."""

    def as_data(self, edge: float) -> dict[str, Any]:
        """Return the challenge as ``puzzle.json`` holds it, with its corners in millimetres."""

        def listed(tiles: Sequence[Laid]) -> list[dict[str, Any]]:
            return [
                {
                    "kind": tile.family.kinds[tile.kind],
                    "corners": ((as_pairs(np.array(tile.corners)) * edge).round(4) + 0.0).tolist(),
                }
                for tile in tiles
            ]

        data: dict[str, Any] = {
            "kind": self.kind,
            "title": self.title,
            "task": self.task,
            "solutions": self.solutions,
            "answers": [listed(answer) for answer in self.answers],
        }
        if self.patch is not None:
            data["pieces"] = self.patch.counts
        if self.correct is not None:
            data["correct"] = self.correct
        if self.doomed is not None:
            data |= {"patch": listed(self.doomed.patch), "forced": listed(self.doomed.forced)}
        return data


def _ways(count: int) -> str:
    if count == 1:
        return "There is exactly one way."
    return (
        f"There are exactly {count:,} ways. A turned or mirrored one counts if it looks different."
    )


def _rules_of(options: PuzzleOptions) -> Rules:
    """Return where the rules hold when pieces fill an outline that has their own sides."""
    if not options.family.has_arrows:
        return Rules.NOWHERE
    if options.notched:
        return Rules.AT_THE_OUTLINE_TOO
    return Rules.NOWHERE if options.top_marks == "none" else Rules.BETWEEN_PIECES


def _outline(
    part: Tiling, stock: list[int], rules: Rules, options: PuzzleOptions
) -> Challenge | None:
    """Return the challenge to fill this part's outline, if its solutions can be counted."""
    found = fillings(tiles_of(part), stock, rules)
    # The search does not know a spectre's curves, which could rule out all but the part's own way.
    is_curved = options.notched and rules is Rules.NOWHERE
    if not found or (is_curved and len(found) > 1):
        return None
    kind = "outline"
    task = f"Fill the outline with {len(part)} pieces."
    if rules is Rules.BETWEEN_PIECES:
        kind = "corners"
        task += " Each side that touches it must run from one dot to the next."
        if options.notched:
            task += " Tabs and sockets may cross the line."
    title = f"{len(part)} pieces"
    if len(found) > 1:
        title += ", in many ways" if len(found) > MOST_ANSWERS else f", in {len(found)} ways"
    return Challenge(
        kind, title, f"{task} {_ways(len(found))}", len(found), found[:MOST_ANSWERS], part
    )


class _Parts:
    """Round parts of a set's patch, no two with the same outline."""

    def __init__(self, patch: Tiling) -> None:
        self.near = patch
        middle = patch.vertices.mean(axis=0)
        if len(patch) > _NEAR_THE_MIDDLE:
            distances = np.linalg.norm(patch.centres - middle, axis=1).round(6)
            self.near = patch.select(np.argsort(distances, kind="stable")[:_NEAR_THE_MIDDLE])
        order = np.argsort(
            np.linalg.norm(self.near.vertices - middle, axis=1).round(6), kind="stable"
        )
        self._centres = self.near.vertices[order].tolist()
        self._tried = 0
        self._seen: set[tuple[float, ...]] = set()

    def of_size(self, count: int, tries: int = _TRIES) -> Iterator[Tiling]:
        for _ in range(tries):
            centre = self._centres[self._tried % len(self._centres)]
            self._tried += 1
            try:
                part = compact_patch(self.near, count, centre)
            except QuasitileError:  # The user's own patch may be in several pieces.
                continue
            # Parts of one shape have their corners at the same distances from their middle.
            reach = np.linalg.norm(part.vertices - part.vertices.mean(axis=0), axis=1)
            shape = tuple(np.sort(reach).round(3).tolist())
            if shape not in self._seen:
                self._seen.add(shape)
                yield part


def _largest(parts: _Parts, options: PuzzleOptions) -> int:
    """Return about how many pieces the hardest outline has, so that it still fits on a page."""
    middle = parts.near.vertices.mean(axis=0)
    most = min(len(parts.near), _MOST_PIECES)
    distances = np.linalg.norm(parts.near.centres - middle, axis=1).round(6)
    nearest = np.argsort(distances, kind="stable")
    while most > _ENOUGH_PIECES and not fits_one_page(parts.near.select(nearest[:most]), options):
        most -= 1
    return most


def _sizes(count: int, most: int) -> list[int]:
    """Return so many sizes that grow evenly up to ``most``, followed by some to fall back on."""
    fewest = _FEWEST_PIECES if most >= _FEWEST_PIECES + count - 1 else 2
    if most < fewest:
        return []
    ladder = np.linspace(fewest**0.5, most**0.5, count) ** 2
    return [*ladder.round().astype(int).tolist(), *range(most, 1, -1), *range(most, 1, -1)]


def _outlines(
    parts: _Parts, stock: list[int], count: int, options: PuzzleOptions
) -> list[Challenge]:
    found: list[Challenge] = []
    most = _largest(parts, options)
    for size in _sizes(count, most):
        if len(found) == count or size > most:
            continue
        for part in parts.of_size(size):
            if size > _ENOUGH_PIECES and not fits_one_page(part, options):
                continue
            if challenge := _outline(part, stock, _rules_of(options), options):
                found.append(challenge)
                break
            if size > _ENOUGH_PIECES:
                # It had too many solutions to count, and so would others of nearly this size.
                most = max(int(_STEP_BACK * size), _ENOUGH_PIECES)
                break
    return sorted(found, key=lambda challenge: len(challenge.answers[0]))


def _open_outline(parts: _Parts, stock: list[int], options: PuzzleOptions) -> Challenge | None:
    """Return a straight outline, which has several solutions since it gives no notches away."""
    for size in (7, 6, 5, 4, 3):
        for part in parts.of_size(min(size, len(parts.near))):
            challenge = _outline(part, stock, Rules.BETWEEN_PIECES, options)
            if challenge and 1 < (challenge.solutions or 0) <= MOST_ANSWERS:
                return challenge
    return None


def _is_in_stock(tiles: Sequence[Laid], stock: list[int]) -> bool:
    return all(count <= stock[kind] for kind, count in Counter(tile.kind for tile in tiles).items())


def _vertex_challenge(stock: list[int], options: PuzzleOptions) -> Challenge | None:
    stars = [star for star in vertex_stars(options.family) if _is_in_stock(star.tiles, stock)]
    if len(stars) < 2:
        return None
    correct = sum(star.is_correct for star in stars)
    task = (
        "Lay pieces all the way round the dot, each with one corner on it. Then take them away, "
        f"and find another way. Your pieces can do it in exactly {len(stars)} ways, if those that "
        "differ only by a turn count as one. "
    )
    if correct == len(stars):
        task += "They are called vertex figures."
    else:
        task += f"Only {correct} of them, the vertex figures, can grow into an endless pattern."
    answers = [star.tiles for star in stars]
    return Challenge(
        "vertex figures", "Round one point", task, len(stars), answers, correct=correct
    )


def _doomed_challenge(stock: list[int], options: PuzzleOptions) -> Challenge | None:
    doomed = doomed_patch(options.family)
    if doomed is None or not _is_in_stock([*doomed.patch, *doomed.forced], stock):
        return None
    task = (
        "Lay your pieces on this picture. Every join in it obeys the rules, and yet it is part of "
        "no endless pattern. Try to put a piece against each of its free sides, and find out where "
        "and why you get stuck."
    )
    return Challenge("doomed", "Legal, but doomed", task, solutions=0, doomed=doomed)


def _stacks(patch: Tiling) -> list[Challenge]:
    """Return shapes to build from blocks. Nothing is said of how many ways there are."""
    parts = _Parts(patch)
    found: list[Challenge] = []
    for size in _sizes(LEAST_CHALLENGES, min(len(patch), _MOST_PIECES)):
        for part in parts.of_size(size):
            task = f"Build this shape from {size} blocks, each with a whole face against another."
            found.append(Challenge("stack", f"{size} blocks", task, solutions=None, patch=part))
            break
        if len(found) == LEAST_CHALLENGES:
            break
    return sorted(found, key=lambda challenge: len(challenge.patch or ()))


def challenges_of(patch: Tiling, options: PuzzleOptions) -> list[Challenge]:
    """Return at least six challenges, unless the set is too small to offer so many."""
    if patch.family.space:
        return _stacks(patch)
    stock = list(patch.counts.values())
    parts = _Parts(patch)
    rules = _rules_of(options)
    others = []
    if rules is not Rules.NOWHERE and patch.family in JUDGED.values():
        others.append(_vertex_challenge(stock, options))
        if rules is Rules.AT_THE_OUTLINE_TOO:
            others.append(_open_outline(_Parts(patch), stock, options))
        others.append(_doomed_challenge(stock, options))
    special = [challenge for challenge in others if challenge]
    count = max(LEAST_CHALLENGES - len(special), 5)
    outlines = _outlines(parts, stock, count, options)
    # Two small outlines teach the pieces, and the large ones are the hardest of all.
    return [*outlines[:2], *special, *outlines[2:]]
