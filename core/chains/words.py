"""Substitution rules on letters, and the words that they make."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from ..arrays import Floats, Ints
from ..errors import QuasitileError, check_count, listed

NAMED = {"fibonacci": "S=L,L=LS", "thue-morse": "a=ab,b=ba"}
MAX_LETTERS = 20_000_000
MAX_ALPHABET = 64
MAX_STEPS = 1000
MAX_FIBONACCI = 20_000  # Python declines to print much longer integers


@dataclass(frozen=True)
class Rule:
    """What each letter turns into. Letters are single characters, in the order given."""

    images: Mapping[str, str]

    def __post_init__(self) -> None:
        object.__setattr__(self, "images", MappingProxyType(dict(self.images)))
        check_count("The number of letters in a rule", len(self.images), 1, MAX_ALPHABET)
        for letter, image in self.images.items():
            if len(letter) != 1 or not letter.isalnum():
                raise QuasitileError(f"{letter[:20]!r} is not one letter or digit; write S=L,L=LS.")
            self._check_letters(image)

    @classmethod
    def parse(cls, text: str) -> Rule:
        """``S=L,L=LS``, ``fibonacci`` or ``thue-morse``."""
        text = NAMED.get(text.strip().lower(), text)
        plain = "".join(text.split()).replace("->", "=").replace("→", "=").replace(";", ",")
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

    def _start(self, start: str | None) -> str:
        if start == "":
            raise QuasitileError("The start word is empty; give at least one letter.")
        self._check_letters(start := start or self.letters[0])
        return start

    @property
    def matrix(self) -> Ints:
        """Entry (i, j) counts letter i in the image of letter j."""
        return np.array([[image.count(i) for image in self.images.values()] for i in self.letters])

    def words(
        self, steps: int, start: str | None = None, limit: int = MAX_LETTERS
    ) -> Iterator[str]:
        """The start word, by default the first letter, and its images up to so many steps."""
        check_count("The number of steps", steps, 0, 10**18)
        word = self._start(start)
        counts = np.array([word.count(letter) for letter in self.letters], dtype=object)
        matrix, total = self.matrix.astype(object), 0
        for step in range(min(steps, MAX_STEPS + 1)):
            counts = matrix @ counts
            # A slowly growing word is rewritten at every step, so its steps add up.
            total += counts.sum()
            if counts.sum() > limit or total > 10 * limit or step == MAX_STEPS:
                raise QuasitileError(
                    f"{steps:,} steps pass the limit of {limit:,} letters or {MAX_STEPS:,} steps; "
                    f"the largest that works is --steps {step}."
                )
        yield word
        table = str.maketrans(dict(self.images))
        for _ in range(steps):
            yield (word := word.translate(table))

    def word(self, steps: int, start: str | None = None) -> str:
        for word in self.words(steps, start):  # noqa: B007
            pass
        return word

    def _leading_vector(self, matrix: Ints, weights: Floats) -> Floats:
        """The direction of ``matrix^n @ weights`` for large n, on the letters that those reach.

        Adding the identity keeps the eigenvectors and stops letters from merely taking turns.
        """
        power = matrix + np.eye(len(matrix))
        reached = np.linalg.matrix_power(np.minimum(power, 1), len(matrix)) @ weights > 0
        power = power * np.outer(reached, reached)
        for _ in range(48):
            power = power @ power
            power /= power.max()
        vector: Floats = power @ weights
        return vector / float(vector.sum())

    def frequencies(self, start: str | None = None) -> dict[str, float]:
        """Each letter's share of the word in the limit."""
        start = self._start(start)
        counts = np.array([start.count(letter) for letter in self.letters], dtype=float)
        shares = self._leading_vector(self.matrix, counts).round(13)
        return dict(zip(self.letters, shares.tolist(), strict=True))

    def eigenvalue(self, start: str | None = None) -> float:
        """The matrix's leading eigenvalue, on the letters that the start word leads to."""
        return float(self.matrix.sum(axis=0) @ list(self.frequencies(start).values()))

    def lengths(self) -> dict[str, float]:
        """Lengths, the shortest 1, at which a step enlarges the chain; all 1 if there are none."""
        lengths = self._leading_vector(self.matrix.T, np.ones(len(self.images)))
        lengths = lengths / lengths.min() if lengths.min() > 1e-9 else np.ones(len(lengths))
        return dict(zip(self.letters, lengths.tolist(), strict=True))

    def chain(self, word: str) -> Floats:
        """The geometric chain: where each of the word's intervals starts, and the last one ends."""
        self._check_letters(word)
        codes = np.frombuffer(word.encode("utf-32-le"), dtype="<u4")
        ends = np.zeros(len(word) + 1)
        # Count each letter exactly and scale once, so that rounding does not add up.
        for letter, length in self.lengths().items():
            ends[1:] += np.cumsum(codes == ord(letter)) * length
        return ends


def fibonacci_number(n: int) -> int:
    """f(0) = 0, f(1) = 1, and f(n + 1) = f(n) + f(n - 1) in both directions."""
    check_count("The index of a Fibonacci number", n, -MAX_FIBONACCI, MAX_FIBONACCI)
    current, following = 0, 1
    for _ in range(abs(n)):
        current, following = following, current + following
    return -current if n < 0 and n % 2 == 0 else current


def fibonacci_word(n: int) -> str:
    """By recursion: w(0) = S, w(1) = L, and w(n + 1) is w(n) followed by w(n - 1)."""
    most = next(k for k in range(100) if fibonacci_number(k + 2) > MAX_LETTERS)
    check_count(f"For at most {MAX_LETTERS:,} letters, the number of steps", n, 0, most)
    before, word = "S", "L"
    for _ in range(n - 1):
        before, word = word, word + before
    return word if n else before


def count_subword(word: str, subword: str) -> int:
    """Occurrences may overlap."""
    if not subword:
        raise QuasitileError("The subword to count is empty; give at least one letter.")
    count, at = 0, -1
    while (at := word.find(subword, at + 1)) >= 0:
        count += 1
    return count


def subword_counts(word: str, length: int) -> dict[str, int]:
    """Every subword of this length, in alphabetical order, with its count."""
    check_count("The length of the subwords", length, 1, 100)
    counts = Counter(word[at : at + length] for at in range(len(word) - length + 1))
    return dict(sorted(counts.items()))
