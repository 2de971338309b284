"""Which options have no effect on a tiling's file, given its format and its view."""

from ...core.basics.options import Role, declared, with_roles
from ...core.generating.request import Request
from ...core.model.family import Clusters, Family
from ..appearance.style import Style
from ..formats.writers import MESHES, PICTURES
from .unused import Reasons, about_the_colours, about_the_family, because

_LINES = ("line_colour", "line_width")
_IN_PANELS = ("steps", "window", "grid", "rule")


def _by_format(suffix: str, request: Request, style: Style) -> Reasons:
    reasons: Reasons = {}
    if suffix != ".png":
        reasons["pixels"] = "only a PNG has pixels"
    if suffix in PICTURES:
        reasons["thickness"] = "a picture is flat"
        if style.line_width == 0:
            reasons["line_colour"] = "the picture has no outlines"
        if suffix == ".dxf":
            reasons |= because("a DXF file has only bare outlines", *_LINES)
        if suffix == ".dxf" and request.family.space:
            colours = with_roles(Style, Role.COLOUR)
            reasons |= because("a DXF file of blocks has only one layer", *colours)
        if request.family.space:
            reasons |= because("blocks are drawn as one shaded heap", "gap", *_LINES)
    elif suffix in MESHES:
        reasons |= because("a mesh has no outlines", *_LINES)
        if suffix == ".stl":
            reasons |= because("an STL file has no colours", *with_roles(Style, Role.COLOUR))
        if request.family.space:
            reasons["thickness"] = "a block is as thick as its edges make it"
    else:
        looks = [name for name in declared(Style) if name != "edge"]
        reasons |= because("this file holds only where the tiles lie", *looks)
    return reasons


def _by_view(view: str, family: Family) -> Reasons:
    reasons: Reasons = {}
    if view in ("hypercube", "diffraction"):
        looks = [name for name in declared(Style) if name != "pixels"]
        reasons |= because("this view draws no tiles", *looks)
    # The rules of hats and spectres are drawn with whole tiles, like any other picture.
    if view == "halves" or (view == "rule" and not isinstance(family.substitution, Clusters)):
        reasons |= because("this view draws plain outlines", "marks", "notched", "notch", "gap")
    if view in ("hypercube", "rule"):
        extent = with_roles(Request, Role.PATCH, Role.EXTENT, Role.METHOD)
        names = [name for name in extent if name != "method"]
        reasons |= because("this view is the same for every patch of the family", *names)
    return reasons


def unused_in(suffix: str, request: Request, style: Style, view: str) -> Reasons:
    """``suffix`` is the file's ending, in small letters."""
    reasons = about_the_family(request.family, style.sides) | about_the_colours(style.colour)
    reasons |= _by_format(suffix, request, style) | _by_view(view, request.family)
    shows_supertiles = style.colour == "supertile" and "colour" not in reasons
    if not shows_supertiles and suffix != ".json":
        reasons.setdefault(
            "parent_level", "only a JSON file, or colouring by supertile, shows supertiles"
        )
    if view == "diffraction" and request.approximant is not None:
        reasons["gamma"] = "an approximant has the same peaks wherever its window lies"
    # In a picture that is scaled to fit, the edge matters only beside another length.
    is_scaled = suffix == ".png" or view in _IN_PANELS
    has_gap = style.gap and "gap" not in reasons
    has_width = style.line_width and "line_width" not in reasons
    if is_scaled and not (has_gap or has_width):
        reasons.setdefault("edge", "this picture is scaled to fit")
    if view == "halves" and request.steps:
        reasons["flips"] = "this view shows the halves before any flip"
    return reasons
