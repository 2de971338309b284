"""Declared options as Blender's properties, and those properties' values as options again.

In an export dialog a length is in millimetres, as a slicer or a cutter has it. On an object it is
``in_scene``, which means that it is in the scene's own units and is applied at once.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bpy.props import BoolProperty, FloatProperty, FloatVectorProperty, IntProperty, StringProperty

from ..core.basics.options import Choice, Count, Number, Option, Options, Pair, Switch, declared
from .properties import LENGTH, Item, Property, choice, named, plain
from .units import in_millimetres, without_noise

AUTOMATIC = "best"  # This identifies a choice that is left open.
_LARGEST = 2**31 - 1  # Blender's integers have 32 bits.


def label_of(name: str) -> str:
    return name.replace("_", " ").title()


def is_length(option: Option) -> bool:
    return isinstance(option, Number) and option.unit == "mm"


def _zero_is_unset(option: Option) -> bool:
    """A property cannot be None, so 0 stands for that, unless a search always sets it."""
    return option.default is None and option.unset != "searched"


def _number(option: Number, label: str, tip: str, in_scene: bool) -> Property:
    is_pair = isinstance(option, Pair)
    default = option.default
    keywords: dict[str, Any] = {"size": 2} if is_pair else {}
    # Other limits are soft: Blender would clamp a value silently, where our check explains.
    if option.least >= 0:
        keywords["min"] = 0
    if in_scene and is_length(option):
        keywords |= {"subtype": "TRANSLATION", "precision": 4} if is_pair else LENGTH
        if default is not None:
            default = [side / 1000 for side in default] if is_pair else default / 1000
    elif in_scene and option.unit == "degrees":
        keywords |= {"subtype": "ANGLE", "step": 100}
        if default is not None:
            default = math.radians(default)
    else:
        keywords |= {"soft_max": option.most or _LARGEST, "step": 100 if is_pair else 1}
        if is_length(option):
            label += " (mm)"
        elif option.unit == "percent":
            keywords["subtype"] = "PERCENTAGE"
    if default is not None:
        keywords["default"] = default
    return plain(FloatVectorProperty if is_pair else FloatProperty, label, tip, **keywords)


def _items(option: Choice) -> dict[str, Item]:
    return named(option.choices, f"Use {{}} for {label_of(option.name)}")


def _property(option: Option, in_scene: bool) -> Property:
    label = label_of(option.name)
    tip = option.help.removesuffix(".")  # Blender adds the last full stop itself.
    usual = f"the default ({option.unset or 'none'})"
    if isinstance(option, Choice):
        items = _items(option)
        if option.default is None:
            items = {AUTOMATIC: Item("Automatic", f"Use {usual}")} | items
        return choice(label, tip, items, default=option.default)
    if isinstance(option, Switch):
        return plain(BoolProperty, label, tip, default=option.default)
    if not isinstance(option, Count | Number):
        return plain(StringProperty, label, tip, default=option.default or "")
    if _zero_is_unset(option):
        tip += f". In Blender, 0 always stands for {usual}"
    if isinstance(option, Number):
        return _number(option, label, tip, in_scene)
    most = min(option.most, _LARGEST)
    return plain(IntProperty, label, tip, default=option.default or 0, min=0, soft_max=most)


def properties_for(options: Mapping[str, Option], in_scene: bool = False) -> dict[str, Property]:
    return {
        name: replace(_property(option, in_scene), is_live=in_scene)
        for name, option in options.items()
    }


def _kind_and_range(option: Option) -> tuple[Any, dict[str, Any]]:
    """Return the function in ``bpy.props`` for a setting, and the limits that it is held to."""
    if isinstance(option, Switch):
        return BoolProperty, {}
    if isinstance(option, Count):
        return IntProperty, {"min": option.least, "max": min(option.most, _LARGEST)}
    if not isinstance(option, Number):
        return StringProperty, {}
    if is_length(option):  # Its range in Blender's units would depend on the scene's unit scale.
        return FloatProperty, {"min": 0, **LENGTH}
    limits: dict[str, Any] = {"min": option.least}
    if option.most is not None:
        limits["max"] = option.most
    if isinstance(option, Pair):
        return FloatVectorProperty, {"size": 2, **limits}
    return FloatProperty, limits


def setting_for(
    option: Option,
    default: Any,
    *,
    label: str = "",
    tip: str = "",
    more: str = "",
    items: Mapping[str, Item] | None = None,
    **limits: Any,
) -> Property:
    """Return an object's setting with the label, tooltip, range and choices of a declared option.

    The default is always given, because saved files rely on it whatever the option's becomes.
    ``label``, ``tip`` and ``limits`` overrule the declaration, and ``more`` is added to the
    tooltip. ``items`` describe the choices, and may add some that only Blender has.
    """
    label = label or label_of(option.name)
    tip = f"{tip or option.help} {more}".strip().removesuffix(".")
    if isinstance(option, Choice):
        described = dict(items or {})
        others = {key: item for key, item in _items(option).items() if key not in described}
        return choice(label, tip, described | others, default=default)
    kind, declared_limits = _kind_and_range(option)
    setting = plain(kind, label, tip, default=default, **declared_limits | limits)
    return replace(setting, is_live=True)


def _number_of(option: Number, stored: float, in_scene: bool) -> float:
    if in_scene and option.unit == "degrees":
        return round(math.remainder(math.degrees(stored), 360), 3)
    if in_scene and is_length(option):
        return in_millimetres(stored)
    return without_noise(stored)


def value_of(option: Option, stored: Any, in_scene: bool = False) -> object:
    """Return what a property's value means for its option, which is None if it is left open."""
    value = stored
    if isinstance(option, Pair):
        value = tuple(_number_of(option, number, in_scene) for number in stored)
    elif isinstance(option, Number):
        value = _number_of(option, stored, in_scene)
    left_open = (AUTOMATIC,) if isinstance(option, Choice) else (0, (0, 0), "")
    return None if _zero_is_unset(option) and value in left_open else value


def without_defaults(kind: type[Options], values: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of an object's values that a job would not use by itself.

    Every setting of an object has a value, and the add-on wrote some of them. A job gives the same
    pieces without the others, and is then not told that the user asked for them.
    """
    options = declared(kind)
    return {
        name: value
        for name, value in values.items()
        if value is not None and value != options[name].default
    }
