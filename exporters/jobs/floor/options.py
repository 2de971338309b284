"""What a floor can be asked for."""

from dataclasses import dataclass

from ....core.errors import QuasitileError, check_choice, check_range
from ....core.families import get_family
from ....core.family import Family
from ...appearance.style import usual_edge
from ...geometry.insets import inset_outlines
from ...geometry.marks import check_marks

EDGE = 150.0
MAX_PIECES = 20_000
PAPERS = {"a4": (210.0, 297.0), "a3": (297.0, 420.0), "letter": (215.9, 279.4)}


@dataclass(frozen=True, kw_only=True)
class FloorOptions:
    """Lengths are in millimetres."""

    tiling: str = "penrose"
    directions: int | None = None
    start: str | None = None
    seed: int | None = None
    edge: float = None  # type: ignore[assignment]
    """By default 150, or less for a family whose tiles are several edges across."""
    grout: float = 2.0
    """The whole joint between two tiles."""
    expansion: float = 5.0
    """The gap left at walls and round holes."""
    thickness: float = 6.0
    centre: tuple[float, float] | None = None
    """Where the pattern's centre lies in the room. If None, it is searched for."""
    rotation: float | None = None
    """In degrees, counter-clockwise. If None, it is searched for."""
    smallest: float = 8.0
    """A fragment that is nowhere this wide is left to grout."""
    notched: bool = False
    marks: str = "none"
    tip_radius: float = 0.0
    spares: float = 5.0
    """Extra whole tiles of each kind, in percent."""
    paper: str = "a4"

    def __post_init__(self) -> None:
        if self.family.space:
            raise QuasitileError(
                f"{self.family.title} tile space, not a floor; choose another --tiling."
            )
        if self.edge is None:
            object.__setattr__(self, "edge", usual_edge(self.family, EDGE))
        check_range("The edge", self.edge, 5, 5000, " mm")
        check_range("The grout", self.grout, 0, 5000, " mm")
        check_range("The expansion gap", self.expansion, 0, 1000, " mm")
        check_range("The thickness", self.thickness, 0.1, 1000, " mm")
        check_range("The smallest fragment", self.smallest, 0.5, 1000, " mm")
        check_range("The tip radius", self.tip_radius, 0, round(self.edge / 10, 3), " mm")
        check_range("The share of spares", self.spares, 0, 100, "%")
        if self.rotation is not None:
            check_range("The rotation", self.rotation, -360, 360, " degrees")
        check_choice("paper", self.paper, PAPERS)
        check_marks(self.family, self.marks, self.notched)
        inset_outlines(self.family, self.edge, self.grout, "--grout")

    @property
    def family(self) -> Family:
        return get_family(self.tiling, self.directions)
