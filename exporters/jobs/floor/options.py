"""What a floor can be asked for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from ....core.basics.checks import What, check_range, must_be
from ....core.basics.errors import Mention, Phrase, QuasitileError
from ....core.basics.options import (
    Choice,
    Count,
    Number,
    Options,
    Pair,
    Repeated,
    Role,
    Switch,
)
from ....core.families import get_family
from ....core.generating.choosing import Directions, Ratio, Seed, Start, TilingName
from ....core.model.family import Family
from ...appearance.colouring import COLOURINGS, Scheme
from ...appearance.measures import MEASURES, Measures
from ...appearance.papers import PAPERS
from ...appearance.style import (
    ColourSeed,
    Notch,
    Notched,
    Paints,
    Shares,
    notch_if_shaped,
    random_if_shared,
    tiling_of_own_sides,
    usual_edge,
)
from ...cutting.options import CutOptions
from ...geometry.insets import inset_outlines
from ...geometry.marks import MARKS, check_marks
from ...geometry.sides.notches import SideShape
from .machines import MACHINES, Machine

EDGE = 150.0
MAX_PIECES = 20_000
STAGES = ("all", "field", "rim")


class Picks(Repeated):
    """Tiles with colours of their own, each as ``X,Y,COLOUR``. Semicolons may separate them."""

    def checked(self, what: What, value: object) -> tuple[str, ...]:
        picks = []
        for text in super().checked(what, value):
            picks += [pick.strip() for pick in text.split(";") if pick.strip()]
        for pick in picks:
            if not re.fullmatch(r"(-?\d{1,9}(\.\d{1,9})?,){2}#?[0-9a-fA-F]{6}", pick, re.ASCII):
                raise must_be(what, "a point and a hex colour, such as 1.5,-0.4,c4553b", pick)
        return tuple(picks)


class NoFloor(QuasitileError):
    """The room is too small to hold a piece."""


@dataclass(frozen=True, kw_only=True)
class FloorOptions(Options):
    """The pattern of a floor, and how it is cut and laid. Lengths are in millimetres."""

    tiling: TilingName = "penrose"
    directions: Directions = None
    ratio: Ratio = None
    start: Start = None
    seed: Seed = None
    edge: Annotated[
        float,
        Number(
            "The length of a tile's side, measured along the middle of the joint. For kites and "
            "darts it is the long side.",
            5,
            5000,
            "mm",
            unset=f"{EDGE:g}; less for large tiles",
            role=Role.SHAPE,
            is_always_stated=True,
            is_common=True,
        ),
    ] = None  # type: ignore[assignment]
    grout: Annotated[
        float,
        Number(
            "The width of the joint between two tiles. Each tile's sides are moved in by half of "
            "it.",
            0,
            5000,
            "mm",
            role=Role.SHAPE,
            is_always_stated=True,
            is_common=True,
        ),
    ] = 2.0
    expansion: Annotated[
        float,
        Number(
            "The gap that is left along the walls and round holes, so that the floor can expand.",
            0,
            1000,
            "mm",
            role=Role.WALLS,
        ),
    ] = 5.0
    thickness: Annotated[
        float,
        Number(
            "How thick the tiles are. It decides how much grout you need, and the height of the "
            "3D model.",
            0.1,
            1000,
            "mm",
            role=Role.BILL,
        ),
    ] = 6.0
    centre: Annotated[
        tuple[float, float] | None,
        Pair(
            "Where in the room the centre of the pattern lies. If you leave it out, a search "
            "finds a place at which the walls cut few slivers.",
            -1e12,
            1e12,
            "mm",
            form="X,Y",
            unset="searched",
            role=Role.PLACEMENT,
        ),
    ] = None
    rotation: Annotated[
        float | None,
        Number(
            "How far the pattern is turned counter-clockwise. If you leave it out, a search finds "
            "an angle at which the walls cut few slivers.",
            -360,
            360,
            "degrees",
            unset="searched",
            role=Role.PLACEMENT,
        ),
    ] = None
    smallest: Annotated[
        float,
        Number(
            "The narrowest piece that is worth cutting. A narrower fragment is filled with grout "
            "instead, and a piece with a narrower neck is reported as fragile.",
            0.5,
            1000,
            "mm",
            role=Role.WALLS,
        ),
    ] = 8.0
    notched: Notched = False
    notch: Notch = "deep"
    colour: Annotated[
        str | None,
        Choice(
            "What decides each tile's colour. Each colour is a material with sheets of its own. "
            "For example, kind gives each shape its own colour, and contrast gives no two "
            "neighbours the same one.",
            COLOURINGS,
            unset="one material",
            role=Role.COLOUR,
            is_common=True,
        ),
    ] = None
    palette: Paints = None
    shares: Shares = None
    colour_seed: ColourSeed = 0
    pick: Annotated[
        Sequence[str],
        Picks(
            "Give one tile a colour of its own. X and Y are a point in the tile, measured in "
            "edges from the pattern's centre before the pattern is turned.",
            form="X,Y,COLOUR",
            role=Role.COLOUR,
        ),
    ] = ()
    door: Annotated[
        tuple[float, float] | None,
        Pair(
            "Where the middle of the doorway is. The pieces are numbered so that you finish "
            "there, and small pieces are kept away from it.",
            -1e12,
            1e12,
            "mm",
            form="X,Y",
            unset="the plan's door, or the middle of the bottom wall",
            role=Role.WALLS,
            is_common=True,
        ),
    ] = None
    marks: Annotated[
        str,
        Choice("Have the laser engrave the matching rules on the tiles.", MARKS, role=Role.MARKS),
    ] = "none"
    tip_radius: Annotated[
        float,
        Number(
            "Round the tiles' corners to this radius, so that sharp tips do not chip. It can be "
            "up to a tenth of the edge.",
            0,
            500,
            "mm",
            role=Role.SHAPE,
        ),
    ] = 0.0
    spares: Annotated[
        float,
        Number(
            "How many extra whole tiles to cut, as a percentage of each kind and material.",
            0,
            100,
            "percent",
            role=Role.BILL,
        ),
    ] = 5.0
    edge_range: Annotated[
        tuple[float, float] | None,
        Pair(
            "Try edges between these two lengths, and use the one that needs the fewest sheets.",
            5,
            5000,
            "mm",
            form="MIN,MAX",
            role=Role.CUTTING,
        ),
    ] = None
    stage: Annotated[
        str,
        Choice(
            "Which pieces to cut. The field is the whole tiles that are well clear of the walls. "
            "The rim is the rest, which you cut after laying the field and measuring again.",
            STAGES,
            role=Role.STAGE,
        ),
    ] = "all"
    safety: Annotated[
        float,
        Number(
            "How far the field keeps from the walls and holes, beyond the expansion gap. Your "
            "first measurements can be wrong by this much.",
            0,
            5000,
            "mm",
            role=Role.STAGE,
        ),
    ] = 25.0
    allowance: Annotated[
        float,
        Number(
            "Cut the pieces at the walls this much too large, so that you can trim them to fit.",
            0,
            500,
            "mm",
            role=Role.STAGE,
        ),
    ] = 0.0
    machine: Annotated[
        str,
        Choice(
            "The machine that cuts the pieces. Each has its own defaults for the kerf, the "
            "spacing and the margin.",
            MACHINES,
            role=Role.MACHINE,
            is_common=True,
        ),
    ] = "laser"
    engrave: Annotated[
        bool,
        Switch(
            "Have the laser mark each cut piece's number on its face. If this is off, you get a "
            "printed map of each sheet instead.",
            role=Role.MACHINE,
        ),
    ] = True
    paper: Annotated[
        str,
        Choice("The size of paper for the plan and the templates.", PAPERS, role=Role.PAPER),
    ] = "a4"
    measures: Annotated[
        str | None,
        Choice(
            "The units in which the summary, the plan and the bill are written.",
            MEASURES,
            unset="those in which the room was given",
            role=Role.PAPER,
        ),
    ] = None
    pack: Annotated[
        int, Count("How many sheets are sold together in one pack.", 1, 10_000, role=Role.BILL)
    ] = 1
    price: Annotated[
        float | None,
        Number("What one pack of sheets costs, in any currency.", 0, 1e9, role=Role.BILL),
    ] = None
    adhesive: Annotated[
        float,
        Number(
            "How many kilograms of adhesive a square metre takes. It is printed on the bag.",
            0,
            100,
            role=Role.BILL,
        ),
    ] = 4.0
    grout_density: Annotated[
        float,
        Number(
            "How many kilograms a litre of grout weighs. It is printed on the bag.",
            0,
            10,
            role=Role.BILL,
        ),
    ] = 1.6

    def _settle(self) -> None:
        tiling_of_own_sides(self)
        if self.family.space:
            raise QuasitileError(
                f"{self.family.title} fill three-dimensional space, so they cannot cover a floor",
                Phrase("choose a flat {tiling}"),
            )
        if self.edge is None:
            object.__setattr__(self, "edge", usual_edge(self.family, EDGE))
        check_range(Mention("tip_radius"), self.tip_radius, 0, round(self.edge / 10, 3), "mm")
        notch_if_shaped(self)
        check_marks(self.family, self.marks, self.sides)
        inset_outlines(self.family, self.edge, self.grout, "grout")
        random_if_shared(self)
        self.scheme.check()
        if self.edge_range and self.edge_range[0] > self.edge_range[1]:
            raise QuasitileError(
                Phrase("The two lengths of {edge_range} run backward"),
                "give the shorter edge first",
            )
        self.cutter.check_floor(self)

    def for_machine(self, cut: CutOptions) -> CutOptions:
        """Return the cut with this machine's defaults for whatever was not given."""
        return self.cutter.settings(cut)

    @property
    def cutter(self) -> Machine:
        """The machine that ``machine`` names."""
        return MACHINES[self.machine]

    @property
    def scheme(self) -> Scheme:
        return Scheme(self.colour, self.palette, self.shares, self.colour_seed)

    @property
    def tile_size(self) -> float:
        """The side of a square with a typical tile's area."""
        return self.edge * float(self.family.mean_area**0.5)

    @property
    def units(self) -> Measures:
        return Measures(self.measures == "inches")

    @property
    def is_engraved(self) -> bool:
        return self.engrave and self.cutter.can_engrave

    @property
    def sides(self) -> SideShape | None:
        """The shape of the notches, or None if the sides are plain."""
        return self.notch if self.notched else None

    @property
    def family(self) -> Family:
        return get_family(self.tiling, self.directions, self.ratio)
