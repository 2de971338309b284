"""The one error that a user can cause. It carries the options that it speaks of.

The same option is ``--edge`` on the command line, *Edge* in Blender and ``edge`` in Python, so no
message spells one out. It is a ``Phrase`` with a place for each, and a front's ``Wording`` fills
those in, leaving out any advice that its user could not follow.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from string import Formatter
from typing import NamedTuple


class Mention(NamedTuple):
    """An option, by its name in Python, and perhaps a value to give it."""

    name: str
    value: object = None


class Phrase:
    """Words with options among them.

    In the template, ``{edge}`` mentions that option, with a value if there is a keyword of its
    name. Each ``{}`` takes the next value, which may be a ``Mention`` or a ``Phrase``. Only the
    template is read for braces, so a user's text goes in the values.
    """

    def __init__(self, template: str, /, *values: object, **settings: object) -> None:
        self.parts: list[str | Mention] = []
        waiting = iter(values)
        for literal, name, spec, conversion in Formatter().parse(template):
            self.parts.append(literal)
            if name is None:
                continue
            value = Mention(name, settings.get(name)) if name else next(waiting)
            if isinstance(value, Phrase):
                self.parts += value.parts
            elif isinstance(value, Mention):
                self.parts.append(value)
            else:
                self.parts.append(format(repr(value) if conversion else value, spec or ""))

    @property
    def mentions(self) -> list[Mention]:
        return [part for part in self.parts if isinstance(part, Mention)]


class Wording:
    """How a front speaks of options. This one is Python's, and the other fronts extend it."""

    def offers(self, name: str) -> bool:
        """Return whether the user can set this option, where they are."""
        return True

    def option(self, mention: Mention) -> str:
        name, value = mention
        return f"`{name}`" if value is None else f"`{name}={value!r}`"

    def phrase(self, phrase: Phrase) -> str:
        return "".join(p if isinstance(p, str) else self.option(p) for p in phrase.parts)

    def error(self, error: QuasitileError) -> str:
        """Return one line, with the cause and then the mends that are open to this user."""
        cause = self.phrase(error.cause)
        if not error.mends:
            return cause
        mends = [
            self.phrase(mend)
            for mend in error.mends
            if all(self.offers(mention.name) for mention in mend.mentions)
        ]
        if len(mends) > 1:
            mends[-1] = f"or {mends[-1]}"
        return f"{cause}; {', '.join(mends)}." if mends else f"{cause}."


class QuasitileError(ValueError):
    """Bad input. The message is one line that names the cause and the mend.

    ``cause`` is a whole sentence, or the start of one that the ``mends`` finish. Any one of the
    mends would do.
    """

    def __init__(self, cause: object = "", *mends: str | Phrase) -> None:
        self.cause = Phrase("{}", cause)
        self.mends = [Phrase("{}", mend) for mend in mends]
        super().__init__(Wording().error(self))

    @property
    def mentions(self) -> list[Mention]:
        """Every option that the message speaks of, those at fault first."""
        return [mention for phrase in (self.cause, *self.mends) for mention in phrase.mentions]


def counted(number: int, noun: str) -> str:
    """Return a number with its noun, such as ``1 tile`` or ``2,000 tiles``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Collection[str]) -> str:
    """Return the names as a choice in words, such as ``a, b or c``."""
    *most, last = names
    return f"{', '.join(most)} or {last}" if most else last


def joined(phrases: Sequence[Phrase], conjunction: str) -> Phrase:
    """Return the phrases as a list in words, such as ``a, b and c``."""
    *most, last = phrases
    if not most:
        return last
    start = most[0]
    for phrase in most[1:]:
        start = Phrase("{}, {}", start, phrase)
    return Phrase("{} {} {}", start, conjunction, last)


@contextmanager
def about_file(path: object) -> Iterator[None]:
    """Put the file's name before any error from within."""
    try:
        yield
    except QuasitileError as error:
        raise QuasitileError(Phrase("{}: {}", path, error.cause), *error.mends) from error
