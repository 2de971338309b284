"""A floor's settings as options and as a room. The room is kept as rings, in millimetres."""

import json
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

import numpy as np

from ..core.basics.options import Number, Options, chosen, declared
from ..core.generating.choosing import choice_of
from ..exporters import FloorOptions
from .commands import command_line
from .libraries import fabrication
from .options import FLOOR_OWN, FLOOR_SHARES, value_of, values_in
from .settings import Settings, family_of
from .units import millimetres

if TYPE_CHECKING:  # These need shapely, which only fabrication may load.
    from shapely import Polygon

    from ..exporters.jobs.floor.laying.clipping import Clipped


def floor_options(settings: Settings, **others: object) -> FloorOptions:
    """From the object's settings, with any ``others`` in their place."""
    options = declared(FloorOptions)
    values = {
        name: value_of(options[name], getattr(settings, stored), in_scene=True)
        for name, stored in FLOOR_SHARES.items()
    }
    values |= values_in(settings.floor, FLOOR_OWN, in_scene=True)
    if not settings.notched:  # To name a shape of notch would ask for notches.
        del values["notch"]
    if values["colour"] is None and settings.colour not in ("kind", "none"):
        values["colour"] = settings.colour
    if values["palette"] is None and settings.palette != "default":
        values["palette"] = settings.palette
    return chosen(FloorOptions, values | choice_of(family_of(settings)) | others)


def set_defaults(settings: Settings) -> None:
    """Give each length its default in millimetres, whatever the scene's unit scale."""
    defaults = FloorOptions()
    for name, option in declared(FloorOptions).items():
        if isinstance(option, Number) and option.unit == "mm" and getattr(defaults, name):
            holder = settings if name in FLOOR_SHARES else settings.floor
            setattr(holder, FLOOR_SHARES.get(name, name), getattr(defaults, name) / millimetres())


def command(settings: Settings, folder: object, *options: Options) -> str:
    """A rectangle can be typed; any other room has to be saved as a drawing first."""
    rings = [np.array(ring) for ring in json.loads(settings.floor.room)]
    width, height = np.ptp(rings[0], axis=0)
    boxed = len(rings) == 1 and len(rings[0]) == 4 and len(np.unique(rings[0], axis=None)) <= 3
    typed = boxed and not rings[0].min(axis=0).any()
    return command_line(
        ["floor", *(["--room", f"{width:g}x{height:g}"] if typed else ["ROOM.dxf"])],
        folder,
        *options,
    )


def with_libraries(settings: Settings) -> AbstractContextManager[None]:
    return fabrication(command(settings, "floor", floor_options(settings)))


def rooms_of(settings: Settings) -> tuple["Polygon", ...]:
    """The separate parts of its plane that it covers, the largest first."""
    from ..exporters.inputs.rooms.typed import from_rings

    return from_rings([np.array(ring) for ring in json.loads(settings.floor.room)])


def clipped(settings: Settings, search: bool = False) -> list["Clipped"]:
    from ..exporters.jobs.floor.scene import clipped_rooms

    options = floor_options(settings, **{"centre": None, "rotation": None} if search else {})
    return clipped_rooms(rooms_of(settings), options)
