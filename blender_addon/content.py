"""What an object's settings stand for: the requests behind it, and the surfaces to show."""

import json
from dataclasses import dataclass, field
from itertools import count
from typing import TYPE_CHECKING, Any

from ..core.checks import check_count
from ..core.game import Game
from ..core.generation import build
from ..core.request import Request
from ..core.tiling import Tiling
from ..exporters.appearance.colouring import parse_shares
from ..exporters.appearance.palette import blend, parse_palette
from ..exporters.jobs.game import board, saving
from ..exporters.scenes import slices, space
from ..exporters.scenes.inflation import generations, stack
from ..exporters.scenes.polygon_mesh import EMPTY, PolygonMesh
from ..exporters.scenes.tiles import SceneStyle, tile_limit, tiling_mesh
from . import floors
from .settings import Settings, by_steps, family_of, kind_of

if TYPE_CHECKING:  # It needs shapely, which only fabrication may load.
    from ..exporters.jobs.floor.layout import Layout


@dataclass(frozen=True)
class Content:
    """In edges; the object's own edge length scales it."""

    geometry: PolygonMesh
    parts: dict[str, PolygonMesh] = field(default_factory=dict)
    frames: list[PolygonMesh] = field(default_factory=list)
    """Shown one after another on the timeline."""
    summary: str = ""
    tiles: int = 0


def steps_for(settings: Settings, tiles: float) -> int:
    """The fewest steps that give more than so many tiles."""
    start = settings.start if settings.start in family_of(settings).starts else None
    sizes = (Request(settings.family, steps=steps, start=start).estimate() for steps in count())
    return next(steps for steps, size in enumerate(sizes) if size > tiles)


def colour_of(settings: Settings) -> str | None:
    """By kind means the family's default, which for a single kind is the orientation."""
    return None if settings.colour == "kind" else str(settings.colour)


def shares_of(settings: Settings) -> str | None:
    return settings.shares.strip() or None if settings.colour == "random" else None


def palette_of(settings: Settings) -> str | None:
    """As many of a named palette's colours as there are shares."""
    if settings.palette == "default":
        return None
    shares, colours = shares_of(settings), parse_palette(settings.palette)
    return ",".join(blend(colours, len(parse_shares(shares))) if shares else colours)


def _request(settings: Settings) -> Request:
    options: dict[str, Any] = {
        "method": settings.method,
        "directions": family_of(settings).directions,
    }
    if by_steps(settings):
        options["steps"] = settings.steps
    elif settings.extent == "RECTANGLE" and kind_of(settings) != "SPACE":
        options["size"] = (round(settings.size[0], 4), round(settings.size[1], 4))
    else:
        options["radius"] = round(settings.radius, 4)
    if settings.method == "inflation":
        options["start"] = settings.start
        if settings.colour == "supertile":
            options["parent_level"] = settings.parent_level
    elif settings.shifts.strip():
        options["shifts"] = settings.shifts
    elif settings.seed:
        options["seed"] = settings.seed
    return Request(settings.family, **options)


def slice_of(settings: Settings) -> slices.Slice:
    x, y = (0, 0) if settings.method == "inflation" else settings.window_offset
    return slices.Slice(_request(settings), (round(x, 6), round(y, 6)))


def style_of(settings: Settings) -> SceneStyle:
    return SceneStyle(
        thickness=settings.thickness / settings.edge,
        gap=settings.gap / settings.edge,
        bevel=settings.bevel / settings.edge,
        marks=settings.marks,
        sides=settings.notch if settings.notched else None,
        colour=colour_of(settings),
        palette=palette_of(settings),
        shares=shares_of(settings),
        colour_seed=settings.colour_seed,
    )


def _space(settings: Settings) -> Content:
    view, request, style = settings.space, _request(settings), style_of(settings)
    request.check_size(
        space.MAX_STICKS if view.sticks or settings.show_window else space.MAX_CELLS, " as shown"
    )
    tiling = build(request)
    x, y, z = view.direction
    plane = space.Plane((x, y, z), view.offset) if view.cut else None
    size = (request.region.reach + 1.3) * (1 + view.explode * (not view.sticks))
    parts = space.window_parts(tiling, size) if settings.show_window else {}
    if plane:
        parts["cutting plane"] = space.plane_outline(plane, size)
    geometry = (
        space.balls_and_sticks(tiling, plane)
        if view.sticks
        else space.solid_cells(tiling, style, view.explode, plane)
    )
    return Content(geometry, parts, summary=_mix(tiling), tiles=len(tiling))


def _mix(tiling: Tiling) -> str:
    counts = tiling.counts if len(tiling.counts) == 2 else {}
    return ", ".join(f"{n:,} {kind}" for kind, n in counts.items())


def _tiling(settings: Settings) -> Content:
    cut, style = slice_of(settings), style_of(settings)
    family, request = cut.request.family, cut.request
    layered = by_steps(settings) and settings.view != "SINGLE"
    lattice = settings.method != "inflation"
    window = lattice and bool(family.star_map) and settings.show_window
    lifted = lattice and bool(family.star_map) and settings.show_surface
    limit = tile_limit(family, style) // (2 if layered else 1)
    request.check_size(min(limit, slices.MAX_TILES) if window or lifted else limit, " as shown")

    tiling = build(request) if layered else cut.tiling
    summary = _mix(tiling)
    if layered and settings.view == "ANIMATED":
        return Content(EMPTY, {}, generations(request, style), summary, len(tiling))
    if layered:
        return Content(
            stack(generations(request, style), settings.spacing), {}, [], summary, len(tiling)
        )
    parts = cut.window() if window else {}
    parts |= cut.lifted(style) if lifted else {}
    parts |= cut.grid() if lattice and settings.show_grid else {}
    flipped = cut.flipped() if settings.highlight and request is not cut.unmoved else None
    return Content(tiling_mesh(tiling, style, flipped), parts, [], summary, len(tiling))


def _chain(settings: Settings) -> Content:
    chain = settings.chain
    slope = None if chain.golden else round(chain.slope, 6)
    phason = round(chain.phason, 6) if chain.scheme == "atomic" else 0
    parts = slices.chain_slice(chain.scheme, chain.letters, slope, round(chain.offset, 6), phason)
    return Content(parts.pop("chain"), parts, tiles=chain.letters)


def floor_content(layout: "Layout", geometry: PolygonMesh) -> Content:
    whole, count = sum(piece.whole for piece in layout.pieces), len(layout.pieces)
    summary = f"{whole:,} whole, {count - whole:,} cut; slivers: {layout.slivers.after}"
    return Content(geometry.placed(1 / layout.options.edge), summary=summary, tiles=count)


def _floor(settings: Settings) -> Content:
    return floor_content(*floors.laid_out(settings))


def game_of(settings: Settings) -> Game:
    return saving.game_from_fields(json.loads(settings.patch)) if settings.patch else Game()


def _game(settings: Settings) -> Content:
    game = game_of(settings)
    check_count("The number of tiles in a puzzle", len(game.patch), 1, board.MAX_TILES)
    style, shown = (
        style_of(settings),
        (settings.show_safe, settings.show_forced, settings.show_numbers),
    )
    hints = board.hints(game, *shown, style.thickness)
    mesh = board.board(game, style)
    return Content(mesh, hints, summary=str(game.verdict), tiles=len(game.patch))


def content_of(settings: Settings) -> Content:
    makers = {"TILING": _tiling, "SPACE": _space, "CHAIN": _chain, "FLOOR": _floor, "GAME": _game}
    return makers[kind_of(settings)](settings)
