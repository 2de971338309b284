"""``quasitile check``."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument

from ..exporters.jobs.game import saving
from ..exporters.jobs.game.picture import write_patch_picture
from ..exporters.jobs.puzzle.opening import patch_or_set
from .options import AsJson, Flags, Force, Unmarked, output_option


def check(
    patch: Annotated[
        Path,
        Argument(
            help="The patch of Penrose rhombs, or of kites and darts. It can be a JSON, SVG, DXF "
            "or PDF file, or the puzzle.json of a set."
        ),
    ],
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        output_option("FILE", "Also draw the patch in this file, with any conflict in red."),
    ] = None,
    unmarked: Unmarked = False,
    force: Force = False,
) -> None:
    """Say whether a patch obeys the arrows, and whether it occurs in a perfect tiling."""
    loaded = saving.load(patch, unmarked, patch_or_set)
    verdict = loaded.game.verdict
    notes = [note.line(Flags(check)) for note in loaded.notes]
    if output:
        write_patch_picture(output, loaded.game.patch, verdict, force=force)
    facts = {
        "format": "quasitile-verdict",
        "version": 1,
        "legal": verdict.legal,
        "correct": verdict.correct,
    }
    if as_json:
        facts |= vars(verdict)
        if notes:
            facts["notes"] = notes
        print(json.dumps(facts))
        return
    print(*notes, verdict, sep="\n")
    if output:
        print(f"Wrote {output}")
