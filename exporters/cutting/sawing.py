"""Parallelograms from planks on a tile saw, whose every cut runs right across what it cuts.

A plank is ripped into strips, and each strip is cut across against an angled fence. A piece for the
rim is sawn as a whole tile, and then trimmed to its template.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.basics.arrays import Floats
from ...core.basics.errors import Phrase, QuasitileError
from .nester.strips import Parallelogram, Strips, as_parallelogram, best_strips
from .options import CutOptions
from .parts import Blank, Part
from .sheets import Sheet, by_material, too_large


def _cuts(plank: Strips, shapes: dict[int, Parallelogram], options: CutOptions) -> list[Floats]:
    """The middle of the blade (2, 2) for each cut, on the sheet. The rips come first."""
    (kerf, margin), frame = (options.kerf, options.margin), plank.frame(options.usable)
    length, width = options.usable[::-1] if plank.upright else options.usable
    levels = [-kerf / 2] * (margin > 0)
    levels += [strip.offset + shapes[strip.item].height + kerf / 2 for strip in plank.strips]
    lines = [
        [(-margin, y), (length + margin, y)] for y in levels if y - kerf / 2 < width + margin - 1e-6
    ]
    for item, count, offset in plank.strips:
        shape = shapes[item]
        # A square end needs no cut to start it.
        for k in range(shape.lean + margin < 1e-6, count + 1):
            x = k * shape.pitch(kerf) - kerf / 2 / math.sin(shape.angle)
            if x < length + margin - 1e-6:
                lines.append([(x, offset), (x + shape.lean, offset + shape.height)])
    return list(frame.apply(np.reshape(lines, (-1, 2, 2))) + margin)


def _settings(
    plank: Strips, shapes: dict[int, Parallelogram], blanks: Sequence[Blank], options: CutOptions
) -> list[dict[str, Any]]:
    along_length = plank.upright == (options.sheet[1] > options.sheet[0])
    return [
        {
            "kind": blanks[item].kind,
            "count": count,
            "along": "length" if along_length else "width",
            "width": round(shapes[item].height, 3),
            "side": round(shapes[item].base, 3),
            "fence": round(90 - math.degrees(shapes[item].angle), 3),
        }
        for item, count, _ in plank.strips
    ]


def plan_planks(parts: Sequence[Part], blanks: Sequence[Blank], options: CutOptions) -> list[Sheet]:
    """``blanks`` are the whole tiles, in the frames that their parts share."""
    shapes, planks = dict[int, Parallelogram](), list[Sheet]()
    for item, blank in enumerate(blanks):
        if (shape := as_parallelogram(blank.outline)) is None:
            raise QuasitileError(
                f"A {blank.kind} tile cannot be sawn from strips",
                Phrase("choose another {machine}"),
            )
        shapes[item] = shape
    for material, own in by_material(parts, options).items():
        # The rim comes last, so that most planks are alike.
        waiting = [
            sorted((p for p in own if p.blank.kind == b.kind), key=lambda p: not p.blank.whole)[
                ::-1
            ]
            for b in blanks
        ]
        while (left := np.array([*map(len, waiting)])).any():
            plank = best_strips(shapes, left, options.usable, options.kerf)
            if not plank.strips:
                raise too_large(blanks[int(left.argmax())], options)
            placed, cuts = (
                plank.placed(shapes, options.usable, options.kerf),
                _cuts(plank, shapes, options),
            )
            used, strips = (
                np.bincount([each.item for each in placed], minlength=len(left)),
                _settings(plank, shapes, blanks, options),
            )
            for _ in range(int((left[used > 0] // used[used > 0]).min())):
                laid = [
                    (waiting[item].pop(), at.shifted(options.margin, options.margin))
                    for item, at in placed
                ]
                planks.append(Sheet(material, laid, True, options.kerf, cuts=cuts, strips=strips))
    return planks
