"""``quasitile outline``."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..core.options import chosen
from ..exporters import RoomOptions
from ..exporters.formats.output.staging import single_file
from ..exporters.formats.text import printable
from ..exporters.formats.writers import PICTURES, extension, write_picture
from .options import AsJson, Drawn, Flags, Force, with_options

_ROOMS, _OTHERS = 200, 15  # how many are shown


@with_options(RoomOptions, without=("outline", "inside", "name", "holes", "wall"))
def outline(
    file: Annotated[Path, Drawn],
    *,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", metavar="FILE", help="The preview.", show_default="NAME-outlines.png"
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
    picture = output or (None if as_json else Path(f"{file.stem}-outlines.png"))
    if picture:
        extension(picture, PICTURES)
        with single_file(picture, force) as stage:
            write_picture(stage, picture.name, outlines_figure(found), 2200)
    facts = listing(found, Flags(outline))
    print(json.dumps(facts) if as_json else "\n".join([*_table(facts), f"Wrote {picture}"]))


def _table(facts: dict[str, Any]) -> list[str]:
    rows = sorted(facts["outlines"] + facts["inner"], key=lambda row: row["number"])
    rooms = [row for row in rows if row["kind"] == "room"]
    others = [row for row in rows if row["kind"] != "room"]
    lines = [
        f"{'':>5}{'width mm':>11}{'height mm':>11}{'area m2':>10}{'holes':>7}  {'name':<24}layer"
    ]
    for heading, group, most in (("Rooms:", rooms, _ROOMS), ("Other outlines:", others, _OTHERS)):
        lines += [heading] * bool(group)
        for row in group[:most]:
            sizes = f"{row['width']:>11.1f}{row['height']:>11.1f}{row['area'] / 1e6:>10.3f}"
            name = row["name"][:23] or f"({row['kind']})" * (group is others)
            layer = printable(row["layer"])[-30:]
            lines.append(f"{row['number']:>5}{sizes}{row['holes']:>7}  {name:<24}{layer}".rstrip())
        if len(group) > most:
            lines.append(f"      and {len(group) - most} more, which --json lists")
    lines += facts["notes"]
    if not facts["unit_declared"]:
        lines.append(
            f"No unit is declared, so one unit is taken as {facts['unit']:.4g} mm; see --unit."
        )
    lines += [f"Warning: {warning}" for warning in facts["warnings"]]
    return [*lines, "Choose the room with `quasitile floor FILE --outline N`, or by --name."]
