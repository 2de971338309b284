"""The options in an export dialog: which of them the user gave, and what the others will be.

Blender knows whether a property is set, but two things blur that.

- It starts an operator with the values of its last run, as "ghost" properties that do not count as
  set. A dialog shows them, so there they are given again. A script does not see them, so there
  they are not.
- A field can show only its property's value, and Blender ignores the typing of a value that is
  already there. So where the job will use another value than the property's default, as for a
  saw's kerf, that value is put in the field. The property ``suggested`` records it, and the option
  counts as given only once the user has changed it.
"""

import json
from collections.abc import Mapping
from typing import Any

from bpy.props import StringProperty

from ..core.basics.options import Option, Role
from ..exporters.geometry.sides.notches import OwnSides
from .options import label_of, properties_for, value_of
from .properties import Item, Property, choice, plain

_NOTHING = "NONE"


def dialog_properties(options: Mapping[str, Option]) -> dict[str, Property]:
    """Return a property for each option, and the two that a ``Dialog`` needs for itself."""
    resets = {_NOTHING: Item("Nothing", "Keep every option")}
    for name in options:
        resets[name] = Item(label_of(name), "Forget your value and use the default")
    reset = choice("Reset", "Take back an option that you gave", resets, is_live=False)
    reset.keywords["options"] = {"HIDDEN", "SKIP_SAVE"}
    tip = "The dialog filled in these values by itself, so they do not count as given"
    suggested = plain(StringProperty, "Suggested", tip, options={"HIDDEN"})
    return properties_for(options) | {"reset": reset, "suggested": suggested}


class Dialog:
    """The properties of a running operator that has ``dialog_properties`` for these options."""

    def __init__(self, properties: Any, options: Mapping[str, Option]) -> None:
        self._properties = properties
        self._options = options

    def _value(self, name: str) -> object:
        return value_of(self._options[name], getattr(self._properties, name))

    def _is_suggested(self, name: str) -> bool:
        suggested: dict[str, str] = json.loads(self._properties.suggested or "{}")
        return suggested.get(name) == repr(self._value(name))

    def given(self) -> dict[str, Any]:
        """Return the options that the user gave, even those that equal their defaults."""
        names = [name for name in self._options if self._properties.is_property_set(name)]
        if self._properties.is_property_set("suggested"):
            names = [name for name in names if not self._is_suggested(name)]
        values = {name: self._value(name) for name in names}
        return {name: value for name, value in values.items() if value is not None}

    def recall(self) -> None:
        """Give again what the user gave in the last run, since the dialog is about to show it."""
        properties = self._properties
        for name in self._options:
            if properties.is_property_set(name):
                continue
            if self._is_suggested(name):
                properties.property_unset(name)
            elif properties.is_property_set(name, ghost=False):
                setattr(properties, name, getattr(properties, name))
        properties.property_unset("suggested")

    def apply_reset(self) -> None:
        """Take back the option whose reset button has just been pressed, if there is one."""
        if self._properties.reset != _NOTHING:
            self._properties.property_unset(self._properties.reset)
            self._properties.property_unset("reset")

    def suggest(self, used: Mapping[str, Any]) -> None:
        """Show, in each field that the user has not given, the value that the job will use."""
        given = self.given()
        suggested = {}
        for name in self._options:
            if name in given:
                continue
            self._properties.property_unset(name)
            # A field cannot show the user's own curves, which come from the object.
            if used.get(name) not in (None, self._value(name)) and not isinstance(
                used[name], OwnSides
            ):
                setattr(self._properties, name, used[name])
                suggested[name] = repr(self._value(name))
        self._properties.suggested = json.dumps(suggested)

    def draw(self, layout: Any) -> None:
        """Draw the options under their roles. Each given one has a button that takes it back."""
        given = self.given()
        for role in Role:
            names = [name for name, option in self._options.items() if option.role is role]
            if names:
                layout.label(text=role.value)
            for name in names:
                row = layout.row(align=True)
                row.prop(self._properties, name)
                if name in given:
                    row.prop_enum(self._properties, "reset", name, text="", icon="X")
