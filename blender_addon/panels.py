"""The sidebar's Quasitile tab."""

import textwrap
from collections.abc import Iterable
from typing import ClassVar, Literal

from bpy.types import Context, Panel, UILayout

from ..exporters.geometry.marks import marks_of
from ..exporters.geometry.notches import NOTCHES, has_shape
from .options import FLOOR_OWN
from .rebuild import active
from .settings import TILINGS, Settings, by_steps, family_of, settings_of


def paragraph(
    layout: UILayout, context: Context, text: str, icon: Literal["NONE", "ERROR"] = "NONE"
) -> None:
    """Labels do not wrap by themselves."""
    scale = context.preferences.system.ui_scale if context.preferences else 1
    width = context.region.width if context.region else 280
    column = layout.column(align=True)
    column.scale_y = 0.8
    letters = max(int((width / (scale or 1) - (60 if icon == "NONE" else 90)) / 6), 12)
    for number, line in enumerate(textwrap.wrap(text, letters)):
        column.label(text=line, icon=icon if not number or icon == "NONE" else "BLANK1")


def buttons(layout: UILayout, settings: Settings, name: str, offered: Iterable[str]) -> None:
    """A row with only the choices that apply."""
    row = layout.row(align=True)
    row.use_property_split = False
    for value in offered:
        row.prop_enum(settings, name, value)


def _draw_marks(layout: UILayout, settings: Settings) -> None:
    if (family := family_of(settings)).has_arrows:
        buttons(layout, settings, "marks", marks_of(family))
    if family.has_notches:
        layout.prop(settings, "notched", text="Notched" if family.has_arrows else "Curved")
    if settings.notched and has_shape(family, "deep"):
        buttons(layout, settings, "notch", NOTCHES)


class Section(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Quasitile"
    kinds: ClassVar[tuple[str, ...]] = TILINGS

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return True

    @classmethod
    def poll(cls, context: Context) -> bool:
        obj = active(context, *cls.kinds)
        return obj is not None and cls.applies(settings_of(obj))

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        raise NotImplementedError

    def offer(self, layout: UILayout, context: Context) -> None:
        """What it shows while none of our objects is active."""
        raise NotImplementedError

    def draw(self, context: Context) -> None:
        layout = self.layout
        assert layout is not None
        layout.use_property_split, layout.use_property_decorate = True, False
        if (obj := active(context)) is None:
            self.offer(layout, context)
        else:
            self.fill(layout, settings_of(obj), context)


class Starter(Section):
    """Also shown while none of our objects is active, with the button that makes one."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        return active(context) is None or active(context, *cls.kinds) is not None


def _draw_add(layout: UILayout) -> None:
    row = layout.row(align=True)
    row.operator("quasitile.add_tiling", icon="ADD")
    row.menu("QUASITILE_MT_add", text="", icon="DOWNARROW_HLT")


def _draw_shifts(layout: UILayout, settings: Settings) -> None:
    column = layout.column(align=True)
    column.prop(settings, "seed")
    column.prop(settings, "shifts")


def _draw_colours(layout: UILayout, settings: Settings) -> None:
    column = layout.column(align=True)
    column.prop(settings, "colour")
    if settings.colour == "supertile":
        column.prop(settings, "parent_level")
    if settings.colour == "random":
        column.prop(settings, "shares")
    if settings.colour in ("random", "contrast"):
        column.prop(settings, "colour_seed", text="Seed")
    if settings.colour != "none":
        column.prop(settings, "palette")


class QUASITILE_PT_main(Starter):
    bl_label = "Quasitile"
    kinds = ()

    def offer(self, layout: UILayout, context: Context) -> None:
        _draw_add(layout)
        paragraph(layout, context, "Add a tiling, or select one to change it.")

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        _draw_add(layout)
        if settings.problem:
            box = layout.box()
            box.alert = True
            paragraph(box, context, f"Not applied. {settings.problem}", "ERROR")


class QUASITILE_PT_tiling(Section):
    bl_label = "Tiling"
    kinds = ("TILING",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        family, inflated = family_of(settings), settings.method == "inflation"
        layout.prop(settings, "family", text="")
        if len(family.methods) > 1:
            buttons(layout, settings, "method", family.methods)
        buttons(layout, settings, "extent", ("STEPS", "RADIUS", "RECTANGLE")[not inflated :])
        if not by_steps(settings):
            layout.prop(settings, "size" if settings.extent == "RECTANGLE" else "radius")
        if family.directions:
            layout.prop(settings, "directions")
        if not inflated:
            _draw_shifts(layout, settings)
        elif len(family.starts) > 1:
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
        view, row = settings.view if by_steps(settings) else "SINGLE", layout.row(align=True)
        row.operator("quasitile.stack", text="Stack", icon="RENDERLAYERS", depress=view == "STACK")
        row.operator("quasitile.animate", text="Animate", icon="PLAY", depress=view == "ANIMATED")
        if view == "STACK":
            layout.prop(settings, "spacing")
        elif view == "ANIMATED":
            layout.prop(settings, "frames_per_step", text="Frames")
            layout.prop_enum(settings, "view", "SINGLE", text="Remove Animation", icon="X")


class QUASITILE_PT_projection(Section):
    bl_label = "Projection Slice"

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return family_of(settings).lattice_family.lattice is not None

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
        if windowed:
            layout.prop(settings, "window_offset", text="Offset")
            layout.prop(settings, "highlight")


class QUASITILE_PT_space(Section):
    bl_label = "Inside"
    kinds = ("SPACE",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        view, layout.use_property_split = settings.space, False
        layout.prop(view, "sticks")
        if not view.sticks:
            layout.prop(view, "explode")
        layout.prop(view, "cut")
        if view.cut:
            layout.prop(view, "offset")
            layout.row().prop(view, "direction", text="")
        layout.prop(settings, "show_window")


class QUASITILE_PT_look(Section):
    bl_label = "Tiles"
    kinds = ("TILING",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        column = layout.column(align=True)
        for name in ("edge", "thickness", "gap", "bevel"):
            column.prop(settings, name)
        _draw_marks(layout, settings)
        _draw_colours(layout, settings)
        layout.operator("quasitile.separate")


class QUASITILE_PT_cells(Section):
    bl_label = "Tiles"
    kinds = ("SPACE",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        column = layout.column(align=True)
        for name in ("edge", "gap"):
            column.prop(settings, name)
        _draw_colours(layout, settings)


class QUASITILE_PT_chain(Section):
    bl_label = "Fibonacci Chain"
    kinds = ("CHAIN",)

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        chain = settings.chain
        for name in ("scheme", "letters", "golden", *["slope"] * (not chain.golden), "offset"):
            layout.prop(chain, name)
        if chain.scheme == "atomic":
            layout.prop(chain, "phason")
        layout.prop(settings, "edge", text="Spacing")


class QUASITILE_PT_floor(Starter):
    bl_label = "Floor"
    kinds = ("FLOOR",)

    def offer(self, layout: UILayout, context: Context) -> None:
        layout.operator("quasitile.add_floor", icon="MESH_GRID")
        paragraph(layout, context, "Select a room's floor: a face, or a closed curve.")

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        layout.prop(settings, "family", text="")
        if family_of(settings).directions:
            layout.prop(settings, "directions")
        column = layout.column(align=True)
        for name, text in (("edge", "Edge"), ("gap", "Grout"), ("thickness", "Thickness")):
            column.prop(settings, name, text=text)
        _draw_marks(layout, settings)
        column = layout.column(align=True)
        for name in FLOOR_OWN:
            column.prop(settings.floor, name)
        layout.operator("quasitile.avoid_slivers", icon="VIEWZOOM")
        layout.label(text=settings.summary)
        layout.operator("quasitile.export_floor", icon="EXPORT")


class QUASITILE_PT_puzzle(Starter):
    bl_label = "Puzzle"
    kinds = ("GAME",)

    def offer(self, layout: UILayout, context: Context) -> None:
        layout.operator("quasitile.add_game", icon="ADD")

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        layout.operator("quasitile.click_edges", icon="RESTRICT_SELECT_OFF")
        buttons(layout, settings, "rhomb", ("fat", "thin", "safe"))
        paragraph(layout.box(), context, settings.summary)
        layout.label(text="Show")
        row = layout.row(align=True)
        row.use_property_split = False
        for name in ("show_safe", "show_forced", "show_numbers"):
            row.prop(settings, name, toggle=True)
        for pair in (("lay_forced", "complete"), ("open_patch", "save_patch")):
            row = layout.row(align=True)
            for name in pair:
                row.operator(f"quasitile.{name}")
        for name in ("edge", "thickness"):
            layout.prop(settings, name)
        layout.operator("quasitile.export_puzzle", icon="EXPORT")


class QUASITILE_PT_output(Section):
    bl_label = "Render and Export"
    kinds = ()

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        layout.operator("quasitile.setup_render", icon="CAMERA_DATA")
        if settings.kind == "TILING":
            column = layout.column(align=True)
            column.operator("quasitile.export_tiling", icon="EXPORT")
            column.operator("quasitile.export_puzzle", icon="EXPORT")


CLASSES = (
    QUASITILE_PT_main,
    QUASITILE_PT_tiling,
    QUASITILE_PT_ball,
    QUASITILE_PT_inflation,
    QUASITILE_PT_projection,
    QUASITILE_PT_space,
    QUASITILE_PT_look,
    QUASITILE_PT_cells,
    QUASITILE_PT_chain,
    QUASITILE_PT_floor,
    QUASITILE_PT_puzzle,
    QUASITILE_PT_output,
)
