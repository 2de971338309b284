"""A set to cut from sheets. The tray is a base, with a frame to glue on it."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .....core.basics.arrays import Floats
from .....core.basics.errors import Mention
from .....core.model.tiling import Tiling
from ....cutting.options import CutOptions
from ....cutting.parts import Blank, Part
from ....cutting.sheets import Sheet, check_fit, plan_sheets, with_waste_filled
from ....geometry.lettering import lettering
from ....geometry.marks import mark_lines
from ....geometry.polygons import clipped_lines, polygons_in, roomiest
from ..colours import PieceColours
from ..kits import Batch, batches_of, in_kits
from ..options import PuzzleOptions
from ..pieces import PuzzlePiece
from ..solution import TrayMap
from ..tray import Tray, fitted_to, tray_parts, whole_tray
from .frame import frame_gap, frame_parts

_TALLEST = 8.0  # mm; the greatest height of a label
_LABEL_SHARE = 0.85  # how much of the roomiest circle in a part its label may span
_DETAIL = 0.003  # mm; finer detail than this is dropped from a tray part's outline
_SEAM_WASTE = 0.2  # mm by which a seam of the frame is wider than the beam


@dataclass(frozen=True, eq=False)
class CutSet:
    sheets: list[Sheet]
    kits: list[range]
    """The numbers of the kits whose parts each sheet holds."""
    tray: Tray | None
    maps: list[TrayMap]
    """The maps of the base and of the frame, or none if there is no tray."""
    gap: BaseGeometry | None = None
    """Where the frame is open for a finger."""


def blank_of(piece: PuzzlePiece, options: PuzzleOptions) -> Blank:
    lines = mark_lines(piece.tile, options.top_marks, options.sides, options.edge)
    return Blank(piece.tile.name, piece.outline, clipped_lines(lines, piece.outline))


def _labelled(layer: TrayMap) -> list[Part]:
    """Return each part with its label.

    A part is cut as its mirror image and then turned over, so that its label is hidden underneath.
    """
    parts = []
    for number, (label, shape) in enumerate(layer.parts.items(), 1):
        outline = polygons_in(shapely.affinity.scale(shape.simplify(_DETAIL), xfact=-1))[0]
        spot = roomiest(outline)
        strokes = lettering(label, 1)
        reach = float(np.hypot(*np.concatenate(strokes).T).max())
        height = min(_TALLEST, _LABEL_SHARE * spot.radius / reach)
        label_strokes = [stroke * height + spot.middle for stroke in strokes]
        blank = Blank("tray", outline, whole=False)
        parts.append(Part(f"{layer.title.lower()}-{number}", blank, label_strokes))
    return parts


def _numbered(title: str, shapes: list[Polygon]) -> TrayMap:
    """Label the shapes with the title's initial and a number, as in B1 and B2."""
    return TrayMap(title, {f"{title[0]}{number}": shape for number, shape in enumerate(shapes, 1)})


def piece_sheets(
    batches: list[Batch], blanks: list[Blank], sets: int, cut: CutOptions
) -> list[tuple[range, Sheet]]:
    """Lay out each batch on sheets of its own, and return each sheet with its kits."""
    found = []
    for batch in batches:
        parts = [
            Part(str(tile + 1), blanks[kind], material=batch.name) for tile, kind in batch.tiles
        ]
        found += in_kits(sets, partial(_sheets_of_kits, parts, cut))
    return found


def _sheets_of_kits(parts: list[Part], cut: CutOptions, count: int) -> list[Sheet]:
    return plan_sheets(parts * count, cut)


def _tray_and_frame(
    patch: Tiling, options: PuzzleOptions, cut: CutOptions
) -> tuple[Tray, list[Polygon], BaseGeometry]:
    """Return the tray with its base in parts, the parts of its frame, and the finger's gap."""
    # The nester rounds widths up to its columns, so leave it a little room.
    room = np.array(cut.usable) * 0.98 - cut.kerf - 1
    whole = whole_tray(patch, options)

    def split(room: Floats) -> tuple[Tray, list[Polygon], BaseGeometry] | None:
        base = tray_parts(whole.outline, options, room)
        if base is None:
            return None
        tray = replace(whole, parts=base)
        gap = frame_gap(tray, options)
        # Both sides of a seam are cut, so it must be wider than the beam.
        frame = frame_parts(tray, gap, room, width=cut.kerf + _SEAM_WASTE)
        return None if frame is None else (tray, frame, gap)

    return fitted_to(Mention("sheet", cut.sheet), room, whole, split)


def cut_set(
    patch: Tiling,
    pieces: list[PuzzlePiece],
    colours: PieceColours | None,
    options: PuzzleOptions,
    cut: CutOptions,
) -> CutSet:
    """Lay the pieces out on sheets, with the tray's base and frame if there is a tray."""
    blanks = [blank_of(piece, options) for piece in pieces]
    check_fit(blanks, cut)
    batches = batches_of(patch, colours, cut.by_kind, mixed="sheet")
    if not options.tray:
        kits, sheets = zip(*piece_sheets(batches, blanks, options.sets, cut), strict=True)
        return CutSet(list(sheets), list(kits), tray=None, maps=[])
    tray, frame, gap = _tray_and_frame(patch, options, cut)
    maps = [_numbered("Base", tray.parts), _numbered("Frame", frame)]
    layers = [part for layer in maps for part in _labelled(layer)]
    for_the_tray = replace(cut, shared_lines=False)
    # One set of one material is cut from the tray's own waste. Otherwise the tray is cut apart.
    if options.sets == 1 and colours is None and not cut.by_kind:
        parts = [Part(str(tile + 1), blanks[kind]) for tile, kind in batches[0].tiles]
        filled = with_waste_filled(plan_sheets(layers, for_the_tray), parts, cut)
        return CutSet(filled, [range(1, 2) for _ in filled], tray, maps, gap)
    layers = [replace(part, material="tray") for part in layers]
    found = in_kits(options.sets, partial(_sheets_of_kits, layers, for_the_tray))
    kits, sheets = zip(*found, *piece_sheets(batches, blanks, options.sets, cut), strict=True)
    return CutSet(list(sheets), list(kits), tray, maps, gap)
