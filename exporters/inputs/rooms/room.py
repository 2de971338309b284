"""A room, however it was described."""

from dataclasses import dataclass, field

from shapely import Polygon

from ....core.basics.notes import Note


@dataclass
class Room:
    polygon: Polygon
    """The floor and its holes, in millimetres with y up."""
    notes: list[Note] = field(default_factory=list)
    """What the user should know of how it was read."""
    unit: float | None = None
    """The unit that it was written in, which a hole's bare numbers might be meant in too."""
    doors: list[tuple[float, float]] = field(default_factory=list)
    """The middle of each doorway, the likeliest way in first."""
    is_imperial: bool = False
