"""The beds of common printers. The origin is the front left corner, and lengths are in mm."""

from typing import NamedTuple


class Bed(NamedTuple):
    size: tuple[float, float]
    keep_out: tuple[float, float] = (0.0, 0.0)
    """A box at the origin where nothing may be printed."""

    def usable(self, margin: float) -> tuple[tuple[float, float], tuple[float, float]]:
        """Return two corners of a rectangle that stays this far from the border and keep-out."""
        width, depth = self.size
        x, y = self.keep_out
        # Give up a strip along the left or along the front, whichever is smaller.
        left, front = (x, 0.0) if x * depth <= y * width else (0.0, y)
        return (left + margin, front + margin), (width - margin, depth - margin)


_CUTTER = (18.0, 28.0)  # where Bambu's closed printers cut the filament

PRINTERS = {
    "bambu-a1": Bed((256.0, 256.0)),
    "bambu-a1-mini": Bed((180.0, 180.0)),
    "bambu-p1p": Bed((256.0, 256.0), _CUTTER),
    "bambu-p1s": Bed((256.0, 256.0), _CUTTER),
    "bambu-x1c": Bed((256.0, 256.0), _CUTTER),
    "creality-k1": Bed((220.0, 220.0)),
    "ender-3": Bed((220.0, 220.0)),
    "ender-3-v3": Bed((220.0, 220.0)),
    "prusa-core-one": Bed((250.0, 220.0)),
    "prusa-mini": Bed((180.0, 180.0)),
    "prusa-mk3s": Bed((250.0, 210.0)),
    "prusa-mk4": Bed((250.0, 210.0)),
    "prusa-xl": Bed((360.0, 360.0)),
}
