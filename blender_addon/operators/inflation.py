"""Stepping through an inflation, and showing the projection instead."""

from typing import Any

from bpy.types import Context

from ...core.generating.request import radius_with
from ..requests import steps_for
from ..settings import TILINGS, Settings, by_steps, family_of, settings_of
from .base import Framing, change
from .patches import inflate_over

_ABOUT_AS_MANY = 0.6  # A step with this share of the tiles is nearer in size than the next step.
_LEAST_RADIUS = 5  # A projection of fewer edges has too few points to fill its window.


class Inflating(Framing):
    """A tiling that was made another way first becomes an inflation of about its size."""

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if reason := super().obstacle(context):
            return reason
        family = family_of(settings_of(cls.target(context)))
        return None if family.substitution else f"{family.title} have no inflation"

    @staticmethod
    def steps_now(settings: Settings) -> int:
        if by_steps(settings):
            return settings.steps
        return steps_for(settings, _ABOUT_AS_MANY * settings.tile_count)

    def go_to(self, context: Context, steps: int, **more: Any) -> None:
        change(self.target(context), method="inflation", extent="STEPS", steps=steps, **more)


class QUASITILE_OT_inflate(Inflating):
    """Go one step on: enlarge every tile and cut it into more"""

    bl_idname = "quasitile.inflate"
    bl_label = "Inflate"
    needs = (*TILINGS, "GAME")

    def run(self, context: Context) -> None:
        settings = settings_of(self.target(context))
        if settings.kind == "GAME":
            inflate_over(context, self.target(context))
            return
        steps = (
            settings.steps + 1 if by_steps(settings) else steps_for(settings, settings.tile_count)
        )
        self.go_to(context, steps)


class QUASITILE_OT_deflate(Inflating):
    """Go one step back, to fewer tiles"""

    bl_idname = "quasitile.deflate"
    bl_label = "Deflate"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if reason := super().obstacle(context):
            return reason
        settings = settings_of(cls.target(context))
        return (
            "This is already the first step" if by_steps(settings) and not settings.steps else None
        )

    def run(self, context: Context) -> None:
        settings = settings_of(self.target(context))
        self.go_to(context, max(self.steps_now(settings) - 1, 0))


class QUASITILE_OT_stack(Inflating):
    """Show each generation above the one before, or go back to this step alone"""

    bl_idname = "quasitile.stack"
    bl_label = "Stack Steps"

    def run(self, context: Context) -> None:
        settings = settings_of(self.target(context))
        stacked = by_steps(settings) and settings.view == "STACK"
        self.go_to(context, self.steps_now(settings), view="SINGLE" if stacked else "STACK")


class QUASITILE_OT_show_projection(Framing):
    """Make this tiling by projection, and show its window beside it (for a multigrid, its grid)"""

    bl_idname = "quasitile.show_projection"
    bl_label = "Show Projection"
    from_front = True

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if reason := super().obstacle(context):
            return reason
        settings = settings_of(cls.target(context))
        family = family_of(settings)
        if settings.patch:
            return "A patch has no projection; add a tiling of its family"
        return None if "grid" in family.methods else f"{family.title} have no projection here"

    def run(self, context: Context) -> None:
        obj = self.target(context)
        settings = settings_of(obj)
        family = family_of(settings)
        values: dict[str, Any] = {"show_grid" if family.lattice else "show_window": True}
        if "projection" in family.methods:
            values = {"method": "projection", "show_window": True}
        if by_steps(settings):
            radius = radius_with(family, settings.tile_count)
            values |= {"extent": "RADIUS", "radius": max(round(radius), _LEAST_RADIUS)}
        change(obj, **values)


CLASSES = (
    QUASITILE_OT_inflate,
    QUASITILE_OT_deflate,
    QUASITILE_OT_stack,
    QUASITILE_OT_show_projection,
)
