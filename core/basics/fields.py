"""Checks on the JSON files that users write themselves."""

from collections.abc import Collection, Mapping
from typing import Any

from .checks import must_be, shown
from .errors import QuasitileError, listed


def check_format(what: str, fields: object, name: str, version: int) -> None:
    """Raise unless the fields say that they are this version of the named format."""
    if not isinstance(fields, Mapping) or fields.get("format") != name:
        raise QuasitileError(f'This is not {what}: its "format" must be "{name}".')
    stated = fields.get("version")
    if stated != version or isinstance(stated, bool):
        raise QuasitileError(
            f'Its "version" is {shown(stated)}, not {version}', "mend it", "upgrade Quasitile"
        )


def checked_fields(
    what: str, value: object, needed: Collection[str], others: Collection[str]
) -> Any:
    """Return a JSON object that has all the ``needed`` fields, and at most the ``others`` too."""
    if not isinstance(value, Mapping):
        raise must_be(what, "an object in braces", value)
    allowed = [*needed, *others]
    # A misspelt "mirror" would otherwise be passed over.
    for key in value:
        if key not in allowed:
            raise QuasitileError(
                f"{what} has a field {key!r:.40}, which is not known", f"use {listed(allowed)}"
            )
    for key in needed:
        if key not in value:
            raise QuasitileError(f'{what} has no "{key}"', "add it")
    return value
