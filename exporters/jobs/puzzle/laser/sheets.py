"""A set to cut from sheets. The tray is a base, with a frame to glue on it."""

from dataclasses import dataclass, replace

import numpy as np
from shapely import Polygon

from .....core.basics.arrays import Floats
from .....core.basics.errors import Mention
from .....core.model.tiling import Tiling
from ....cutting.options import CutOptions
from ....cutting.parts import Blank, Part
from ....cutting.sheets import Sheet, check_fit, plan_sheets, with_waste_filled
from ....geometry.lettering import lettering
from ....geometry.marks import mark_lines
from ....geometry.polygons import clipped_lines, polygons_in, roomiest
from ..options import PuzzleOptions
from ..pieces import PuzzlePiece
from ..solution import TrayMap
from ..tray import Tray, fitted_to, tray_parts, whole_tray
from .frame import frame_parts

_TALLEST = 8.0  # mm; the greatest height of a label
_LABEL_SHARE = 0.85  # how much of the roomiest circle in a part its label may span
_DETAIL = 0.003  # mm; finer detail than this is dropped from a tray part's outline
_SEAM_WASTE = 0.2  # mm by which a seam of the frame is wider than the beam
_FEW_PIECES = 3  # the waste inside the frame of so small a set is not worth a seam


@dataclass(frozen=True, eq=False)
class CutSet:
    sheets: list[Sheet]
    tray: Tray | None
    maps: list[TrayMap]
    """The maps of the base and of the frame, or none if there is no tray."""


def _blank(piece: PuzzlePiece, options: PuzzleOptions) -> Blank:
    lines = mark_lines(piece.tile, options.top_marks, options.sides, options.edge)
    return Blank(piece.tile.name, piece.outline, clipped_lines(lines, piece.outline))


def _labelled(layer: TrayMap) -> list[Part]:
    """Return each part with its label, which is upright when the part lies as on the map."""
    parts = []
    for number, (label, shape) in enumerate(layer.parts.items(), 1):
        outline = polygons_in(shape.simplify(_DETAIL))[0]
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


def cut_set(
    patch: Tiling, pieces: list[PuzzlePiece], options: PuzzleOptions, cut: CutOptions
) -> CutSet:
    """Lay the pieces out on sheets, with the tray's base and frame if there is a tray."""
    blanks = [_blank(piece, options) for piece in pieces]
    check_fit(blanks, cut)
    parts = [Part(str(number), blanks[kind]) for number, kind in enumerate(patch.kinds.tolist(), 1)]
    if not options.tray:
        return CutSet(plan_sheets(parts, cut), None, [])
    # The nester rounds widths up to its columns, so leave it a little room.
    room = np.array(cut.usable) * 0.98 - cut.kerf - 1
    whole = whole_tray(patch, options)
    # Sheets by kind are of different materials, so then nothing else is cut from the tray's.
    sharing = not cut.by_kind

    def split(room: Floats) -> tuple[Tray, list[Polygon]] | None:
        base = tray_parts(whole.outline, options, room)
        if base is None:
            return None
        tray = replace(whole, parts=base)
        # Both sides of a seam are cut, so it must be wider than the beam.
        width = cut.kerf + _SEAM_WASTE
        frame = frame_parts(tray, room, width, open_ring=sharing and len(patch) > _FEW_PIECES)
        return None if frame is None else (tray, frame)

    tray, frame = fitted_to(Mention("sheet", cut.sheet), room, whole, split)
    maps = [_numbered("Base", tray.parts), _numbered("Frame", frame)]
    tray_layers = [part for layer in maps for part in _labelled(layer)]
    trays = plan_sheets(tray_layers, replace(cut, shared_lines=False))
    sheets = with_waste_filled(trays, parts, cut) if sharing else trays + plan_sheets(parts, cut)
    return CutSet(sheets, tray, maps)
