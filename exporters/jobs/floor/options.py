"""What a floor can be asked for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from ....core.arrays import cross
from ....core.checks import What, check_range, must_be
from ....core.choosing import Directions, Ratio, Seed, Start, TilingName
from ....core.errors import Mention, Phrase, QuasitileError
from ....core.families import get_family
from ....core.family import Family
from ....core.options import Choice, Count, Number, Options, Pair, Repeated, Switch, asked
from ...appearance.colouring import COLOURINGS, Scheme
from ...appearance.measures import MEASURES, Measures
from ...appearance.style import (
    ColourSeed,
    Notch,
    Notched,
    Paints,
    Shares,
    notch_if_shaped,
    random_if_shared,
    usual_edge,
)
from ...cutting.options import CutOptions
from ...geometry.insets import inset_outlines
from ...geometry.marks import MARKS, check_marks

EDGE = 150.0
MAX_PIECES = 20_000
STAGES = ("all", "field", "rim")
MACHINES: dict[str, dict[str, Any]] = {
    "laser": {},
    "waterjet": {"kerf": 1.0, "spacing": 6.0, "margin": 10.0},
    "saw": {"kerf": 2.0, "spacing": 0.0, "margin": 0.0},
}
"""Each with the defaults of ``CutOptions`` that suit it."""
PAPERS = {"a4": (210.0, 297.0), "a3": (297.0, 420.0), "letter": (215.9, 279.4)}


class Picks(Repeated):
    """Each is ``X,Y,COLOUR``. Several may be in one text, with semicolons between."""

    def checked(self, what: What, value: object) -> tuple[str, ...]:
        picks = [
            p.strip() for text in super().checked(what, value) for p in text.split(";") if p.strip()
        ]
        for pick in picks:
            if not re.fullmatch(r"(-?\d{1,9}(\.\d{1,9})?,){2}#?[0-9a-fA-F]{6}", pick, re.ASCII):
                raise must_be(what, "a point and a hex colour, such as 1.5,-0.4,c4553b", pick)
        return tuple(picks)


class NoFloor(QuasitileError):
    """The room is too small to hold a piece."""


@dataclass(frozen=True, kw_only=True)
class FloorOptions(Options):
    """Lengths are in millimetres."""

    tiling: TilingName = "penrose"
    directions: Directions = None
    ratio: Ratio = None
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
        float,
        Number(
            "A fragment that is nowhere this wide is left to grout; one with a narrower neck "
            "is fragile.",
            0.5,
            1000,
            "mm",
        ),
    ] = 8.0
    notched: Notched = False
    notch: Notch = "deep"
    colour: Annotated[
        str | None,
        Choice(
            "Which tiles are of one material; by contrast, no two neighbours are.",
            COLOURINGS,
            unset="one material",
        ),
    ] = None
    palette: Paints = None
    shares: Shares = None
    colour_seed: ColourSeed = 0
    pick: Annotated[
        Sequence[str],
        Picks(
            "Give the tile at this point a colour. The point is in edges from the pattern's "
            "centre, before its rotation.",
            form="X,Y,COLOUR",
        ),
    ] = ()
    door: Annotated[
        tuple[float, float] | None,
        Pair(
            "The doorway's middle, toward which the floor is laid.",
            -1e12,
            1e12,
            "mm",
            form="X,Y",
            unset="the plan's, or in the bottom wall",
        ),
    ] = None
    marks: Annotated[str, Choice("To engrave on the tiles.", MARKS)] = "none"
    tip_radius: Annotated[
        float, Number("Round the tiles' corners, by up to a tenth of the edge.", 0, 500, "mm")
    ] = 0.0
    spares: Annotated[
        float, Number("Extra whole tiles of each kind and material.", 0, 100, "percent")
    ] = 5.0
    edge_range: Annotated[
        tuple[float, float] | None,
        Pair("Search these edges for the fewest sheets.", 5, 5000, "mm", form="MIN,MAX"),
    ] = None
    stage: Annotated[
        str, Choice("Cut only the field, or only the rim round an earlier field.", STAGES)
    ] = "all"
    safety: Annotated[
        float, Number("How far a wall or a hole may move and still miss the field.", 0, 5000, "mm")
    ] = 25.0
    allowance: Annotated[
        float,
        Number(
            "Cut pieces reach this much further at the walls, to be trimmed on site.", 0, 500, "mm"
        ),
    ] = 0.0
    machine: Annotated[str, Choice("What cuts the pieces.", MACHINES)] = "laser"
    engrave: Annotated[
        bool,
        Switch("A laser marks the cut pieces' faces. Without that, each sheet has a printed map."),
    ] = True
    paper: Annotated[str, Choice("For the plan and the templates.", PAPERS)] = "a4"
    measures: Annotated[
        str | None,
        Choice("For the summary, the plan and the bill.", MEASURES, unset="as the room was given"),
    ] = None
    pack: Annotated[int, Count("How many sheets are sold together.", 1, 10_000)] = 1
    price: Annotated[float | None, Number("Of a pack, in any currency.", 0, 1e9)] = None
    adhesive: Annotated[float, Number("Kilograms of it to a square metre.", 0, 100)] = 4.0
    grout_density: Annotated[float, Number("Kilograms of grout to a litre.", 0, 10)] = 1.6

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
        random_if_shared(self)
        self.scheme.check()
        if self.edge_range and self.edge_range[0] > self.edge_range[1]:
            raise QuasitileError(
                Phrase("{edge_range} runs backward"), "give the shorter edge first"
            )
        if self.machine != "laser" and self.marks != "none":
            raise QuasitileError(
                Phrase("Only a laser engraves {marks}"),
                "leave them out",
                Phrase("change {machine}"),
            )
        if self.machine == "saw":
            self._check_saw()

    def _check_saw(self) -> None:
        cause = "A saw cuts only straight and right across"
        for tile in self.family.prototiles:
            sides = np.roll(tile.outline, -1, axis=0) - tile.outline
            if (cross(sides, np.roll(sides, -1, axis=0)) < -1e-9).any():
                raise QuasitileError(
                    f"{cause}, so cannot make the inside corner of a {tile.name}",
                    Phrase("choose rhombs as the {tiling}"),
                    Phrase("another {machine}"),
                )
        for name, what in (("notched", "notches"), ("tip_radius", "rounded tips")):
            if getattr(self, name):
                raise QuasitileError(
                    f"{cause}, so cannot make {what}",
                    Phrase("leave out {}", Mention(name)),
                    Phrase("choose another {machine}"),
                )

    def for_machine(self, cut: CutOptions) -> CutOptions:
        """With this machine's own defaults for whatever was left open."""
        suited = CutOptions(**MACHINES[self.machine] | asked(cut))
        if self.machine != "laser" and suited.shared_lines:
            raise QuasitileError(Phrase("{shared_lines} is for a laser"), "leave it out")
        if self.machine == "waterjet" and min(suited.spacing, 2 * suited.margin) < 2:
            raise QuasitileError(
                "A water jet needs waste to pierce in",
                Phrase("make {spacing} and {margin} or more", spacing=2.0, margin=1.0),
            )
        return suited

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
        return self.engrave and self.machine == "laser"

    @property
    def sides(self) -> str | None:
        """The shape of the notches; None for plain sides."""
        return self.notch if self.notched else None

    @property
    def family(self) -> Family:
        return get_family(self.tiling, self.directions, self.ratio)
