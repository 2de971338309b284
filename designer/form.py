"""Declared options as the page's fields, and errors in the page's words."""

import re
from collections.abc import Mapping
from typing import Any

from ..core.basics.checks import check_range
from ..core.basics.errors import Mention, Phrase, QuasitileError, Wording
from ..core.basics.options import Choice, Count, Number, Option, Pair, Role, Root, Switch, declared
from ..exporters import CutOptions, FloorOptions, RoomOptions
from ..exporters.appearance.measures import Measures
from ..exporters.inputs.units import MILLIMETRES, parse_point, parse_size, sides_in, written

# Where the page's word is not the option's name.
_LABELS = {
    "tiling": "Family",
    "edge": "Tile edge",
    "expansion": "Gap at walls",
    "smallest": "Least width",
    "colour": "Colour by",
    "colour_seed": "Shuffle",
    "palette": "Colours",
    "sheet": "Sheet size",
    "pack": "Sheets in a pack",
    "price": "Price of a pack",
    "spares": "Spares, %",
    "adhesive": "Adhesive, kg/m²",
    "grout_density": "Grout, kg/litre",
    "rotation": "Rotation, °",
    "wall": "Longest wall",
    "hole": "Hole",
    "holes": "Outlines to cut out",
    "inside": "your click",
    "length": "Length",
    "walls": "walls",
}
_READING = ("unit", "scale", "wall", "page", "doorway", "join", "layer", "holes")
_DRAWN = ("tiling", "palette", "shares", "pick", "door", "edge_range", "by_kind", "measures")
"""Those that have a control of their own."""
OPTIONS = declared(FloorOptions, CutOptions) | {
    name: declared(RoomOptions)[name] for name in _READING
}
_LENGTH = Number("", -1e9, 1e9, "mm", name="length", role=Role.ROOM)


def label_of(name: str) -> str:
    return _LABELS.get(name, name.replace("_", " ").capitalize())


def fields() -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "label": label_of(name),
            "help": option.help,
            "unit": getattr(option, "unit", ""),
            "between": " × " if "x" in option.form else ", ",
            "isSwitch": isinstance(option, Switch),
            # A rim goes round an earlier floor's field, which is work for the command.
            "choices": [c for c in option.choices if c != "rim"]
            if isinstance(option, Choice)
            else [],
            "default": option.default,
            "unset": option.unset,
            "isForReading": name in _READING,
        }
        for name, option in OPTIONS.items()
        if name not in _DRAWN
    ]


def _typed(option: Option, text: str, unit: float) -> Any:
    """``unit`` is that of a bare length."""
    if isinstance(option, Number) and option.unit == "mm":
        if not isinstance(option, Pair):
            return written(text).millimetres(unit)
        return (
            parse_size(text, None if unit == 1 else unit)
            if "x" in option.form
            else parse_point(text, None if unit == 1 else unit)
        )
    if not isinstance(option, Count | Number) or isinstance(option, Root):
        return text
    text = re.sub(r"^1\s*:\s*", "", text) if option.name == "scale" else text
    if (
        not re.fullmatch(
            r"[+-]?\d{1,18}"
            if isinstance(option, Count)
            else r"[+-]?\d*([.]\d*|,\d\d?)?(?<=[\d.])",
            text,
        )
        or text.strip("+-") == "."
    ):
        raise QuasitileError(
            f"{text[:40]!r} is not a {'whole ' * isinstance(option, Count)}number."
        )
    return int(text) if isinstance(option, Count) else float(text.replace(",", "."))


def value_of(name: str, text: str, in_inches: bool) -> object:
    """What a field's text means. Any field that is no option holds a length."""
    option, unit = OPTIONS.get(name, _LENGTH), MILLIMETRES["in" if in_inches else "mm"]
    if name == "hole":  # Its diameter, or its two sides.
        sides = (
            _typed(OPTIONS["sheet"], text, unit)
            if len(sides_in(text)) > 1
            else [_typed(option, text, unit)]
        )
        return [check_range("A hole's size", side, 1, 1e6, "mm") for side in sides]
    value = _typed(option, text.strip(), unit)
    return option.checked(Mention(option.name), value)


class Labels(Wording):
    def __init__(self, in_inches: bool = False, files: Mapping[str, str] | None = None) -> None:
        """``files`` has the user's name for each path of ours."""
        self._measures, self._files = Measures(in_inches), files or {}

    def offers(self, name: str) -> bool:
        return name in _LABELS or (name in OPTIONS and name not in ("by_kind", "edge_range"))

    def option(self, mention: Mention) -> str:
        name, value = mention
        if value is None or isinstance(value, bool):
            return label_of(name)
        parts = value if isinstance(value, tuple) else (value,)
        if getattr(OPTIONS.get(name), "unit", "") == "mm":
            return f"{label_of(name)} {self._measures.length(*parts, decimals=2)}"
        return (
            f"{label_of(name)} {value:g}"
            if isinstance(value, float)
            else f"{label_of(name)} {value}"
        )

    def _converted(self, found: re.Match[str]) -> str:
        try:
            return self._measures.length(*map(float, found[1].split(" x ")), decimals=2)
        except ValueError:  # It is from the user's own text.
            return found[0]

    def fault(self, error: QuasitileError) -> dict[str, Any]:
        """Its message, and the fields that it speaks of, those at fault first."""
        # Advice to run a command is of no use here.
        mends = [
            "click its corners instead" if "quasitile design" in self.phrase(mend) else mend
            for mend in error.mends
        ]
        mends = [mend for mend in mends if "`" not in self.phrase(Phrase("{}", mend))]
        message = self.error(QuasitileError(error.cause, *mends))
        message = re.sub(r"List them with `.*", "Click in it.", message)
        if self._measures.in_inches:
            message = re.sub(r"(?<![\d.,])((?:[\d.]+ x )?[\d.]+) mm\b", self._converted, message)
        for path, name in self._files.items():
            message = message.replace(f"{path}: ", f"{name}: " * bool(name)).replace(path, name)
        return {"message": message, "fields": [mention.name for mention in error.mentions]}
