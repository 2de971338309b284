"""The options for drawing or meshing a tiling."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Annotated, NamedTuple

from ...core.basics.checks import What, check_items, must_be
from ...core.basics.errors import listed
from ...core.basics.options import (
    Choice,
    Count,
    Number,
    Options,
    Repeated,
    Role,
    Switch,
    Text,
    asked,
)
from ...core.model.family import Family
from ..geometry.marks import MARKS
from ..geometry.sides.notches import NOTCHES, OwnSides, SideShape
from ..geometry.sides.own import definition_of_sides, read_sides, sides_from
from .colouring import COLOURINGS, Scheme
from .palette import INK, PALETTES, Palette, parse_palette

EDGE = 20.0
MESH_GAP = 0.02  # This is the usual gap between the tiles of a mesh, in edges.


class Colours(Text):
    """This option takes a palette, as text or as a list of colours."""

    def checked(self, what: What, value: object) -> str:
        text = ",".join(Repeated(self.help, role=self.role).checked(what, value))
        parse_palette(text)
        return text


class Colour(Text):
    """This option takes one colour."""

    def checked(self, what: What, value: object) -> str:
        text = str(super().checked(what, value)).strip().lower()
        text = {"black": "000", "white": "fff"}.get(text, text)
        if not re.fullmatch("#?([0-9a-f]{3}){1,2}", text):
            raise must_be(what, "a hex colour such as 2f6f95, or black or white", value)
        return parse_palette(text)[0]


class Numbers(Text):
    """This option takes numbers, as text or as a list."""

    def checked(self, what: What, value: object) -> str:
        if isinstance(value, str):
            return value
        return ",".join(map(str, check_items(what, value, "a list of numbers")))


class SideShapes(Choice):
    """This option takes a shape's name, or the user's own curves as a file or a definition."""

    def checked(self, what: What, value: object) -> SideShape:  # type: ignore[override]
        if isinstance(value, OwnSides):
            return value
        if isinstance(value, Mapping):
            return sides_from(value)
        if isinstance(value, PathLike):
            return read_sides(value)
        if isinstance(value, str) and value.lower().endswith(".json"):
            return read_sides(value)
        return super().checked(what, value)

    def as_data(self, value: object) -> object:
        return definition_of_sides(value) if isinstance(value, OwnSides) else value


Notched = Annotated[
    bool,
    Switch(
        "Shape the sides with tabs and sockets, so that tiles fit together only as the matching "
        "rules allow. Spectres get curved sides instead.",
        "plain",
        role=Role.SHAPE,
    ),
]
NOTCH = SideShapes(
    "The shape of the sides. The wave is smooth and flowing, and knobs hold the pieces together. "
    "You can also give a .json file with curves of your own. The shapes do not fit each other, and "
    "pieces that were made with Quasitile 0.1 have the classic one.",
    NOTCHES,
    role=Role.SHAPE,
)
Notch = Annotated[SideShape, NOTCH]
Paints = Annotated[
    Palette | None,
    Colours(
        f"The colours to use. Give {listed(PALETTES)}, or a list of hex colours such as "
        "2f6f95,e8a33d.",
        form="COLOURS",
        role=Role.COLOUR,
    ),
]
Shares = Annotated[
    str | None,
    Numbers(
        "How much of each colour a random colouring has. With 3,1,1 the first colour is three "
        "times as common as each of the others.",
        form="N,N",
        unset="equal",
        role=Role.COLOUR,
    ),
]
ColourSeed = Annotated[
    int,
    Count(
        "Give another number to get another arrangement of a random or contrast colouring.",
        0,
        2**31 - 1,
        role=Role.COLOUR,
    ),
]
LineColour = Annotated[
    str | None,
    Colour(
        "The colour of the outlines in a picture, as a hex colour such as 202830.",
        form="COLOUR",
        unset="one that suits the picture",
        role=Role.PICTURE,
    ),
]
LineWidth = Annotated[
    float | None,
    Number(
        "The width of the outlines in a picture. Give 0 to leave them out.",
        0,
        1000,
        "mm",
        unset="one that suits the picture",
        role=Role.PICTURE,
    ),
]
Pixels = Annotated[
    int, Count("How many pixels a PNG has along its longer side.", 16, 10_000, role=Role.PICTURE)
]


@dataclass(frozen=True, kw_only=True)
class Style(Options):
    """How a tiling is drawn or meshed. Lengths are in millimetres."""

    colour: Annotated[
        str | None,
        Choice(
            "What decides each tile's colour. For example, kind gives each shape its own colour, "
            "and contrast gives no two neighbours the same one.",
            COLOURINGS,
            unset="kind, if there are several",
            role=Role.COLOUR,
            is_common=True,
        ),
    ] = None
    palette: Paints = None
    shares: Shares = None
    colour_seed: ColourSeed = 0
    marks: Annotated[
        str,
        Choice(
            "Draw the matching rules on the tiles. On a mesh the marks are raised.",
            MARKS,
            role=Role.MARKS,
        ),
    ] = "none"
    notched: Notched = False
    notch: Notch = "deep"
    edge: Annotated[
        float | None,
        Number(
            "The length of a tile's side in the file. For kites and darts it is the long side.",
            0.1,
            10_000,
            "mm",
            unset=f"{EDGE:g}; 1 in JSON",
            role=Role.SHAPE,
            is_common=True,
        ),
    ] = None
    gap: Annotated[
        float | None,
        Number(
            "The gap between two neighbouring tiles. Each tile's sides are moved in by half of "
            "it. With a gap of 0, a mesh is one slab.",
            0,
            10_000,
            "mm",
            unset=f"none; in a mesh, {MESH_GAP:.0%} of the edge",
            role=Role.SHAPE,
        ),
    ] = None
    thickness: Annotated[
        float, Number("How thick the tiles of a mesh are.", 0.01, 10_000, "mm", role=Role.SHAPE)
    ] = 3.0
    pixels: Pixels = 1600
    line_colour: LineColour = None
    line_width: LineWidth = None

    def _settle(self) -> None:
        notch_if_shaped(self)
        random_if_shared(self)
        self.scheme.check()

    @property
    def scheme(self) -> Scheme:
        return Scheme(self.colour, self.palette, self.shares, self.colour_seed)

    @property
    def sides(self) -> SideShape | None:
        """The shape of the notches; None for plain sides."""
        return self.notch if self.notched else None

    @property
    def edge_length(self) -> float:
        return EDGE if self.edge is None else self.edge


class Line(NamedTuple):
    colour: str | None
    """The line's colour, or None if no line is drawn."""
    width: float

    def unless(self, colour: str | None, width: float | None) -> "Line":
        """Return this line with the colour and the width that the user has chosen, if any."""
        if width == 0:
            return Line(None, self.width)
        # Asking for a width is asking for a line, even where there would be none.
        fallback = INK if width else None
        return Line(colour or self.colour or fallback, width or self.width)


def notch_if_shaped(options: Options) -> None:
    """Turn notches on if a shape of notch was chosen, unless they were turned off as well."""
    if "notch" in asked(options) and "notched" not in asked(options):
        object.__setattr__(options, "notched", True)


def tiling_of_own_sides(options: Options) -> None:
    """Use the family that the user's own curves are for, unless another was named."""
    notch = asked(options).get("notch")
    if isinstance(notch, OwnSides) and "tiling" not in asked(options):
        object.__setattr__(options, "tiling", notch.tiling)


def random_if_shared(options: Options) -> None:
    """Choose random colours if shares were given, unless another way was named."""
    if asked(options).get("shares") and not asked(options).get("colour"):
        object.__setattr__(options, "colour", "random")


def usual_edge(family: Family, edge: float) -> float:
    """Return a default edge in millimetres that gives this family's tiles the usual size.

    That is ``edge`` itself if they are about an edge across. For larger tiles, such as hats, it is
    the multiple of 5 mm that brings their mean area nearest to ``edge`` squared.
    """
    if family.mean_area < 2:
        return edge
    fitting = edge / family.mean_area**0.5
    rounded = 5.0 * round(fitting / 5)
    # Tiles so large that this gives 0 get whole millimetres instead.
    return rounded or float(max(round(fitting), 1))
