"""The beds of common printers. The origin is the front left corner, and lengths are in mm."""

import re
from typing import NamedTuple

from .....core.basics.checks import What
from .....core.basics.options import Choice

TOWER = 42.0
"""The side of the square that is left free for a prime tower, with its brim."""


class Bed(NamedTuple):
    size: tuple[float, float]
    keep_out: float = 0.0
    """How far in from the left or the right there is a place where nothing may be printed."""

    def usable(self, margin: float) -> tuple[tuple[float, float], tuple[float, float]]:
        """Return two corners of a rectangle that stays this far from the border and keep-out.

        It is centred on the bed, because slicers move the middle of a plate there as they load it.
        """
        width, depth = self.size
        side = self.keep_out + margin
        return (side, margin), (width - side, depth - margin)


_CUTTER = 18.0  # Bambu's P1 and X1 cut the filament in a corner of this width, at the front left.

PRINTERS = {
    "anycubic-kobra-3": Bed((255.0, 255.0)),
    "anycubic-kobra-s1": Bed((250.0, 250.0)),
    "bambu-a1": Bed((256.0, 256.0)),
    "bambu-a1-mini": Bed((180.0, 180.0)),
    "bambu-h2d": Bed((350.0, 320.0), keep_out=25.0),  # Only one nozzle reaches each side.
    "bambu-h2s": Bed((340.0, 320.0)),
    "bambu-p1p": Bed((256.0, 256.0), _CUTTER),
    "bambu-p1s": Bed((256.0, 256.0), _CUTTER),
    "bambu-p2s": Bed((256.0, 256.0)),
    "bambu-x1c": Bed((256.0, 256.0), _CUTTER),
    "bambu-x1e": Bed((256.0, 256.0), _CUTTER),
    "creality-k1": Bed((220.0, 220.0)),
    "creality-k1c": Bed((220.0, 220.0)),
    "creality-k1-max": Bed((300.0, 300.0)),
    "creality-k2-plus": Bed((350.0, 350.0)),
    "elegoo-centauri-carbon": Bed((256.0, 256.0), keep_out=10.0),
    "elegoo-neptune-4": Bed((230.0, 230.0)),
    "ender-3": Bed((220.0, 220.0)),
    "ender-3-v3": Bed((220.0, 220.0)),
    "prusa-core-one": Bed((250.0, 220.0)),
    "prusa-core-one-l": Bed((300.0, 300.0)),
    "prusa-mini": Bed((180.0, 180.0)),
    "prusa-mk3s": Bed((250.0, 210.0)),
    "prusa-mk4": Bed((250.0, 210.0)),
    "prusa-mk4s": Bed((250.0, 210.0)),
    "prusa-xl": Bed((360.0, 360.0)),
}
_SAME_BED_AS = {
    "x1": "bambu-x1c",
    "x1carbon": "bambu-x1c",
    "ender3v3se": "ender-3-v3",
    "ender3v3ke": "ender-3-v3",
    "mk3": "prusa-mk3s",
    "mk39": "prusa-mk4",
}
_MAKERS = re.compile("^(anycubic|bambulab|bambu|creality|elegoo|originalprusa|prusa)(i3)?")


def _model_in(name: str) -> str:
    """Return the letters and digits of a printer's name, without its maker's."""
    return _MAKERS.sub("", re.sub("[^a-z0-9]", "", name.lower()))


class PrinterNames(Choice):
    """This option takes a printer's name, however it is spaced, and with or without its maker."""

    def checked(self, what: What, value: object) -> str:
        if isinstance(value, str):
            models = {_model_in(name): name for name in PRINTERS} | _SAME_BED_AS
            value = models.get(_model_in(value), value)
        return super().checked(what, value)
