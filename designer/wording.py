"""Errors and notes in the page's words, which name each option by the label of its field."""

import re
from collections.abc import Iterable, Mapping

from ..core.basics.errors import Mention, Phrase, QuasitileError, Wording
from ..core.basics.notes import Note
from ..exporters.appearance.measures import Measures
from .design import Json
from .form import LABELS, OPTIONS, is_length, label_of

# This finds a length or a size in a message, such as "150 mm" or "600 x 400 mm".
_MILLIMETRES = re.compile(r"(?<![\d.,])((?:[\d.]+ x )?[\d.]+) mm\b")


class PageLabels(Wording):
    def __init__(self, in_inches: bool = False, files: Mapping[str, str] | None = None) -> None:
        """``files`` maps each path of ours to the user's name for that file, which may be empty."""
        self._measures = Measures(in_inches)
        self._files = files or {}

    def offers(self, name: str) -> bool:
        if name == "edge_range":  # A button sets it, so the user cannot choose its value.
            return False
        return name in LABELS or name in OPTIONS

    def option(self, mention: Mention) -> str:
        name, value = mention
        label = label_of(name)
        if value is None or isinstance(value, bool):
            return label
        if is_length(OPTIONS.get(name)):
            lengths = value if isinstance(value, tuple) else (value,)
            return f"{label} {self._measures.length(*lengths, decimals=2)}"
        if isinstance(value, float):
            return f"{label} {value:g}"
        return f"{label} {value}"

    def notes(self, notes: Iterable[Note]) -> list[dict[str, str]]:
        """Return the level, the topic and the text of each note."""
        return [note.as_data(self) for note in notes]

    def fault(self, error: QuasitileError) -> Json:
        """Return the error's message, and the fields that it speaks of, those at fault first."""
        message = self.error(QuasitileError(error.cause, *self._mends_on_the_page(error)))
        message = re.sub(r"List them with `.*", "Click in it.", message)
        if self._measures.in_inches:
            message = _MILLIMETRES.sub(self._in_inches, message)
        for path, name in self._files.items():
            heading = f"{name}: " if name else ""
            message = message.replace(f"{path}: ", heading).replace(path, name)
        return {"message": message, "fields": [mention.name for mention in error.mentions]}

    def _mends_on_the_page(self, error: QuasitileError) -> list[str | Phrase]:
        """Leave out advice to run a command, which a message puts between backticks."""
        mends: list[str | Phrase] = []
        for mend in error.mends:
            text = self.phrase(mend)
            if "quasitile design" in text:
                mends.append("click its corners instead")
            elif "`" not in text:
                mends.append(mend)
        return mends

    def _in_inches(self, found: re.Match[str]) -> str:
        try:
            lengths = [float(number) for number in found[1].split(" x ")]
            return self._measures.length(*lengths, decimals=2)
        except ValueError:  # The message is quoting text that the user typed.
            return found[0]
