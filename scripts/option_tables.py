"""Rewrite the tables of options in the docs from their declarations.

A table stands between ``<!-- options: CLASS ... -->`` and ``<!-- end -->``.
"""

import re
from pathlib import Path

from quasitile.cli.app import COMMANDS
from quasitile.core.basics.options import Choice, Count, Number, Option, Options, Switch, declared
from quasitile.exporters.inputs.flags import as_text, flag, off_flag

DOCS = Path(__file__).resolve().parent.parent / "docs"
_TABLE = re.compile(r"(<!-- options: ([\w ]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _values(option: Option) -> str:
    if isinstance(option, Choice):
        return ", ".join(f"`{choice}`" for choice in option.choices)
    if not isinstance(option, Count | Number):
        return ""
    if option.most is None:
        bounds = "above 0"
    elif option.most >= 10**12:
        bounds = f"from {option.least}" * (option.least >= 0)
    else:
        bounds = f"{option.least:,.10g} to {option.most:,.10g}"
    return f"{bounds} {getattr(option, 'unit', '')}".strip()


def _row(option: Option) -> str:
    flags = [" ".join(filter(None, [flag(option.name), option.form]))]
    default = option.unset if option.default is None else as_text(option, option.default)
    if isinstance(option, Switch):
        flags, default = [*flags, *filter(None, [off_flag(option)])], ("off", "on")[option.default]
    return f"| `{'`, `'.join(flags)}` | {default} | {_values(option)} | {option.help} |\n"


def with_tables(page: str) -> str:
    kinds = {kind.__name__: kind for kind in Options.__subclasses__()}
    flags = {name for command in COMMANDS.values() for name in getattr(command, "options", ())}

    def table(found: re.Match[str]) -> str:
        options = declared(*(kinds[name] for name in found[2].split()))
        rows = "".join(_row(option) for name, option in options.items() if name in flags)
        head = "| option | default | values | meaning |\n| --- | --- | --- | --- |\n"
        return f"{found[1]}{head}{rows}{found[3]}"

    return _TABLE.sub(table, page)


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        path.write_text(with_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
