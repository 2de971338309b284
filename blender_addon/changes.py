"""What follows when a setting changes."""

import bpy
from bpy.types import Object

from ..core.basics.errors import QuasitileError
from ..core.families import PLANE_NAMES, is_built_in
from ..core.generating.request import radius_with
from ..exporters import FloorOptions
from ..exporters.appearance.colouring import colourings_of
from ..exporters.geometry.marks import marks_of
from . import released, studio
from .content import motions_of
from .rebuild import is_paused, paused, rebuild
from .requests import steps_for
from .settings import Settings, by_steps, family_of, last_frame, notches_of, settings_of
from .units import in_millimetres, millimetres
from .wording import Labels

_SHORTFALL = 1.7
"""A new family may have this many times fewer tiles, since one more step would give far more."""


def fit_to_family(settings: Settings) -> None:
    """Change any setting that the family or the method does not offer to one that it does."""
    family = family_of(settings)
    with paused():
        if settings.method not in family.methods:
            settings.method = family.methods[0]
        if family.starts and settings.start not in family.starts and is_built_in(family):
            settings.start = family.starts[0]
        if settings.marks not in marks_of(family):
            settings.marks = "none"
        if settings.notched and not family.has_notches:
            settings.notched = False
        # Every notched family takes the deep shape, if only as another name for its classic one.
        if settings.notch not in ("deep", "classic", *notches_of(settings)):
            settings.notch = "deep"
        if settings.method != "inflation" and settings.extent == "STEPS":
            settings.extent = "RADIUS"
        if settings.motion not in motions_of(settings):
            settings.motion = "NONE"
        has_parents = settings.method == "inflation" or settings.colour != "supertile"
        if not has_parents or settings.colour not in (*colourings_of(family), "none"):
            settings.colour = "kind"


def _keep_size(settings: Settings) -> None:
    """Families differ in size and growth, so keep about as many tiles, not steps or edges."""
    with paused():
        settings.shifts = ""
        if settings.kind in ("FLOOR", "SURFACE"):
            usual = {name: FloorOptions(tiling=name).edge for name in PLANE_NAMES}
            is_typed = settings.is_edge_typed or in_millimetres(settings.edge) not in usual.values()
            if settings.family in usual and not is_typed:
                settings.edge = settings.shown_edge = usual[settings.family] / millimetres()
        elif by_steps(settings):
            settings.steps = steps_for(settings, settings.tile_count / _SHORTFALL)
        else:
            settings.radius = radius_with(family_of(settings), settings.tile_count)


def _follow_edge(settings: Settings) -> None:
    if settings.follow_edge and settings.shown_edge:
        settings.gap *= settings.edge / settings.shown_edge
        settings.bevel *= settings.edge / settings.shown_edge
    settings.shown_edge = settings.edge
    settings.is_edge_typed = True


def follow_film(obj: Object) -> None:
    """Keep the timeline and the camera fitted to its film, unless the user has set them."""
    settings = settings_of(obj)
    scene = bpy.context.scene
    end = last_frame(settings)
    if scene is None or scene.frame_end != settings.film_end:
        return
    if end and end != settings.film_end:
        scene.frame_end = settings.film_end = end
        studio.follow(scene, obj)


def on_change(obj: Object, name: str) -> None:
    """Rebuild the object after the setting of this name has changed.

    Blender calls this from a property's update, which cannot report, so the panel shows any error.
    """
    settings = settings_of(obj)
    if is_paused():
        return
    released.adopt(obj, changed=name)
    with paused():
        if name == "edge":
            _follow_edge(settings)
        if name == "family":
            settings.substitution = ""
            if settings.floor.start not in family_of(settings).starts:
                settings.floor.start = ""
        # The panel shows shares only for random colours, so they could not be taken back.
        if name == "colour" and "random" not in (settings.colour, settings.floor.colour):
            settings.floor.shares = ""
        # These describe another tiling than the patch.
        if settings.kind == "TILING" and name in ("family", "method", "extent", "start"):
            settings.patch = ""
    fit_to_family(settings)
    if name == "family":
        _keep_size(settings)
    try:
        if settings.kind != "NONE" and obj.type == "MESH":
            rebuild(obj, is_new_look=name in ("palette", "finish"))
            follow_film(obj)
    except QuasitileError as error:
        settings.problem = Labels(settings).error(error)
