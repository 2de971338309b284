"""The machines that can cut a floor. All that differs between them is held here.

The options must load without shapely, so a method that needs it imports its modules when it runs.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ....core.basics.arrays import cross
from ....core.basics.errors import Mention, Phrase, QuasitileError
from ....core.basics.notes import Note, warning
from ....core.basics.options import asked
from ...cutting.options import CutOptions
from .lists import listed

if TYPE_CHECKING:
    from ...cutting.parts import Blank, Part
    from ...cutting.sheets import Sheet
    from ...drawings.pages import Page
    from .cutting import Floor
    from .layout import Layout
    from .options import FloorOptions

_LEAST_WASTE = 2.0
"""A water jet needs a strip of waste this many millimetres wide to pierce in."""
_LONGEST_LEAD_IN = 5.0
"""In millimetres. The chips from piercing do not reach this far, so more would only cost time."""
_HOLLOW = 1.0
"""A piece that is this many square millimetres smaller than its convex hull has a hollow."""


class Machine:
    """A machine that follows each piece's outline. A subclass states how it differs from that."""

    title: ClassVar[str]
    """What a message calls it."""
    defaults: ClassVar[Mapping[str, Any]] = {}
    """The values of ``CutOptions`` that suit it better than the usual ones."""
    unused: ClassVar[Mapping[str, str]] = {}
    """The options that have no effect on it, each with the reason."""
    can_engrave: ClassVar[bool] = False
    can_share_lines: ClassVar[bool] = False

    def check_floor(self, options: FloorOptions) -> None:
        """Raise if the machine cannot make the tiles that these options describe."""
        if options.marks != "none" and not self.can_engrave:
            raise QuasitileError(
                Phrase("Only a laser can engrave the {marks} that you asked for"),
                "leave them out",
                Phrase("choose {machine}", machine="laser"),
            )

    def settings(self, cut: CutOptions) -> CutOptions:
        """Return the cut with this machine's defaults for what was not given, or raise."""
        suited = CutOptions(**{**self.defaults, **asked(cut)})
        if suited.shared_lines and not self.can_share_lines:
            raise QuasitileError(
                Phrase("{shared_lines} works only with a laser, not with {}", self.title),
                "leave it out",
            )
        return suited

    def check_tiles(self, blanks: Sequence[Blank], cut: CutOptions) -> None:
        """Raise if a whole tile cannot be cut from the stock. This is quick, so it comes first."""
        from ...cutting.sheets import check_fit

        check_fit(blanks, cut)

    def plan_sheets(
        self,
        parts: Sequence[Part],
        blanks: Sequence[Blank],
        options: FloorOptions,
        cut: CutOptions,
        care: float,
    ) -> list[Sheet]:
        """Arrange the parts on sheets. ``blanks`` are the whole tiles; ``care`` scales effort."""
        from ...cutting.sheets import plan_sheets
        from .parts import tiled_blanks

        tiled = tiled_blanks(options, blanks, cut)
        return plan_sheets(parts, cut, tiles=blanks, tiled=tiled, care=care)

    def pages(self, floor: Floor, cut: CutOptions, sheet_names: Sequence[str]) -> list[Page]:
        """Return the pages that the machine adds to the plan."""
        return []

    def warnings(self, layout: Layout) -> list[Note]:
        """Return warnings about pieces that the machine cannot finish."""
        return []


class Laser(Machine):
    title = "a laser"
    can_engrave = True
    can_share_lines = True


class WaterJet(Machine):
    """A water jet chips the material where it pierces, so it starts each cut in the waste."""

    title = "a water jet"
    defaults: ClassVar[Mapping[str, Any]] = {"kerf": 1.0, "spacing": 6.0, "margin": 10.0}
    unused: ClassVar[Mapping[str, str]] = {"engrave": "a water jet cannot engrave"}

    def settings(self, cut: CutOptions) -> CutOptions:
        suited = super().settings(cut)
        if min(suited.spacing, 2 * suited.margin) < _LEAST_WASTE:
            raise QuasitileError(
                "A water jet starts each cut beside the piece, so it needs waste to pierce in",
                Phrase(
                    "give at least {spacing} and {margin}",
                    spacing=_LEAST_WASTE,
                    margin=_LEAST_WASTE / 2,
                ),
            )
        return suited

    def plan_sheets(
        self,
        parts: Sequence[Part],
        blanks: Sequence[Blank],
        options: FloorOptions,
        cut: CutOptions,
        care: float,
    ) -> list[Sheet]:
        # It pierces halfway to the next piece, and still on the sheet.
        lead_in = min(cut.spacing / 2, cut.margin, _LONGEST_LEAD_IN)
        sheets = super().plan_sheets(parts, blanks, options, cut, care)
        return [replace(sheet, lead_in=lead_in) for sheet in sheets]


class Saw(Machine):
    """A tile saw cuts only straight lines, each of which runs right across the material."""

    title = "a saw"
    defaults: ClassVar[Mapping[str, Any]] = {"kerf": 2.0, "spacing": 0.0, "margin": 0.0}
    unused: ClassVar[Mapping[str, str]] = {
        "engrave": "a saw cannot engrave",
        "spacing": "a saw parts two pieces with one cut",
    }

    def check_floor(self, options: FloorOptions) -> None:
        super().check_floor(options)
        for tile in options.family.prototiles:
            sides = np.roll(tile.outline, -1, axis=0) - tile.outline
            turns_right = cross(sides, np.roll(sides, -1, axis=0)) < -1e-9
            if turns_right.any():
                mend = Phrase("choose a {tiling} of rhombs")
                raise self._cannot_make(f"the inside corner of a {tile.name}", mend)
        if options.notched:
            raise self._cannot_make("notches", Phrase("leave out {}", Mention("notched")))
        if options.tip_radius:
            raise self._cannot_make("rounded tips", Phrase("leave out {}", Mention("tip_radius")))

    @staticmethod
    def _cannot_make(what: str, mend: Phrase) -> QuasitileError:
        return QuasitileError(
            f"A saw cuts only straight lines right across a plank, so it cannot make {what}",
            mend,
            Phrase("choose another {machine}"),
        )

    def check_tiles(self, blanks: Sequence[Blank], cut: CutOptions) -> None:
        """Check nothing, since planning the planks is quick and finds a tile that does not fit."""

    def plan_sheets(
        self,
        parts: Sequence[Part],
        blanks: Sequence[Blank],
        options: FloorOptions,
        cut: CutOptions,
        care: float,
    ) -> list[Sheet]:
        from ...cutting.sawing import plan_planks

        return plan_planks(parts, blanks, cut)

    def pages(self, floor: Floor, cut: CutOptions, sheet_names: Sequence[str]) -> list[Page]:
        from .paper.sawing import saw_pages

        return saw_pages(floor, cut, sheet_names)

    def warnings(self, layout: Layout) -> list[Note]:
        hollow = [
            piece.id
            for piece in layout.to_cut
            if piece.polygon.convex_hull.area > piece.polygon.area + _HOLLOW
        ]
        if not hollow:
            return []
        text = f"A straight cut cannot finish piece {listed(hollow)}: use a grinder or a drill."
        return [warning("cutting", text)]


MACHINES: dict[str, Machine] = {"laser": Laser(), "waterjet": WaterJet(), "saw": Saw()}
MACHINE_SETTINGS = {name for machine in MACHINES.values() for name in machine.defaults}
"""The names of the ``CutOptions`` whose defaults depend on the machine."""
