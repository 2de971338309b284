"""Where the room comes from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from ....core.checks import What, must_be
from ....core.errors import Mention, Phrase, QuasitileError
from ....core.options import Count, Number, Options, Pair, Repeated, Text
from ...appearance.style import Numbers
from ..units import parse_length, parse_unit

SIDES = {"left": (-1, 0), "right": (1, 0), "bottom": (0, -1), "top": (0, 1)}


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

    room: Annotated[str | None, Text("A rectangular room, such as 2.4mx1.8m.", form="WxH")] = None
    corners: Annotated[
        Sequence[str],
        Repeated(
            "A room of any shape, as its corners in order, with spaces between them. A second "
            "list of corners makes a hole in it.",
            form='"X,Y X,Y ..."',
        ),
    ] = ()
    hole: Annotated[
        Sequence[str],
        Repeated(
            "A drain or pipe: its middle, and a diameter or WxH. X and Y may be written like "
            '"600 from left".',
            form="X,Y,SIZE",
        ),
    ] = ()


@dataclass(frozen=True, kw_only=True)
class RoomOptions(Options):
    """How to read a drawing, and which of its outlines is the room. Lengths are in millimetres."""

    unit: Annotated[
        str | None,
        Text(
            "Of the room's bare numbers (an SVG's user units), whatever the file declares: mm, "
            "cm, m, in or ft.",
            form="UNIT",
        ),
    ] = None
    scale: Annotated[float, Number("The drawing is at 1:N.", 1e-6, 1e6, form="N")] = 1.0
    wall: Annotated[
        str | None,
        Text(
            "Take the scale from the true length of the room's longest wall, or of its longest on "
            "one side, as in left=1800.",
            form="[SIDE=]LENGTH",
        ),
    ] = None
    page: Annotated[int | None, Count("Of a PDF that has several.", 1, 10**6)] = None
    join: Annotated[
        float | None, Number("Join lines' loose ends that are this near.", 0, 5000, "mm", unset="1")
    ] = None
    doorway: Annotated[
        float, Number("Gaps in walls close by themselves up to this width.", 0, 5000, "mm")
    ] = 1300.0
    layer: Annotated[str | None, Text("Read only this layer.", form="NAME")] = None
    outline: Annotated[
        int | None, Count("The room's number in the list of outlines.", 1, 10**6)
    ] = None
    inside: Annotated[
        tuple[float, float] | None,
        Pair("A point in the room, in the drawing's coordinates.", -1e12, 1e12, "mm", form="X,Y"),
    ] = None
    name: Annotated[str | None, Text("A name that is written in the room.", form="TEXT")] = None
    holes: Annotated[
        str | None,
        Outlines(
            "Which inner outlines are holes: none, all, or numbers such as 2,5.",
            form="WHICH",
            unset="all but furniture",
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
        """Its side, or no side for the longest; and its length."""
        if self.wall is None:
            return None
        side, _, length = self.wall.lower().rpartition("=")
        if side.strip() not in ("", *SIDES) or not 100 <= parse_length(length) <= 1e6:
            raise must_be(Mention("wall"), "a wall's length, like 2.4m or left=1800", self.wall)
        return side.strip(), parse_length(length)

    @property
    def chooses(self) -> bool:
        return not (self.outline is None and self.inside is None and self.name is None)
