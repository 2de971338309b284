"""The same puzzle, to cut from sheets. The tray is a base with a frame to glue on it."""

from dataclasses import replace

import numpy as np

from ....core.tiling import Tiling
from ...cutting.options import CutOptions
from ...cutting.sheets import Blank, Part, Sheet, check_fit, plan_sheets
from ...geometry.marks import mark_lines
from ...geometry.polygons import clipped_lines, opened, polygons_in
from .options import LEAST_WALL, PuzzleOptions
from .pieces import PuzzlePiece
from .tray import tray_plan


def _blank(piece: PuzzlePiece, options: PuzzleOptions) -> Blank:
    lines = mark_lines(piece.tile, options.top_marks, options.notched, options.edge)
    marks = clipped_lines(lines, piece.outline)
    return Blank(piece.tile.name, piece.outline, marks)


def _tray_parts(patch: Tiling, options: PuzzleOptions, cut: CutOptions) -> list[Part]:
    # The nester rounds widths up to its columns, so leave it a little room.
    room = np.array(cut.usable) * 0.98 - cut.kerf - 1
    _, pocket, bases = tray_plan(patch, options, room, "sheet")
    frames = [opened(base - pocket, LEAST_WALL) for base in bases]
    shapes = {"base": bases, "frame": [p for f in frames for p in polygons_in(f) if p.area > 25]}
    return [
        Part(f"{layer}-{number}", Blank("tray", shape.simplify(0.005), whole=False))  # type: ignore[arg-type]
        for layer, found in shapes.items()
        for number, shape in enumerate(found, 1)
    ]


def laser_sheets(
    patch: Tiling, pieces: list[PuzzlePiece], options: PuzzleOptions, cut: CutOptions
) -> list[Sheet]:
    blanks = [_blank(piece, options) for piece in pieces]
    check_fit(blanks, cut)
    parts = [Part(str(number), blanks[kind]) for number, kind in enumerate(patch.kinds.tolist(), 1)]
    tray = _tray_parts(patch, options, cut) if options.tray else []
    return plan_sheets(parts, cut) + plan_sheets(tray, replace(cut, by_kind=True))
