"""Colours, as ``#rrggbb``."""

import re
from collections.abc import Sequence

import numpy as np

from ...core.basics.errors import QuasitileError, listed

Palette = str | Sequence[str]

INK = "#22303c"
PAPER = "#ffffff"
MARK = "#fdf8ec"
GROUT = "#b3ac9f"
TRAY = "#cfc8ba"
TRAY_FLOOR = "#6f6a60"

# Neighbours in this list differ in lightness too, for grey prints and colour-blind eyes.
_KINDS = ("#2f6f95", "#e8a33d", "#c4553b", "#7fb7a4", "#5b4b8a", "#d9cfa3")
_GRADIENT = ("#24405e", "#2f6f95", "#7fb7a4", "#efe2b3", "#e8a33d", "#c4553b", "#6e2f3f")
_WHEEL = ("#2f6f95", "#6fb3a0", "#d5cf7e", "#e8a33d", "#c4553b", "#5b4b8a", "#2f6f95")
PATCHWORK = (*_KINDS, "#8fb8de", "#3e7c59")
METATILES = ("#7fb7a4", "#8fb8de", "#efe2b3", "#c4553b", "#24405e")  # F, H, P, T and reflected
ODD = ("#d9cfa3", "#2f6f95")
PALETTES = {
    "grey": ("#cccccc", "#999999", "#666666", "#333333"),
    "stone": ("#e9e2d3", "#8d9a9b", "#b98f6b", "#4d5558"),
    "sea": ("#14506b", "#58b0b8", "#d5ece6", "#2b7f9b"),
}
ACCENT = "#d6336c"
CONFLICT = "#d92b2b"
GLASS = "#5fa3cf55"
FAINT = "#b9c0c7"


def rgb(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour.lstrip("#"))
    return red, green, blue


def linear(colour: str) -> list[float]:
    """Convert sRGB to linear red, green and blue from 0 to 1, as renderers and glTF want it."""
    channels = [channel / 255 for channel in rgb(colour)]
    return [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]


def blend(colours: tuple[str, ...], count: int) -> tuple[str, ...]:
    """Return ``count`` colours, evenly spaced along the gradient from the first to the last."""
    places = np.linspace(0, len(colours) - 1, count)
    channels = [np.interp(places, range(len(colours)), c) for c in np.array([*map(rgb, colours)]).T]
    return tuple("#" + bytes(row).hex() for row in np.rint(channels).T.astype(np.uint8))


def kind_colours(count: int) -> tuple[str, ...]:
    return _KINDS[:count] if count <= len(_KINDS) else blend(_GRADIENT, count)


def wheel(count: int) -> tuple[str, ...]:
    """Return ``count`` colours for directions, of which the last leads back to the first."""
    return _KINDS[:count] if count <= 4 else blend(_WHEEL, count + 1)[:-1]


def parse_palette(palette: Palette) -> tuple[str, ...]:
    """Return the colours of a palette's name, of text such as ``#2f6f95,#fa3``, or of a list."""
    text = palette if isinstance(palette, str) else ",".join(palette)
    if text.strip().lower() in PALETTES:
        return PALETTES[text.strip().lower()]
    colours = [part.strip().lstrip("#").lower() for part in text.split(",")]
    if len(colours) > 256 or not all(re.fullmatch("([0-9a-f]{3}){1,2}", c) for c in colours):
        raise QuasitileError(
            f"{text[:40]!r} is not a palette; give hex colours like 2f6f95,e8a33d, "
            f"or {listed(PALETTES)}."
        )
    # In the short form, each digit stands for two.
    whole = [c if len(c) == 6 else "".join(digit * 2 for digit in c) for c in colours]
    return tuple(f"#{colour}" for colour in whole)
