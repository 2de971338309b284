"""Which tile is of which material. Each colour is one."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from .....core.basics.arrays import Ints
from .....core.basics.errors import Phrase, QuasitileError
from .....core.model.tiling import Tiling
from ....appearance.colouring import colouring
from ....appearance.palette import kind_colours, parse_palette
from ....geometry.lettering import LETTERS
from ..options import FloorOptions


class Material(NamedTuple):
    name: str
    colour: str
    letter: str
    """By which the plan and the tiles show it."""


class Materials(NamedTuple):
    known: list[Material]
    """Some may have no tile."""
    of_tiles: Ints
    """(tiles,): indices into those."""


def _check_count(count: int) -> None:
    if count > len(LETTERS):
        raise QuasitileError(
            f"That is {count} materials, and the limit is {len(LETTERS)}",
            Phrase("give a shorter {palette}"),
        )


def _by_scheme(tiling: Tiling, options: FloorOptions, kept: dict[int, str]) -> Materials:
    scheme = options.scheme
    if scheme.colour is None and scheme.palette is None:
        return Materials([Material("sheet", kind_colours(1)[0], LETTERS[0])], 0 * tiling.kinds)
    # One tile is enough to learn the groups.
    sample = colouring(replace(tiling.select(np.zeros(1, int)), parents=np.zeros(1, int)), scheme)
    colours = sample.colours
    if scheme.palette is not None:
        # Stone comes only in the colours that it has, so too few are repeated, not blended.
        own = parse_palette(scheme.palette)
        colours = tuple(own[k % len(own)] for k in range(len(colours)))
    distinct = list(dict.fromkeys(colours))
    _check_count(len(distinct))
    # A pick may give a tile another kind's material, whose name would then mislead.
    by_kind = sample.names == tiling.family.kinds and len(distinct) == len(colours)
    by_kind &= not options.pick
    names = sample.names if by_kind else [f"colour-{letter.lower()}" for letter in LETTERS]
    known = [Material(*each) for each in zip(names, distinct, LETTERS, strict=False)]
    groups, fixed = {m.name: colours.index(m.colour) for m in known}, np.full(len(tiling), -1)
    fixed[list(kept)] = [groups.get(name, -1) for name in kept.values()]
    found = colouring(tiling, scheme, fixed).groups
    return Materials(known, np.array([distinct.index(colour) for colour in colours])[found])


def materials_of(tiling: Tiling, options: FloorOptions, kept: dict[int, str]) -> Materials:
    """``kept`` has the names of the materials that some tiles, by their indices, must keep.

    A pick for a tile that is not in this floor does nothing, since the pattern may move back.
    """
    known, of_tiles = _by_scheme(tiling, options, kept)
    tree = shapely.STRtree(
        np.asarray(shapely.polygons(tiling.polygons) if options.pick else [], object)
    )
    for x, y, text in (pick.split(",") for pick in options.pick):
        colour, colours = parse_palette(text)[0], [material.colour for material in known]
        if colour not in colours:
            _check_count(len(known) + 1)
            letter = LETTERS[len(known)]
            known.append(Material(f"colour-{letter.lower()}", colour, letter))
        of_tiles[tree.query(shapely.Point(float(x), float(y)), "within")] = [
            *colours,
            colour,
        ].index(colour)
    return Materials(known, of_tiles)
