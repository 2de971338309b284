"""A chain's facts, and its files."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...core.chains import projection
from ...core.chains.words import (
    MAX_LETTERS,
    NAMED,
    Rule,
    count_subword,
    fibonacci_word,
    subword_counts,
)
from ...core.errors import QuasitileError, check_choice, check_count
from ...core.shifts import Number
from ..appearance.style import Style
from ..drawings import chains as figures
from ..drawings.drawing import Drawing
from ..formats.output.staging import single_file
from ..formats.writers import PICTURES, extension, write_picture

METHODS = ("substitution", "recursion", *projection.SCHEMES)
STEPS = 7
MAX_JSON = 1_000_000

_CUT = ("letters", "slope", "offset", "phason", "wavelength")


@dataclass(frozen=True, kw_only=True)
class ChainOptions:
    rule: str = "fibonacci"
    method: str | None = None
    start: str | None = None
    steps: int | None = None
    letters: int | None = None
    slope: Number | None = None
    offset: Number | None = None
    phason: float | None = None
    wavelength: float | None = None
    count: Sequence[str] = ()
    subwords: int | None = None

    def __post_init__(self) -> None:
        check_choice("method", self.scheme, METHODS)
        projected = self.scheme in projection.SCHEMES
        if self.scheme != "substitution" and Rule.parse(self.rule) != Rule.parse(
            NAMED["fibonacci"]
        ):
            raise QuasitileError(
                f"Only the Fibonacci rule has a {self.scheme} form; use substitution."
            )
        unused = ["start", "steps"] if projected else [*_CUT]
        unused += ["start"] if self.scheme == "recursion" else []
        for name in unused:
            if getattr(self, name) is not None:
                raise QuasitileError(
                    f"--{name} does not apply to --method {self.scheme}; leave it out."
                )
        if self.phason and self.scheme != "atomic":
            raise QuasitileError(
                "--phason bends the cut through atomic surfaces; use --method atomic."
            )

    @property
    def cut(self) -> dict[str, Any]:
        return {name: value for name in _CUT if (value := getattr(self, name)) is not None}

    @property
    def scheme(self) -> str:
        """The method asked for, or else the one that the other options point to."""
        return self.method or ("atomic" if self.phason else "strip" if self.cut else "substitution")


def _substituted(
    options: ChainOptions, suffix: str | None
) -> tuple[dict[str, Any], Drawing | None]:
    rule, steps = Rule.parse(options.rule), STEPS if options.steps is None else options.steps
    limit = (
        figures.MAX_WORD if suffix in PICTURES else MAX_JSON if suffix == ".json" else MAX_LETTERS
    )
    words = list(rule.words(steps, options.start, limit))
    word = fibonacci_word(steps) if options.scheme == "recursion" else words[-1]
    facts = {
        "rule": str(rule),
        "start": words[0],
        "steps": steps,
        "word": word,
        "counts": {letter: word.count(letter) for letter in rule.letters},
        "matrix": rule.matrix.tolist(),
        "eigenvalue": rule.eigenvalue(options.start),
        "frequencies": rule.frequencies(options.start),
        "lengths": rule.lengths(),
    }
    if suffix == ".json":
        facts["positions"] = rule.chain(word).round(9).tolist()
    return facts, figures.words_figure(rule, words) if suffix in PICTURES else None


def _projected(options: ChainOptions, suffix: str | None) -> tuple[dict[str, Any], Drawing | None]:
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
    return facts, figures.projection_figure(chain, options.scheme) if suffix in PICTURES else None


def run_chain(
    options: ChainOptions, path: Path | None = None, pixels: int = 1600, force: bool = False
) -> dict[str, Any]:
    """The chain's facts. With a path, also write them as JSON or draw the chain."""
    suffix = None if path is None else extension(path, (".json", *PICTURES))
    style = replace(Style(), pixels=pixels)
    make = _projected if options.scheme in projection.SCHEMES else _substituted
    facts, drawing = make(options, suffix)
    facts = {"format": "quasitile-chain", "version": 1, "method": options.scheme, **facts}
    found = {} if options.subwords is None else subword_counts(facts["word"], options.subwords)
    facts["subwords"] = found | {part: count_subword(facts["word"], part) for part in options.count}
    if path is not None:
        with single_file(path, force) as stage:
            if drawing:
                write_picture(stage, path.name, drawing, style.pixels)
            else:
                with stage.open(path.name) as stream:
                    stream.write(json.dumps(facts).encode() + b"\n")
    return facts
