"""The panels of a tiling or a chain."""

from bpy.types import Context, UILayout

from ...core.methods.flips import has_only_rhombs
from ..settings import Settings, by_steps, family_of, patch_of, view_of
from .base import (
    Section,
    buttons,
    draw_colours,
    draw_family,
    draw_marks,
    draw_motion,
    paragraph,
    toggles,
)


def _draw_shifts(layout: UILayout, settings: Settings) -> None:
    column = layout.column(align=True)
    column.prop(settings, "seed")
    column.prop(settings, "shifts")


def _draw_window(layout: UILayout, settings: Settings, context: Context) -> None:
    layout.prop(settings, "dots", text="Colour By")
    toggles(layout, (settings, "show_rejected"), (settings, "show_labels"))
    row = layout.row(align=True)
    row.operator("quasitile.click_vertices", icon="RESTRICT_SELECT_OFF")
    if settings.about_picked:
        row.operator("quasitile.forget_vertex", text="", icon="X")
        paragraph(layout.box(), context, settings.about_picked)


class QUASITILE_PT_tiling(Section):
    bl_label = "Tiling"
    kinds = ("TILING",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        family = family_of(settings)
        inflated = settings.method == "inflation"
        if (patch := patch_of(settings)) is not None:
            layout.label(text=f"{family.title}, from a patch of {len(patch):,}")
            return
        draw_family(layout, settings)
        if len(family.methods) > 1:
            buttons(layout, settings, "method", family.methods)
        extents = ("STEPS", "RADIUS", "RECTANGLE") if inflated else ("RADIUS", "RECTANGLE")
        buttons(layout, settings, "extent", extents)
        if not by_steps(settings):
            layout.prop(settings, "size" if settings.extent == "RECTANGLE" else "radius")
        if has_only_rhombs(family):
            layout.prop(settings, "flips")
        if not inflated:
            _draw_shifts(layout, settings)
        elif len(family.starts) > 1 and not settings.substitution:
            layout.label(text="Start from")
            buttons(layout, settings, "start", family.starts)
        layout.label(text=settings.summary or f"{settings.tile_count:,} tiles")


class QUASITILE_PT_ball(Section):
    bl_label = "Tiling"
    kinds = ("SPACE",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        layout.prop(settings, "family", text="")
        layout.prop(settings, "radius")
        _draw_shifts(layout, settings)
        layout.label(text=settings.summary)


class QUASITILE_PT_inflation(Section):
    bl_label = "Inflation"

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return family_of(settings).substitution is not None

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        row = layout.row(align=True)
        row.use_property_split = False
        row.operator(
            "quasitile.deflate", text="" if by_steps(settings) else "Back", icon="TRIA_LEFT"
        )
        if by_steps(settings):
            row.prop(settings, "steps", slider=True, text=f"{settings.tile_count:,} tiles, step")
        row.operator(
            "quasitile.inflate", text="" if by_steps(settings) else "Forward", icon="TRIA_RIGHT"
        )
        view = view_of(settings)
        row = layout.row(align=True)
        row.operator("quasitile.stack", text="Stack", icon="RENDERLAYERS", depress=view == "STACK")
        row.operator("quasitile.animate", text="Animate", icon="PLAY", depress=view == "ANIMATED")
        layout.operator("quasitile.inflate_selection", icon="FACESEL")
        if view == "SINGLE" and by_steps(settings):
            layout.prop(settings, "outlines")
        elif view == "STACK":
            layout.prop(settings, "spacing")
        elif view == "ANIMATED":
            if settings.flips:
                paragraph(layout, context, "The film shows the rule alone, without the flips.")
            layout.prop(settings, "frames_per_step", text="Frames")
            layout.prop_enum(settings, "view", "SINGLE", text="Remove Animation", icon="X")


class QUASITILE_PT_projection(Section):
    bl_label = "Projection Slice"

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return family_of(settings).lattice_family.lattice is not None and not settings.patch

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        if settings.method == "inflation":
            layout.operator("quasitile.show_projection", icon="HIDE_OFF")
            return
        windowed = bool(family_of(settings).star_map)
        row = layout.row(align=True)
        row.use_property_split = False
        if windowed:
            row.prop(settings, "show_window", toggle=True)
            row.prop(settings, "show_surface", toggle=True, text="Surface")
        row.prop(settings, "show_grid", toggle=True)
        if windowed and settings.show_window:
            _draw_window(layout, settings, context)
        if windowed:
            layout.prop(settings, "window_offset", text="Offset")
            layout.prop(settings, "highlight")
            draw_motion(layout, settings, "Animate Phasons")


class QUASITILE_PT_space(Section):
    bl_label = "Inside"
    kinds = ("SPACE",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        view = settings.space
        layout.use_property_split = False
        layout.prop(view, "sticks")
        if not view.sticks:
            layout.prop(view, "explode")
        layout.prop(view, "cut")
        if view.cut:
            layout.prop(view, "offset")
            layout.row().prop(view, "direction", text="")
        layout.prop(settings, "show_window")
        draw_motion(
            layout,
            settings,
            "Animate the Plane" if view.cut or view.sticks else "Animate the Explosion",
        )


class QUASITILE_PT_look(Section):
    bl_label = "Tiles"
    kinds = ("TILING",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        column = layout.column(align=True)
        for name in ("edge", "thickness", "gap", "bevel"):
            column.prop(settings, name)
        column.prop(settings, "follow_edge")
        draw_marks(layout, settings)
        draw_colours(layout, settings)
        layout.operator("quasitile.separate")


class QUASITILE_PT_cells(Section):
    bl_label = "Tiles"
    kinds = ("SPACE",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        column = layout.column(align=True)
        for name in ("edge", "gap"):
            column.prop(settings, name)
        draw_colours(layout, settings)


class QUASITILE_PT_chain(Section):
    bl_label = "Fibonacci Chain"
    kinds = ("CHAIN",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        chain = settings.chain
        layout.prop(chain, "scheme")
        layout.prop(chain, "letters")
        layout.prop(chain, "golden")
        if not chain.golden:
            layout.prop(chain, "slope")
        layout.prop(chain, "offset")
        if chain.scheme == "atomic":
            layout.prop(chain, "phason")
        layout.prop(settings, "edge", text="Spacing")
        draw_motion(layout, settings, "Animate the Cut")


class QUASITILE_PT_cubes(Section):
    bl_label = "Slice of the Cubic Lattice"
    kinds = ("CUBES",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        cubes = settings.cubes
        column = layout.column(align=True)
        for name in ("tilt", "turn", "offset"):
            column.prop(cubes, name)
        layout.prop(cubes, "size")
        layout.prop(settings, "edge")
        toggles(layout, (cubes, "show_lattice"), (cubes, "show_slab"), (settings, "show_labels"))
        layout.label(text=settings.summary)
        draw_motion(layout, settings, "Animate the Plane")
