"""Lists of names, as a floor's notes write them."""

from collections.abc import Sequence

_MOST_LISTED = 12


def listed(names: Sequence[str]) -> str:
    """Return the names with commas between them. A long list ends with how many more there are."""
    shown = ", ".join(names[:_MOST_LISTED])
    if len(names) > _MOST_LISTED:
        return f"{shown} and {len(names) - _MOST_LISTED} more"
    return shown
