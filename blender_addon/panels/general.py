"""The panels for any object, and for the game."""

from typing import Any

import bpy
from bpy.types import Context, UILayout

from ..datablocks.materials import is_ours
from ..gltf import advice_for
from ..job_options import PUZZLE_LENGTHS
from ..rebuild import why_locked
from ..settings import Settings, family_of, kind_of, view_of
from .base import Section, Starter, buttons, paragraph, toggles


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
        # These two stand first so that they are in view, however long the other panels are.
        if settings.kind in ("TILING", "FLOOR", "SURFACE"):
            row = layout.row()
            row.enabled = not reason
            row.prop(settings, "finish")
        layout.operator("quasitile.setup_render", icon="CAMERA_DATA")


class QUASITILE_PT_surface(Section):
    bl_label = "Grout and Unevenness"
    kinds = ("TILING", "FLOOR", "SURFACE")

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        slots = settings.id_data.data.materials  # type: ignore[union-attr]
        if any(material and not is_ours(material) for material in slots):
            paragraph(layout, context, "Materials that you made or changed stay as they are.")
        column = layout.column(align=True)
        column.prop(settings, "grouted")
        if settings.grouted and settings.kind != "SURFACE":
            column.prop(settings, "grout_apart")
        column.label(text="At random, up to")
        column.prop(settings, "random_height", text="Height")
        if settings.kind != "SURFACE":
            column.prop(settings, "random_tilt", text="Tilt")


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
        toggles(
            layout, (settings, "show_safe"), (settings, "show_forced"), (settings, "show_numbers")
        )
        for pair in (("lay_forced", "complete"), ("open_patch", "save_patch")):
            row = layout.row(align=True)
            for name in pair:
                row.operator(f"quasitile.{name}")
        layout.operator("quasitile.inflate")
        for name in PUZZLE_LENGTHS:
            layout.prop(settings, name)
        layout.operator("quasitile.export_puzzle", icon="EXPORT")


def _draw_output(layout: UILayout, settings: Settings, context: Context) -> None:
    buttons(layout, settings, "output", ("MESH", "INSTANCES"))
    if settings.output != "INSTANCES":
        return
    for kind in family_of(settings).kinds:
        if kind in settings.tile_objects:
            layout.prop(settings.tile_objects[kind], "object", text=kind.title())
    if settings.motion != "NONE" or view_of(settings) != "SINGLE":
        paragraph(layout, context, "A stack or a film is always a mesh.")


def _draw_gltf(layout: UILayout, settings: Settings, context: Context) -> None:
    advice = advice_for(settings.id_data)  # type: ignore[arg-type]
    if advice is None:
        return
    box = layout.box()
    paragraph(box, context, advice.words)
    if hasattr(bpy.types, "EXPORT_SCENE_OT_gltf"):
        export: Any = box.operator("export_scene.gltf", text="Export glTF", icon="EXPORT")
        setattr(export, advice.option, True)


class QUASITILE_PT_output(Section):
    bl_label = "Output and Export"
    kinds = ()
    is_for_locked = True

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        if kind_of(settings) in ("TILING", "FLOOR"):
            column = layout.column()
            column.enabled = not why_locked(settings.id_data)  # type: ignore[arg-type]
            _draw_output(column, settings, context)
        if settings.kind == "TILING":
            column = layout.column(align=True)
            column.operator("quasitile.export_tiling", icon="EXPORT")
            column.operator("quasitile.export_puzzle", icon="EXPORT")
        _draw_gltf(layout, settings, context)
        layout.operator("quasitile.make_plain_mesh", icon="MESH_DATA")
