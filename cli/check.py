"""``quasitile check``."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..exporters.inputs.drawn_patches import drawn_or_listed
from ..exporters.jobs.game import saving
from ..exporters.jobs.game.picture import write_patch_picture
from .options import AsJson, Flags, Force, Unmarked


def check(
    patch: Annotated[
        Path, Argument(help="Penrose rhombs, or kites and darts, as JSON, SVG, DXF or PDF.")
    ],
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Draw it, with any conflict in red."),
    ] = None,
    unmarked: Unmarked = False,
    force: Force = False,
) -> None:
    """Say whether a patch obeys the arrows, and whether it occurs in a perfect tiling."""
    game, _, phrases = saving.load(patch, unmarked, drawn_or_listed)
    verdict, notes = game.verdict, [*map(Flags(check).phrase, phrases)]
    if output:
        write_patch_picture(output, game.patch, verdict, force=force)
    facts = {
        "format": "quasitile-verdict",
        "version": 1,
        "legal": verdict.legal,
        "correct": verdict.correct,
    }
    print(
        json.dumps(facts | vars(verdict) | ({"notes": notes} if notes else {}))
        if as_json
        else "\n".join([*notes, str(verdict), *[f"Wrote {output}"] * bool(output)])
    )
