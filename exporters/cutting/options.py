"""The stock and the cutter."""

from dataclasses import dataclass
from typing import Annotated

from ...core.basics.errors import Phrase, QuasitileError
from ...core.basics.options import Number, Options, Pair, Role, Switch
from ..appearance.papers import STOCK_PAPERS

_LEAST_USABLE = 10  # millimetres of a sheet's width and height that the margin must leave
_LEAST_GAP = 0.1  # millimetres


@dataclass(frozen=True, kw_only=True)
class CutOptions(Options):
    """The sheets, and how the cutter cuts them. Lengths are in millimetres."""

    sheet: Annotated[
        tuple[float, float],
        Pair(
            "The width and height of the sheets that you cut from. Measure one, since stock is "
            "often smaller than its label says. You can also name a size of paper, such as A4.",
            20,
            20_000,
            "mm",
            names={name: (long, short) for name, (short, long) in STOCK_PAPERS.items()},
            form="WxH",
            role=Role.CUTTING,
            is_common=True,
        ),
    ] = (600.0, 400.0)
    kerf: Annotated[
        float,
        Number(
            "The width of material that the cutter removes. Each path runs half of it outside its "
            "piece, so that the piece comes out at its true size.",
            0,
            10,
            "mm",
            role=Role.CUTTING,
        ),
    ] = 0.2
    margin: Annotated[
        float,
        Number("The border that is left uncut round each sheet.", 0, 1000, "mm", role=Role.CUTTING),
    ] = 5.0
    spacing: Annotated[
        float,
        Number(
            "The distance between the paths of two pieces on a sheet. Paths are never closer than "
            "0.1 mm, even if you give 0.",
            0,
            1000,
            "mm",
            role=Role.CUTTING,
        ),
    ] = 2.0
    by_kind: Annotated[
        bool,
        Switch(
            "Put each kind of tile on sheets of its own, so that each can be cut from another "
            "material.",
            role=Role.CUTTING,
        ),
    ] = False
    shared_lines: Annotated[
        bool,
        Switch(
            "Lay whole four-sided tiles side by side, so that one cut serves two of them. They "
            "get sheets of their own, drawn as open lines.",
            role=Role.CUTTING,
        ),
    ] = False
    line_width: Annotated[
        float,
        Number(
            "The width of the lines in the SVG files. Many lasers cut only very thin lines and "
            "engrave wider ones, and some need 0.001 mm. Wider lines are easier to see.",
            0.001,
            2,
            "mm",
            role=Role.CUTTING,
        ),
    ] = 0.025

    def _settle(self) -> None:
        if min(self.usable) < _LEAST_USABLE:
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
        """The distance between two paths. It is never 0, or a line would be cut twice."""
        return max(self.spacing, _LEAST_GAP)
