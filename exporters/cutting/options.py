"""The stock and the cutter."""

from dataclasses import dataclass
from typing import Annotated

from ...core.errors import Phrase, QuasitileError
from ...core.options import Number, Options, Pair, Switch


@dataclass(frozen=True, kw_only=True)
class CutOptions(Options):
    """Lengths are in millimetres."""

    sheet: Annotated[
        tuple[float, float], Pair("The stock's exact size.", 20, 20_000, "mm", form="WxH")
    ] = (600.0, 400.0)
    kerf: Annotated[
        float,
        Number("The whole width of the cut; paths run half of it outside the pieces.", 0, 10, "mm"),
    ] = 0.2
    margin: Annotated[float, Number("Left free round a sheet.", 0, 1000, "mm")] = 5.0
    spacing: Annotated[
        float, Number("Between two cuts; they are never nearer than 0.1 mm.", 0, 1000, "mm")
    ] = 2.0
    by_kind: Annotated[
        bool, Switch("Separate sheets for each kind of tile, for different materials.")
    ] = False
    shared_lines: Annotated[
        bool,
        Switch(
            "Whole four-sided tiles side by side with one cut between, as open lines on sheets of "
            "their own."
        ),
    ] = False

    def _settle(self) -> None:
        if min(self.usable) < 10:
            raise QuasitileError(
                f"A {self.margin:g} mm margin leaves no room on the sheet",
                Phrase("lower {margin}"),
                Phrase("give a larger {sheet}"),
            )

    @property
    def usable(self) -> tuple[float, float]:
        return self.sheet[0] - 2 * self.margin, self.sheet[1] - 2 * self.margin

    @property
    def gap(self) -> float:
        """Between two cutting paths. They never coincide, or a line would be cut twice."""
        return max(self.spacing, 0.1)
