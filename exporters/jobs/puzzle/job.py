"""A whole puzzle set, and its files."""

from collections.abc import Sequence
from os import PathLike
from typing import Any

import numpy as np

from ....core.basics.errors import Phrase, QuasitileError
from ....core.basics.notes import Note
from ....core.basics.options import data_of, declared, or_default, values_of
from ....core.model.tiling import Tiling, tiling_of
from ...cutting.options import CutOptions
from ...disk.paths import path_of
from ...drawings.drawing import Drawing
from ...formats.output.job_folder import Record, checked_notes, job_folder
from ...formats.output.staging import Stage
from ...formats.writers import write_picture
from ...inputs.flags import FlagWording
from ..unused import given_in, warn_of_unused
from .earlier import if_it_was_cut, keep_if_different, options_like
from .options import PuzzleOptions
from .patch import block_patch, check_legal, flat_patch, options_for
from .pieces import make_pieces
from .printer.blocks import blocks_solution
from .printer.sets import block_set, flat_set, write_set
from .printer.tray import finger_gaps
from .solution import TrayMap, solution
from .summary import puzzle_command, summary_of
from .unused import overruled_by, unused_in

SetFields = dict[str, Any]

_MANY_PIECES = 300  # a set with more needs a larger picture for its pieces to be told apart


def _finish(stage: Stage, patch: Tiling, picture: Drawing, options: PuzzleOptions) -> SetFields:
    """Write the solution, and return the size of the finished puzzle as a field of the record."""
    pixels = 2600 if len(patch) > _MANY_PIECES else 1600
    for name in ("solution.png", "solution.svg"):
        write_picture(stage, name, picture, pixels)
    return {"size": (np.ptp(patch.vertices, axis=0) * options.edge).round(1).tolist()}


def _unprinted_fields(patch: Tiling, options: PuzzleOptions) -> SetFields:
    """Return the fields that ``write_set`` gives, for a set that has nothing to print."""
    kinds = [
        {
            "kind": tile.name,
            "count": count,
            "corners": (tile.outline * options.edge).round(9).tolist(),
        }
        for tile, count in zip(patch.family.prototiles, patch.counts.values(), strict=True)
    ]
    return {"pieces": kinds, "plates": [], "coupon": [], "tray": []}


def _write_flat(
    stage: Stage, options: PuzzleOptions, cut: CutOptions | None, patch: Tiling | None
) -> SetFields:
    pieces = make_pieces(options)
    if patch is None:
        patch = flat_patch(options)
    else:
        check_legal(patch, options)
    tray = None
    gaps = None
    maps = []
    if options.machine == "printer":
        printed = flat_set(patch, pieces, options)
        record = write_set(stage, printed, patch)
        tray = printed.tray
        if tray:
            gaps = finger_gaps(tray, options)
            if len(tray.parts) > 1:
                parts = {str(number): part for number, part in enumerate(tray.parts, 1)}
                maps.append(TrayMap("Tray parts", parts))
    else:
        record = _unprinted_fields(patch, options)
    if cut is not None:
        # These load ezdxf, which a set to print has no need to wait for.
        from ...cutting.sheet_files import write_sheets
        from .laser.sheets import cut_set

        sheets = cut_set(patch, pieces, options, cut)
        record |= write_sheets(stage, sheets.sheets, cut)
        tray = tray or sheets.tray
        maps = sheets.maps + maps
    picture = solution(patch, pieces, tray, maps, options, gaps=gaps)
    return record | _finish(stage, patch, picture, options)


def _write_blocks(
    stage: Stage, options: PuzzleOptions, cut: CutOptions | None, patch: Tiling | None
) -> SetFields:
    if cut is not None:
        raise QuasitileError(
            "Blocks cannot be cut from sheets",
            Phrase("print them, with no {sheet}, {kerf} or {machine}"),
            "choose a flat tiling",
        )
    patch = patch or block_patch(options)
    record = write_set(stage, block_set(patch, options), patch)
    return record | _finish(stage, patch, blocks_solution(patch, options), options)


def write_puzzle(
    folder: str | PathLike[str],
    options: PuzzleOptions | None = None,
    cut: CutOptions | None = None,
    *,
    patch: Tiling | None = None,
    like: str | PathLike[str] | None = None,
    force: bool = False,
    notes: Sequence[Note] = (),
) -> Record:
    """Write a whole set, in place of any earlier one there, and return its ``puzzle.json``.

    ``cut`` describes the laser; with it, a set to print has laser sheets too. A ``patch`` sets the
    family and the counts. ``like`` is an earlier ``puzzle.json`` whose pieces these are to match.
    If the set that is replaced has other pieces, its ``puzzle.json`` is kept. ``force`` also
    replaces files of the same names that Quasitile did not write. ``notes`` are the caller's own,
    and join those of the record.
    """
    folder = path_of("folder", folder)
    options = or_default("options", options, PuzzleOptions)
    if cut is not None:
        cut = or_default("cut", cut, CutOptions)
    given = given_in(options, cut)
    unlike: list[str] = []
    advice = checked_notes(notes)
    if like is not None:
        like = path_of("like", like)
        advice += if_it_was_cut(like, options, cut)
        options, unlike = options_like(like, options)
    if cut is None and options.machine == "laser":
        cut = CutOptions()
    if patch is not None:
        patch = tiling_of("patch", patch)
        options = options_for(patch, options)
        advice += overruled_by(patch, given)
    advice += warn_of_unused(given, unused_in(options, patch))
    with job_folder(folder, "puzzle", force) as job:
        record = job.record
        record["command"] = puzzle_command(job, options, cut, patch)
        record["options"] = data_of(options) | {"marks": options.top_marks}
        if cut is not None:
            record["options"] |= values_of(cut)
        record["notch"] = options.sides
        if unlike:
            record["unlike"] = unlike
        write = _write_blocks if options.family.space else _write_flat
        record |= write(job.stage, options, cut, patch)
        notes = [*summary_of(options, record, unlike), *advice, *keep_if_different(job, options)]
        record.set_notes(notes, FlagWording(declared(PuzzleOptions, CutOptions)))
    return record
