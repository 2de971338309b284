"""Declared options as Blender's properties, and those properties' values as options again.

In an export dialog a length is in millimetres, as a slicer or a cutter has it. On an object it is
``in_scene``: in the scene's own units, and applied at once.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from bpy.props import BoolProperty, FloatProperty, FloatVectorProperty, IntProperty, StringProperty

from ..core.basics.options import Choice, Count, Number, Option, Options, Pair, Switch, declared
from ..exporters import FloorOptions
from .properties import LENGTH, Item, Property, choice, named, plain
from .units import in_millimetres

_AUTOMATIC = "best"  # the identifier of a choice that is left open
_LARGEST = 2**31 - 1


def options_of(*kinds: type[Options], without: Collection[str] = ()) -> dict[str, Option]:
    return {name: option for name, option in declared(*kinds).items() if name not in without}


FLOOR_SHARES = {
    "tiling": "family",
    "directions": "directions",
    "ratio": "ratio",
    "edge": "edge",
    "grout": "gap",
    "thickness": "thickness",
    "notched": "notched",
    "notch": "notch",
    "marks": "marks",
}
"""A floor's options that are kept in the settings that every object has, and their names there."""
_OF_THE_FILES = (
    *("spares", "edge_range", "stage", "safety", "allowance", "machine", "engrave", "paper"),
    *("measures", "pack", "price", "adhesive", "grout_density"),
)
FLOOR_EXPORT = {name: declared(FloorOptions)[name] for name in _OF_THE_FILES}
"""Those that change only the files, and so are asked for on export."""
FLOOR_OWN = options_of(FloorOptions, without=[*FLOOR_SHARES, *FLOOR_EXPORT])
"""All the rest, which are kept in ``settings.floor``."""


def label_of(name: str) -> str:
    return name.replace("_", " ").title()


def _zero_is_unset(option: Option) -> bool:
    """A property cannot be None, so 0 stands for that, unless a search always sets it."""
    return option.default is None and option.unset != "searched"


def _number(option: Number, label: str, tip: str, in_scene: bool) -> Property:
    pair, default = isinstance(option, Pair), option.default
    # Only soft limits: Blender would clamp a value silently, where our check says what is wrong.
    keywords: dict[str, Any] = {"size": 2} if pair else {}
    keywords |= {"min": 0} if option.least >= 0 else {}
    if in_scene and option.unit == "mm":
        keywords |= {"subtype": "TRANSLATION", "precision": 4} if pair else LENGTH
        default = default and ([side / 1000 for side in default] if pair else default / 1000)
    elif in_scene and option.unit == "degrees":
        keywords |= {"subtype": "ANGLE", "step": 100}
        default = default and math.radians(default)
    else:
        label += " (mm)" * (option.unit == "mm")
        keywords |= {"soft_max": option.most or _LARGEST, "step": 100 if pair else 1}
        keywords |= {"subtype": "PERCENTAGE"} if option.unit == "percent" else {}
    keywords |= {} if default is None else {"default": default}
    return plain(FloatVectorProperty if pair else FloatProperty, label, tip, **keywords)


def _property(option: Option, in_scene: bool) -> Property:
    label, tip = label_of(option.name), option.help.removesuffix(".")
    if isinstance(option, Choice):
        automatic = {_AUTOMATIC: Item("Automatic", option.unset.capitalize() or "As suits")}
        items = (automatic if option.default is None else {}) | named(
            option.choices, label + ": {}"
        )
        return choice(label, tip, items, default=option.default)
    if isinstance(option, Switch):
        return plain(BoolProperty, label, tip, default=option.default)
    if not isinstance(option, Count | Number):
        return plain(StringProperty, label, tip, default=option.default or "")
    tip += f". 0 for {option.unset or 'none'}" * _zero_is_unset(option)
    if isinstance(option, Number):
        return _number(option, label, tip, in_scene)
    most = min(option.most, _LARGEST)
    return plain(IntProperty, label, tip, default=option.default or 0, min=0, soft_max=most)


def properties_for(options: Mapping[str, Option], in_scene: bool = False) -> dict[str, Property]:
    return {
        name: replace(_property(option, in_scene), is_live=in_scene)
        for name, option in options.items()
    }


def value_of(option: Option, stored: Any, in_scene: bool = False) -> object:
    """What a property's value means for its option."""

    def number(value: float) -> float:
        assert isinstance(option, Number)
        if in_scene and option.unit == "degrees":
            return round(math.remainder(math.degrees(value), 360), 3)
        # Blender keeps single floats, so drop their noise.
        return in_millimetres(value) if in_scene and option.unit == "mm" else float(f"{value:.6g}")

    value = stored
    if isinstance(option, Number):
        value = tuple(map(number, stored)) if isinstance(option, Pair) else number(stored)
    left_open = (_AUTOMATIC,) if isinstance(option, Choice) else (0, (0, 0), "")
    return None if _zero_is_unset(option) and value in left_open else value


def values_in(
    holder: object, options: Mapping[str, Option], in_scene: bool = False
) -> dict[str, Any]:
    """From an operator, or a group of settings, that has ``properties_for`` these options."""
    return {
        name: value_of(option, getattr(holder, name), in_scene) for name, option in options.items()
    }
