"""Which of a floor's options have no effect, given the others."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely

from ....core.basics.errors import Phrase
from ....core.basics.notes import Note, warning
from ..unused import Reasons, about_the_colours, about_the_family, because, warn_of_unused
from .cutting import Floor
from .layout import Layout


def _colours_a_piece(pick: str, layout: Layout) -> bool:
    """Return whether the picked point lies in a tile of which the floor has any part."""
    options = layout.options
    in_pattern = np.array([float(number) for number in pick.split(",")[:2]]) * options.edge
    point = layout.placement.apply(in_pattern)
    reach = options.family.diameter * options.edge
    near = shapely.dwithin([piece.polygon for piece in layout.pieces], shapely.Point(point), reach)
    for index in np.flatnonzero(near):
        piece = layout.pieces[index]
        tile = piece.placement.apply(options.family.prototiles[piece.kind].outline * options.edge)
        if shapely.contains_xy(shapely.Polygon(tile), *point):
            return True
    return False


def _reasons(floor: Floor, given: Mapping[str, Any]) -> Reasons:
    options = floor.layout.options
    reasons = about_the_family(options.family, options.sides)
    reasons |= about_the_colours(options.colour)
    reasons |= options.cutter.unused
    if options.stage == "rim":
        reasons |= because("the field was cut earlier, with all the spares", "spares", "safety")
    if given.get("edge", options.edge) != options.edge:
        reasons["edge"] = "the search chose another edge from its range"
    if not any(sheet.shared for sheet in floor.sheets):
        reasons["shared_lines"] = "this job has no whole tiles that can lie side by side"
    return reasons


def unused_in(floor: Floor, given: Mapping[str, Any]) -> list[Note]:
    """Return warnings about those of the ``given`` options that have no effect on this floor."""
    notes = warn_of_unused(given, _reasons(floor, given))
    for pick in given.get("pick", ()):
        if not _colours_a_piece(pick, floor.layout):
            text = Phrase("{pick} has no effect here, because no tile lies there.", pick=(pick,))
            notes.append(warning("unused", text))
    return notes
