"""The page on why the pattern never repeats. It claims only what holds for the set's own family."""

from fractions import Fraction

import numpy as np

from .....core.families import is_built_in
from .....core.generating.generation import generate
from .....core.model.family import Clusters, Family, Substitution
from ....appearance.papers import PAPERS
from ....appearance.style import Style
from ....drawings.cells import cells_figure
from ....drawings.drawing import Drawing
from ....drawings.pages import Page
from ....drawings.rules import rule_figure
from ....drawings.tilings import tiling_figure
from ..options import PuzzleOptions
from .figures import show_row

_SIZE = 4.0  # mm, of the text
_STEPS_COUNTED = 8


def _unlike_kind(family: Family) -> int | None:
    """Return a kind whose frequency is no fraction of the first kind's, if there is one."""
    first = family.prototiles[0].frequency
    for kind, tile in enumerate(family.prototiles):
        ratio = first / tile.frequency
        if abs(ratio - Fraction(ratio).limit_denominator(1000)) > 1e-9:
            return kind
    return None


def _picture(family: Family) -> Drawing:
    if family.substitution:
        return rule_figure(family, Style())
    patch = generate(family, radius=0.6 * family.measures.usual_radius)
    return cells_figure(patch, Style()) if family.space else tiling_figure(patch, Style())


def _count_table(page: Page, family: Family, rule: Substitution) -> None:
    """Add the numbers of a family's two kinds after each step, starting from one of the first."""
    kinds = family.kinds
    children = np.array(
        [[sum(c == kind for c, _ in rule.rule[p]) for kind in kinds] for p in kinds]
    )
    stops = (0, 60, 90, 110)
    page.row(["Step", *kinds, f"{kinds[0]} for each {kinds[1]}"], stops, rule=True)
    counts = np.array([1, 0])
    for step in range(1, _STEPS_COUNTED + 1):
        counts = counts @ children
        page.row(
            [str(step), f"{counts[0]:,}", f"{counts[1]:,}", f"{counts[0] / counts[1]:.5f}"], stops
        )
    page.y -= 3


def _by_counting(page: Page, family: Family, other: int) -> None:
    first, second = family.prototiles[0], family.prototiles[other]
    page.text(
        f"You can tell by counting. In the endless pattern there are "
        f"{first.frequency / second.frequency:.5f}... {first.name} pieces for each {second.name} "
        "piece. That number is irrational, which means that no fraction is equal to it. But a "
        "pattern that repeats is made of copies of one block, which has a whole number of each "
        "kind. So its ratio is always a fraction, and this pattern cannot be one of those.",
        _SIZE,
    )
    rule = family.substitution
    # Penrose's rules halve both kinds, so their counts are those of whole pieces too.
    if isinstance(rule, Substitution) and len(family.kinds) == 2 and family.has_arcs:
        page.text("Here are the counts as the rule above is used again and again.", _SIZE)
        _count_table(page, family, rule)


def why_page(options: PuzzleOptions) -> Page:
    family = options.family
    other = _unlike_kind(family) if is_built_in(family) else None
    has_levels = bool(family.substitution) and is_built_in(family)
    is_proved = has_levels or other is not None
    heading = "Why the pattern never repeats" if is_proved else "How the pattern is made"
    page = Page(PAPERS[options.paper], heading)
    opening = (
        "Wallpaper repeats: you can slide a copy of it along until it fits exactly on itself again."
    )
    if is_proved:
        opening += " The pattern of this puzzle can go on for ever, but no slide ever makes it fit."
    else:
        opening += " Whether an endless pattern of these pieces does so depends on its rule."
    page.text(opening, _SIZE)
    show_row(page, [_picture(family)], height=0.28 * page.size[1])
    if family.substitution:
        page.text(
            "The picture shows the rule that makes the pattern. Each shape on the left of an arrow "
            "grows into the group on its right. Do that to every piece, again and again, and the "
            "pattern covers as much as you like.",
            _SIZE,
        )
    if isinstance(family.substitution, Substitution) and any(
        len(family.parts[tile.name]) < len(tile.corners) for tile in family.prototiles
    ):
        page.text("A half piece at a group's border joins a half from the group beside it.", _SIZE)
    if isinstance(family.substitution, Clusters):
        page.text(
            "The rule starts from a single piece, which is called plain, or from a pair, which is "
            "called compound. In this picture the second piece of each pair is dark.",
            _SIZE,
        )
    if has_levels:
        page.text(
            "The rule also works backward. The pieces fall into such groups in only one way, the "
            "groups fall into larger groups, and so on without end. A slide that made the pattern "
            "fit would have to make the groups of every size fit too. But however long the slide "
            "is, some groups are far larger than that, and it moves them only part of the way.",
            _SIZE,
        )
    if other is not None:
        _by_counting(page, family, other)
    if options.caveat:
        page.text(f"Your pieces can be laid in other ways too. {options.caveat}", _SIZE)
    elif is_proved:
        page.text("Every endless pattern that you can lay by the rules is of this kind.", _SIZE)
    return page
