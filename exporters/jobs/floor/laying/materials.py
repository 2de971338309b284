"""Which tile is of which material. Each colour is a material of its own."""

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
    """The letter that stands for it on the plan and on the tiles."""


class Materials(NamedTuple):
    known: list[Material]
    """All the materials, of which some may have no tile."""
    of_tiles: Ints
    """(tiles,): each tile's index in ``known``."""


def _check_count(count: int) -> None:
    if count > len(LETTERS):
        raise QuasitileError(
            f"These colours need {count} materials, and the limit is {len(LETTERS)}",
            Phrase("give a shorter {palette}"),
        )


def _lettered(index: int, colour: str) -> Material:
    """Return a material that is named after its letter."""
    letter = LETTERS[index]
    return Material(f"colour-{letter.lower()}", colour, letter)


def _by_scheme(tiling: Tiling, options: FloorOptions, kept: dict[int, str]) -> Materials:
    scheme = options.scheme
    if scheme.colour is None and scheme.palette is None:
        only = Material("sheet", kind_colours(1)[0], LETTERS[0])
        return Materials([only], np.zeros_like(tiling.kinds))
    # One tile is enough to learn the groups.
    one_tile = replace(tiling.select(np.zeros(1, int)), parents=np.zeros(1, int))
    sample = colouring(one_tile, scheme)
    colours = sample.colours
    if scheme.palette is not None:
        # Stone comes only in the colours that it has, so too few are repeated, not blended.
        own = parse_palette(scheme.palette)
        colours = tuple(own[group % len(own)] for group in range(len(colours)))
    distinct = list(dict.fromkeys(colours))
    _check_count(len(distinct))
    known = [_lettered(index, colour) for index, colour in enumerate(distinct)]
    is_by_kind = sample.names == tiling.family.kinds and len(distinct) == len(colours)
    # A pick may give a tile another kind's material, whose name would then mislead.
    if is_by_kind and not options.pick:
        known = [each._replace(name=kind) for each, kind in zip(known, sample.names, strict=True)]
    group_of = {material.name: colours.index(material.colour) for material in known}
    fixed = np.full(len(tiling), -1)
    fixed[list(kept)] = [group_of.get(name, -1) for name in kept.values()]
    material_of_group = np.array([distinct.index(colour) for colour in colours])
    return Materials(known, material_of_group[colouring(tiling, scheme, fixed).groups])


def materials_of(tiling: Tiling, options: FloorOptions, kept: dict[int, str]) -> Materials:
    """Give each tile a material. ``kept`` names the materials that some tiles must keep.

    A pick for a tile that is not in this floor does nothing, since the pattern may move back.
    """
    known, of_tiles = _by_scheme(tiling, options, kept)
    if not options.pick:
        return Materials(known, of_tiles)
    tree = shapely.STRtree(np.asarray(shapely.polygons(tiling.polygons), object))
    for pick in options.pick:
        x, y, text = pick.split(",")
        colour = parse_palette(text)[0]
        if all(material.colour != colour for material in known):
            _check_count(len(known) + 1)
            known.append(_lettered(len(known), colour))
        picked = tree.query(shapely.Point(float(x), float(y)), "within")
        of_tiles[picked] = [material.colour for material in known].index(colour)
    return Materials(known, of_tiles)
