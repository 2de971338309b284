"""Substitution rules on letters, and the words that they make."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from ..basics.arrays import Floats, Ints
from ..basics.checks import (
    UNLIMITED,
    check_choice,
    check_count,
    check_items,
    check_range,
    check_type,
    must_be,
)
from ..basics.errors import Mention, Phrase, QuasitileError, listed
from ..model.family import GOLDEN_RATIO
from . import limits

NAMED = {"fibonacci": "S=L,L=LS", "thue-morse": "a=ab,b=ba"}
MAX_LETTERS = 20_000_000
MAX_ALPHABET = 64
MAX_STEPS = 1000
MAX_FIBONACCI = 20_000  # Python declines to print much longer integers


Word = str | Sequence[str]
"""A word is given as text, or as a list of letters."""


def as_word(word: object) -> str:
    """Return a word as text.

    It may be a list that is written out, such as ``["L", "S"]`` or the paper's ``{"L","S"}``.
    """
    if isinstance(word, str):
        if not re.fullmatch(r"\s*[\[{].*[\]}]\s*", word, re.S):
            return word
        word = re.findall(r"[^\[\]{}\"',\s]+", word)
    letters = check_items("A word", word, "text, or a list of letters")
    for letter in letters:
        if not isinstance(letter, str) or len(letter) != 1:
            raise must_be("Each letter of a word", "one character", letter)
    return "".join(letters)


@dataclass(frozen=True)
class Rule:
    """What each letter turns into. Letters are single characters, in the order given."""

    images: Mapping[str, str]

    def __post_init__(self) -> None:
        given: Any = self.images
        try:
            images = dict(Rule.parse(given).images if isinstance(given, str) else given)
        except QuasitileError:
            raise
        except (TypeError, ValueError):
            raise must_be("A rule", "text such as 'S=L,L=LS', or a dict", given) from None
        images = {
            check_type("Each letter of a rule", letter, str, "text"): as_word(image)
            for letter, image in images.items()
        }
        object.__setattr__(self, "images", MappingProxyType(images))
        check_count("The number of letters in a rule", len(self.images), 1, MAX_ALPHABET)
        for letter, image in self.images.items():
            if len(letter) != 1 or not letter.isalnum():
                raise QuasitileError(f"{letter[:20]!r} is not one letter or digit; write S=L,L=LS.")
            self._check_letters(image)

    @classmethod
    def parse(cls, text: str) -> Rule:
        """Read text like ``S=L,L=LS``, ``{S->{L},L->{L,S}}``, ``fibonacci`` or ``thue-morse``."""
        text = NAMED.get(check_type("A rule", text, str, "text").strip().lower(), text)
        plain = "".join(text.split()).replace("->", "=").replace("→", "=").replace(";", ",")
        if re.fullmatch(r"{.*}", plain):
            plain = plain[1:-1].replace(":", "=")
        plain = re.sub(r"[\[{][^\[\]{}]*[\]}]", lambda found: as_word(found[0]), plain)
        plain = re.sub("[\"']", "", plain)
        images = {}
        for clause in filter(None, plain.split(",")):
            letter, equals, image = clause.partition("=")
            if not equals:
                raise QuasitileError(
                    f"{clause[:20]!r} is not a rule; write one like S=L,L=LS, or {listed(NAMED)}."
                )
            if letter in images:
                raise QuasitileError(f"The letter {letter[:20]!r} has two rules; keep one.")
            images[letter] = image
        return cls(images)

    def __hash__(self) -> int:
        return hash(frozenset(self.images.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule, (dict(self.images),)

    def __str__(self) -> str:
        return ",".join(f"{letter}={image}" for letter, image in self.images.items())

    @property
    def letters(self) -> str:
        return "".join(self.images)

    def _check_letters(self, word: str) -> None:
        if unknown := sorted(set(word) - set(self.images)):
            letter = unknown[0]
            mend = f"add one, such as {letter}={letter}" if letter.isalnum() else "leave it out"
            raise QuasitileError(f"The letter {letter!r} has no rule; {mend}.")

    def _start(self, start: Word | None) -> str:
        start = self.letters[0] if start is None else as_word(start)
        if not start:
            raise QuasitileError("The start word is empty; give at least one letter.")
        self._check_letters(start)
        return start

    @property
    def matrix(self) -> Ints:
        """Entry (i, j) counts letter i in the image of letter j."""
        return np.array([[image.count(i) for image in self.images.values()] for i in self.letters])

    def words(
        self, steps: int, start: Word | None = None, limit: int = MAX_LETTERS
    ) -> Iterator[str]:
        """Yield the start word, by default the first letter, and its images up to so many steps."""
        steps = check_count(Mention("steps"), steps, 0, UNLIMITED)
        limit = check_count(Mention("limit"), limit, 0, UNLIMITED)
        word = self._start(start)
        counts = np.array([word.count(letter) for letter in self.letters], dtype=object)
        matrix = self.matrix.astype(object)
        total = 0
        for step in range(min(steps, MAX_STEPS + 1)):
            counts = matrix @ counts
            # A slowly growing word is rewritten at every step, so its steps add up.
            total += counts.sum()
            if counts.sum() > limit or total > 10 * limit or step == MAX_STEPS:
                raise QuasitileError(
                    f"{steps:,} steps pass the limit of {limit:,} letters or {MAX_STEPS:,} steps",
                    Phrase("the largest that works is {steps}", steps=step),
                )
        yield word
        table = str.maketrans(dict(self.images))
        for _ in range(steps):
            word = word.translate(table)
            yield word

    def word(self, steps: int, start: Word | None = None) -> str:
        """Return the start word after so many steps."""
        last = ""
        for word in self.words(steps, start):
            last = word
        return last

    def sequence(self, steps: int, start: Word | None = None) -> list[str]:
        """Return the ``word``, as a list of letters."""
        return list(self.word(steps, start))

    def _from(self, start: Word | None) -> tuple[list[str], Ints, Ints]:
        """Return the letters that a start word leads to, the matrix on those, and its count of
        each.
        """
        start = self._start(start)
        counts = np.array([start.count(letter) for letter in self.letters])
        used = np.flatnonzero(limits.reached(self.matrix, counts))
        return [self.letters[k] for k in used], self.matrix[used][:, used], counts[used]

    def frequencies(self, start: Word | None = None) -> dict[str, float]:
        """Return each letter's share of the word in the limit, or raise if there is no limit."""
        letters, matrix, counts = self._from(start)
        shares = limits.frequencies(matrix, counts)
        if shares is None:
            survives = self.eigenvalue(start) > limits.DYING_RATE
            fate = "keep cycling" if survives else "vanish with the word"
            raise QuasitileError(f"The frequencies have no limit: the letters' shares {fate}.")
        found = dict(zip(letters, shares.round(13).tolist(), strict=True))
        return dict.fromkeys(self.letters, 0.0) | found

    def eigenvalue(self, start: Word | None = None) -> float:
        """Return the matrix's leading eigenvalue, on the letters that the start word leads to."""
        _, matrix, _ = self._from(start)
        return limits.eigenvalue(matrix)

    def lengths(self, start: Word | None = None) -> dict[str, float]:
        """Return the lengths, the shortest 1, at which a step enlarges the chain.

        It raises if there are none.

        Where no lengths suit all the letters, only those that the start word leads to get one.
        """
        for letters, matrix, _ in map(self._from, (self.letters, start)):
            found = limits.lengths(matrix)
            if found is not None:
                return dict(zip(letters, found.tolist(), strict=True))
        raise QuasitileError("No interval lengths make a step enlarge all letters by one factor.")

    def chain(self, word: Word, lengths: Mapping[str, float] | None = None) -> Floats:
        """Return the geometric chain: where each of the word's intervals starts, and the last one
        ends.

        A letter without a length here has the rule's own; or if it has none, is 1 long.
        """
        word = as_word(word)
        self._check_letters(word)
        return interval_ends(
            word, drawn_lengths(self, word or None) | chosen_lengths(self, lengths)
        )


def chosen_lengths(rule: Rule, lengths: object) -> dict[str, float]:
    """Return the lengths that the user gave, as a dict or as text such as ``L=1.618,S=1``."""
    what = Mention("lengths")
    if isinstance(lengths, str):
        text = re.sub(r"(?<=[=:])\s*(tau|τ)(?![\d.])", str(GOLDEN_RATIO), lengths)
        pairs = [re.fullmatch(r"\s*(\w)\s*[=:]\s*(\d+\.?\d*|\.\d+)\s*", p) for p in text.split(",")]
        found = {pair[1]: float(pair[2]) for pair in pairs if pair}
        if len(found) < len(pairs):
            raise must_be(what, "one length for each letter, such as L=1.618,S=1", lengths)
        lengths = found
    lengths = {} if lengths is None else lengths
    given: Mapping[str, float] = check_type(what, lengths, dict, "a length for each letter")
    return {
        check_choice("letter", letter, [*rule.letters]): check_range(what, length, 1e-6, 1e6)
        for letter, length in given.items()
    }


def drawn_lengths(rule: Rule, start: Word | None) -> dict[str, float]:
    """Return the rule's ``lengths``, with 1 for each letter that has none."""
    lengths = dict.fromkeys(rule.letters, 1.0)
    with suppress(QuasitileError):
        lengths |= rule.lengths(start)
    return lengths


def interval_ends(word: str, lengths: Mapping[str, float]) -> Floats:
    """Return (letters + 1,): where each interval starts, and the last one ends."""
    codes = np.frombuffer(word.encode("utf-32-le"), dtype="<u4")
    ends = np.zeros(len(word) + 1)
    # Count each letter exactly and scale once, so that rounding does not add up.
    for letter, length in lengths.items():
        ends[1:] += np.cumsum(codes == ord(letter)) * length
    return ends


def fibonacci_number(n: int) -> int:
    """Return f(n), where f(0) = 0, f(1) = 1 and f(n + 1) = f(n) + f(n - 1), for negative n too."""
    n = check_count("The index of a Fibonacci number", n, -MAX_FIBONACCI, MAX_FIBONACCI)
    current, following = 0, 1
    for _ in range(abs(n)):
        current, following = following, current + following
    return -current if n < 0 and n % 2 == 0 else current


def fibonacci_word(n: int) -> str:
    """Return w(n), where w(0) = S, w(1) = L, and w(n + 1) is w(n) followed by w(n - 1)."""
    most = next(k for k in range(100) if fibonacci_number(k + 2) > MAX_LETTERS)
    n = check_count(f"For at most {MAX_LETTERS:,} letters, the number of steps", n, 0, most)
    before, word = "S", "L"
    for _ in range(n - 1):
        before, word = word, word + before
    return word if n else before


def count_subword(word: Word, subword: Word) -> int:
    """Return how often the subword occurs in the word. Occurrences may overlap."""
    word, subword = as_word(word), as_word(subword)
    if not subword:
        raise QuasitileError("The subword to count is empty; give at least one letter.")
    count = 0
    at = word.find(subword)
    while at >= 0:
        count += 1
        at = word.find(subword, at + 1)
    return count


def subword_counts(word: Word, length: int) -> dict[str, int]:
    """Return every subword of this length, in alphabetical order, with its count."""
    word = as_word(word)
    length = check_count("The length of the subwords", length, 1, 100)
    counts = Counter(word[at : at + length] for at in range(len(word) - length + 1))
    return dict(sorted(counts.items()))
