"""The user's title for a set."""

import unicodedata

from ....core.basics.checks import What, must_be
from ....core.basics.errors import Phrase, QuasitileError
from ....core.basics.options import Text

_LONGEST = 60  # characters
_ALPHABET = "cp1252"  # Both the booklet's font and the lid's have these letters.


class Title(Text):
    """This option takes one line of text that a booklet and a lid can show."""

    def checked(self, what: What, value: object) -> str:
        text = unicodedata.normalize("NFC", " ".join(str(super().checked(what, value)).split()))
        if not 1 <= len(text) <= _LONGEST:
            raise must_be(what, f"1 to {_LONGEST} characters long", value)
        for letter in text:
            if not (letter.isprintable() and letter.encode(_ALPHABET, "ignore")):
                raise QuasitileError(
                    Phrase("{} has the character {!r}, which our font lacks", what, letter),
                    "use only the letters and signs of Western European languages",
                )
        return text
