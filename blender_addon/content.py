"""What an object's settings stand for: the requests behind it, and the surfaces to show."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from typing import Any

from ..core.basics.checks import check_count
from ..core.basics.errors import Phrase, QuasitileError
from ..core.game import Game, Patch
from ..core.game.patch import FAMILIES as PENROSE_SETS
from ..core.generating.generation import build
from ..core.generating.request import Request
from ..core.methods.flips import has_only_rhombs
from ..core.model.tiling import Tiling
from ..exporters.appearance.colouring import parse_shares
from ..exporters.appearance.palette import blend, parse_palette
from ..exporters.jobs.game import board, saving
from ..exporters.scenes import slices, space
from ..exporters.scenes.films import Morph, flipbook
from ..exporters.scenes.inflation import film, generations, stack
from ..exporters.scenes.laid_tiles import LaidTiles, Unevenness
from ..exporters.scenes.polygon_mesh import EMPTY, PolygonMesh
from ..exporters.scenes.tiles import (
    MAX_TILES,
    SceneStyle,
    grout,
    laid_tiles,
    tile_limit,
    tiling_mesh,
)
from . import floors
from .settings import Settings, by_steps, family_of, kind_of, patch_of

_MOST_INFLATED = 300_000  # tiles in a film
_MOST_FILMED = 12_000_000  # face corners, in all the frames of a flipbook
_DRIFT = (0.3, 0.13)  # of the window: in no direction of a lattice, so that flips come one by one


@dataclass(frozen=True)
class Content:
    """In edges; the object's own edge length scales it."""

    geometry: PolygonMesh | LaidTiles
    """The second for instances."""
    parts: dict[str, PolygonMesh] = field(default_factory=dict)
    morph: Morph | None = None
    summary: str = ""
    tiles: int = 0


def _start(settings: Settings) -> str | Tiling | None:
    if (patch := patch_of(settings)) is not None:
        return patch
    return settings.start if settings.start in family_of(settings).starts else None


def steps_for(settings: Settings, tiles: float) -> int:
    """The fewest steps that give more than so many tiles."""
    family = family_of(settings)
    sizes = (Request(family, steps=steps, start=_start(settings)).estimate() for steps in count())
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
    family, options = family_of(settings), dict[str, Any](method=settings.method)
    if settings.flips and has_only_rhombs(family):
        options |= {"flips": settings.flips, "seed": settings.seed or None}
    if settings.patch and not family.substitution:
        return Request(family, **options | {"method": None, "start": _start(settings)})
    if by_steps(settings):
        options["steps"] = settings.steps
    elif settings.extent == "RECTANGLE" and kind_of(settings) != "SPACE":
        options["size"] = (round(settings.size[0], 4), round(settings.size[1], 4))
    else:
        options["radius"] = round(settings.radius, 4)
    if settings.method == "inflation":
        options["start"] = _start(settings)
        if settings.colour == "supertile":
            options["parent_level"] = settings.parent_level
    elif settings.shifts.strip():
        options["shifts"] = settings.shifts
    elif settings.seed:
        options["seed"] = settings.seed
    return Request(family, **options)


def slice_of(settings: Settings, drift: float = 0) -> slices.Slice:
    x, y = (0, 0) if settings.method == "inflation" else settings.window_offset
    offset = (round(x + drift * _DRIFT[0], 6), round(y + drift * _DRIFT[1], 6))
    return slices.Slice(_request(settings), offset)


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
        unevenness=Unevenness(settings.random_height / settings.edge, settings.random_tilt),
    )


def _space(settings: Settings, style: SceneStyle, moment: float | None) -> Content:
    view, request = settings.space, _request(settings)
    request.check_size(
        space.MAX_STICKS if view.sticks or settings.show_window else space.MAX_CELLS, " as shown"
    )
    tiling = slices.Slice(request).tiling
    x, y, z = view.direction
    explode = view.explode or float(settings.motion == "EXPLODE")
    size, offset = (request.region.reach + 1.3) * (1 + explode * (not view.sticks)), view.offset
    if moment is not None and settings.motion == "PLANE":
        offset += (1 - moment) * max(size - offset, 0)
    elif moment is not None:
        explode *= moment**2 * (3 - 2 * moment)
    plane = (
        space.CuttingPlane((x, y, z), offset) if view.cut or settings.motion == "PLANE" else None
    )
    parts = space.window_parts(tiling, size) if settings.show_window else {}
    if plane:
        parts["cutting plane"] = space.plane_outline(plane, size)
    geometry = (
        space.balls_and_sticks(tiling, plane)
        if view.sticks
        else space.solid_cells(tiling, style, explode, plane)
    )
    return Content(geometry, parts, summary=_mix(tiling), tiles=len(tiling))


def _mix(tiling: Tiling) -> str:
    counts = tiling.counts if len(tiling.counts) == 2 else {}
    return ", ".join(f"{n:,} {kind}" for kind, n in counts.items())


def _tiling(settings: Settings, style: SceneStyle, moment: float | None) -> Content:
    cut = slice_of(settings, moment or 0)
    family, request = cut.request.family, cut.request
    layered = by_steps(settings) and settings.view != "SINGLE"
    lattice = settings.method != "inflation"
    window = lattice and bool(family.star_map) and settings.show_window
    lifted = lattice and bool(family.star_map) and settings.show_surface
    instanced = settings.output == "INSTANCES" and not layered and moment is None
    limit = MAX_TILES if instanced else tile_limit(family, style) // (2 if layered else 1)
    limit = min(limit, _MOST_INFLATED) if layered and settings.view == "ANIMATED" else limit
    request.check_size(min(limit, slices.MAX_TILES) if window or lifted else limit, " as shown")

    tiling = build(request) if layered else cut.tiling
    summary = _mix(tiling)
    if layered and settings.view == "ANIMATED":
        mesh, morph = film(request, style, settings.frames_per_step)
        return Content(mesh, {}, morph, summary, len(tiling))
    if layered:
        return Content(
            stack(generations(request, style), settings.spacing), {}, None, summary, len(tiling)
        )
    parts = cut.window() if window else {}
    parts |= cut.lifted(style) if lifted else {}
    parts |= cut.grid() if lattice and settings.show_grid else {}
    parts |= {"grout": grout(tiling, style)} if settings.grouted else {}
    is_moved = request is not cut.unmoved or moment is not None
    flipped = cut.flipped() if settings.highlight and is_moved else None
    geometry = (
        laid_tiles(tiling, style, flipped) if instanced else tiling_mesh(tiling, style, flipped)
    )
    return Content(geometry, parts, None, summary, len(tiling))


def chain_arguments(
    settings: Settings, drift: float = 0
) -> tuple[str, int, float | None, float, float]:
    """Return the arguments for ``chain_slice``, with the cut moved up by ``drift``."""
    chain = settings.chain
    slope = None if chain.golden else round(chain.slope, 6)
    phason = round(chain.phason, 6) if chain.scheme == "atomic" else 0
    return chain.scheme, chain.letters, slope, round(chain.offset + drift, 6), phason


def _chain(settings: Settings, style: SceneStyle, moment: float | None) -> Content:
    parts = slices.chain_slice(*chain_arguments(settings, moment or 0))
    return Content(parts.pop("chain"), parts, tiles=settings.chain.letters)


def _floor(settings: Settings, style: SceneStyle, moment: None) -> Content:
    with floors.with_libraries(settings):
        from ..exporters.jobs.floor.scene import floor_grout, floor_tiles

        rooms = floors.clipped(settings)
        tiles = floor_tiles(rooms, style, settings.floor.tint_kinds)
        parts = {"grout": floor_grout(rooms, style)} if settings.grouted else {}
    whole, slivers = int(tiles.attributes["whole"].sum()), sum(room.slivers.after for room in rooms)
    summary = f"{whole:,} whole, {len(tiles) - whole:,} cut; slivers: {slivers}"
    return Content(
        tiles if settings.output == "INSTANCES" else tiles.mesh(), parts, None, summary, len(tiles)
    )


def game_of(settings: Settings) -> Game:
    if settings.patch:
        return saving.game_from_fields(json.loads(settings.patch))
    return Game(Patch.single(settings.family if settings.family in PENROSE_SETS else "penrose"))


def _game(settings: Settings, style: SceneStyle, moment: None) -> Content:
    game = game_of(settings)
    check_count("The number of tiles in a puzzle", len(game.patch), 1, board.MAX_TILES)
    shown = (settings.show_safe, settings.show_forced, settings.show_numbers)
    hints = board.hints(game, *shown, style.thickness)
    mesh = board.board(game, style)
    return Content(mesh, hints, summary=str(game.verdict), tiles=len(game.patch))


def motions_of(settings: Settings) -> tuple[str, ...]:
    """Those that this object can make, the usual one first."""
    if (kind := kind_of(settings)) == "SPACE":
        motions = ("PLANE", "EXPLODE")[:: 1 if settings.space.cut else -1]
        return ("PLANE", "NONE") if settings.space.sticks else (*motions, "NONE")
    has_window = settings.method != "inflation" and bool(family_of(settings).star_map)
    return ("WINDOW", "NONE") if kind == "CHAIN" or (kind == "TILING" and has_window) else ("NONE",)


def _filmed(frame_at: Callable[[float], Content], settings: Settings) -> Content:
    """``frame_at`` takes how far the motion has gone, from 0 to 1."""
    first, last = frame_at(0), frame_at(1)
    assert isinstance(first.geometry, PolygonMesh) and isinstance(last.geometry, PolygonMesh)
    if settings.motion == "EXPLODE" and not settings.space.cut:
        keys = [(1.0, "Together"), (float(settings.frames), None)]
        return replace(last, morph=Morph({"Together": first.geometry.vertices}, keys))
    corners = sum(len(mesh.corners) for mesh in (first.geometry, *first.parts.values()))
    if (most := _MOST_FILMED // max(corners, 1)) < settings.frames:
        raise QuasitileError(
            f"A film of so much can have at most {most} frames",
            Phrase("lower {frames}"),
            "show less",
        )
    between = (frame_at(frame / (settings.frames - 1)) for frame in range(1, settings.frames - 1))
    frames = [first, *between, last]
    roles = dict.fromkeys(role for frame in frames for role in frame.parts)
    return replace(
        first,
        geometry=flipbook(f.geometry for f in frames if isinstance(f.geometry, PolygonMesh)),
        parts={role: flipbook(frame.parts.get(role, EMPTY) for frame in frames) for role in roles},
    )


def content_of(settings: Settings, style: SceneStyle | None = None) -> Content:
    """A ``style`` takes the place of the one that the settings give."""
    makers: dict[str, Callable[[Settings, SceneStyle, Any], Content]] = {
        "TILING": _tiling,
        "SPACE": _space,
        "CHAIN": _chain,
        "FLOOR": _floor,
        "GAME": _game,
    }
    make = partial(makers[kind_of(settings)], settings, style or style_of(settings))
    return make(None) if settings.motion == "NONE" else _filmed(make, settings)
