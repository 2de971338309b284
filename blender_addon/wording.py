"""Errors and notes in Blender's words, which name each option by the label that the user sees."""

from typing import Any

from ..core.basics.errors import Mention, Wording
from . import floor_roles
from .job_options import PUZZLE_LENGTHS
from .options import label_of
from .settings import Settings
from .tile_settings import stored_name


def _properties(holder: Any) -> dict[str, Any]:
    return {prop.identifier: prop for prop in holder.bl_rna.properties}


def _shown_for(settings: Settings) -> dict[str, Any]:
    """Return the properties that the panels offer for this kind of object, by option."""
    everything = _properties(settings)
    if settings.kind == "FLOOR":
        shared = {name: everything[stored_name(name)] for name in floor_roles.SHARED}
        return shared | _properties(settings.floor)
    if settings.kind == "CHAIN":
        return _properties(settings.chain)
    if settings.kind == "CUBES":
        return _properties(settings.cubes)
    if settings.kind == "GAME":
        return {name: everything[name] for name in PUZZLE_LENGTHS}
    if settings.kind == "SURFACE":
        return everything | _properties(settings.surface)
    return everything | {"tiling": everything["family"]}


class Labels(Wording):
    """The wording of an object's panels, and of the dialog of the operator that runs on it."""

    def __init__(self, settings: Settings | None, operator: Any = None) -> None:
        self._properties = {} if settings is None else _shown_for(settings)
        if operator is not None:
            self._properties |= _properties(operator.properties)

    def offers(self, name: str) -> bool:
        return name in self._properties

    def _label(self, name: str) -> str:
        if not self.offers(name):
            return name.replace("_", " ")
        if name == "grout":  # The floor's panel shows the gap under this name.
            return label_of(name)
        return str(self._properties[name].name).removesuffix(" (mm)")

    def _value(self, name: str, value: object) -> str:
        """Write a value as its field shows it. Only a choice has a label; text stays as typed."""
        if isinstance(value, tuple):
            between = "; " if any(isinstance(part, str) for part in value) else " x "
            return between.join(self._value(name, part) for part in value)
        if isinstance(value, float):
            return f"{value:g}"
        prop = self._properties.get(name)
        if prop is not None and prop.type == "ENUM" and str(value) in prop.enum_items:
            return str(prop.enum_items[str(value)].name)
        return str(value)

    def option(self, mention: Mention) -> str:
        name, value = mention
        label = self._label(name)
        if value is None or value is True:
            return label
        if value is False:
            return f"{label} turned off"
        return f"{label} {self._value(name, value)}"
