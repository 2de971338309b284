"""How a tiling is to look as a picture or a mesh."""

from dataclasses import dataclass

from ...core.errors import check_choice, check_count, check_range
from ...core.family import Family
from ..geometry.marks import MARKS
from .palette import parse_palette

COLOURINGS = ("kind", "orientation", "supertile")
EDGE = 20.0
MESH_GAP = 0.02  # of an edge
MAX_PIXELS = 10_000


@dataclass(frozen=True, kw_only=True)
class Style:
    """Lengths are in millimetres."""

    edge: float | None = None
    """By default 20, or 1 in JSON."""
    thickness: float = 3.0
    gap: float | None = None
    """The whole gap between neighbours. By default none in pictures and 2% of an edge in meshes."""
    colour: str | None = None
    """``kind``, ``orientation`` or ``supertile``. By default the kind, if there are several."""
    palette: str | None = None
    """A palette's name, or hex colours with commas between."""
    marks: str = "none"
    notched: bool = False
    """Sides shaped as on puzzle pieces; for the spectre, its curves."""
    pixels: int = 1600
    """A PNG's longer side."""

    def __post_init__(self) -> None:
        if self.edge is not None:
            check_range("The edge", self.edge, 0.1, 10_000, " mm")
        if self.gap is not None:
            check_range("The gap", self.gap, 0, 10_000, " mm")
        if self.colour is not None:
            check_choice("colouring", self.colour, COLOURINGS)
        if self.palette is not None:
            parse_palette(self.palette)
        check_range("The thickness", self.thickness, 0.01, 10_000, " mm")
        check_choice("marks", self.marks, MARKS)
        check_count("The number of pixels along a picture", self.pixels, 16, MAX_PIXELS)

    @property
    def edge_length(self) -> float:
        return EDGE if self.edge is None else self.edge


def usual_edge(family: Family, edge: float) -> float:
    """This edge for tiles about an edge across; for larger ones, a round edge to match."""
    return edge if family.mean_area < 2 else 5.0 * round(edge / family.mean_area**0.5 / 5)
