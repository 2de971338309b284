"""What a floor can be asked for."""

from dataclasses import dataclass
from typing import Annotated

from ....core.checks import check_range
from ....core.errors import Mention, Phrase, QuasitileError
from ....core.families import get_family
from ....core.family import Family
from ....core.options import Choice, Number, Options, Pair
from ....core.request import Directions, Seed, Start, TilingName
from ...appearance.style import Notch, Notched, notch_if_shaped, usual_edge
from ...geometry.insets import inset_outlines
from ...geometry.marks import MARKS, check_marks

EDGE = 150.0
MAX_PIECES = 20_000
PAPERS = {"a4": (210.0, 297.0), "a3": (297.0, 420.0), "letter": (215.9, 279.4)}


@dataclass(frozen=True, kw_only=True)
class FloorOptions(Options):
    """Lengths are in millimetres."""

    tiling: TilingName = "penrose"
    directions: Directions = None
    start: Start = None
    seed: Seed = None
    edge: Annotated[
        float,
        Number(
            "A rhomb's side, joint included.",
            5,
            5000,
            "mm",
            unset=f"{EDGE:g}; less for large tiles",
        ),
    ] = None  # type: ignore[assignment]
    grout: Annotated[
        float, Number("The whole joint; each tile is inset by half.", 0, 5000, "mm")
    ] = 2.0
    expansion: Annotated[float, Number("The gap at walls and round holes.", 0, 1000, "mm")] = 5.0
    thickness: Annotated[
        float, Number("Of the tiles, for the grout's volume and the 3D files.", 0.1, 1000, "mm")
    ] = 6.0
    centre: Annotated[
        tuple[float, float] | None,
        Pair("Where the pattern's centre lies.", -1e12, 1e12, "mm", form="X,Y", unset="searched"),
    ] = None
    rotation: Annotated[
        float | None,
        Number("Of the pattern, counter-clockwise.", -360, 360, "degrees", unset="searched"),
    ] = None
    smallest: Annotated[
        float, Number("A fragment that is nowhere this wide is left to grout.", 0.5, 1000, "mm")
    ] = 8.0
    notched: Notched = False
    notch: Notch = "deep"
    marks: Annotated[str, Choice("To engrave on the tiles.", MARKS)] = "none"
    tip_radius: Annotated[
        float, Number("Round the tiles' corners, by up to a tenth of the edge.", 0, 500, "mm")
    ] = 0.0
    spares: Annotated[
        float, Number("Extra whole tiles of each kind, named S1, S2 and so on.", 0, 100, "percent")
    ] = 5.0
    paper: Annotated[str, Choice("For the plan and the templates.", PAPERS)] = "a4"

    def _settle(self) -> None:
        if self.family.space:
            raise QuasitileError(
                f"{self.family.title} tile space, not a floor", Phrase("choose another {tiling}")
            )
        if self.edge is None:
            object.__setattr__(self, "edge", usual_edge(self.family, EDGE))
        check_range(Mention("tip_radius"), self.tip_radius, 0, round(self.edge / 10, 3), "mm")
        notch_if_shaped(self)
        check_marks(self.family, self.marks, self.notched)
        inset_outlines(self.family, self.edge, self.grout, "grout")

    @property
    def sides(self) -> str | None:
        """The shape of the notches; None for plain sides."""
        return self.notch if self.notched else None

    @property
    def family(self) -> Family:
        return get_family(self.tiling, self.directions)
