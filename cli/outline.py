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

_SHOWN = 30


@with_options(RoomOptions, without=("outline", "inside"))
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
    """List the outlines in a drawing, and draw them with their numbers."""
    options = chosen(RoomOptions, given)
    from ..exporters.inputs.rooms.listing import listing, outlines_figure
    from ..exporters.inputs.rooms.survey import survey_file

    found = survey_file(file, options)
    picture = output or (None if as_json else Path(f"{file.stem}-outlines.png"))
    if picture:
        extension(picture, PICTURES)
        with single_file(picture, force) as stage:
            write_picture(stage, picture.name, outlines_figure(found))
    facts = listing(found, Flags(outline))
    print(json.dumps(facts) if as_json else "\n".join([*_table(facts), f"Wrote {picture}"]))


def _table(facts: dict[str, Any]) -> list[str]:
    lines = [f"{'':>4}{'width mm':>12}{'height mm':>12}{'area m2':>10}{'holes':>7}  layer"]
    for group, heading in (("outlines", None), ("inner", "Inside those:")):
        lines += [heading] if heading and facts[group] else []
        for row in facts[group][:_SHOWN]:
            sizes = f"{row['width']:>12.1f}{row['height']:>12.1f}{row['area'] / 1e6:>10.3f}"
            layer = printable(row["layer"])[:40]
            lines.append(f"{row['number']:>4}{sizes}{row['holes']:>7}  {layer}")
        if len(facts[group]) > _SHOWN:
            lines.append(
                f"     and {len(facts[group]) - _SHOWN} smaller; narrow it down with --layer"
            )
    if not facts["unit_declared"]:
        lines.append(
            f"No unit is declared, so one unit is taken as {facts['unit']:.4g} mm; see --unit."
        )
    lines += [f"Warning: {warning}" for warning in facts["warnings"]]
    return [*lines, "Choose the room with `quasitile floor FILE --outline N`."]
