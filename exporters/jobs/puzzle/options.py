"""What a puzzle set can be asked for: every default and every simple check, once."""

from dataclasses import dataclass

from ....core.errors import QuasitileError, check_choice, check_count, check_range
from ....core.families import get_family
from ....core.family import Family
from ...appearance.style import usual_edge
from ...geometry.marks import check_marks, marks_of

EDGE = 30.0
MAX_PIECES = 5000
RELIEFS = ("raised", "engraved")

LEAST_WALL = 1.2
"""Three lines from a 0.4 mm nozzle. No wall of a piece or of the tray is thinner."""
LEAST_FLOOR = 0.6
"""The least upright wall between the chamfer and the lowest part of the top."""


@dataclass(frozen=True, kw_only=True)
class PuzzleOptions:
    """Lengths are in millimetres."""

    tiling: str = "penrose"
    pieces: int = 90
    edge: float = None  # type: ignore[assignment]
    """By default 30, or less for a family whose tiles are several edges across."""
    thickness: float = 4.0
    clearance: float = 0.2
    """The whole gap between two neighbours, and between a piece and the tray."""
    chamfer: float = 0.4
    marks: str | None = None
    """``arcs``, ``arrows`` or ``none``; by default the first of those that the tiling has."""
    relief: str = "raised"
    mark_height: float = 0.6
    notched: bool = True
    """If the family has rules to notch; otherwise, and if False, the sides are straight."""
    bed: tuple[float, float] = (200.0, 200.0)
    tray: bool = True
    start: str | None = None
    """The seed at the middle of the patch; by default one that gives a typical mix."""
    directions: int | None = None
    """Of a multigrid."""
    seed: int | None = None
    """Take the patch from a random place in the tiling."""
    magnet: tuple[float, float] | None = None
    """For blocks: a pocket in every face, for a magnet of this diameter and height."""

    def __post_init__(self) -> None:
        if self.edge is None:
            object.__setattr__(self, "edge", usual_edge(self.family, EDGE))
        object.__setattr__(self, "notched", self.notched and self.family.has_notches)
        if self.magnet is not None and not self.family.space:
            raise QuasitileError(
                "Only the blocks of a tiling of space take a --magnet; leave it out."
            )
        for size in self.magnet or ():
            check_range("A magnet's diameter and height", size, 0.5, 50, " mm")
        check_count("The number of pieces", self.pieces, 1, MAX_PIECES)
        check_range("The edge", self.edge, 1, 1000, " mm")
        check_range("The thickness", self.thickness, 1, 100, " mm")
        check_range("The clearance", self.clearance, 0.01, 5, " mm")
        check_range("The mark height", self.mark_height, 0.1, 5, " mm")
        if self.chamfer != 0:
            check_range("A chamfer other than 0", self.chamfer, 0.05, 2, " mm")
        for side in self.bed:
            check_range("Each side of the bed", side, 20, 5000, " mm")
        check_choice("relief", self.relief, RELIEFS)
        check_marks(self.family, self.top_marks)
        needed = self.chamfer + LEAST_FLOOR + max(self.thickness - self.mark_level, 0)
        if self.thickness < needed - 1e-9:
            raise QuasitileError(
                f"A piece {self.thickness:g} mm thick leaves too little above its chamfer or "
                f"under its marks; use --thickness {needed:g} or more."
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
