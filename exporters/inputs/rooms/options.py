"""Where the room comes from."""

from dataclasses import dataclass

from ....core.errors import check_count, check_range
from ..units import parse_unit


@dataclass(frozen=True, kw_only=True)
class RoomOptions:
    """How to read a drawing, and which of its outlines is the room."""

    unit: str | None = None
    """Of the drawing's numbers, whatever the file declares."""
    scale: float = 1.0
    """50 for a drawing at 1:50."""
    join: float | None = None
    """Close gaps in the walls up to this wide, in millimetres."""
    layer: str | None = None
    outline: int | None = None
    """Its number in the list of outlines."""
    inside: tuple[float, float] | None = None
    """A point in the room: the drawing's coordinates, in millimetres."""

    def __post_init__(self) -> None:
        if self.unit is not None:
            parse_unit(self.unit)
        if self.join is not None:
            check_range("The gap to join", self.join, 0, 5000, " mm")
        if self.outline is not None:
            check_count("The outline's number", self.outline, 1, 10**6)
        check_range("The scale", self.scale, 1e-6, 1e6)
