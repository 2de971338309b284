"""How the commands show a job's notes: the facts first, and the rest last, where it is seen."""

from collections.abc import Sequence

from ..core.basics.errors import Wording
from ..core.basics.notes import Note


def facts(notes: Sequence[Note], wording: Wording) -> list[str]:
    return [note.line(wording) for note in notes if not note.is_caution]


def cautions(notes: Sequence[Note], wording: Wording) -> list[str]:
    """Return the warnings, and then the doubts."""
    warnings = [note for note in notes if note.level == "warning"]
    doubts = [note for note in notes if note.level == "doubt"]
    return [note.line(wording) for note in warnings + doubts]
