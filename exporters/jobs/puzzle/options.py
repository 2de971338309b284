"""What a puzzle set can be asked for: every default and every simple check, once."""

from dataclasses import dataclass
from typing import Annotated

from ....core.checks import check_range
from ....core.errors import Phrase, QuasitileError
from ....core.families import get_family
from ....core.family import Family
from ....core.options import Choice, Count, Number, Options, Pair, Switch
from ....core.request import Directions, Seed, Start, TilingName
from ...appearance.style import Notched, usual_edge
from ...geometry.marks import MARKS, check_marks, marks_of

EDGE = 30.0
MAX_PIECES = 5000
RELIEFS = ("raised", "engraved")

LEAST_WALL = 1.2
"""Three lines from a 0.4 mm nozzle. No wall of a piece or of the tray is thinner."""
LEAST_FLOOR = 0.6
"""The least upright wall between the chamfer and the lowest part of the top."""


@dataclass(frozen=True, kw_only=True)
class PuzzleOptions(Options):
    """Lengths are in millimetres."""

    tiling: TilingName = "penrose"
    directions: Directions = None
    start: Start = None
    seed: Seed = None
    pieces: Annotated[int, Count("How many in all; a saved patch has its own.", 1, MAX_PIECES)] = 90
    edge: Annotated[
        float,
        Number(
            "A rhomb's side, or a kite's long side.",
            1,
            1000,
            "mm",
            unset=f"{EDGE:g}; less for large tiles",
        ),
    ] = None  # type: ignore[assignment]
    thickness: Annotated[float, Number("Without raised marks.", 1, 100, "mm")] = 4.0
    clearance: Annotated[
        float, Number("The whole gap, between pieces and to the tray.", 0.01, 5, "mm")
    ] = 0.2
    chamfer: Annotated[
        float,
        Number(
            "At 45° round the bottom, so that a spread first layer does not jam; 0 for none.",
            0,
            2,
            "mm",
        ),
    ] = 0.4
    marks: Annotated[
        str | None,
        Choice(
            "On top of the pieces. Arcs join up across them.",
            MARKS,
            unset="the first that the tiling has",
        ),
    ] = None
    relief: Annotated[str, Choice("How the marks are made.", RELIEFS)] = "raised"
    mark_height: Annotated[
        float, Number("Of raised marks, or the depth of engraved ones.", 0.1, 5, "mm")
    ] = 0.6
    notched: Notched = True
    bed: Annotated[tuple[float, float], Pair("The printer's bed.", 20, 5000, "mm", form="WxD")] = (
        200.0,
        200.0,
    )
    tray: Annotated[bool, Switch("A tray that holds the finished patch.")] = True
    magnet: Annotated[
        tuple[float, float] | None,
        Pair(
            "Pockets in the faces of blocks, for magnets of this diameter and height.",
            0.5,
            50,
            "mm",
            form="DxH",
        ),
    ] = None

    def _settle(self) -> None:
        if self.edge is None:
            object.__setattr__(self, "edge", usual_edge(self.family, EDGE))
        object.__setattr__(self, "notched", self.notched and self.family.has_notches)
        if self.magnet is not None and not self.family.space:
            raise QuasitileError(
                Phrase("Only the blocks of a tiling of space take a {magnet}; leave it out.")
            )
        if self.chamfer != 0:
            check_range(Phrase("{chamfer}, unless 0,"), self.chamfer, 0.05, 2, "mm")
        check_marks(self.family, self.top_marks)
        needed = self.chamfer + LEAST_FLOOR + max(self.thickness - self.mark_level, 0)
        if self.thickness < needed - 1e-9:
            raise QuasitileError(
                f"A piece {self.thickness:g} mm thick leaves too little above its chamfer or "
                "under its marks",
                Phrase("use {thickness} or more", thickness=round(needed, 6)),
            )

    @property
    def family(self) -> Family:
        return get_family(self.tiling, self.directions)

    @property
    def caveat(self) -> str:
        """Why these pieces do not force an aperiodic tiling; empty if they do."""
        plain = self.family.has_notches and not self.notched
        return self.family.caveat or "Without notches, these shapes also tile periodically." * plain

    @property
    def top_marks(self) -> str:
        return marks_of(self.family)[0] if self.marks is None else self.marks

    @property
    def mark_level(self) -> float:
        """The height of the marks' surface above the bed."""
        if self.top_marks == "none":
            return self.thickness
        return self.thickness + self.mark_height * (1 if self.relief == "raised" else -1)
