"""Writing a tiling, or a view of how it is made, to one file."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Annotated, NamedTuple

import numpy as np

from ...core.analysis.diffraction import diffraction
from ...core.basics.arrays import Ints
from ...core.basics.errors import Mention, Phrase, QuasitileError
from ...core.basics.notes import Note, info, warning
from ...core.basics.options import Choice, Options, Role, or_default
from ...core.generating.generation import build
from ...core.generating.request import Request, radius_with
from ...core.methods.lattice.multigrid import Multigrid
from ...core.methods.substitution.patches import hierarchy_of
from ...core.model.family import Family
from ...core.model.tiling import Tiling, tiling_of
from ...core.model.topology import first_mismatch, periodic_twins, twins
from ..appearance.style import MESH_GAP, Style
from ..disk.paths import path_of
from ..drawings import lattices, rules, tilings
from ..drawings.cells import cells_figure
from ..drawings.diffraction import peaks_figure
from ..drawings.drawing import Drawing
from ..formats import tables, tiling_json
from ..formats.output.staging import single_file
from ..formats.writers import MESHES, PICTURES, extension, write_meshes, write_picture
from ..geometry.marks import check_marks
from ..geometry.sides.notches import sides_in_words
from ..meshes import cells
from ..meshes.mesh import PlacedMesh, TriangleMesh
from .own_sides import check_own_sides, drawing_side_faults

LIMITS = {
    ".json": 1_000_000,
    ".svg": 2_000_000,
    ".png": 2_000_000,
    ".pdf": 500_000,
    ".dxf": 200_000,
    ".eps": 500_000,
    ".csv": 1_000_000,
}
LIMITS |= dict.fromkeys(MESHES, 1_000_000)
"""The most tiles in each format. Marks or notches allow a tenth, or in a mesh a hundredth."""

_USUAL_STEPS = {"steps": 5, "rule": 1, "halves": 3}
_DIFFRACTED = 400_000  # corners of tiles, which fill the widest patch that diffraction uses
_SMALL_BED = 180.0  # mm; the side of the smallest common bed
_BED_MARGIN = 5.0  # mm
_ESTIMATE_ERROR = 1.1  # a tiling may have this many times the tiles that were estimated for it
_LEVEL = 1e-9  # radians; an approximant tilted by less than this has its period along the x axis

VIEWS = {
    "tiling": None,
    "steps": "inflation",
    "window": "projection",
    "hypercube": "projection",
    "grid": "grid",
    "rule": "inflation",
    "halves": "inflation",
    "diffraction": None,
}
"""What a picture can show, and the method behind it."""


@dataclass(frozen=True, kw_only=True)
class ViewOptions(Options):
    view: Annotated[
        str,
        Choice(
            "What the picture shows. The other views explain how the tiling is constructed, or "
            "show its diffraction pattern.",
            VIEWS,
            role=Role.PICTURE,
        ),
    ] = "tiling"


class _Makers(NamedTuple):
    """What turns a tiling of the plane, or one of space, into pictures and meshes."""

    figure: Callable[[Tiling, Style], Drawing]
    meshes: Callable[[Tiling, Style], list[TriangleMesh]]
    views: Collection[str]


def _extrude(tiling: Tiling, style: Style) -> list[TriangleMesh]:
    from ..meshes.extrusion import extrude

    return extrude(tiling, style)


def _makers(family: Family) -> _Makers:
    if family.space:
        return _Makers(cells_figure, cells.cell_meshes, ["tiling"])
    return _Makers(tilings.tiling_figure, _extrude, VIEWS)


def _on_bed(meshes: list[TriangleMesh]) -> list[TriangleMesh]:
    """Rest the meshes on z = 0, in the middle of a small bed or, if larger, by its corner."""
    low = np.min([mesh.vertices.min(axis=0) for mesh in meshes], axis=0)
    high = np.max([mesh.vertices.max(axis=0) for mesh in meshes], axis=0)
    corner = np.append(np.maximum((_SMALL_BED - (high - low)[:2]) / 2, _BED_MARGIN), 0)
    return [replace(mesh, vertices=mesh.vertices + (corner - low)) for mesh in meshes]


def _check_something(tiling: Tiling) -> None:
    if not len(tiling.vertices):
        raise QuasitileError(
            "The patch is empty, so there is nothing to write; ask for a larger one."
        )


def _check_notches_repeat(tiling: Tiling, style: Style) -> None:
    if not style.notched or tiling.periods is None:
        return
    if first_mismatch(tiling, periodic_twins(tiling, tiling.periods)):
        raise QuasitileError(
            "This periodic tiling breaks the matching rules, so its notches would not fit",
            Phrase("leave out {notched}"),
        )


def _limit(path: Path, style: Style) -> tuple[int, str]:
    """Return the most tiles that this file may have, and words that say which limit that is."""
    suffix = extension(path, LIMITS)
    is_plain = style.marks == "none" and not style.notched
    if is_plain or suffix in (".json", ".csv"):
        return LIMITS[suffix], f" for {suffix}"
    cost = 100 if suffix in MESHES else 10
    return LIMITS[suffix] // cost, f" for {suffix} with marks or notches"


def write_tiling(
    path: str | PathLike[str], tiling: Tiling, style: Style | None = None, *, force: bool = False
) -> None:
    """Write a tiling in the format that the file's extension names.

    The formats are JSON, CSV, SVG, PNG, PDF, EPS, DXF, STL, OBJ, PLY, GLB and 3MF. An approximant's
    PNG shows exactly one period, so it is a seamless texture.

    A file of that name is replaced only if it is as Quasitile wrote it and is not a saved game, or
    with ``force``.
    """
    path = path_of("path", path)
    style = or_default("style", style, Style)
    tiling = tiling_of("tiling", tiling)
    _check_something(tiling)
    limit, which = _limit(path, style)
    # An estimate let the tiling through, so allow for its error.
    if len(tiling) > _ESTIMATE_ERROR * limit:
        raise QuasitileError(
            f"That is {len(tiling):,} tiles, and the limit{which} is {limit:,}; use fewer."
        )
    check_marks(tiling.family, style.marks, style.sides)
    with drawing_side_faults():
        check_own_sides(tiling.family, style.sides, style.edge_length)
    _check_notches_repeat(tiling, style)
    makers = _makers(tiling.family)
    suffix = path.suffix.lower()
    with single_file(path, force) as stage:
        if suffix == ".png" and tiling.periods is not None and abs(tiling.tilt) < _LEVEL:
            write_picture(stage, path.name, tilings.texture_figure(tiling, style), style.pixels)
        elif suffix in PICTURES:
            write_picture(stage, path.name, makers.figure(tiling, style), style.pixels)
        elif suffix in MESHES:
            meshes = makers.meshes(tiling, style)
            if suffix == ".3mf":
                # A slicer centres the other formats itself, but puts a 3MF where the file says.
                meshes = _on_bed(meshes)
            write_meshes(stage, path.name, [PlacedMesh(mesh) for mesh in meshes])
        else:
            write = tables.write_tiles if suffix == ".csv" else tiling_json.write
            with stage.open(path.name) as stream:
                write(stream, tiling, style.edge or 1.0)


def fit_of(path: Path, request: Request, style: Style) -> Note | None:
    """Return what decides whether tiles made from this file fit others. Data files have none."""
    suffix = path.suffix.lower()
    if suffix not in (*PICTURES, *MESHES):
        return None
    gap = style.gap
    if gap is None:
        gap = MESH_GAP * style.edge_length if suffix in MESHES else 0
    sides = sides_in_words(request.family, style.sides)
    text = f"The tiles have {sides}, a {style.edge_length:g} mm edge and a gap of {gap:g} mm."
    if request.centre is not None:
        place = ", ".join(f"{number:g}" for number in request.centre)
        text += f" The patch is centred on {place}, in edges."
    return info("fit", text)


def collision_of(tiling: Tiling, request: Request, style: Style) -> Note | None:
    """Return a warning if the tiling comes from a saved patch in which notches collide."""
    if not style.notched or not request.patch:
        return None
    pair = first_mismatch(tiling, twins(tiling.tiles))
    if not pair:
        return None
    text = "The patch breaks the rules, so notches collide, as at tiles {} and {}.".format(*pair)
    return warning("rules", text)


def _by_method(request: Request, method: str, option: Mention) -> Request:
    """Return the request with the method that this option needs, or say why it cannot have it."""
    family = request.family
    if request.patch is not None and method != "inflation":
        raise QuasitileError(Phrase("{} needs a tiling's name, not a saved patch.", option))
    if method not in family.methods:
        cause = Phrase(
            "{} needs {} as its method, and {} has none of that kind", option, method, family.name
        )
        raise QuasitileError(cause, "leave it out", "choose another tiling")
    if request.method in (None, method):
        try:
            return replace(request, method=method)
        except QuasitileError as error:
            others = [mention for mention in error.mentions if mention.name != "method"]
            clash = Phrase("which does not go with {}", others[0] if others else family.name)
    else:
        clash = Phrase("not {}", request.method)
    raise QuasitileError(
        Phrase("{} needs {} as its method, {}", option, method, clash), "drop one of them"
    )


def _with_usual_size(request: Request, view: str) -> Request:
    """Return the request with the size that suits the view, unless it has a size of its own."""
    if view == "halves" and request.is_sized:
        return request
    if view in _USUAL_STEPS and request.steps is None:
        return replace(request, steps=_USUAL_STEPS[view])
    if view == "diffraction" and not request.is_sized:
        tiles = _DIFFRACTED // request.family.measures.corner_count
        return replace(request, radius=radius_with(request.family, tiles))
    return request


def _for_view(request: Request, view: str, style: Style) -> Request:
    """Return the request with the method and the size that the view or the colouring needs."""
    if view not in _makers(request.family).views:
        raise QuasitileError(
            Phrase("A tiling of space has no {view}; its window is in Blender.", view=view)
        )
    method = VIEWS[view]
    if method is not None:
        request = _by_method(request, method, Mention("view", view))
    if style.colour == "supertile":
        request = _by_method(request, "inflation", Mention("colour", "supertile"))
    if request.flips and style.notched:
        raise QuasitileError(Phrase("After {flips} the notches would not fit"), "drop one of them")
    return _with_usual_size(request, view)


def _halves_figure(request: Request, tiling: Tiling, style: Style) -> Drawing:
    family = request.family
    if all(len(family.parts[tile.name]) == len(tile.corners) for tile in family.prototiles):
        raise QuasitileError(
            f"{family.title} are never cut in half, so there are no halves to show",
            Phrase("use {view}", view="rule"),
        )
    hierarchy = request.hierarchy if request.steps else hierarchy_of(tiling, 1)
    return rules.parts_figure(hierarchy, request.steps or 0, style)


def _figure(view: str, request: Request, tiling: Tiling, style: Style) -> Drawing:
    """Draw any view but the tiling itself."""
    family = request.family
    source = family.lattice_family
    if view == "steps":
        return tilings.steps_figure(request, style)
    if view == "rule":
        return rules.rule_figure(family, style)
    if view == "halves":
        return _halves_figure(request, tiling, style)
    if view == "diffraction":
        return peaks_figure(diffraction(tiling), family.title)
    if view == "hypercube":
        return lattices.hypercube_figure(source)
    if tiling.periods is not None:
        raise QuasitileError(
            Phrase("An {approximant} has no {view}", view=view), "drop one of them"
        )
    if view == "window":
        behind = tiling if source is tiling.family else build(replace(request, name=source.name))
        return lattices.window_figure(tiling, behind, style)
    grid = Multigrid(source, request.exact_shifts)
    return lattices.grid_figure(tiling, grid, request.lines or request.region, style)


def write_view(
    path: Path,
    request: Request,
    style: Style,
    view: str = "tiling",
    force: bool = False,
    only: Ints | None = None,
) -> tuple[Tiling, Request]:
    """Check the size, make the tiling, and write it or a view of how it is made.

    ``only`` has the numbers of the tiles to keep.
    """
    request = _for_view(request, view, style)
    if view == "diffraction":
        extension(path, (*PICTURES, ".csv"))
    elif view != "tiling":
        extension(path, PICTURES)
    limit, which = _limit(path, style)
    request.check_size(limit if view == "tiling" else limit // 2, which)
    check_marks(request.family, style.marks, style.sides)
    tiling = build(request)
    if only is not None:
        tiling = tiling.select(only)
    if view == "tiling":
        write_tiling(path, tiling, style, force=force)
        return tiling, request
    _check_something(tiling)
    check_marks(tiling.family, style.marks, style.sides)
    with single_file(path, force) as stage:
        if path.suffix.lower() == ".csv":
            with stage.open(path.name) as stream:
                tables.write_peaks(stream, diffraction(tiling))
        else:
            write_picture(stage, path.name, _figure(view, request, tiling, style), style.pixels)
    return tiling, request
