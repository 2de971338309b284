"""The options that an object's settings give to a job.

Each function passes on only what the job needs in order to make the tiles that the object shows.
"""

from collections.abc import Mapping
from typing import Any

from ..core.basics.options import Role, declared
from ..core.families import get_family, is_built_in, parameters_of
from ..core.generating.choosing import choice_of
from ..exporters import FloorOptions, PuzzleOptions
from ..exporters.geometry.sides.notches import SideShape, is_a_choice
from . import floor_roles
from .options import is_length, value_of, without_defaults
from .settings import Settings, family_of, sides_of
from .tile_settings import is_tile_setting, stored_name
from .units import in_millimetres

PUZZLE_LENGTHS = [
    name
    for name, option in declared(PuzzleOptions).items()
    if is_length(option) and is_tile_setting(name)
]
PUZZLE_ON_EXPORT = {
    name: option
    for name, option in declared(PuzzleOptions).items()
    if option.role is not Role.FAMILY and name not in PUZZLE_LENGTHS
}
"""A puzzle takes its family and its lengths from the object, and asks for these on export."""


def chosen_notch(settings: Settings) -> SideShape | None:
    """Return the shape of the notches, or None if the object has no choice of shape to make.

    To name a shape would ask the job for notches, even if the object has none.
    """
    sides = sides_of(settings)
    return sides if sides and is_a_choice(family_of(settings), sides) else None


def _family_choice(settings: Settings) -> dict[str, Any]:
    """Return the options that choose the object's family, with None for a usual parameter."""
    family = family_of(settings)
    values = choice_of(family)
    usual = get_family(family.name) if is_built_in(family) else family
    for name, value in parameters_of(usual).items():
        if values[name] == value:
            values[name] = None
    return values


def _needed(
    kind: type[FloorOptions | PuzzleOptions], settings: Settings, values: Mapping[str, Any]
) -> dict[str, Any]:
    """Add the object's family to the values, and leave out those that the job has by default."""
    family = _family_choice(settings)
    needed = without_defaults(kind, {**values, **family})
    if needed.get("edge") == kind(**without_defaults(kind, family)).edge:
        del needed["edge"]
    return needed


def puzzle_values(settings: Settings) -> dict[str, Any]:
    # A flat tiling has a thickness of 0, and its pieces get the usual one.
    lengths = {name: in_millimetres(getattr(settings, name)) or None for name in PUZZLE_LENGTHS}
    # The dialog has its own choice of notch. Only a shape that the user must have chosen for the
    # object is suggested there, since older objects have the classic one by default.
    notch = chosen_notch(settings)
    if notch not in (None, "classic"):
        return _needed(PuzzleOptions, settings, {**lengths, "notch": notch})
    return _needed(PuzzleOptions, settings, lengths)


def floor_values(settings: Settings) -> dict[str, Any]:
    values = {}
    for name, option in floor_roles.SHARED.items():
        values[name] = value_of(option, getattr(settings, stored_name(name)), in_scene=True)
    for name, option in floor_roles.OWN.items():
        values[name] = value_of(option, getattr(settings.floor, name), in_scene=True)
    values["notch"] = chosen_notch(settings)
    values["pick"] = values["pick"] or None
    if values["colour"] is None and settings.colour not in ("kind", "none"):
        values["colour"] = settings.colour
    if values["palette"] is None and settings.palette != "default":
        values["palette"] = settings.palette
    return _needed(FloorOptions, settings, values)
