"""What a job tells the user besides an error, held as data.

A note has a level, a topic and a ``Phrase``. So each front can choose which notes to show and
where, and can name the options in them in its own words.
"""

from typing import Literal, NamedTuple

from .errors import Phrase, Wording

Level = Literal["info", "warning", "doubt"]
_HEADINGS = {"info": "", "warning": "Warning: ", "doubt": "Check it: "}


class Note(NamedTuple):
    level: Level
    """``info`` reports a fact, ``warning`` names something that may spoil the result, and
    ``doubt`` says that we had to guess what an input means."""
    topic: str
    """One word for what the note is about, such as ``room``, ``fit`` or ``stock``."""
    phrase: Phrase
    """One or more whole sentences."""

    @property
    def is_caution(self) -> bool:
        """Whether it is a warning or a doubt, which every front must show."""
        return self.level != "info"

    def line(self, wording: Wording) -> str:
        """Return the note as plain text, which starts with its level unless it is only a fact."""
        return _HEADINGS[self.level] + wording.phrase(self.phrase)

    def as_data(self, wording: Wording) -> dict[str, str]:
        """Return the note as a job's JSON holds it."""
        return {"level": self.level, "topic": self.topic, "text": wording.phrase(self.phrase)}


def info(topic: str, text: str | Phrase) -> Note:
    return Note("info", topic, Phrase("{}", text))


def warning(topic: str, text: str | Phrase) -> Note:
    return Note("warning", topic, Phrase("{}", text))


def doubt(topic: str, text: str | Phrase) -> Note:
    return Note("doubt", topic, Phrase("{}", text))
