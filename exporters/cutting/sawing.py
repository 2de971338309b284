"""Parallelograms from planks on a tile saw, whose every cut runs right across what it cuts.

A plank is ripped into strips, and each strip is cut across against an angled fence. A piece for the
rim is sawn as a whole tile, and then trimmed to its template.
"""

import math
from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.basics.arrays import Floats
from ...core.basics.errors import Phrase, QuasitileError
from .nester.poses import counts_in, times_repeated
from .nester.strips import Parallelogram, Strips, as_parallelogram, best_strips
from .options import CutOptions
from .parts import Blank, Part
from .sheets import Sheet, by_material, too_large

_TOUCHING = 1e-6  # millimetres; a cut that is this near the plank's edge would take nothing off


def _cuts(plank: Strips, shapes: dict[int, Parallelogram], options: CutOptions) -> list[Floats]:
    """Return the line (2, 2) that the blade's middle follows in each cut. The rips come first."""
    kerf = options.kerf
    margin = options.margin
    length, width = options.usable[::-1] if plank.upright else options.usable
    rips = [strip.offset + shapes[strip.item].height + kerf / 2 for strip in plank.strips]
    if margin > 0:
        rips.insert(0, -kerf / 2)
    lines = []
    for y in rips:
        if y - kerf / 2 < width + margin - _TOUCHING:
            lines.append([(-margin, y), (length + margin, y)])
    for item, count, offset in plank.strips:
        shape = shapes[item]
        # A square end needs no cut to start it.
        first = 1 if shape.lean + margin < _TOUCHING else 0
        for number in range(first, count + 1):
            x = number * shape.pitch(kerf) - kerf / 2 / math.sin(shape.angle)
            if x < length + margin - _TOUCHING:
                lines.append([(x, offset), (x + shape.lean, offset + shape.height)])
    return list(plank.frame(options.usable).apply(np.reshape(lines, (-1, 2, 2))) + margin)


def _settings(
    plank: Strips, shapes: dict[int, Parallelogram], blanks: Sequence[Blank], options: CutOptions
) -> list[dict[str, Any]]:
    """Return the saw's settings for each strip, as ``floor.json`` holds them."""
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


def _parallelograms(blanks: Sequence[Blank]) -> dict[int, Parallelogram]:
    shapes = {}
    for item, blank in enumerate(blanks):
        shape = as_parallelogram(blank.outline)
        if shape is None:
            raise QuasitileError(
                f"A {blank.kind} tile is not a parallelogram, so it cannot be sawn from strips",
                Phrase("choose another {machine}"),
            )
        shapes[item] = shape
    return shapes


def _in_sawing_order(parts: Sequence[Part], kind: str) -> deque[Part]:
    """Return the parts of one kind. Cut pieces come last, so that most planks are alike."""
    own = [part for part in parts if part.blank.kind == kind]
    return deque(sorted(own, key=lambda part: not part.blank.whole))


def plan_planks(parts: Sequence[Part], blanks: Sequence[Blank], options: CutOptions) -> list[Sheet]:
    """Arrange the parts on planks. ``blanks`` are the whole tiles, in their parts' frames."""
    shapes = _parallelograms(blanks)
    margin = options.margin
    planks = []
    for material, own in by_material(parts, options).items():
        waiting = [_in_sawing_order(own, blank.kind) for blank in blanks]
        while any(waiting):
            left = np.array([len(queue) for queue in waiting])
            plank = best_strips(shapes, left, options.usable, options.kerf)
            if not plank.strips:
                raise too_large(blanks[int(left.argmax())], options)
            placed = plank.placed(shapes, options.usable, options.kerf)
            cuts = _cuts(plank, shapes, options)
            strips = _settings(plank, shapes, blanks, options)
            for _ in range(times_repeated(counts_in(placed, len(left)), left)):
                laid = [
                    (waiting[item].popleft(), at.shifted(margin, margin)) for item, at in placed
                ]
                planks.append(
                    Sheet(material, laid, shared=True, kerf=options.kerf, cuts=cuts, strips=strips)
                )
    return planks
