"""A chain's facts, and its files."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from ...core.basics.checks import check_count
from ...core.basics.errors import Mention, Phrase, QuasitileError
from ...core.basics.options import (
    Choice,
    Count,
    Exact,
    Number,
    Options,
    Repeated,
    Role,
    Text,
    with_roles,
)
from ...core.basics.version import VERSION
from ...core.chains import projection
from ...core.chains.words import (
    MAX_LETTERS,
    NAMED,
    Rule,
    chosen_lengths,
    count_subword,
    drawn_lengths,
    fibonacci_word,
    interval_ends,
    subword_counts,
)
from ...core.generating.shifts import ExactNumber
from ..appearance.style import LineColour, LineWidth, Paints, Pixels, Style
from ..drawings import chains as figures
from ..drawings.drawing import Drawing
from ..formats.output.signature import SIGNATURE
from ..formats.output.staging import single_file
from ..formats.writers import PICTURES, extension, write_picture

METHODS = ("substitution", "recursion", *projection.METHODS)
STEPS = 7
MAX_JSON = 1_000_000


@dataclass(frozen=True, kw_only=True)
class ChainOptions(Options):
    rule: Annotated[
        str,
        Text(
            "The substitution rule. Give fibonacci, thue-morse, or what each letter becomes, as "
            "in S=L,L=LS.",
            role=Role.FAMILY,
        ),
    ] = "fibonacci"
    method: Annotated[
        str | None,
        Choice(
            "How the chain is constructed. Recursion joins the two previous Fibonacci words. "
            "Strip, atomic and klotz are three ways to project it from the square lattice.",
            METHODS,
            unset="the one that the other options suggest",
            role=Role.METHOD,
            is_common=True,
        ),
    ] = None
    start: Annotated[
        str | None,
        Text(
            "The word to which the rule is first applied.",
            unset="the first letter",
            form="WORD",
            role=Role.METHOD,
        ),
    ] = None
    steps: Annotated[
        int | None,
        Count(
            "How many times the rule is applied.",
            unset=str(STEPS),
            role=Role.EXTENT,
            is_common=True,
        ),
    ] = None
    letters: Annotated[
        int | None,
        Count(
            "How many letters a projected chain has.",
            1,
            projection.MAX_LETTERS,
            unset=str(projection.LETTERS),
            role=Role.CUT_LINE,
        ),
    ] = None
    slope: Annotated[
        ExactNumber | None,
        Exact(
            "The slope of the line onto which the lattice is projected, such as 0.4, 2/3 or "
            "1/tau^2. A fraction gives a periodic chain.",
            unset="1/tau",
            role=Role.CUT_LINE,
        ),
    ] = None
    offset: Annotated[
        ExactNumber | None,
        Exact("The height at which the line crosses the y axis.", unset="0", role=Role.CUT_LINE),
    ] = None
    phason: Annotated[
        float | None,
        Number(
            "Bend the line into a wave of this height, which makes some vertices jump.",
            -projection.MAX_PHASON,
            projection.MAX_PHASON,
            role=Role.CUT_LINE,
        ),
    ] = None
    wavelength: Annotated[
        float | None,
        Number(
            "The length of the phason wave, in letters.",
            *projection.WAVELENGTHS,
            "letters",
            unset=f"{projection.WAVELENGTH:g}",
            role=Role.CUT_LINE,
        ),
    ] = None
    count: Annotated[
        Sequence[str],
        Repeated("Count how often this word occurs in the chain.", form="WORD", role=Role.COUNTING),
    ] = ()
    subwords: Annotated[
        int | None,
        Count("Count every word of this length in the chain.", 1, 100, role=Role.COUNTING),
    ] = None
    pixels: Pixels = Style.pixels
    lengths: Annotated[
        str | None,
        Text(
            "How long each letter's interval is drawn, such as L=1.618,S=1.",
            form="A=N,...",
            unset="the rule's own lengths",
            role=Role.PICTURE,
        ),
    ] = None
    palette: Paints = None
    line_colour: LineColour = None
    line_width: LineWidth = None

    def _settle(self) -> None:
        method = self.chosen_method
        _ = self.style  # Making the style checks the rule and the options of the picture.
        if method != "substitution" and Rule.parse(self.rule) != Rule.parse(NAMED["fibonacci"]):
            raise QuasitileError(
                Phrase("Only the Fibonacci rule can be made with {method}", method=method),
                Phrase("use {method}", method="substitution"),
            )
        for name in _unused_by(method):
            if getattr(self, name) is not None:
                raise QuasitileError(
                    Phrase("{} does not apply to {method}", Mention(name), method=method),
                    "leave it out",
                )
        if self.phason and method != "atomic":
            raise QuasitileError(
                Phrase("{phason} works only when the line cuts through atomic surfaces"),
                Phrase("use {method}", method="atomic"),
            )

    @property
    def style(self) -> figures.ChainStyle:
        lengths = chosen_lengths(Rule.parse(self.rule), self.lengths)
        return figures.ChainStyle(lengths, self.palette, self.line_colour, self.line_width)

    @property
    def cut(self) -> dict[str, Any]:
        """The values that were given for the options about the line through the lattice."""
        values = {name: getattr(self, name) for name in with_roles(ChainOptions, Role.CUT_LINE)}
        return {name: value for name, value in values.items() if value is not None}

    @property
    def chosen_method(self) -> str:
        """The method asked for, or else the one that the other options point to."""
        if self.method:
            return self.method
        if self.phason:
            return "atomic"
        return "strip" if self.cut else "substitution"


def _unused_by(method: str) -> list[str]:
    """Return the names of the options that mean nothing to this method."""
    if method in projection.METHODS:
        return ["start", "steps"]
    unused = list(with_roles(ChainOptions, Role.CUT_LINE))
    if method == "recursion":
        unused.append("start")
    return unused


def _most_letters(suffix: str | None) -> int:
    """Return the longest word that a file of this format may show."""
    if suffix in PICTURES:
        return figures.MAX_WORD
    return MAX_JSON if suffix == ".json" else MAX_LETTERS


def _if_any(figure: Callable[[str], dict[str, float]], start: str) -> dict[str, float] | None:
    """Return a figure for each letter, or None if the rule has no such figures."""
    try:
        return figure(start)
    except QuasitileError:
        return None


def _substituted(
    options: ChainOptions, suffix: str | None
) -> tuple[dict[str, Any], Drawing | None]:
    """Return the facts of a chain made by a rule, and a drawing if the file is a picture."""
    rule = Rule.parse(options.rule)
    steps = STEPS if options.steps is None else options.steps
    words = list(rule.words(steps, options.start, _most_letters(suffix)))
    word = fibonacci_word(steps) if options.chosen_method == "recursion" else words[-1]
    facts = {
        "rule": str(rule),
        "start": words[0],
        "steps": steps,
        "word": word,
        "counts": {letter: word.count(letter) for letter in rule.letters},
        "matrix": rule.matrix.tolist(),
        "eigenvalue": rule.eigenvalue(options.start),
        "frequencies": _if_any(rule.frequencies, words[0]),
        "lengths": _if_any(rule.lengths, words[0]),
    }
    if suffix == ".json":
        lengths = drawn_lengths(rule, words[0]) | options.style.lengths
        facts["positions"] = interval_ends(word, lengths).round(9).tolist()
    if suffix in PICTURES:
        return facts, figures.words_figure(rule, words, options.style)
    return facts, None


def _projected(options: ChainOptions, suffix: str | None) -> tuple[dict[str, Any], Drawing | None]:
    """Return the facts of a projected chain, and a drawing if the file is a picture."""
    if suffix in PICTURES and options.letters is not None:
        check_count(
            "In a picture, the number of letters", options.letters, 1, figures.MAX_PROJECTED
        )
    chain = projection.project_chain(**options.cut)
    word = chain.word
    facts = {
        "slope": chain.slope,
        "offset": chain.offset,
        "word": word,
        "counts": {letter: word.count(letter) for letter in "SL"},
        "jumps": np.flatnonzero(chain.jumps).tolist(),
    }
    if suffix == ".json":
        facts |= {"points": chain.points.tolist(), "positions": chain.positions.round(9).tolist()}
    if suffix in PICTURES:
        return facts, figures.projection_figure(chain, options.chosen_method, options.style)
    return facts, None


def run_chain(
    options: ChainOptions, path: Path | None = None, force: bool = False
) -> dict[str, Any]:
    """Return the chain's facts, with None for any that does not exist.

    With a path, also write them as JSON or draw the chain.
    """
    suffix = None if path is None else extension(path, (".json", *PICTURES))
    make = _projected if options.chosen_method in projection.METHODS else _substituted
    facts, drawing = make(options, suffix)
    facts = {"format": "quasitile-chain", "version": 1, "method": options.chosen_method, **facts}
    facts["quasitile"] = VERSION
    found = {} if options.subwords is None else subword_counts(facts["word"], options.subwords)
    facts["subwords"] = found | {part: count_subword(facts["word"], part) for part in options.count}
    if path is not None:
        with single_file(path, force) as stage:
            if drawing:
                write_picture(stage, path.name, drawing, options.pixels)
            else:
                with stage.open(path.name) as stream:
                    stream.write(json.dumps(facts | {"signature": SIGNATURE}).encode() + b"\n")
    return facts
