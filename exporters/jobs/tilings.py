"""A tiling to one file."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from ...core.errors import QuasitileError, check_choice
from ...core.generation import build
from ...core.methods.multigrid import Cut
from ...core.request import Request
from ...core.tiling import Tiling
from ..appearance.style import Style
from ..drawings import lattices, tilings
from ..formats import tiling_json
from ..formats.output.staging import single_file
from ..formats.writers import MESHES, PICTURES, extension, write_meshes, write_picture
from ..geometry.marks import check_marks
from ..meshes import cells
from ..meshes.mesh import Copy

LIMITS = {
    ".json": 1_000_000,
    ".svg": 2_000_000,
    ".png": 2_000_000,
    ".pdf": 500_000,
    ".dxf": 200_000,
}
LIMITS |= dict.fromkeys(MESHES, 1_000_000)
"""The most tiles in each format. Marks or notches allow a tenth, or in a mesh a hundredth."""

VIEWS = {
    "tiling": None,
    "steps": "inflation",
    "window": "projection",
    "hypercube": "projection",
    "grid": "grid",
}
"""What a picture can show, and the method behind it."""


def _limit(path: Path, style: Style) -> tuple[int, str]:
    suffix = extension(path, LIMITS)
    if (style.marks == "none" and not style.notched) or suffix == ".json":
        return LIMITS[suffix], f" for {suffix}"
    return LIMITS[suffix] // (
        100 if suffix in MESHES else 10
    ), f" for {suffix} with marks or notches"


def write_tiling(
    path: str | PathLike[str], tiling: Tiling, style: Style | None = None, *, force: bool = False
) -> None:
    """As JSON, SVG, PNG, PDF, DXF, STL, OBJ, PLY, GLB or 3MF, by the extension.

    A file of that name is replaced only if Quasitile wrote it, or with ``force``.
    """
    path, style = Path(path), style or Style()
    limit, of = _limit(path, style)
    # An estimate let the tiling through, so allow for its error.
    if len(tiling) > 1.1 * limit:
        raise QuasitileError(
            f"That is {len(tiling):,} tiles, and the limit{of} is {limit:,}; use fewer."
        )
    check_marks(tiling.family, style.marks, style.notched)
    with single_file(path, force) as stage:
        if path.suffix.lower() in PICTURES:
            figure = cells.cells_figure if tiling.family.space else tilings.tiling_figure
            write_picture(stage, path.name, figure(tiling, style), style.pixels)
        elif path.suffix.lower() in MESHES and tiling.family.space:
            write_meshes(
                stage, path.name, [Copy(mesh) for mesh in cells.cell_meshes(tiling, style)]
            )
        elif path.suffix.lower() in MESHES:
            from ..meshes.extrusion import extrude

            write_meshes(stage, path.name, [Copy(mesh) for mesh in extrude(tiling, style)])
        else:
            with stage.open(path.name) as stream:
                tiling_json.write(stream, tiling, style.edge or 1.0)


def _for_view(request: Request, view: str, style: Style) -> Request:
    """The request, by the method that the view or the colouring needs."""
    check_choice("view", view, VIEWS)
    if view != "tiling" and request.family.space:
        raise QuasitileError(f"A tiling of space has no --view {view}; its window is in Blender.")
    needs = {
        f"--view {view}": VIEWS[view],
        "--colour supertile": style.colour == "supertile" and "inflation",
    }
    for option, method in needs.items():
        if isinstance(method, str):
            if request.method not in (None, method):
                raise QuasitileError(
                    f"{option} needs {method}, not {request.method}; drop one of them."
                )
            request = replace(request, method=method)
    if view == "steps" and request.steps is None:
        return replace(request, steps=5)
    return request


def write_view(
    path: Path, request: Request, style: Style, view: str = "tiling", force: bool = False
) -> tuple[Tiling, Request]:
    """Check the size, make the tiling, and write it or a view of how it is made."""
    request = _for_view(request, view, style)
    if view != "tiling":
        extension(path, PICTURES)
    limit, of = _limit(path, style)
    request.check_size(limit if view == "tiling" else limit // 2, of)
    check_marks(request.family, style.marks, style.notched)
    tiling = build(request)
    if view == "tiling":
        write_tiling(path, tiling, style, force=force)
        return tiling, request
    check_marks(tiling.family, style.marks)
    source = request.family.lattice_family
    if view == "steps":
        drawing = tilings.steps_figure(request, style)
    elif view == "hypercube":
        drawing = lattices.hypercube_figure(source)
    elif view == "window":
        behind = tiling if source is tiling.family else build(replace(request, name=source.name))
        drawing = lattices.window_figure(tiling, behind, style)
    else:
        cut = Cut(source, request.exact_shifts)
        drawing = lattices.grid_figure(tiling, cut, request.lines or request.region, style)
    with single_file(path, force) as stage:
        write_picture(stage, path.name, drawing, style.pixels)
    return tiling, request
