"""Ways to declare a property, with a type that mypy can check.

    @with_properties()
    class Settings(PropertyGroup):
        radius: Annotated[float, live(FloatProperty, "Radius", "Cover a disc this large", 10)]

A .blend file stores an enum by its number, so numbers come from identifiers and not from order.
"""

import zlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from bpy.props import EnumProperty, FloatProperty
from bpy.types import Context, Object

T = TypeVar("T", bound=type)

listeners: list[Callable[[Object, str], None]] = []
"""Each is told the object, and the name of its setting that has changed."""


class Item(NamedTuple):
    """One choice of an enum."""

    label: str
    tip: str


@dataclass(frozen=True)
class Property:
    kind: Callable[..., Any]
    """This is one of the functions in ``bpy.props``."""
    keywords: dict[str, Any]
    is_live: bool = False
    """Whether a change applies at once."""

    def for_blender(self, name: str) -> Any:
        def update(group: Any, context: Context) -> None:
            for listener in listeners:
                listener(group.id_data, name)

        # A live setting cannot be animated, since Blender calls no update during playback.
        more = {"update": update, "options": set()} if self.is_live else {}
        return self.kind(**self.keywords | more)


def with_properties(more: Mapping[str, Property] | None = None) -> Callable[[T], T]:
    """Turn a class's annotations, and these properties before them, into what Blender expects."""

    def decorate(cls: T) -> T:
        own = {name: hint.__metadata__[0] for name, hint in cls.__annotations__.items()}
        cls.__annotations__ = {
            name: found.for_blender(name) for name, found in {**(more or {}), **own}.items()
        }
        return cls

    return decorate


def plain(kind: Callable[..., Any], name: str, tip: str, **keywords: Any) -> Property:
    return Property(kind, {"name": name, "description": tip, **keywords})


def live(kind: Callable[..., Any], name: str, tip: str, default: object, **limits: Any) -> Property:
    """Return a setting that rebuilds its object as soon as it is changed."""
    return replace(plain(kind, name, tip, default=default, **limits), is_live=True)


def choice(
    name: str,
    tip: str,
    choices: Mapping[str, Item],
    is_live: bool = True,
    default: str | None = None,
) -> Property:
    """Return an enum. Its default is the first choice, unless another is named."""
    # The numbers are stored in files, so this formula may never change.
    items = [(key, *item, zlib.crc32(key.encode()) & 0xFFFFF) for key, item in choices.items()]
    enum = plain(
        EnumProperty, name, tip, items=items, default=default or items[0][0], options=set()
    )
    return replace(enum, is_live=is_live)


def named(keys: Iterable[str], tip: str) -> dict[str, Item]:
    """Return a choice for each key, labelled after it. The key fills the ``{}`` in the tooltip."""
    return {key: Item(key.replace("-", " ").title(), tip.format(key)) for key in keys}


LENGTH: dict[str, Any] = {"unit": "LENGTH", "precision": 4, "step": 0.01}


def length(name: str, tip: str, default: float) -> Property:
    return live(FloatProperty, name, tip, default, min=0, **LENGTH)
