"""Where the room comes from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from ....core.basics.checks import What, must_be
from ....core.basics.errors import Mention, Phrase, QuasitileError
from ....core.basics.options import Count, Number, Options, Pair, Repeated, Role, Text
from ...appearance.style import Numbers
from ..units import parse_length, parse_unit

SIDES = {"left": (-1, 0), "right": (1, 0), "bottom": (0, -1), "top": (0, 1)}

_SHORTEST_WALL, _LONGEST_WALL = 100, 1e6  # A wall that gives the scale is from 0.1 m to 1 km long.


class Outlines(Numbers):
    """``none``, ``all``, or some numbers of outlines, as text or as a list."""

    def checked(self, what: What, value: object) -> str:
        value = super().checked(what, value) or "none"
        if not re.fullmatch(
            r"none|all|\d{1,9}(, ?\d{1,9})*", text := value.strip().lower(), re.ASCII
        ):
            raise must_be(what, "none, all, or numbers such as 2,5", value)
        return text


@dataclass(frozen=True, kw_only=True)
class TypedRoom(Options):
    """A room, or holes in one, typed out."""

    room: Annotated[
        str | None,
        Text(
            "The width and depth of a rectangular room, such as 2.4mx1.8m or 8ftx6ft.",
            form="WxH",
            role=Role.ROOM,
            is_common=True,
        ),
    ] = None
    corners: Annotated[
        Sequence[str],
        Repeated(
            "The corners of a room of any shape, in order, with spaces between them. A second "
            "list of corners makes a hole in the room.",
            form='"X,Y X,Y ..."',
            role=Role.ROOM,
        ),
    ] = ()
    hole: Annotated[
        Sequence[str],
        Repeated(
            "Leave a hole for a drain or a pipe. Give the place of its middle, and then its "
            'diameter or its size as WxH. X and Y may also be written like "600 from left".',
            form="X,Y,SIZE",
            role=Role.ROOM,
            is_common=True,
        ),
    ] = ()


@dataclass(frozen=True, kw_only=True)
class RoomOptions(Options):
    """How to read a drawing, and which of its outlines is the room. Lengths are in millimetres."""

    unit: Annotated[
        str | None,
        Text(
            "The unit of the room's numbers where they have none of their own. Give mm, cm, m, in "
            "or ft. It overrules the unit that a drawing declares, and in an SVG it is the size "
            "of a user unit.",
            form="UNIT",
            role=Role.READING,
        ),
    ] = None
    scale: Annotated[
        float,
        Number(
            "The scale of the drawing. Give 50 for a plan that is drawn at 1:50.",
            1e-6,
            1e6,
            form="N",
            role=Role.READING,
        ),
    ] = 1.0
    wall: Annotated[
        str | None,
        Text(
            "Work out the drawing's scale from the true length of the room's longest wall. To use "
            "the longest wall on one side instead, name the side, as in left=1800.",
            form="[SIDE=]LENGTH",
            role=Role.READING,
        ),
    ] = None
    page: Annotated[
        int | None, Count("Which page of a PDF to read.", 1, 10**6, role=Role.READING)
    ] = None
    join: Annotated[
        float | None,
        Number(
            "Lines whose ends are this close together are treated as joined.",
            0,
            5000,
            "mm",
            unset="1",
            role=Role.READING,
        ),
    ] = None
    doorway: Annotated[
        float,
        Number(
            "A gap in a wall is taken for a doorway, and closed, if it is no wider than this.",
            0,
            5000,
            "mm",
            role=Role.READING,
        ),
    ] = 1300.0
    layer: Annotated[
        str | None, Text("Read only the layer that has this name.", form="NAME", role=Role.READING)
    ] = None
    outline: Annotated[
        int | None,
        Count(
            "Choose the room by its number in the drawing's list of outlines.",
            1,
            10**6,
            role=Role.OUTLINE,
        ),
    ] = None
    inside: Annotated[
        tuple[float, float] | None,
        Pair(
            "Choose the room that contains this point, in the drawing's coordinates.",
            -1e12,
            1e12,
            "mm",
            form="X,Y",
            role=Role.OUTLINE,
        ),
    ] = None
    name: Annotated[
        str | None,
        Text(
            "Choose the room that has this name written in it, such as Bath.",
            form="TEXT",
            role=Role.OUTLINE,
        ),
    ] = None
    holes: Annotated[
        str | None,
        Outlines(
            "Which of the outlines inside the room are left untiled. Give none, all, or their "
            "numbers, such as 2,5.",
            form="WHICH",
            unset="all but furniture",
            role=Role.READING,
        ),
    ] = None

    def _settle(self) -> None:
        if self.unit is not None:
            parse_unit(self.unit)
        if self.name is not None and (self.outline is not None or self.inside is not None):
            other = Mention("outline" if self.outline else "inside")
            raise QuasitileError(Phrase("Give only one of {name} or {}.", other))
        if self.known_wall and self.scale != 1:
            raise QuasitileError(Phrase("Give only one of {wall} or {scale}."))

    @property
    def known_wall(self) -> tuple[str, float] | None:
        """The known wall's side and its length. An empty side means the longest wall."""
        if self.wall is None:
            return None
        side, _, length = self.wall.lower().rpartition("=")
        if (
            side.strip() not in ("", *SIDES)
            or not _SHORTEST_WALL <= parse_length(length) <= _LONGEST_WALL
        ):
            raise must_be(Mention("wall"), "a wall's length, like 2.4m or left=1800", self.wall)
        return side.strip(), parse_length(length)

    @property
    def chooses(self) -> bool:
        return not (self.outline is None and self.inside is None and self.name is None)
