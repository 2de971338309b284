"""A patch with its arrows, its edge numbers and its conflict."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ....core.game import Patch, Verdict
from ...appearance.palette import CONFLICT, FAINT, INK, PAPER, blend, kind_colours
from ...drawings.drawing import Drawing, DrawingItem, Label, Paths, bounds_of
from ...drawings.tilings import arrow_items
from ...formats.output.staging import single_file
from ...formats.writers import PICTURES, extension, write_picture

EDGE = 20.0  # A tile's edge is drawn this many millimetres long.
_MOST_DETAILED = 5000  # A patch of more tiles gets no arrows or numbers


def _state(verdict: Verdict) -> str:
    if verdict.correct:
        return "Correct"
    return "Legal, but doomed" if verdict.legal else "Illegal"


def patch_figure(
    patch: Patch, verdict: Verdict, ghosts: Patch | None = None, blamed: Sequence[int] = ()
) -> Drawing:
    """Draw the patch with its verdict below it. ``ghosts`` are forced tiles, to show faintly.

    The ``blamed`` tiles are marked as those of a conflict are.
    """
    marked = [*verdict.conflict, *blamed]
    tiling = patch.tiling
    items: list[DrawingItem] = []
    polygons, points = tiling.polygons * EDGE, tiling.vertices * EDGE
    if ghosts:
        items.append(Paths(ghosts.tiling.polygons * EDGE, "#f1f3f5", FAINT, 0.5, layer="forced"))
        points = np.vstack([points, ghosts.tiling.vertices * EDGE])
    for kind, colour in enumerate(kind_colours(2)):
        pale = blend((PAPER, colour), 3)[1]
        items.append(
            Paths(polygons[tiling.kinds == kind], pale, INK, 0.5, layer=tiling.family.kinds[kind])
        )
    items.append(Paths(polygons[marked], CONFLICT, INK, 0.5, layer="conflict"))
    if len(patch) <= _MOST_DETAILED:
        items += arrow_items(tiling, EDGE)
        for number, (x, y) in enumerate((patch.number_places(0.2) * EDGE).tolist(), 1):
            items.append(Label(str(number), (x, y - 1.5), 4.2, "middle", layer="edges"))
    for tile in marked:
        x, y = polygons[tile].mean(axis=0)
        items.append(Label(f"#{tile}", (x, y - 1.3), 3.8, "middle", PAPER))
    left, bottom, right, top = bounds_of(points, 0.6 * EDGE)
    size = (right - left) / 30
    state = _state(verdict)
    items.append(Label(state, ((left + right) / 2, bottom - size), size, "middle"))
    return Drawing(items, (left, bottom - 2 * size, right, top), "Penrose patch")


def write_patch_picture(
    path: Path,
    patch: Patch,
    verdict: Verdict,
    ghosts: Patch | None = None,
    force: bool = False,
    blamed: Sequence[int] = (),
) -> None:
    extension(path, PICTURES)
    drawing = patch_figure(patch, verdict, ghosts, blamed)
    # This gives enough pixels to read the numbers.
    pixels = int(np.clip(3.5 * max(drawing.width, drawing.height), 800, 3000))
    with single_file(path, force) as stage:
        write_picture(stage, path.name, drawing, pixels)
