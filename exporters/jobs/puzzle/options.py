"""What a puzzle set can be asked for: every default and every simple check, once."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from ....core.basics.arrays import Floats
from ....core.basics.checks import check_range
from ....core.basics.errors import Mention, Phrase, QuasitileError
from ....core.basics.options import (
    Choice,
    Count,
    Number,
    Options,
    Pair,
    Role,
    Switch,
    asked,
    with_roles,
)
from ....core.families import get_family
from ....core.generating.choosing import Directions, Ratio, Seed, Start, TilingName
from ....core.model.family import Family
from ...appearance.style import Notch, Notched, usual_edge
from ...geometry.marks import MARKS, check_marks, marks_of
from ...geometry.notches import has_shape
from .printer.beds import PRINTERS, Bed

EDGE = 30.0
MAX_PIECES = 5000
MACHINES = ("printer", "laser")
RELIEFS = ("raised", "engraved")

LEAST_WALL = 1.2
"""No wall of a piece or of the tray is thinner than this: three lines from a 0.4 mm nozzle."""
LEAST_FLOOR = 0.6
"""The least upright wall between the chamfer and the lowest part of the top."""
_LEAST_ROOM = 5  # mm; a bed with less than this left inside its margin holds nothing


@dataclass(frozen=True, kw_only=True)
class PuzzleOptions(Options):
    """The options of a puzzle set. Lengths are in millimetres."""

    tiling: TilingName = "penrose"
    directions: Directions = None
    ratio: Ratio = None
    start: Start = None
    seed: Seed = None
    pieces: Annotated[
        int,
        Count(
            "How many pieces the set has in all. A set that is made from a saved patch has one "
            "piece for each of its tiles instead.",
            1,
            MAX_PIECES,
            role=Role.EXTENT,
            is_always_stated=True,
            is_common=True,
        ),
    ] = 90
    edge: Annotated[
        float,
        Number(
            "The length of a piece's side. For kites and darts it is the long side.",
            1,
            1000,
            "mm",
            unset=f"{EDGE:g}; less for large tiles",
            role=Role.SHAPE,
            is_always_stated=True,
            is_common=True,
        ),
    ] = None  # type: ignore[assignment]
    thickness: Annotated[
        float,
        Number(
            "How thick a piece is, not counting raised marks.",
            1,
            100,
            "mm",
            role=Role.SHAPE,
            is_always_stated=True,
        ),
    ] = 4.0
    clearance: Annotated[
        float,
        Number(
            "The gap between two neighbouring pieces, and between a piece and the tray. Print the "
            "coupon to find the one that suits your printer.",
            0.01,
            5,
            "mm",
            role=Role.SHAPE,
            is_always_stated=True,
            is_common=True,
        ),
    ] = 0.2
    chamfer: Annotated[
        float,
        Number(
            "The size of the 45° bevel round the bottom of each piece. It keeps a first layer "
            "that has spread from jamming the fit. Give 0 to leave it out.",
            0,
            2,
            "mm",
            role=Role.SHAPE,
        ),
    ] = 0.4
    marks: Annotated[
        str | None,
        Choice(
            "What is drawn on top of the pieces. Arcs join up into curves across the finished "
            "puzzle, and arrows show the matching rules.",
            MARKS,
            unset="the first of these that the family has",
            role=Role.MARKS,
        ),
    ] = None
    relief: Annotated[
        str,
        Choice(
            "Whether the marks stand above a printed piece or are cut into it.",
            RELIEFS,
            role=Role.MARKS,
        ),
    ] = "raised"
    mark_height: Annotated[
        float,
        Number(
            "How high raised marks are, or how deep engraved ones are.",
            0.1,
            5,
            "mm",
            role=Role.MARKS,
        ),
    ] = 0.6
    notched: Notched = True
    notch: Notch = "deep"
    interlock: Annotated[
        bool,
        Switch(
            "Give the pieces jigsaw knobs, which hold them together. The set then has no tray "
            "unless you ask for one.",
            role=Role.SHAPE,
            is_common=True,
        ),
    ] = False
    magnet: Annotated[
        tuple[float, float] | None,
        Pair(
            "Add pockets for magnets of this diameter and height. A flat piece gets one "
            "underneath, and a block gets one in each face.",
            0.5,
            50,
            "mm",
            form="DxH",
            role=Role.SHAPE,
        ),
    ] = None
    tray: Annotated[
        bool, Switch("Also make a tray that holds the finished puzzle.", role=Role.EXTENT)
    ] = True
    machine: Annotated[
        str,
        Choice(
            "Whether the pieces are made on a 3D printer or cut from sheets by a laser.",
            MACHINES,
            role=Role.MACHINE,
            is_common=True,
        ),
    ] = "printer"
    printer: Annotated[
        str | None,
        Choice(
            "Lay the plates out for this printer's bed, and keep off any part of it that the "
            "printer cannot use.",
            PRINTERS,
            role=Role.PRINTING,
            is_common=True,
        ),
    ] = None
    bed: Annotated[
        tuple[float, float],
        Pair(
            "The width and depth of the bed, for a printer that is not in the list.",
            20,
            5000,
            "mm",
            form="WxD",
            role=Role.PRINTING,
        ),
    ] = (200.0, 200.0)
    bed_margin: Annotated[
        float,
        Number(
            "The border of the bed that is left free, so that the slicer can add a skirt.",
            0,
            1000,
            "mm",
            role=Role.PRINTING,
        ),
    ] = 5.0

    def _settle(self) -> None:
        if self.edge is None:
            object.__setattr__(self, "edge", usual_edge(self.family, EDGE))
        object.__setattr__(self, "notched", self.notched and self.family.has_notches)
        if self.interlock:
            self._settle_interlock()
        if self.machine == "laser":
            self._check_laser()
        else:
            self._settle_printer()
        check_marks(self.family, self.top_marks)

    def _settle_interlock(self) -> None:
        if not has_shape(self.family, "jigsaw"):
            raise QuasitileError(
                f"{self.family.title} have no jigsaw notches",
                Phrase("leave out {interlock}"),
                Phrase("choose another {tiling}"),
            )
        if not self.notched or self.notch != PuzzleOptions.notch:
            other = Mention("notch", self.notch) if self.notched else Mention("notched", False)
            raise QuasitileError(
                Phrase("{interlock} has notches of its own, so it does not go with {}", other),
                "drop one of them",
            )
        if "tray" not in asked(self):
            object.__setattr__(self, "tray", False)

    def _check_laser(self) -> None:
        for name in (*with_roles(PuzzleOptions, Role.PRINTING), "magnet"):
            if getattr(self, name) != getattr(PuzzleOptions, name):
                mends = [Phrase("leave it out")]
                if name == "bed":
                    mends.append(Phrase("give the stock's size as {sheet}"))
                cause = Phrase("{} is for a printer, not a laser", Mention(name))
                raise QuasitileError(cause, *mends)

    def _settle_printer(self) -> None:
        if self.printer is not None:
            size = PRINTERS[self.printer].size
            if self.bed not in (size, PuzzleOptions.bed):
                raise QuasitileError(Phrase("Give only one of {printer} or {bed}."))
            object.__setattr__(self, "bed", size)
        if np.diff(self.usable_bed, axis=0).min() < _LEAST_ROOM:
            raise QuasitileError(
                f"A {self.bed_margin:g} mm margin leaves no room on the bed",
                Phrase("lower {bed_margin}"),
            )
        if self.chamfer != 0:
            check_range(Phrase("{chamfer}, unless 0,"), self.chamfer, 0.05, 2, "mm")
        needed = self.chamfer + LEAST_FLOOR + max(self.thickness - self.mark_level, 0)
        if self.thickness < needed - 1e-9:
            raise QuasitileError(
                f"A piece {self.thickness:g} mm thick leaves too little material above its "
                "chamfer or under its marks",
                Phrase("use {thickness} or more", thickness=round(needed, 6)),
            )

    @property
    def family(self) -> Family:
        return get_family(self.tiling, self.directions, self.ratio)

    @property
    def sides(self) -> str | None:
        """The shape of the notches, or None for plain sides."""
        if self.interlock:
            return "jigsaw"
        if not self.notched:
            return None
        return self.notch if has_shape(self.family, self.notch) else "classic"

    @property
    def usable_bed(self) -> Floats:
        """The two corners (2, 2) of the part of the bed that plates may use."""
        bed = PRINTERS[self.printer] if self.printer else Bed(self.bed)
        return np.array(bed.usable(self.bed_margin))

    @property
    def caveat(self) -> str:
        """The reason why these pieces do not force an aperiodic tiling, or nothing if they do."""
        if self.family.caveat:
            return self.family.caveat
        if self.family.has_notches and not self.notched:
            return "Without notches, these shapes also tile periodically."
        return ""

    @property
    def top_marks(self) -> str:
        return marks_of(self.family)[0] if self.marks is None else self.marks

    @property
    def mark_level(self) -> float:
        """The height of the marks' surface above the bed."""
        if self.top_marks == "none":
            return self.thickness
        if self.relief == "raised":
            return self.thickness + self.mark_height
        return self.thickness - self.mark_height
