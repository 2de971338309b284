"""The panels of a floor, with its options grouped by role, and of the tiles on a surface."""

from typing import Any

from bpy.types import Context, UILayout

from ...core.basics.options import Role
from .. import floor_roles, swatches
from ..options import AUTOMATIC
from ..settings import Settings, family_of
from .base import Section, Starter, draw_colours, draw_family, draw_marks, paragraph

_CLOSED: Any = {"DEFAULT_CLOSED"}


def _draw_sizes(layout: UILayout, settings: Settings) -> None:
    column = layout.column(align=True)
    column.prop(settings, "edge")
    column.prop(settings, "gap", text="Grout")
    column.prop(settings, "bevel")
    column.prop(settings, "thickness")
    column.prop(settings, "follow_edge")
    draw_marks(layout, settings)


def _draw_role(layout: UILayout, settings: Settings, role: Role, but: tuple[str, ...] = ()) -> None:
    """Draw a plain field for each of the floor's own options with this role."""
    column = layout.column(align=True)
    for name, option in floor_roles.OWN.items():
        if option.role is role and name not in but:
            column.prop(settings.floor, name)


def _draw_swatches(layout: UILayout, settings: Settings) -> None:
    floor: Any = settings.floor
    widgets = swatches.widgets_of(settings.id_data)  # type: ignore[arg-type]
    layout.prop(widgets, "palette")
    if not floor.palette and floor.colour != "random":
        return
    layout.prop(widgets, "colour_count")
    has_shares = floor.colour == "random"
    holder = layout.column(align=True) if has_shares else layout.row(align=True)
    holder.use_property_split = False
    for index in range(min(len(swatches.colours_of(widgets)), swatches.MOST)):
        row = holder.row(align=True)
        row.prop(widgets, f"colour_{index}", text="")
        if has_shares:
            row.prop(widgets, f"share_{index}", slider=True)


class QUASITILE_PT_floor(Starter):
    bl_label = "Floor"
    kinds = ("FLOOR",)

    def offer(self, layout: UILayout, context: Context) -> None:
        layout.operator("quasitile.add_floor", icon="MESH_GRID")
        paragraph(layout, context, "To cut and lay a floor, select anything flat.")
        layout.operator("quasitile.tile_surface", icon="MESH_CYLINDER")
        paragraph(layout, context, "To tile a column, a vault or walls, select their mesh.")

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        draw_family(layout, settings)
        layout.label(text=settings.summary)
        row = layout.row(align=True)
        row.operator("quasitile.avoid_slivers")
        row.operator("quasitile.export_floor")
        if settings.floor.is_renumbered:
            paragraph(
                layout,
                context,
                "A plan from Quasitile 0.1 has other numbers. Find a piece by its place.",
            )


class FloorSection(Section):
    bl_parent_id = "QUASITILE_PT_floor"
    kinds = ("FLOOR",)


class QUASITILE_PT_floor_shape(FloorSection):
    bl_label = Role.SHAPE.value

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        _draw_sizes(layout, settings)
        _draw_role(layout, settings, Role.SHAPE)


class QUASITILE_PT_floor_colours(FloorSection):
    bl_label = Role.COLOUR.value

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        floor: Any = settings.floor
        layout.prop(floor, "colour", text="Colour By")
        _draw_swatches(layout, settings)
        if floor.colour in ("random", "contrast"):
            layout.prop(floor, "colour_seed", text="Seed")
        if floor.pick:  # Only a script sets this.
            layout.prop(floor, "pick")
        if floor.colour == AUTOMATIC and not floor.palette:
            layout.prop(floor, "tint_kinds")
            paragraph(layout, context, "It is cut from one material.")


class QUASITILE_PT_floor_placement(FloorSection):
    bl_label = Role.PLACEMENT.value
    bl_options = _CLOSED

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        _draw_role(layout, settings, Role.PLACEMENT)
        if len(family_of(settings).starts) > 1:
            layout.prop(swatches.widgets_of(settings.id_data), "start")  # type: ignore[arg-type]
        _draw_role(layout, settings, Role.PATCH, but=("start",))


class QUASITILE_PT_floor_walls(FloorSection):
    bl_label = Role.WALLS.value
    bl_options = _CLOSED

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        _draw_role(layout, settings, Role.WALLS)


class QUASITILE_PT_tiled_surface(Section):
    bl_label = "Tiles on a Surface"
    kinds = ("SURFACE",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        draw_family(layout, settings)
        paragraph(layout, context, settings.summary)
        layout.operator("quasitile.fit_surface", icon="FILE_REFRESH")
        column = layout.column(align=True)
        for name in ("is_behind", "rotation", "shift"):
            column.prop(settings.surface, name)
        _draw_sizes(layout, settings)
        draw_colours(layout, settings)
