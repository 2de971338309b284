"""What an object's settings ask for, as the requests and styles of the core and the scenes."""

import json
import re
from itertools import count
from typing import Any

from ..core.basics.options import chosen
from ..core.game import Game, Patch
from ..core.game.patch import FAMILIES as PENROSE_SETS
from ..core.generating.request import Request
from ..core.methods.flips import has_only_rhombs
from ..core.model.tiling import Tiling
from ..exporters.appearance.colouring import parse_shares
from ..exporters.appearance.palette import blend, parse_palette
from ..exporters.jobs.game import saving
from ..exporters.scenes import slices
from ..exporters.scenes.laid_tiles import Unevenness
from ..exporters.scenes.tiles import (
    SceneStyle,
)
from ..exporters.scenes.windows import Windows, WindowStyle
from .settings import Settings, by_steps, family_of, kind_of, patch_of, sides_of

_DRIFT = (0.3, 0.13)
"""How far a film moves the window. No lattice has this direction, so tiles flip one by one."""


def _start(settings: Settings) -> str | Tiling | None:
    if (patch := patch_of(settings)) is not None:
        return patch
    return settings.start if settings.start in family_of(settings).starts else None


def steps_for(settings: Settings, tiles: float) -> int:
    """Return the fewest steps that give more than so many tiles."""
    family = family_of(settings)
    sizes = (Request(family, steps=steps, start=_start(settings)).estimate() for steps in count())
    return next(steps for steps, size in enumerate(sizes) if size > tiles)


def colour_of(settings: Settings) -> str | None:
    """Return the colouring, or None for Kind. That is the family's default, which for a single kind
    of tile is the orientation.
    """
    return None if settings.colour == "kind" else str(settings.colour)


def shares_of(settings: Settings) -> str | None:
    if settings.colour != "random":
        return None
    return settings.shares.strip() or None


def palette_of(settings: Settings) -> str | None:
    """Return the palette's colours as text, with one for each share if there are shares."""
    if settings.palette == "default":
        return None
    colours = parse_palette(settings.palette)
    if shares := shares_of(settings):
        return ",".join(blend(colours, len(parse_shares(shares))))
    return ",".join(colours)


def _extent(settings: Settings) -> dict[str, Any]:
    """Return the one option that sets the size of the patch, without single floats' noise."""
    if by_steps(settings):
        return {"steps": settings.steps}
    if settings.extent == "RECTANGLE" and kind_of(settings) != "SPACE":
        return {"size": (round(settings.size[0], 4), round(settings.size[1], 4))}
    return {"radius": round(settings.radius, 4)}


def construction_of(settings: Settings) -> dict[str, Any]:
    """Return the method, and those of its options that apply."""
    options: dict[str, Any] = {"method": settings.method}
    if settings.method == "inflation":
        options["start"] = _start(settings)
        if settings.colour == "supertile":
            options["parent_level"] = settings.parent_level
    elif settings.shifts.strip():
        options["shifts"] = settings.shifts
    elif settings.seed:
        options["seed"] = settings.seed
    return options


def request_of(settings: Settings) -> Request:
    family = family_of(settings)
    options: dict[str, Any] = {"name": family}
    if settings.flips and has_only_rhombs(family):
        options |= {"flips": settings.flips, "seed": settings.seed or None}
    if settings.patch and not family.substitution:
        options["start"] = _start(settings)
    else:
        options |= _extent(settings) | construction_of(settings)
    return chosen(Request, options)


def slice_of(settings: Settings, drift: float = 0) -> slices.Slice:
    """Return the object's tiling, with the window moved on by ``drift``, from 0 to 1, of a film."""
    x, y = (0, 0) if settings.method == "inflation" else settings.window_offset
    offset = (round(x + drift * _DRIFT[0], 6), round(y + drift * _DRIFT[1], 6))
    return slices.Slice(request_of(settings), offset)


def style_of(settings: Settings) -> SceneStyle:
    return SceneStyle(
        thickness=settings.thickness / settings.edge,
        gap=settings.gap / settings.edge,
        bevel=settings.bevel / settings.edge,
        marks=settings.marks,
        sides=sides_of(settings),
        colour=colour_of(settings),
        palette=palette_of(settings),
        shares=shares_of(settings),
        colour_seed=settings.colour_seed,
        unevenness=Unevenness(settings.random_height / settings.edge, settings.random_tilt),
    )


def has_window(settings: Settings) -> bool:
    return settings.method != "inflation" and bool(family_of(settings).star_map)


def windows_of(settings: Settings, drift: float = 0) -> Windows:
    style = WindowStyle(
        dots=settings.dots,
        shows_rejected=settings.show_rejected,
        has_labels=settings.show_labels,
        picked=tuple(int(word) for word in re.findall(r"-?\d{1,9}", settings.picked)),
        top=(settings.thickness + settings.random_height) / settings.edge,
    )
    return Windows(slice_of(settings, drift), style)


def chain_arguments(
    settings: Settings, drift: float = 0
) -> tuple[str, int, float | None, float, float]:
    """Return the arguments for ``chain_slice``, with the cut moved up by ``drift``."""
    chain = settings.chain
    slope = None if chain.golden else round(chain.slope, 6)
    phason = round(chain.phason, 6) if chain.scheme == "atomic" else 0
    return chain.scheme, chain.letters, slope, round(chain.offset + drift, 6), phason


def game_of(settings: Settings) -> Game:
    if settings.patch:
        return saving.game_from_fields(json.loads(settings.patch))
    return Game(Patch.single(settings.family if settings.family in PENROSE_SETS else "penrose"))


def has_joints(settings: Settings) -> bool:
    """Return whether the object's own mesh holds grout."""
    return settings.grouted and not settings.grout_apart
