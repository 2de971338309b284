"""The panels for any object, for a floor, and for the game."""

from bpy.types import Context, UILayout

from .. import floor_roles
from ..datablocks.materials import is_ours
from ..job_options import PUZZLE_LENGTHS
from ..rebuild import why_locked
from ..settings import Settings, family_of, view_of
from .base import Section, Starter, buttons, draw_family, draw_marks, paragraph


def _draw_add(layout: UILayout) -> None:
    row = layout.row(align=True)
    row.operator("quasitile.add_tiling", icon="ADD")
    row.menu("QUASITILE_MT_add", text="", icon="DOWNARROW_HLT")


class QUASITILE_PT_main(Starter):
    bl_label = "Quasitile"
    kinds = ()
    is_for_locked = True

    def offer(self, layout: UILayout, context: Context) -> None:
        _draw_add(layout)
        paragraph(layout, context, "Add a tiling, or select one to change it.")

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        _draw_add(layout)
        if reason := why_locked(settings.id_data):  # type: ignore[arg-type]
            paragraph(layout.box(), context, f"{reason}.", "ERROR")
        elif settings.problem:
            box = layout.box()
            box.alert = True
            paragraph(box, context, f"Not applied. {settings.problem}", "ERROR")
            if settings.is_edited:
                column = layout.column(align=True)
                column.operator("quasitile.rebuild_anyway", icon="FILE_REFRESH")
                column.operator("quasitile.make_plain_mesh", icon="MESH_DATA")


class QUASITILE_PT_floor(Starter):
    bl_label = "Floor"
    kinds = ("FLOOR",)

    def offer(self, layout: UILayout, context: Context) -> None:
        layout.operator("quasitile.add_floor", icon="MESH_GRID")
        paragraph(layout, context, "Select anything flat: faces, a slab, a closed curve or text.")

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        draw_family(layout, settings)
        column = layout.column(align=True)
        column.prop(settings, "edge")
        column.prop(settings, "gap", text="Grout")
        column.prop(settings, "bevel")
        column.prop(settings, "thickness")
        column.prop(settings, "follow_edge")
        draw_marks(layout, settings)
        column = layout.column(align=True)
        for name in floor_roles.OWN:
            column.prop(settings.floor, name)
        column.prop(settings.floor, "tint_kinds")
        layout.operator("quasitile.avoid_slivers", icon="VIEWZOOM")
        layout.label(text=settings.summary)
        layout.operator("quasitile.export_floor", icon="EXPORT")
        if settings.floor.is_renumbered:
            paragraph(
                layout,
                context,
                "A plan from Quasitile 0.1 has other numbers. Find a piece by its place.",
            )


class QUASITILE_PT_surface(Section):
    bl_label = "Surface"
    kinds = ("TILING", "FLOOR")

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        layout.prop(settings, "finish")
        slots = settings.id_data.data.materials  # type: ignore[union-attr]
        if any(material and not is_ours(material) for material in slots):
            paragraph(layout, context, "Materials that you made or changed stay as they are.")
        column = layout.column(align=True)
        column.prop(settings, "grouted")
        column.label(text="At random, up to")
        column.prop(settings, "random_height", text="Height")
        column.prop(settings, "random_tilt", text="Tilt")
        buttons(layout, settings, "output", ("MESH", "INSTANCES"))
        if settings.output != "INSTANCES":
            return
        for kind in family_of(settings).kinds:
            if kind in settings.tile_objects:
                layout.prop(settings.tile_objects[kind], "object", text=kind.title())
        if settings.motion != "NONE" or view_of(settings) != "SINGLE":
            paragraph(layout, context, "A stack or a film is always a mesh.")


class QUASITILE_PT_puzzle(Starter):
    bl_label = "Puzzle"
    kinds = ("GAME",)

    def offer(self, layout: UILayout, context: Context) -> None:
        layout.operator("quasitile.add_game", icon="ADD")

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        layout.operator("quasitile.click_edges", icon="RESTRICT_SELECT_OFF")
        buttons(layout, settings, "rhomb", (*family_of(settings).kinds, "safe"))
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
        layout.operator("quasitile.inflate")
        for name in PUZZLE_LENGTHS:
            layout.prop(settings, name)
        layout.operator("quasitile.export_puzzle", icon="EXPORT")


class QUASITILE_PT_output(Section):
    bl_label = "Render and Export"
    kinds = ()
    is_for_locked = True

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        layout.operator("quasitile.setup_render", icon="CAMERA_DATA")
        if settings.kind == "TILING":
            column = layout.column(align=True)
            column.operator("quasitile.export_tiling", icon="EXPORT")
            column.operator("quasitile.export_puzzle", icon="EXPORT")
        layout.operator("quasitile.make_plain_mesh", icon="MESH_DATA")
