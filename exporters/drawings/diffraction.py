"""A diffraction pattern, as a disc for each peak."""

import numpy as np

from ...core.analysis.diffraction import FAINTEST, Peaks
from ..appearance.palette import INK
from .drawing import Dots, Drawing, DrawingItem, Label, Paths

_HALF, _LARGEST = 90.0, 3.0  # in millimetres: half the pattern's width; the central disc's radius


def peaks_figure(peaks: Peaks, title: str) -> Drawing:
    """Each disc's area is as its peak's intensity."""
    scale = _HALF / peaks.reach
    radii = (_LARGEST * np.sqrt(peaks.intensities)).round(4)
    items: list[DrawingItem] = [
        Dots(peaks.places[radii == radius] * scale, radius, layer="peaks")
        for radius in np.unique(radii)[::-1].tolist()
    ]
    length = float(f"{peaks.reach / 4:.1g}")
    bar = np.array([[(0, 1), (0, 0), (length * scale, 0), (length * scale, 1)]]) - (
        _HALF,
        _HALF + 4,
    )
    items.append(Paths(bar, None, INK, 0.3, closed=False, layer="scale"))
    items.append(Label(f"k = {length:g} radians an edge", (-_HALF, -_HALF - 9), 3.5))
    legend = f"Areas are intensities, down to {FAINTEST:g} of the centre's"
    items.append(Label(legend, (_HALF, -_HALF - 9), 3.5, "end"))
    return Drawing(items, (-_HALF - 5, -_HALF - 13, _HALF + 5, _HALF + 5), f"{title}: diffraction")
