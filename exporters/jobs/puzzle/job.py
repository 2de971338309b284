"""A whole puzzle set, and its files."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from ....core.basics.errors import Phrase, QuasitileError
from ....core.basics.notes import Note
from ....core.basics.options import asked, data_of, declared, or_default, values_of
from ....core.model.tiling import Tiling, tiling_of
from ...cutting.options import CutOptions
from ...disk.paths import path_of
from ...drawings.drawing import Drawing
from ...formats import tiling_json
from ...formats.output.job_folder import JobFolder, Record, checked_notes, job_folder
from ...formats.output.staging import Stage
from ...formats.writers import write_picture
from ...geometry.sides.notches import name_of
from ...inputs.flags import FlagWording
from ..own_sides import drawing_side_faults
from ..unused import given_in, warn_of_unused
from .booklet.document import write_booklet
from .cautions import cautions_of, magnet_count, side_measures
from .colours import PieceColours, piece_colours
from .earlier import if_it_was_cut, keep_if_different, options_like
from .options import PuzzleOptions
from .paper import write_paper_pieces
from .patch import block_patch, check_legal, flat_patch, options_for
from .pieces import PuzzlePiece, make_pieces
from .printer.blocks import blocks_solution
from .printer.sets import EXTRAS, block_set, flat_set, write_set
from .solution import TrayMap, solution
from .summary import puzzle_command, summary_of
from .tray import finger_gaps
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
    return {"pieces": kinds, "plates": [], **{group: [] for group in EXTRAS}}


def _colour_fields(colours: PieceColours | None) -> SetFields:
    if colours is None:
        return {}
    listed = [
        {
            "name": name,
            "colour": colour,
            "pieces": (np.flatnonzero(colours.groups == group) + 1).tolist(),
        }
        for group, (name, colour) in enumerate(zip(colours.letters, colours.colours, strict=True))
    ]
    return {"colours": listed, "neighbours_alike": colours.alike}


class _Made(NamedTuple):
    """What the steps that write a set's pieces leave for the steps that describe it."""

    record: SetFields
    picture: Drawing


def _write_flat(
    stage: Stage,
    patch: Tiling,
    pieces: list[PuzzlePiece],
    colours: PieceColours | None,
    options: PuzzleOptions,
    cut: CutOptions | None,
) -> _Made:
    tray = None
    gaps = None
    maps = []
    record = _unprinted_fields(patch, options)
    if options.machine == "printer":
        printed = flat_set(patch, pieces, options, colours)
        record = write_set(stage, printed, patch, options)
        tray = printed.tray
        if tray:
            gaps = finger_gaps(tray, options)
            if len(tray.parts) > 1:
                parts = {str(number): part for number, part in enumerate(tray.parts, 1)}
                maps.append(TrayMap("Tray parts", parts))
    if options.machine == "paper":
        size = asked(cut).get("sheet") if cut else None
        upright = None if size is None else (min(size), max(size))
        record |= write_paper_pieces(stage, patch, pieces, colours, options, upright)
    elif cut is not None:
        # These load ezdxf, which a set to print has no need to wait for.
        from ...cutting.sheet_files import write_sheets
        from .laser.sheets import cut_set

        sheets = cut_set(patch, pieces, colours, options, cut)
        record |= write_sheets(stage, sheets.sheets, cut)
        if options.sets > 1:
            for sheet, kits in zip(record["sheets"], sheets.kits, strict=True):
                sheet["kits"] = list(kits)
        if tray is None:
            tray = sheets.tray
            gaps = sheets.gap
        maps = sheets.maps + maps
    return _Made(record, solution(patch, pieces, tray, maps, options, gaps, colours))


def _write_blocks(
    stage: Stage, patch: Tiling, colours: PieceColours | None, options: PuzzleOptions
) -> _Made:
    record = write_set(stage, block_set(patch, options, colours), patch, options)
    return _Made(record, blocks_solution(patch, colours, options))


def _patch_and_pieces(
    options: PuzzleOptions, cut: CutOptions | None, patch: Tiling | None
) -> tuple[Tiling, list[PuzzlePiece]]:
    """Return the set's patch, and each kind of piece if they are flat."""
    if options.family.space:
        if cut is not None:
            raise QuasitileError(
                "Blocks cannot be cut from sheets",
                Phrase("print them, with no {sheet}, {kerf} or {machine}"),
                "choose a flat tiling",
            )
        return patch or block_patch(options), []
    pieces = make_pieces(options)
    if patch is None:
        return flat_patch(options), pieces
    check_legal(patch, options)
    return patch, pieces


def _write_patch(job: JobFolder, patch: Tiling, options: PuzzleOptions) -> str:
    """Write the set's patch, and return the file's name.

    The user's own patch often has the usual name, and the set may even be made from it.
    """
    name = "set-patch.json" if job.has_other("patch.json") else "patch.json"
    with job.stage.open(name) as stream:
        tiling_json.write(stream, patch, options.edge)
    return name


def _write_set(
    job: JobFolder, options: PuzzleOptions, cut: CutOptions | None, patch: Tiling | None
) -> SetFields:
    """Write every file but the record, and return the record's fields for them."""
    stage = job.stage
    patch, pieces = _patch_and_pieces(options, cut, patch)
    colours = piece_colours(patch, options.colours) if options.colours else None
    if options.family.space:
        record, picture = _write_blocks(stage, patch, colours, options)
    else:
        record, picture = _write_flat(stage, patch, pieces, colours, options, cut)
    record |= _finish(stage, patch, picture, options) | _colour_fields(colours)
    record["patch"] = _write_patch(job, patch, options)
    record["magnets"] = magnet_count(options)
    if options.notched:
        record["sides"] = side_measures(options)
    record["challenges"] = []
    if options.booklet:
        record |= write_booklet(stage, patch, pieces, colours, options)
    return record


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
    with drawing_side_faults(), job_folder(folder, "puzzle", force) as job:
        record = job.record
        record["command"] = puzzle_command(job, options, cut, patch)
        record["options"] = data_of(options) | {"marks": options.top_marks}
        if cut is not None:
            record["options"] |= values_of(cut)
        record["notch"] = name_of(options.sides)
        if unlike:
            record["unlike"] = unlike
        record |= _write_set(job, options, cut, patch)
        notes = [*summary_of(options, record, unlike), *advice, *keep_if_different(job, options)]
        notes += cautions_of(options)
        record.set_notes(notes, FlagWording(declared(PuzzleOptions, CutOptions)))
    return record
