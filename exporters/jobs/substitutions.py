"""Reading a user's substitution file, and drawing what is wrong with it."""

from contextlib import suppress
from os import PathLike
from pathlib import Path

from ...core.basics.errors import Phrase, QuasitileError, about_file
from ...core.families.definitions import family_from
from ...core.families.dissections import BadDissection
from ...core.model.family import Family
from ..disk.json_files import read_fields
from ..disk.paths import path_of
from ..formats.output.staging import single_file
from ..formats.writers import write_picture

MAX_BYTES = 1_000_000


def read_substitution(path: str | PathLike[str]) -> Family:
    """Return the family in a ``quasitile-substitution`` file, if its children fit their parents."""
    path = path_of("path", path)
    fields = read_fields(path, MAX_BYTES)
    with about_file(path):
        return family_from(fields)


def read_drawing_faults(path: Path) -> Family:
    """Read a substitution. If children do not fill their parent, draw them beside its file."""
    try:
        return read_substitution(path)
    except QuasitileError as error:
        fault = error.__cause__
        if isinstance(fault, BadDissection):
            from ..drawings.dissections import fault_figure

            picture = path.with_name(f"{path.stem}-fault.svg")
            # If that cannot be written, the fault itself is still what matters.
            with suppress(QuasitileError):
                with single_file(picture) as stage:
                    write_picture(stage, picture.name, fault_figure(fault))
                error = QuasitileError(
                    Phrase("{}, as {} shows", error.cause, picture), *error.mends
                )
        raise error from None
