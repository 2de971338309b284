"""Menus, swatches and sliders for the options that a floor stores as text.

They store nothing themselves: each reads and writes its option's text, which scripts can still set.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty, FloatVectorProperty, IntProperty, PointerProperty
from bpy.types import Context, Object, PropertyGroup

from ..core.basics.errors import QuasitileError
from ..exporters.appearance.colouring import USUAL_COUNT, parse_shares
from ..exporters.appearance.palette import PALETTES, PATCHWORK, parse_palette, rgb
from .properties import Property, plain, with_properties
from .rebuild import paused
from .settings import family_of, settings_of

MOST = len(PATCHWORK)
"""The panel has swatches for this many colours."""
_USUAL = "usual"
_OWN = "own"
_PALETTES = [_USUAL, *PALETTES, _OWN]


def _floor(widgets: Any) -> Any:
    return settings_of(widgets.id_data).floor


def _parsed(parse: Callable[[str], Any], text: str) -> list[Any]:
    """Text that a script got wrong shows as nothing here, and the main panel has its error."""
    try:
        return list(parse(text)) if text.strip() else []
    except QuasitileError:
        return []


def colours_of(widgets: Any) -> list[str]:
    """Return the palette's colours, or without a palette, as many usual ones as are needed."""
    floor = _floor(widgets)
    if colours := _parsed(parse_palette, floor.palette):
        return colours
    count = len(family_of(settings_of(widgets.id_data)).kinds)
    if floor.colour in ("random", "contrast") or count == 1:
        count = len(_parsed(parse_shares, floor.shares)) or USUAL_COUNT
    return list(PATCHWORK[:count])


def _shares(widgets: Any, count: int) -> list[float]:
    shares = _parsed(parse_shares, _floor(widgets).shares)
    return (shares + [1.0] * count)[:count]


def _as_text(shares: list[float]) -> str:
    return ",".join(f"{round(share, 3):g}" for share in shares)


def _set_palette(widgets: Any, palette: str) -> None:
    """Set the palette, and keep one share for each of its colours if there are shares."""
    floor = _floor(widgets)
    if floor.shares and palette:
        with paused():
            floor.shares = _as_text(_shares(widgets, len(parse_palette(palette))))
    floor.palette = palette


def _palette_menu() -> Property:
    def get(widgets: Any) -> int:
        name = _floor(widgets).palette.strip().lower() or _USUAL
        return _PALETTES.index(name if name in _PALETTES else _OWN)

    def put(widgets: Any, index: int) -> None:
        texts = {_USUAL: "", _OWN: ",".join(colours_of(widgets))}
        _set_palette(widgets, texts.get(_PALETTES[index], _PALETTES[index]))

    items = [(name, name.title(), f"Use the {name} colours") for name in _PALETTES]
    tip = "Choose the colours. Each is cut from a material of its own"
    return plain(EnumProperty, "Palette", tip, items=items, get=get, set=put, options=set())


def _colour_count() -> Property:
    def put(widgets: Any, count: int) -> None:
        colours = colours_of(widgets)
        unused = [colour for colour in PATCHWORK if colour not in colours]
        _set_palette(widgets, ",".join((colours + unused)[:count]))

    def get(widgets: Any) -> int:
        return len(colours_of(widgets))

    tip = "The palette has this many colours"
    return plain(IntProperty, "Colours", tip, min=1, max=MOST, get=get, set=put, options=set())


def _swatch(index: int) -> Property:
    def get(widgets: Any) -> list[float]:
        colours = colours_of(widgets)
        return [channel / 255 for channel in rgb(colours[index % len(colours)])]

    def put(widgets: Any, colour: Any) -> None:
        colours = colours_of(widgets)
        colours[index % len(colours)] = "#" + bytes(round(255 * each) for each in colour).hex()
        _set_palette(widgets, ",".join(colours))

    return plain(
        FloatVectorProperty,
        f"Colour {index + 1}",
        "This is one of the palette's colours",
        subtype="COLOR_GAMMA",
        min=0,
        max=1,
        get=get,
        set=put,
        options=set(),
    )


def _share(index: int) -> Property:
    def get(widgets: Any) -> float:
        return _shares(widgets, MOST)[index]

    def put(widgets: Any, share: float) -> None:
        shares = _shares(widgets, len(colours_of(widgets)))
        shares[index % len(shares)] = share
        _floor(widgets).shares = _as_text(shares)

    tip = "This colour is used in proportion to this number"
    limits = {"min": 0, "max": 1000, "soft_max": 10, "precision": 1, "step": 50}
    return plain(FloatProperty, "Share", tip, get=get, set=put, options=set(), **limits)


@cache
def _start_items(starts: tuple[str, ...]) -> list[tuple[str, str, str]]:
    """These are cached because Blender keeps no copy of the words in a menu that varies."""
    items = [(start, start.title(), f"Put a {start} in the middle") for start in starts]
    return [(_USUAL, "Usual", "Use the family's usual middle"), *items]


def _start_menu() -> Property:
    def starts(widgets: Any) -> tuple[str, ...]:
        return family_of(settings_of(widgets.id_data)).starts

    def items(widgets: Any, context: Context) -> list[tuple[str, str, str]]:
        return _start_items(starts(widgets))

    def get(widgets: Any) -> int:
        start = _floor(widgets).start
        return starts(widgets).index(start) + 1 if start in starts(widgets) else 0

    def put(widgets: Any, index: int) -> None:
        _floor(widgets).start = ("", *starts(widgets))[index]

    tip = "Choose the patch in the middle of the pattern"
    return plain(EnumProperty, "Start", tip, items=items, get=get, set=put, options=set())


@with_properties(
    {"palette": _palette_menu(), "colour_count": _colour_count(), "start": _start_menu()}
    | {f"colour_{index}": _swatch(index) for index in range(MOST)}
    | {f"share_{index}": _share(index) for index in range(MOST)}
)
class FloorWidgets(PropertyGroup):
    pass


def widgets_of(obj: Object) -> FloorWidgets:
    return obj.quasitile_widgets  # type: ignore[attr-defined, no-any-return]


def attach() -> None:
    pointer: Any = PointerProperty
    tip = "These show a floor's palette, shares and start in its panel"
    widgets = pointer(name="Quasitile Widgets", description=tip, type=FloorWidgets)
    bpy.types.Object.quasitile_widgets = widgets  # type: ignore[attr-defined]


def detach() -> None:
    del bpy.types.Object.quasitile_widgets  # type: ignore[attr-defined]
