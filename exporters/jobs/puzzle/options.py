"""What a puzzle set can be asked for: every default and every simple check, once."""

from dataclasses import dataclass, replace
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
from ...appearance.palette import PATCHWORK
from ...appearance.papers import PAPERS
from ...appearance.style import NOTCH, Notched, tiling_of_own_sides, usual_edge
from ...geometry.marks import MARKS, check_marks, marks_of
from ...geometry.sides.notches import SideShape, check_shape, has_shape
from .printer.beds import PRINTERS, Bed, PrinterNames
from .printer.layers import Layers
from .titles import Title

EDGE = 30.0
MAX_PIECES = 5000
MACHINES = ("printer", "laser", "paper")
FILAMENTS = ("one", "change", "several")
POCKETS = ("open", "sealed")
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
    sets: Annotated[
        int,
        Count(
            "Make this many copies of the set, as kits for a class. A plate or a sheet holds whole "
            "kits, and there is no tray unless you ask for one.",
            1,
            200,
            role=Role.EXTENT,
        ),
    ] = 1
    colours: Annotated[
        int | None,
        Count(
            "Split the pieces into this many colours, so that neighbours in the finished puzzle "
            "differ wherever they can. Each colour gets plates or sheets of its own.",
            1,
            len(PATCHWORK),
            unset="one for each kind",
            role=Role.COLOUR,
        ),
    ] = None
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
            unset="arcs on Penrose's tiles, arrows on Ammann-Beenker's, and none on the others",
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
    notch: Annotated[SideShape, replace(NOTCH, is_common=True)] = "deep"
    interlock: Annotated[
        bool,
        Switch(
            "Give each side two small jigsaw knobs, which hold the pieces together. The notch "
            "that is called knob does the same, and is sturdier. With either, the set has no tray "
            "unless you ask for one.",
            role=Role.SHAPE,
        ),
    ] = False
    magnet: Annotated[
        tuple[float, float] | None,
        Pair(
            "Add pockets for magnets of this diameter and height. A flat piece gets one "
            "underneath, and a block gets one in each face. Swallowed magnets can kill, so keep "
            "them away from children.",
            0.5,
            50,
            "mm",
            form="DxH",
            role=Role.SHAPE,
        ),
    ] = None
    magnet_pockets: Annotated[
        str,
        Choice(
            "An open pocket takes its magnet after the print. A sealed one takes it during a "
            "pause, and is then printed over, so that the magnet cannot come out.",
            POCKETS,
            role=Role.SHAPE,
        ),
    ] = "open"
    tray: Annotated[
        bool, Switch("Also make a tray that holds the finished puzzle.", role=Role.EXTENT)
    ] = True
    box: Annotated[
        bool, Switch("Also print a box with a lid, to keep the pieces in.", role=Role.EXTENT)
    ] = False
    booklet: Annotated[
        bool,
        Switch("Also write a booklet with the rules and some challenges.", role=Role.PAPER),
    ] = True
    title: Annotated[
        str | None,
        Title(
            "The words on the lid of the box and on the cover of the booklet.",
            form="TEXT",
            unset="the family's name",
            role=Role.PAPER,
        ),
    ] = None
    paper: Annotated[
        str,
        Choice("The size of paper for the booklet, and for paper pieces.", PAPERS, role=Role.PAPER),
    ] = "a4"
    machine: Annotated[
        str,
        Choice(
            "Whether the pieces are made on a 3D printer, cut from sheets by a laser, or printed "
            "on paper and cut out with scissors. Paper pieces have plain sides unless you ask for "
            "notches.",
            MACHINES,
            role=Role.MACHINE,
            is_common=True,
        ),
    ] = "printer"
    printer: Annotated[
        str | None,
        PrinterNames(
            "Lay the plates out for this printer's bed, and keep off any part of it that the "
            "printer cannot use. The model alone is enough, as in p1s or MK4S.",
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
    filaments: Annotated[
        str,
        Choice(
            "How the marks get a second colour. With change, the 3MF files stop the print for you "
            "to change the filament. With several, the marks use the second filament of a printer "
            "that can switch by itself.",
            FILAMENTS,
            role=Role.PRINTING,
            is_common=True,
        ),
    ] = "one"
    layer_height: Annotated[
        float,
        Number(
            "The layer height that you slice with. It decides the layer at which the filament is "
            "changed or magnets are put in.",
            0.02,
            1,
            "mm",
            role=Role.PRINTING,
        ),
    ] = 0.2
    first_layer_height: Annotated[
        float,
        Number(
            "The height of the first layer, which slicers set apart from the others.",
            0.02,
            1,
            "mm",
            role=Role.PRINTING,
        ),
    ] = 0.2

    def _by_default(self, name: str, value: object) -> None:
        """Give an option another default, which holds unless the user gave the option."""
        if name not in asked(self):
            object.__setattr__(self, name, value)

    def _settle(self) -> None:
        tiling_of_own_sides(self)
        if self.edge is None:
            object.__setattr__(self, "edge", usual_edge(self.family, EDGE))
        if self.machine == "paper":
            self._by_default("notched", self.interlock or "notch" in asked(self))
        if self.notched:
            check_shape(self.family, self.notch)
        object.__setattr__(self, "notched", self.notched and self.family.has_notches)
        if self.interlock:
            self._check_interlock()
        if self.holds_together or self.sets > 1 or self.machine == "paper":
            self._by_default("tray", False)
        if self.machine == "printer":
            self._settle_printer()
        else:
            self._check_nothing_is_printed()
        self._check_count()
        check_marks(self.family, self.top_marks)

    def _check_count(self) -> None:
        if self.sets * self.pieces > MAX_PIECES:
            raise QuasitileError(
                f"{self.sets} sets of {self.pieces:,} pieces have more than the limit of "
                f"{MAX_PIECES:,} in all",
                Phrase("ask for fewer {sets} or {pieces}"),
            )

    def _check_interlock(self) -> None:
        if self.notched and self.notch == "knob":
            return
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

    def _check_nothing_is_printed(self) -> None:
        if self.machine == "paper" and self.family.space:
            raise QuasitileError(
                "Blocks cannot be cut from paper",
                Phrase("leave out {machine}"),
                "choose a flat tiling",
            )
        machine = "a laser" if self.machine == "laser" else "paper"
        for name in (*with_roles(PuzzleOptions, Role.PRINTING), "magnet", "box"):
            if getattr(self, name) != getattr(PuzzleOptions, name):
                mends = [Phrase("leave it out")]
                if name == "bed":
                    mends.append(Phrase("give the stock's size as {sheet}"))
                cause = Phrase("{} is for a printer, not {}", Mention(name), machine)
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
    def sides(self) -> SideShape | None:
        """The shape of the notches, or None for plain sides."""
        if self.interlock and self.notch != "knob":
            return "jigsaw"
        if not self.notched:
            return None
        return self.notch if has_shape(self.family, self.notch) else "classic"

    @property
    def holds_together(self) -> bool:
        """Whether the pieces have knobs, so that they need no tray."""
        return self.sides in ("jigsaw", "knob")

    @property
    def layers(self) -> Layers:
        return Layers(first=self.first_layer_height, height=self.layer_height)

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
        has_marks_to_match = self.family.has_arrows and self.top_marks != "none"
        if self.machine == "paper" and has_marks_to_match:
            return ""  # Paper pieces are meant to be laid by their marks.
        if self.family.has_notches and not self.notched:
            if not self.family.has_arrows:
                return (
                    "With straight sides, these shapes tile periodically if some are turned over."
                )
            return "Without notches, these shapes also tile periodically."
        return ""

    @property
    def top_marks(self) -> str:
        if self.marks is not None:
            return self.marks
        # Only marks that show the rules are there unless they are asked for.
        return marks_of(self.family)[0] if self.family.has_arrows else "none"

    @property
    def mark_level(self) -> float:
        """The height of the marks' surface above the bed."""
        if self.top_marks == "none":
            return self.thickness
        if self.relief == "raised":
            return self.thickness + self.mark_height
        return self.thickness - self.mark_height
