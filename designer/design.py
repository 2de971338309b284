"""A design as the page holds it, which is JSON, and as a job needs it: a room and options.

The page sends only the options that were set, so each of them counts as given, whatever its value.
"""

from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ..core.basics.arrays import polar
from ..core.basics.checks import check_choice
from ..core.basics.errors import Mention, QuasitileError
from ..core.basics.options import Number, Role, Switch, asked, chosen, declared, with_roles
from ..exporters import CutOptions, FloorOptions
from ..exporters.appearance.palette import parse_palette
from ..exporters.geometry.sides.notches import NOTCHES
from ..exporters.inputs.flags import off_flag
from ..exporters.inputs.rooms.editing import Draft, Hole
from ..exporters.jobs.floor.laying.clipping import clipped_to

Json = dict[str, Any]

# A larger room would make the page too slow to follow a drag.
_MOST_CORNERS = 50_000
_MOST_HOLES = 200

# The centres, in edges, of the five thick rhombs that meet at the middle of the pattern.
_STAR = (0.809 * polar(np.arange(5) * np.pi / 2.5)).round(3).tolist()
EXAMPLE: Json = {
    "room": {
        "corners": [[0, 0], [2600, 0], [2600, 1250], [1800, 1250], [1800, 2000], [0, 2000]],
        "holes": [{"middle": [520, 1480], "size": [110], "ring": []}],
        "door": [1950, 0],
    },
    "options": {
        "colour": "kind",
        "edge": 150,
        "grout": 3,
        "centre": [1132.7, 895.7],
        "rotation": 0,
    },
    "colours": ["#e8e1d2", "#2f5d62", "#c9764f"],
    "shares": [3, 2, 1],
    "picks": [[x, y, 2] for x, y in _STAR],
}


class Design(NamedTuple):
    draft: Draft
    room: Polygon
    options: FloorOptions
    cut: CutOptions
    """These are as the user gave them, without the machine's own defaults."""


def _hole_of(hole: Json) -> Hole:
    x, y = hole["middle"]
    size = tuple(float(side) for side in hole["size"])
    return Hole(middle=(float(x), float(y)), size=size, ring=hole["ring"])


def draft_of(room: Json) -> Draft:
    """Return the corners and holes of a room that the page sent."""
    holes = room["holes"]
    corner_count = len(room["corners"]) + sum(len(hole["ring"]) for hole in holes)
    if len(holes) > _MOST_HOLES or corner_count > _MOST_CORNERS:
        raise QuasitileError(
            f"The designer takes at most {_MOST_CORNERS:,} corners and {_MOST_HOLES} holes",
            "simplify the room",
        )
    corners = np.array(room["corners"], dtype=float).reshape(-1, 2)
    return Draft(corners, [_hole_of(hole) for hole in holes])


def room_fields(draft: Draft, door: tuple[float, float] | None = None) -> Json:
    """Return a room as the page holds it."""
    return {
        "corners": draft.corners.tolist(),
        "holes": [hole._asdict() for hole in draft.holes],
        "door": door,
    }


def _as_typed(given: Json) -> Json:
    """Return the values as the command would receive them, so that both write the same files."""
    values = dict(given)
    if isinstance(notch := values.get("notch"), str):
        # The page sends curves whole. It has no business naming a file on this machine.
        check_choice(Mention("notch"), notch, NOTCHES)
    for name, option in declared(FloorOptions, CutOptions).items():
        value = values.get(name)
        if isinstance(option, Number) and isinstance(value, int | list):
            # JavaScript writes 150.0 as 150.
            values[name] = np.array(value, dtype=float).tolist()
        elif isinstance(option, Switch) and value is False and off_flag(option) is None:
            # The only way to turn this switch off is to leave it out.
            del values[name]
    return values


def _on_the_wall(room: Polygon, door: list[float]) -> list[float]:
    """Return the nearest point of a wall, so that the door follows a wall that is moved."""
    nearest = shapely.shortest_line(room.exterior, shapely.Point(door)).coords[0]
    return [round(length, 1) + 0.0 for length in nearest]  # Adding 0 turns -0.0 into 0.0.


def _palette_of(colours: list[str], values: Json) -> str:
    """Return the colours that the colouring uses. The others are only for picked tiles."""
    if values.get("colour") is None:
        return colours[0]
    if values["colour"] == "kind":
        of_family = {name: values.get(name) for name in with_roles(FloorOptions, Role.FAMILY)}
        kinds = chosen(FloorOptions, of_family).family.kinds
        return ",".join(colours[: len(kinds)])
    return ",".join(colours)


def _with_colours(values: Json, fields: Json) -> Json:
    """Add the page's colours. What the page hides for this colouring is not passed on."""
    colours = [parse_palette(colour)[0].removeprefix("#") for colour in fields["colours"]]
    picks = [f"{x:.3f},{y:.3f},{colours[index]}" for x, y, index in fields["picks"]]
    is_shuffled = values.get("colour") in ("random", "contrast")
    return values | {
        "palette": _palette_of(colours, values),
        "shares": fields["shares"] if values.get("colour") == "random" else None,
        "colour_seed": values.get("colour_seed") if is_shuffled else None,
        "pick": picks or None,
    }


def design_of(fields: Json) -> Design:
    """Return the design that the page sent."""
    draft = draft_of(fields["room"])
    room = draft.polygon
    values = _with_colours(_as_typed(fields["options"]), fields)
    if door := fields["room"]["door"]:
        values["door"] = _on_the_wall(room, door)
    values["measures"] = "inches" if fields["inInches"] else None
    return Design(
        draft=draft,
        room=room,
        options=chosen(FloorOptions, values),
        cut=chosen(CutOptions, values),
    )


def without_idle_picks(design: Design) -> Design:
    """Leave out the picks that colour no piece.

    The page keeps those, since the pattern may be moved back, but they have no effect on a job.
    """
    if not design.options.pick:
        return design
    clipped = clipped_to(design.room, design.options)
    tiles = shapely.polygons(clipped.tiling.polygons[clipped.tile_of])
    picks = []
    for pick in design.options.pick:
        x, y, _ = pick.split(",")
        if shapely.contains_xy(tiles, float(x), float(y)).any():
            picks.append(pick)
    options = chosen(FloorOptions, asked(design.options) | {"pick": picks or None})
    return design._replace(options=options)
