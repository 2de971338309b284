"""A design as the page holds it, which is JSON, and as options and a room."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ..core.basics.arrays import polar
from ..core.basics.errors import QuasitileError
from ..core.basics.options import Number, asked, chosen, data_of, declared, values_of
from ..core.families import PARAMETERS
from ..exporters import CutOptions, FloorOptions
from ..exporters.appearance.colouring import parse_shares
from ..exporters.appearance.palette import parse_palette
from ..exporters.inputs.rooms.editing import Draft, Hole
from ..exporters.inputs.rooms.room import Room
from ..exporters.jobs.floor.earlier import Earlier, as_one_stage
from ..exporters.jobs.floor.laying.clipping import clipped_to
from ..exporters.jobs.floor.laying.materials import materials_of
from ..exporters.jobs.floor.laying.slivers import middle_of
from ..exporters.jobs.floor.options import MACHINES

Json = dict[str, Any]

_MOST_POINTS, _MOST_HOLES = 50_000, 200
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
    "picks": [[x, y, 2] for x, y in (0.809 * polar(np.arange(5) * np.pi / 2.5)).round(3).tolist()],
}


def draft_of(room: Json) -> Draft:
    holes = room["holes"]
    if (
        len(holes) > _MOST_HOLES
        or len(room["corners"]) + sum(len(h["ring"]) for h in holes) > _MOST_POINTS
    ):
        raise QuasitileError(
            f"A room here can have {_MOST_POINTS:,} corners and {_MOST_HOLES} holes; simplify it."
        )
    return Draft(
        np.array(room["corners"], dtype=float).reshape(-1, 2),
        [
            Hole(
                (float(h["middle"][0]), float(h["middle"][1])),
                tuple(map(float, h["size"])),
                h["ring"],
            )
            for h in holes
        ],
    )


def room_fields(draft: Draft, door: tuple[float, float] | None = None) -> Json:
    return {
        "corners": draft.corners.tolist(),
        "holes": [h._asdict() for h in draft.holes],
        "door": door,
    }


def found(room: Room, notes: list[str]) -> Json:
    """A room that was typed or read."""
    return {
        "room": room_fields(Draft.of(room.polygon), next(iter(room.doors), None)),
        "centre": middle_of(room.polygon),
        "notes": notes,
        "isImperial": room.is_imperial,
    }


class Design(NamedTuple):
    draft: Draft
    room: Polygon
    options: FloorOptions
    cut: CutOptions
    """As asked for, without the machine's own defaults."""


def design_of(fields: Json) -> Design:
    draft, values = draft_of(fields["room"]), dict(fields["options"])
    for name, option in declared(FloorOptions, CutOptions).items():
        # JavaScript writes 150.0 as 150, and the files should be just as the command writes them.
        if isinstance(option, Number) and isinstance(values.get(name), int | list):
            values[name] = np.array(values[name], dtype=float).tolist()
    room, colours = draft.polygon, [parse_palette(colour)[0][1:] for colour in fields["colours"]]
    if door := fields["room"]["door"]:  # It stays on the wall as that is moved.
        nearest = shapely.shortest_line(room.exterior, shapely.Point(door)).coords[0]
        values["door"] = [round(length, 1) + 0.0 for length in nearest]
    # Any other colours are only for tiles that are picked.
    family = chosen(
        FloorOptions, {name: values.get(name) for name in ("tiling", *PARAMETERS)}
    ).family
    used = {None: 1, "kind": len(family.kinds)}.get(values.get("colour"), len(colours))
    values |= {
        "palette": ",".join(colours[:used]),
        "shares": fields["shares"] if values.get("colour") == "random" else None,
        "pick": [f"{x:.3f},{y:.3f},{colours[k]}" for x, y, k in fields["picks"]] or None,
        "measures": "inches" if fields["inInches"] else None,
    }
    return Design(draft, room, chosen(FloorOptions, values), chosen(CutOptions, values))


def reopened(earlier: Earlier) -> Json:
    """The design that gives this floor."""
    options = as_one_stage(earlier)
    clipped = clipped_to(earlier.room, options)
    known = [material.colour for material in materials_of(clipped.tiling, options, {}).known]
    colours = list(parse_palette(options.palette)) if options.palette else []
    base = [
        m.colour
        for m in materials_of(
            clipped.tiling, chosen(FloorOptions, asked(options) | {"pick": None}), {}
        ).known
    ]
    colours = colours or base
    picks = [
        (float(x), float(y), parse_palette(c)[0])
        for x, y, c in (p.split(",") for p in options.pick)
    ]
    usual = values_of(FloorOptions(tiling=options.tiling)) | values_of(
        CutOptions(**MACHINES[options.machine])
    )
    values = {n: v for n, v in (data_of(options) | values_of(earlier.cut)).items() if v != usual[n]}
    values["tiling"] = data_of(options)["tiling"]
    if options.colour is None and len(base) > 1:
        values["colour"] = "kind" if len(options.family.kinds) > 1 else "orientation"
    if earlier.options.stage == "field":
        values["stage"] = "field"
    shares = parse_shares(options.shares) if options.shares else [1.0] * len(colours)
    extra = [colour for colour in known if colour not in colours]
    if extra and options.colour not in (None, "kind", "random"):
        raise QuasitileError(
            "Its picks have colours that are not in its palette; repeat it with the command's "
            "--like."
        )
    colours += extra
    for name in (
        "palette",
        "shares",
        "pick",
        "door",
        "measures",
        "by_kind",
        *["notch"] * (not options.notched),
    ):
        values.pop(name, None)
    return {
        "room": room_fields(Draft.of(earlier.room), options.door),
        "options": values,
        "colours": colours,
        "shares": shares + [0] * len(extra),
        "picks": [(x, y, colours.index(colour)) for x, y, colour in picks],
        "inInches": options.measures == "inches",
    }
