"""Where the room comes from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from ....core.options import Count, Number, Options, Pair, Repeated, Text
from ..units import parse_unit


@dataclass(frozen=True, kw_only=True)
class TypedRoom(Options):
    """A room, or holes in one, typed out."""

    room: Annotated[str | None, Text("A rectangular room, such as 2.4mx1.8m.", form="WxH")] = None
    hole: Annotated[
        Sequence[str],
        Repeated("A drain or pipe: its middle, and a diameter or WxH.", form="X,Y,SIZE"),
    ] = ()


@dataclass(frozen=True, kw_only=True)
class RoomOptions(Options):
    """How to read a drawing, and which of its outlines is the room. Lengths are in millimetres."""

    unit: Annotated[
        str | None,
        Text(
            "Of the file's numbers (an SVG's user units), whatever it declares: mm, cm, m, "
            "in or ft.",
            form="UNIT",
        ),
    ] = None
    scale: Annotated[float, Number("The drawing is at 1:N.", 1e-6, 1e6, form="N")] = 1.0
    join: Annotated[
        float | None,
        Number(
            "Bridge gaps up to this wide, such as a doorway in a single line.",
            0,
            5000,
            "mm",
            unset="1",
        ),
    ] = None
    layer: Annotated[str | None, Text("Read only this layer.", form="NAME")] = None
    outline: Annotated[
        int | None, Count("The room's number in the list of outlines.", 1, 10**6)
    ] = None
    inside: Annotated[
        tuple[float, float] | None,
        Pair("A point in the room, in the drawing's coordinates.", -1e12, 1e12, "mm", form="X,Y"),
    ] = None

    def _settle(self) -> None:
        if self.unit is not None:
            parse_unit(self.unit)
