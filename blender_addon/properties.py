"""Ways to declare a property.

A .blend file stores an enum by its number, so numbers come from identifiers and not from order.
"""

import zlib
from collections.abc import Iterable, Mapping
from typing import Any

from bpy.props import (
    EnumProperty,
    FloatProperty,
)

from .rebuild import on_change


def items(choices: Mapping[str, tuple[str, str]]) -> list[Any]:
    return [
        (key, label, tip, zlib.crc32(key.encode()) & 0xFFFFF)
        for key, (label, tip) in choices.items()
    ]


def choice(
    name: str, tip: str, choices: Mapping[str, tuple[str, str]], update: Any = on_change
) -> Any:
    """The first is the default."""
    first = next(iter(choices))
    return EnumProperty(
        name=name,
        description=tip,
        items=items(choices),
        default=first,
        update=update,
        options=set(),
    )


def named(keys: Iterable[str], tip: str) -> dict[str, tuple[str, str]]:
    return {key: (key.replace("-", " ").title(), tip.format(key)) for key in keys}


def live(kind: Any, name: str, tip: str, default: Any, **limits: Any) -> Any:
    """Not animatable, since Blender calls no update during playback."""
    return kind(
        name=name, description=tip, default=default, update=on_change, options=set(), **limits
    )


def length(name: str, tip: str, default: float, least: float = 0) -> Any:
    return live(FloatProperty, name, tip, default, min=least, unit="LENGTH", precision=4, step=0.01)
