"""The command that makes a floor again.

It spells out the room, so it needs no other file. Where that is not possible, it reads the rest
from a copy of the floor's record, which is stored with the job.

A placement that was searched for is searched for again, and the search always finds the same one.
Typing in its result would give the same outlines, but could number them in another order.
"""

from collections.abc import Callable
from pathlib import Path

import shapely
from shapely import Polygon

from ....core.basics.options import always_stated, changed
from ...cutting.options import CutOptions
from ...geometry.sides.notches import OwnSides, is_a_choice
from ...inputs.flags import can_be_typed, flag, words_of
from ...inputs.rooms.editing import Hole
from ...inputs.rooms.typed import from_corners, rectangle, with_holes
from ...inputs.shells import as_command
from .laying.order import door_of
from .layout import Layout
from .options import FloorOptions

_LONGEST_ROOM = 4000  # characters; cmd on Windows takes lines of about twice that
_EXACT = 1e-5  # millimetres, to which floor.json holds its points


def _figure(length: float) -> str:
    return f"{round(length, 5) + 0.0:.5f}".rstrip("0").rstrip(".")


def _as_corners(ring: shapely.LinearRing) -> str:
    return " ".join(f"{_figure(x)},{_figure(y)}" for x, y in shapely.get_coordinates(ring)[:-1])


def _as_hole(shape: Polygon) -> str | None:
    """Return ``X,Y,SIZE`` if the shape is exactly the circle or rectangle that this gives."""
    hole = Hole.of(shape)
    if not hole.size or hole.polygon.exterior.hausdorff_distance(shape.exterior) > _EXACT:
        return None
    x, y = (f"{_figure(length)}mm" for length in hole.middle)
    return f"{x},{y}," + "x".join(f"{_figure(length)}mm" for length in hole.size)


def _typed(room: Polygon) -> tuple[list[str], Polygon]:
    """Return the words that describe the room, and the room as the command reads them."""
    holes = []
    rings = [_as_corners(room.exterior)]
    for ring in room.interiors:
        if hole := _as_hole(Polygon(ring)):
            holes.append(hole)
        else:
            rings.append(_as_corners(ring))
    width, height = room.bounds[2:]
    if len(rings) == 1 and Polygon(room.exterior).equals(shapely.box(0, 0, width, height)):
        size = f"{_figure(width)}mmx{_figure(height)}mm"
        words = [flag("room"), size]
        walls = rectangle(size)
    else:
        words = [word for ring in rings for word in (flag("corners"), ring)] + [flag("unit"), "mm"]
        walls = from_corners(rings, "mm")
    for hole in holes:
        words += [flag("hole"), hole]
    return words, with_holes(walls, holes).polygon


def _room_words(layout: Layout) -> list[str] | None:
    """Return the words that give the room exactly, or None if it is too intricate to type."""
    if shapely.get_num_coordinates(layout.room) > _LONGEST_ROOM:
        return None
    try:
        words, read = _typed(layout.room)
    except ValueError:  # Rounding can close a hairline gap, and a tiny room cannot be typed.
        return None
    if sum(map(len, words)) > _LONGEST_ROOM:
        return None
    # Of two equal walls, the one that comes first gets the assumed door.
    if layout.door.assumed and door_of(read, None) != layout.door:
        words += [flag("door"), ",".join(map(_figure, layout.door.point))]
    return words


def floor_command(
    layout: Layout, cut: CutOptions, is_like: bool, stored: Callable[[], Path]
) -> str | None:
    """Return the command, or None for a family that only a Python program can describe.

    A floor that ``is_like`` an earlier one may have that one's numbers and materials, which no
    option gives. ``stored`` stores the copy of the record, and returns where the user will find it.
    """
    options = layout.options
    if not can_be_typed(options.family):
        return None
    door = None if layout.door.assumed else layout.door.point
    settled = changed(options, edge_range=None, door=door)
    is_own_family = not isinstance(options.tiling, str)
    has_own_sides = isinstance(options.sides, OwnSides)
    room = None if is_like or is_own_family or has_own_sides else _room_words(layout)
    always = always_stated(FloorOptions)
    without = []
    if is_own_family:
        without.append("tiling")
    else:
        always.append("tiling")
    if options.notched:
        always.append("notched")
    if has_own_sides:
        without.append("notch")
    elif options.notched and is_a_choice(options.family, options.notch):
        always.append("notch")
    else:  # The shape of the notch has no effect, so it goes unsaid.
        settled = changed(settled, notched=options.notched, notch=FloorOptions.notch)
    words = ["quasitile", "floor", *(room or [flag("like"), str(stored())])]
    words += words_of(settled, always=always, without=without)
    usual = options.for_machine(CutOptions())
    return as_command([*words, *words_of(cut, usual=usual)])
