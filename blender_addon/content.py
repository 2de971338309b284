"""The surfaces that an object shows, for each kind of object."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from ..core.basics.checks import check_count
from ..core.basics.errors import Phrase, QuasitileError
from ..core.basics.options import chosen
from ..core.generating.generation import build
from ..core.generating.request import Request
from ..core.model.tiling import Tiling
from ..exporters.jobs.game import board
from ..exporters.scenes import slices, space
from ..exporters.scenes.cubes import CubicSlice
from ..exporters.scenes.films import Morph, flipbook
from ..exporters.scenes.inflation import earlier_outlines, film, generations, stack
from ..exporters.scenes.laid_tiles import LaidTiles
from ..exporters.scenes.polygon_mesh import EMPTY, Attributes, PolygonMesh
from ..exporters.scenes.tiles import (
    MAX_TILES,
    SceneStyle,
    grout,
    grout_in_joints,
    laid_tiles,
    tile_limit,
    tiling_mesh,
)
from ..exporters.scenes.windows import PALE_TILES
from . import floors, surfaces
from .datablocks.lettering import lettering
from .requests import (
    chain_arguments,
    construction_of,
    game_of,
    has_joints,
    has_window,
    request_of,
    style_of,
    windows_of,
)
from .settings import Settings, by_steps, family_of, kind_of, view_of

_MOST_INFLATED = 300_000  # A film of the inflation may have this many tiles.
_MOST_FILMED = 12_000_000  # All the frames of a flipbook may have this many face corners.
_OVERHANG = 1.3  # Cells reach about this many edges beyond the ball that they cover.


@dataclass(frozen=True)
class Content:
    """What an object shows. Lengths are in edges, and the object's own edge scales them."""

    geometry: PolygonMesh | LaidTiles
    """This is ``LaidTiles`` if the tiles are shown as instances."""
    parts: dict[str, PolygonMesh] = field(default_factory=dict)
    morph: Morph | None = None
    summary: str = ""
    tiles: int = 0
    about_picked: str = ""
    by_vertex: Attributes = field(default_factory=dict)
    """These attributes are already in Blender's units."""


def _mix(tiling: Tiling) -> str:
    """Return the count of each kind of tile, or nothing unless there are just two kinds."""
    if len(tiling.counts) != 2:
        return ""
    return ", ".join(f"{number:,} {kind}" for kind, number in tiling.counts.items())


def _space(settings: Settings, style: SceneStyle, moment: float | None) -> Content:
    view = settings.space
    request = request_of(settings)
    limit = space.MAX_STICKS if view.sticks or settings.show_window else space.MAX_CELLS
    request.check_size(limit, " as shown")
    tiling = slices.Slice(request).tiling

    explode = view.explode
    if not explode and settings.motion == "EXPLODE":
        explode = 1.0
    size = request.region.reach + _OVERHANG
    if not view.sticks:
        size *= 1 + explode
    offset = view.offset
    if moment is not None and settings.motion == "PLANE":
        offset += (1 - moment) * max(size - offset, 0)
    elif moment is not None:
        explode *= moment**2 * (3 - 2 * moment)  # This starts and stops gently.

    parts = space.window_parts(tiling, size) if settings.show_window else {}
    plane = None
    if view.cut or settings.motion == "PLANE":
        x, y, z = view.direction
        plane = space.CuttingPlane((x, y, z), offset)
        parts["cutting plane"] = space.plane_outline(plane, size)
    if view.sticks:
        geometry = space.balls_and_sticks(tiling, plane)
    else:
        geometry = space.solid_cells(tiling, style, explode, plane)
    return Content(geometry, parts, summary=_mix(tiling), tiles=len(tiling))


def _generations(settings: Settings, style: SceneStyle, request: Request) -> Content:
    """Show every step of an inflation, as a stack or as a film."""
    # The earlier generations together have no more tiles than the last one.
    limit = tile_limit(request.family, style) // 2
    if settings.view == "ANIMATED":
        limit = min(limit, _MOST_INFLATED)
    request.check_size(limit, " as shown")
    tiling = build(request)
    morph = None
    if settings.view == "ANIMATED":
        mesh, morph = film(request, style, settings.frames_per_step)
    else:
        mesh = stack(generations(request, style), settings.spacing)
    return Content(mesh, morph=morph, summary=_mix(tiling), tiles=len(tiling))


def _parts(settings: Settings, style: SceneStyle, cut: slices.Slice) -> dict[str, PolygonMesh]:
    """Return what is shown beside or between a tiling's tiles, by role."""
    parts: dict[str, PolygonMesh] = {}
    if has_window(settings) and settings.show_surface:
        parts |= cut.lifted(style)
    if settings.method != "inflation" and settings.show_grid:
        parts |= cut.grid()
    if by_steps(settings) and settings.outlines:
        parts["outlines"] = earlier_outlines(cut.request, style, settings.outlines)
    if settings.grouted and settings.grout_apart:
        parts["grout"] = grout(cut.tiling, style)
    return parts


def _tile_limit(settings: Settings, style: SceneStyle, is_instanced: bool) -> int:
    # Grout in the mesh has faces for every tile, even where the tiles are instances.
    is_light = is_instanced and not has_joints(settings)
    limit = MAX_TILES if is_light else tile_limit(family_of(settings), style)
    if has_window(settings) and (settings.show_window or settings.show_surface):
        return min(limit, slices.MAX_TILES)
    return limit


def _tiles(
    settings: Settings, style: SceneStyle, cut: slices.Slice, moment: float | None
) -> PolygonMesh | LaidTiles:
    is_instanced = settings.output == "INSTANCES" and moment is None
    cut.request.check_size(_tile_limit(settings, style, is_instanced), " as shown")
    is_moved = cut.request is not cut.unmoved or moment is not None
    flipped = cut.flipped() if settings.highlight and is_moved else None
    if has_joints(settings):
        grout = grout_in_joints(cut.tiling, style)
        laid = laid_tiles(cut.tiling, style, flipped).with_grout(grout)
        return laid if is_instanced else laid.mesh()
    make = laid_tiles if is_instanced else tiling_mesh
    return make(cut.tiling, style, flipped)


def _tiling(settings: Settings, style: SceneStyle, moment: float | None) -> Content:
    windows = windows_of(settings, moment or 0)
    cut = windows.cut
    if view_of(settings) != "SINGLE":
        return _generations(settings, style, cut.request)
    shows_window = has_window(settings) and settings.show_window
    has_usual_colours = settings.palette == "default" and settings.colour == "kind"
    if shows_window and settings.dots != "plain" and has_usual_colours:
        geometry = _tiles(settings, replace(style, palette=PALE_TILES), cut, moment)
    else:
        geometry = _tiles(settings, style, cut, moment)
    parts = _parts(settings, style, cut)
    content = Content(geometry, parts, summary=_mix(cut.tiling), tiles=len(cut.tiling))
    if not shows_window:
        return content
    return replace(
        content, parts=parts | windows.parts(lettering), about_picked=windows.about_picked()
    )


def _chain(settings: Settings, style: SceneStyle, moment: float | None) -> Content:
    parts = slices.chain_slice(*chain_arguments(settings, moment or 0))
    return Content(parts.pop("chain"), parts, tiles=settings.chain.letters)


def _cubes(settings: Settings, style: SceneStyle, moment: float | None) -> Content:
    cubes = settings.cubes
    cut = CubicSlice(cubes.size, cubes.tilt, cubes.turn, cubes.offset + (moment or 0))
    surface = cut.stepped_surface()
    font = lettering if settings.show_labels else None
    parts = cut.parts(font, cubes.show_lattice, cubes.show_slab)
    counts = np.bincount(surface.paint, minlength=3)
    summary = "{}, {} and {} rhombs of the three kinds".format(*counts)
    return Content(surface, parts, summary=summary, tiles=len(surface.sizes))


def _tint(settings: Settings) -> str | None:
    """Return the colouring that shows the pattern of a floor that is cut from one material."""
    if not settings.floor.tint_kinds:
        return None
    # Release 0.1 showed tiles of a single kind in a single colour.
    has_kinds = len(family_of(settings).kinds) > 1
    return "kind" if has_kinds or settings.floor.is_renumbered else "orientation"


def _floor(settings: Settings, style: SceneStyle, moment: None) -> Content:
    parts = {}
    with floors.with_libraries(settings):
        from ..exporters.jobs.floor.scene import floor_grout, floor_joints, floor_tiles

        rooms = floors.clipped(settings)
        laid = tiles = floor_tiles(rooms, style, _tint(settings))
        if settings.grouted and settings.grout_apart:
            parts["grout"] = floor_grout(rooms, style)
        elif settings.grouted:
            laid = tiles.with_grout(floor_joints(rooms, style))
    whole = int(tiles.attributes["whole"].sum())
    slivers = sum(room.slivers.after for room in rooms)
    summary = f"{whole:,} whole, {len(tiles) - whole:,} cut; slivers: {slivers}"
    geometry = laid if settings.output == "INSTANCES" else laid.mesh()
    return Content(geometry, parts, summary=summary, tiles=len(tiles))


def _surface(settings: Settings, style: SceneStyle, moment: None) -> Content:
    request = chosen(Request, {"name": family_of(settings), **construction_of(settings)})
    cover = surfaces.cover_of(settings, request, style)
    by_vertex = {"surface_uv": cover.uvs, "surface_height": cover.heights * settings.edge}
    summary = f"{cover.tile_count:,} tiles, {surfaces.about_stretch(cover.stretch)}"
    return Content(cover.mesh, summary=summary, tiles=cover.tile_count, by_vertex=by_vertex)


def _game(settings: Settings, style: SceneStyle, moment: None) -> Content:
    game = game_of(settings)
    check_count("The number of tiles in a puzzle", len(game.patch), 1, board.MAX_TILES)
    shown = (settings.show_safe, settings.show_forced, settings.show_numbers)
    hints = board.hints(game, *shown, style.thickness)
    mesh = board.board(game, style)
    return Content(mesh, hints, summary=str(game.verdict), tiles=len(game.patch))


def motions_of(settings: Settings) -> tuple[str, ...]:
    """Return the motions that this object can make, with the usual one first."""
    kind = kind_of(settings)
    if kind == "SPACE":
        if settings.space.sticks:
            return ("PLANE", "NONE")
        if settings.space.cut:
            return ("PLANE", "EXPLODE", "NONE")
        return ("EXPLODE", "PLANE", "NONE")
    if kind in ("CHAIN", "CUBES") or (kind == "TILING" and has_window(settings)):
        return ("WINDOW", "NONE")
    return ("NONE",)


def _filmed(frame_at: Callable[[float], Content], settings: Settings) -> Content:
    """Return a film of the motion. ``frame_at`` takes how far the motion has gone, from 0 to 1."""
    first, last = frame_at(0), frame_at(1)
    assert isinstance(first.geometry, PolygonMesh) and isinstance(last.geometry, PolygonMesh)
    if settings.motion == "EXPLODE" and not settings.space.cut:
        keys = [(1.0, "Together"), (float(settings.frames), None)]
        return replace(last, morph=Morph({"Together": first.geometry.vertices}, keys))
    corners = sum(len(mesh.corners) for mesh in (first.geometry, *first.parts.values()))
    if (most := _MOST_FILMED // max(corners, 1)) < settings.frames:
        raise QuasitileError(
            f"A film with this much geometry can have at most {most} frames",
            Phrase("lower {frames}"),
            "show fewer tiles",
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
    """Return what the object is to show. A ``style`` replaces the one that the settings give."""
    makers: dict[str, Callable[[Settings, SceneStyle, Any], Content]] = {
        "TILING": _tiling,
        "SPACE": _space,
        "CHAIN": _chain,
        "CUBES": _cubes,
        "FLOOR": _floor,
        "SURFACE": _surface,
        "GAME": _game,
    }
    make = partial(makers[kind_of(settings)], settings, style or style_of(settings))
    return make(None) if settings.motion == "NONE" else _filmed(make, settings)
