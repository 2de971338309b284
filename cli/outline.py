"""``quasitile outline``."""

import json
from pathlib import Path
from typing import Annotated, Any

from ..core.basics.options import Role, asked, chosen, declared, with_roles
from ..exporters import RoomOptions
from ..exporters.formats.output.staging import single_file
from ..exporters.formats.text import printable
from ..exporters.formats.writers import PICTURES, extension, write_picture
from ..exporters.inputs.flags import words_for
from ..exporters.inputs.shells import as_command
from .options import AsJson, Drawn, Flags, Force, output_option, with_options

_MOST_ROOMS, _MOST_OTHERS = 200, 15  # The table shows no more rows than these.
# This command lists all the rooms, so it has no use for options about one that was chosen.
_NEED_A_ROOM = (*with_roles(RoomOptions, Role.OUTLINE), "holes", "wall")


@with_options(RoomOptions, without=_NEED_A_ROOM)
def outline(
    file: Annotated[Path, Drawn],
    *,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        output_option(
            "FILE", "The picture of the numbered outlines to write.", "NAME-outlines.png"
        ),
    ] = None,
    force: Force = False,
    **given: Any,
) -> None:
    """List the rooms and other outlines in a file, and draw them with their numbers."""
    options = chosen(RoomOptions, given)
    from ..exporters.inputs.rooms.listing import listing, outlines_figure
    from ..exporters.inputs.rooms.reading import read_plan

    found = read_plan(file, options, several=True)
    picture = output
    if picture is None and not as_json:
        picture = Path(f"{file.stem}-outlines.png")
    if picture:
        extension(picture, PICTURES)
        with single_file(picture, force) as stage:
            write_picture(stage, picture.name, outlines_figure(found), 2200)
    facts = listing(found, Flags(outline))
    if as_json:
        print(json.dumps(facts))
        return
    print(*_table(facts), sep="\n")
    print(f"Choose the room by --name, or by its number N: {_floor_command(file, options)}")
    print(f"Wrote {picture}")


def _floor_command(file: Path, options: RoomOptions) -> str:
    """Return a command that reads the file in the same way, so that the numbers hold."""
    words = ["quasitile", "floor", str(file)]
    for name, value in asked(options).items():
        words += words_for(declared(RoomOptions)[name], value)
    return as_command([*words, "--outline", "N"])


def _row(row: dict[str, Any]) -> str:
    sizes = f"{row['width']:>11.1f}{row['height']:>11.1f}{row['area'] / 1e6:>10.3f}"
    name = row["name"][:23]
    if not name and row["kind"] != "room":
        name = f"({row['kind']})"
    layer = printable(row["layer"])[-30:]
    return f"{row['number']:>5}{sizes}{row['holes']:>7}  {name:<24}{layer}".rstrip()


def _section(heading: str, rows: list[dict[str, Any]], most: int) -> list[str]:
    if not rows:
        return []
    lines = [heading, *map(_row, rows[:most])]
    if len(rows) > most:
        lines.append(f"      and {len(rows) - most} more, which --json lists")
    return lines


def _table(facts: dict[str, Any]) -> list[str]:
    rows = sorted(facts["outlines"] + facts["inner"], key=lambda row: row["number"])
    rooms = [row for row in rows if row["kind"] == "room"]
    others = [row for row in rows if row["kind"] != "room"]
    lines = [
        f"{'':>5}{'width mm':>11}{'height mm':>11}{'area m2':>10}{'holes':>7}  {'name':<24}layer"
    ]
    lines += _section("Rooms:", rooms, _MOST_ROOMS)
    lines += _section("Other outlines:", others, _MOST_OTHERS)
    lines += facts["notes"]
    if not facts["unit_declared"]:
        lines.append(
            f"No unit is declared, so one unit is taken as {facts['unit']:.4g} mm; see --unit."
        )
    return lines + [f"Warning: {warning}" for warning in facts["warnings"]]
