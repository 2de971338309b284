"""What a cutter follows. Millimetres, with y up."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...core.basics.arrays import Floats


@dataclass(frozen=True, eq=False)
class ToolLayer:
    name: str
    cuts: bool
    """Whether the layer cuts right through, and does not only mark the face."""
    paths: Sequence[Floats]
    """Each is rows (x, y, bulge), as in ``arc_fitting``."""
    closed: bool = False


@dataclass(frozen=True, eq=False)
class ToolPaths:
    layers: Sequence[ToolLayer]
    """The layers, in the order in which they are to be cut."""
    size: tuple[float, float]
    """The size of the sheet, whose corner is at the origin."""
    title: str
