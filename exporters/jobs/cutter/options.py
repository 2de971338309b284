"""What cutters can be asked for."""

from dataclasses import dataclass
from typing import Annotated

from ....core.basics.errors import QuasitileError
from ....core.basics.options import Number, Options, Role
from ....core.families import get_family
from ....core.generating.choosing import Directions, Ratio, TilingName
from ....core.model.family import Family
from ...appearance.style import Notch, Notched, notch_if_shaped, tiling_of_own_sides, usual_edge
from ...geometry.marks import check_marks
from ...geometry.sides.notches import SideShape

EDGE = 50.0


@dataclass(frozen=True, kw_only=True)
class CutterOptions(Options):
    """The options of a set of cutters. Lengths are in millimetres."""

    tiling: TilingName = "penrose"
    directions: Directions = None
    ratio: Ratio = None
    edge: Annotated[
        float,
        Number(
            "The length of a finished tile's side, after it has shrunk. For kites and darts it is "
            "the long side.",
            5,
            500,
            "mm",
            unset=f"{EDGE:g}; less for large tiles",
            role=Role.SHAPE,
            is_common=True,
        ),
    ] = None  # type: ignore[assignment]
    shrinkage: Annotated[
        float,
        Number(
            "By how much a length of clay shrinks from wet to fired, which its maker states. The "
            "cutters are that much too large. Give 0 for dough.",
            0,
            40,
            "percent",
            form="PERCENT",
            role=Role.SHAPE,
            is_common=True,
        ),
    ] = 0.0
    grout: Annotated[
        float,
        Number(
            "The width of the joint between two finished tiles. Each tile's sides are moved in by "
            "half of it.",
            0,
            100,
            "mm",
            role=Role.SHAPE,
        ),
    ] = 0.0
    depth: Annotated[
        float,
        Number(
            "How deep the cutter goes. Make it more than the slab is thick.",
            3,
            100,
            "mm",
            role=Role.SHAPE,
        ),
    ] = 15.0
    notched: Notched = False
    notch: Notch = "deep"

    def _settle(self) -> None:
        tiling_of_own_sides(self)
        notch_if_shaped(self)
        if self.family.space:
            raise QuasitileError(f"{self.family.title} are not flat", "choose a flat tiling")
        check_marks(self.family, "none", self.sides)
        if self.edge is None:
            object.__setattr__(self, "edge", max(usual_edge(self.family, EDGE), 5.0))

    @property
    def family(self) -> Family:
        return get_family(self.tiling, self.directions, self.ratio)

    @property
    def sides(self) -> SideShape | None:
        return self.notch if self.notched else None
