"""The stock and the cutter."""

from dataclasses import dataclass

from ...core.errors import QuasitileError, check_range


@dataclass(frozen=True, kw_only=True)
class CutOptions:
    """Lengths are in millimetres."""

    sheet: tuple[float, float] = (600.0, 400.0)
    kerf: float = 0.2
    """The whole width of the cut."""
    margin: float = 5.0
    """Left free along the sheet's border."""
    spacing: float = 2.0
    """The least distance between two cuts."""
    by_kind: bool = False
    """Sheets of one kind of tile each, for one material a kind."""
    shared_lines: bool = False
    """Whole tiles side by side, with one cut between two."""

    def __post_init__(self) -> None:
        for side in self.sheet:
            check_range("Each side of the sheet", side, 20, 20_000, " mm")
        check_range("The kerf", self.kerf, 0, 10, " mm")
        check_range("The margin", self.margin, 0, 1000, " mm")
        check_range("The spacing", self.spacing, 0, 1000, " mm")
        if min(self.usable) < 10:
            raise QuasitileError(
                f"A {self.margin:g} mm margin leaves no room on the sheet; lower it."
            )

    @property
    def usable(self) -> tuple[float, float]:
        return self.sheet[0] - 2 * self.margin, self.sheet[1] - 2 * self.margin

    @property
    def gap(self) -> float:
        """Between two cutting paths. They never coincide, or a line would be cut twice."""
        return max(self.spacing, 0.1)
