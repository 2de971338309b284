"""The patch of a set that was written earlier, for the commands that open its record."""

import io
import json
from pathlib import Path
from typing import Any

import numpy as np

from ....core.basics.errors import QuasitileError, about_file
from ....core.basics.notes import Note, info
from ....core.basics.options import chosen
from ...formats import tiling_json
from ...formats.output.scratch import is_inside
from ...inputs.drawn_patches import drawn_or_listed
from ...inputs.patches import patch_fields


def _made_again(path: Path, record: dict[str, Any]) -> tiling_json.Fields:
    """Return the patch that a set's options give, if it is the one that the record describes."""
    # These load shapely, which a set that has its patch in a file does not need.
    from .earlier import recorded_options
    from .options import PuzzleOptions
    from .patch import block_patch, flat_patch

    recorded = recorded_options(path)
    with about_file(path):
        options = chosen(PuzzleOptions, recorded)
        patch = block_patch(options) if options.family.space else flat_patch(options)
        size = (np.ptp(patch.vertices, axis=0) * options.edge).round(1).tolist()
        match record:
            case {"pieces": [*kinds]} if all(isinstance(kind, dict) for kind in kinds):
                counts = [kind.get("count") for kind in kinds]
            case _:
                counts = []
        if counts != list(patch.counts.values()) or record.get("size") != size:
            raise QuasitileError(
                "This set has no patch.json, and its options do not give its patch",
                "open the saved patch or game that it was made from",
            )
    stream = io.BytesIO()
    tiling_json.write(stream, patch)
    return dict(json.loads(stream.getvalue()))


def patch_or_set(path: Path) -> tuple[tiling_json.Fields, list[Note]]:
    """Read a patch in any form. A set's ``puzzle.json``, or its folder, gives its solution."""
    if path.is_dir():
        path /= "puzzle.json"
    fields, notes = drawn_or_listed(path)
    if fields.get("format") != "quasitile-puzzle":
        return fields, notes
    name = fields.get("patch")
    if not isinstance(name, str):  # Releases 0.1 and 0.2 wrote no patch.
        return _made_again(path, fields), [info("patch", "This is the solution of that set.")]
    if not is_inside(name) or not (path.parent / name).is_file():
        raise QuasitileError(
            f"{path} has lost its {name[:40]}", "put that file beside it", "make the set again"
        )
    note = info("patch", f"This is the solution of that set, from {path.parent / name}.")
    return patch_fields(path.parent / name)[0], [note]
