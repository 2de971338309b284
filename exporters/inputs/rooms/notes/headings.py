"""What the columns of a table hold."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...units import UNIT_NAMES
from ..vocabulary import folded
from .rows import Row, unit_in

_RELATIVE = r"(?:delta|steps?|move|change|rel\w*|incr\w*)"
# The first that matches decides. The last kinds are known only so as not to pass for x and y.
_KINDS = {
    "dx": rf"[dδ∆] ?x|{_RELATIVE} x|x {_RELATIVE}",
    "dy": rf"[dδ∆] ?y|{_RELATIVE} y|y {_RELATIVE}",
    "x": r"x|xcoord\w*|xpos|east(?:ing)?|horizontal|across|rechtswert|abscisse|х",
    "y": r"y|ycoord\w*|ypos|north(?:ing)?|vertical|hochwert|ordonnee|у",
    "bearing": r"bearing|azimuth?|heading|direction|dir|compass|richtung|rumbo|direccion|cap",
    "turn": r"turn|(?:exterior|external|outside) angle|deflection|drehung",
    "angle": r"angle|\w*winkel|angulo|angolo|hoek|угол|角度|deg|degrees",
    "length": r"lengths?|len|dist(?:ance)?|measure\w*|la(?:e)?nge|abstand|longueur|longitud|largo"
    r"|distancia|lunghezza|lengte|comprimento|длина|长度|長さ",
    "size": r"diam\w*|dia|ø|size|durchmesser",
    "from": r"from|start|von|de",
    "to": r"to|end|nach|bis",
    "z": r"z|elev\w*|level|alt\w*",
    "remark": r"notes?|remarks?|comments?|descr\w*|bemerkung|notiz",
    "wall": r"walls?|side|segment|leg|edge|wand|seite|mur|pared|parete|muur",
    "name": r"corners?|points?|pt|vertex|name|label|id|no|nr|n|num\w*|index|idx|type|part|ring|"
    r"ecke|punkt|coin|punto|esquina",
    "other": r"radius|bulge|theta|phi|width|height|depth|breite|ho(?:e)?he|largeur|ancho"
    r"|lat\w*|lon\w*|steps?|offset|run|rise|slope|area",
}


def kind_of(heading: str) -> str | None:
    """Return the kind of column that this heading stands over, or None if it is unknown."""
    words = " ".join(re.findall(r"[^\W\d_]+|∆", folded(heading)))
    if words in UNIT_NAMES:
        return "unit"
    if re.fullmatch(r"[rwhl]( [a-z]{1,2})?", words):
        return "other"
    found = (
        kind for kind, pattern in _KINDS.items() if re.search(rf"(?<!\w)(?:{pattern})\b", words)
    )
    return next(found, None)


class Headings(NamedTuple):
    row: Row
    columns: dict[str, int]
    """The first column of each kind."""

    def has(self, *kinds: str) -> bool:
        return all(kind in self.columns for kind in kinds)

    def unit(self, kind: str) -> float | None:
        return unit_in(self.row.cell(self.columns.get(kind)))

    def check_rest(self, row: Row, used: Sequence[str]) -> None:
        """Raise if the row has a number that is in no column of these kinds, and is no label."""
        known = {self.columns.get(kind) for kind in (*used, "wall", "name", "z", "remark")}
        for column, cell in enumerate(row.cells):
            heading = self.row.cell(column)
            length = row.lengths.get(column)
            counts = column == 0 and cell.isdigit() and not kind_of(heading)
            if column not in known and not counts and length and length.value:
                where = f"under {heading[:20]!r}" if heading else "under no heading"
                raise row.fault(
                    f"has {cell} {where}, which is not understood", "remove that column"
                )


def headings_in(row: Row) -> Headings | None:
    """Return the row as headings, or None unless it is words alone, some of them known."""
    columns: dict[str, int] = {}
    for column, cell in enumerate(row.cells):
        columns.setdefault(kind_of(cell) or "", column)
    # Easting and northing go by their initials only as a pair.
    initials = [re.sub(r" ?[(\[].*", "", cell) for cell in row.cells]
    if "x" not in columns and {"e", "n"} <= set(initials):
        columns |= {"x": initials.index("e"), "y": initials.index("n")}
    columns.pop("", None)
    if "unit" in columns and not {"wall", "from", "bearing", "angle", "turn"}.isdisjoint(columns):
        columns.setdefault("length", columns["unit"])
    return Headings(row, columns) if columns and not row.lengths else None
