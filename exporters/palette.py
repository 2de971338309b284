"""Colours, as ``#rrggbb``."""

import numpy as np

INK = "#22303c"
PAPER = "#ffffff"
MARK = "#fdf8ec"
TRAY = "#cfc8ba"
TRAY_FLOOR = "#6f6a60"

# Neighbours in this list differ in lightness too, for grey prints and colour-blind eyes.
_KINDS = ("#2f6f95", "#e8a33d", "#c4553b", "#7fb7a4", "#5b4b8a", "#d9cfa3")
_GRADIENT = ("#24405e", "#2f6f95", "#7fb7a4", "#efe2b3", "#e8a33d", "#c4553b", "#6e2f3f")


def rgb(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour.lstrip("#"))
    return red, green, blue


def blend(colours: tuple[str, ...], count: int) -> tuple[str, ...]:
    """So many colours, evenly spaced along the gradient through these."""
    places = np.linspace(0, len(colours) - 1, count)
    channels = [np.interp(places, range(len(colours)), c) for c in np.array([*map(rgb, colours)]).T]
    return tuple("#" + bytes(row).hex() for row in np.rint(channels).T.astype(np.uint8))


def kind_colours(count: int) -> tuple[str, ...]:
    return _KINDS[:count] if count <= len(_KINDS) else blend(_GRADIENT, count)
