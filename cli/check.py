"""``quasitile check``."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..exporters.jobs.game import saving
from ..exporters.jobs.game.picture import write_patch_picture
from .options import AsJson, Force


def check(
    patch: Annotated[Path, Argument(help="A saved patch of Penrose rhombs.")],
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Draw it, with any conflict in red."),
    ] = None,
    force: Force = False,
) -> None:
    """Say whether a patch obeys the arrows, and whether it occurs in a perfect tiling."""
    game = saving.load(patch)[0]
    verdict = game.verdict
    if output:
        write_patch_picture(output, game.patch, verdict, force=force)
    facts = {
        "format": "quasitile-verdict",
        "version": 1,
        "legal": verdict.legal,
        "correct": verdict.correct,
    }
    print(
        json.dumps(facts | vars(verdict))
        if as_json
        else f"{verdict}" + f"\nWrote {output}" * bool(output)
    )
