"""What a job says when it takes the place of one with other pieces."""

from collections.abc import Sequence
from pathlib import Path

from ...core.basics.errors import Mention, Phrase, joined
from ...core.basics.notes import Note, warning


def as_it_was(name: str, value: object) -> Phrase:
    """Return an option of the earlier job, with the value that it had there."""
    if value is None or value is False or value == ():
        return Phrase("no {}", Mention(name))
    return Phrase("{}", Mention(name, value))


def replaced(what: str, differences: Sequence[Phrase], kept: Path, *more: Mention) -> Note:
    """Return the warning that an earlier floor or set was replaced, and how to match it.

    ``more`` are the options that must be given with ``like`` to get the same pieces.
    """
    advice = Phrase("{like}", like=str(kept))
    for option in more:
        advice = Phrase("{} {}", advice, option)
    return warning(
        "replaced",
        Phrase(
            "This run replaced a {} whose pieces differ from these: it had {}. Its record is kept "
            "as {}. To make pieces that match it, use {}.",
            what,
            joined(differences, "and"),
            kept,
            advice,
        ),
    )


def replaced_unread(what: str, kept: Path) -> Note:
    """Return the warning that a record was replaced which we could not compare with the new one."""
    return warning(
        "replaced",
        f"This run replaced a {what} whose record could not be read, so its pieces may differ from "
        f"these. That record is kept as {kept}.",
    )
