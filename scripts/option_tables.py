"""Rewrite the tables of options in the docs from their declarations.

The tables stand between ``<!-- options: CLASS ... -->`` and ``<!-- end -->``. They are grouped as
in a command's help: the common options come first, and then there is one table for each role.
"""

import re
from pathlib import Path

from quasitile.cli.app import COMMANDS
from quasitile.cli.help import COMMON
from quasitile.core.basics.options import (
    Choice,
    Count,
    Number,
    Option,
    Options,
    Role,
    Switch,
    declared,
)
from quasitile.exporters.inputs.flags import as_text, flag, off_flag

DOCS = Path(__file__).resolve().parent.parent / "docs"
_TABLES = re.compile(r"(<!-- options: ([\w ]+) -->\n).*?(<!-- end -->)", re.DOTALL)
_HEAD = "| option | default | values | meaning |\n| --- | --- | --- | --- |\n"
_NO_REAL_LIMIT = 10**12  # A limit this large only prevents overflow, so the docs leave it out.


def _bounds(option: Count | Number) -> str:
    if option.most is None:
        return "above 0"
    if option.most < _NO_REAL_LIMIT:
        return f"{option.least:,.10g} to {option.most:,.10g}"
    return f"from {option.least}" if option.least >= 0 else ""


def _values(option: Option) -> str:
    if isinstance(option, Choice):
        return ", ".join(f"`{choice}`" for choice in option.choices)
    if isinstance(option, Number):
        return f"{_bounds(option)} {option.unit}".strip()
    if isinstance(option, Count):
        return _bounds(option)
    return ""


def _flags(option: Option) -> str:
    typed = f"{flag(option.name)} {option.form}".strip()
    if isinstance(option, Switch) and off_flag(option):
        return f"`{typed}`, `{off_flag(option)}`"
    return f"`{typed}`"


def _default(option: Option) -> str:
    if isinstance(option, Switch):
        return "on" if option.default else "off"
    if option.default is None:
        return option.unset
    return as_text(option, option.default)


def _row(option: Option) -> str:
    return f"| {_flags(option)} | {_default(option)} | {_values(option)} | {option.help} |\n"


def _with_flags(kinds: list[type[Options]]) -> list[Option]:
    """Return the options of these classes for which some command has a flag.

    The declarations themselves are compared, because two classes may use one name: a room's
    ``name`` is a flag, but a tiling's ``name`` is the argument of ``quasitile tiling``.
    """
    flagged = {
        option
        for command in COMMANDS.values()
        for option in getattr(command, "options", {}).values()
    }
    return [option for option in declared(*kinds).values() if option in flagged]


def _tables(options: list[Option]) -> str:
    rows = dict.fromkeys([COMMON, *(role.value for role in Role)], "")
    for option in options:
        heading = COMMON if option.is_common else option.role.value
        rows[heading] += _row(option)
    return "".join(f"\n**{heading}**\n\n{_HEAD}{text}" for heading, text in rows.items() if text)


def with_tables(page: str) -> str:
    """Return the page with all its tables of options written anew."""
    kinds = {kind.__name__: kind for kind in Options.__subclasses__()}

    def rewritten(found: re.Match[str]) -> str:
        opening, names, closing = found.groups()
        options = _with_flags([kinds[name] for name in names.split()])
        return f"{opening}{_tables(options)}\n{closing}"

    return _TABLES.sub(rewritten, page)


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        path.write_text(with_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
