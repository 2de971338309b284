"""A diffraction pattern, as a disc for each peak."""

import numpy as np

from ...core.analysis.diffraction import FAINTEST, Peaks
from ..appearance.palette import INK
from .drawing import Dots, Drawing, DrawingItem, Label, Paths

_HALF = 90.0  # This is half of the pattern's width, in millimetres.
_LARGEST = 3.0  # This is the radius of the central disc, in millimetres.


def peaks_figure(peaks: Peaks, title: str) -> Drawing:
    """Draw a disc for each peak, with an area in proportion to its intensity."""
    scale = _HALF / peaks.reach
    radii = (_LARGEST * np.sqrt(peaks.intensities)).round(4)
    items: list[DrawingItem] = [
        Dots(peaks.places[radii == radius] * scale, radius, layer="peaks")
        for radius in np.unique(radii)[::-1].tolist()
    ]
    length = float(f"{peaks.reach / 4:.1g}")
    bar = np.array([[(0, 1), (0, 0), (length * scale, 0), (length * scale, 1)]])
    bar -= (_HALF, _HALF + 4)
    items.append(Paths(bar, stroke=INK, width=0.3, closed=False, layer="scale"))
    items.append(Label(f"k = {length:g} radians an edge", (-_HALF, -_HALF - 9), 3.5))
    legend = f"Areas are intensities, down to {FAINTEST:g} of the centre's"
    items.append(Label(legend, (_HALF, -_HALF - 9), size=3.5, align="end"))
    return Drawing(items, (-_HALF - 5, -_HALF - 13, _HALF + 5, _HALF + 5), f"{title}: diffraction")
