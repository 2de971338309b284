"""Entries under Add > Mesh and File > Export."""

from typing import Any

import bpy
from bpy.types import Context, Menu

from .tile_settings import FAMILIES


class QUASITILE_MT_add(Menu):
    bl_label = "Quasitile"

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        for name, (label, _) in FAMILIES.items():
            layout.operator("quasitile.add_tiling", text=label).family = name
        layout.separator()
        layout.operator("quasitile.add_chain", text="Fibonacci chain")
        layout.operator("quasitile.add_cubes", text="Slice of the cubic lattice")
        layout.operator("quasitile.add_game", text="Penrose puzzle").family = "penrose"
        layout.operator("quasitile.add_game", text="Kite and dart puzzle").family = "kite-dart"
        layout.operator("quasitile.open_tiling", text="From a file (.json)")


def _add(menu: Any, context: Context) -> None:
    menu.layout.menu("QUASITILE_MT_add", icon="MESH_ICOSPHERE")


def _export(menu: Any, context: Context) -> None:
    menu.layout.operator("quasitile.export_tiling", text="Quasitile Tiling (.svg, .dxf, .stl, ...)")
    menu.layout.operator("quasitile.export_puzzle", text="Quasitile Puzzle Set (.3mf, .stl)")
    menu.layout.operator("quasitile.export_floor", text="Quasitile Floor (.dxf, .svg, .pdf)")


CLASSES = (QUASITILE_MT_add,)


def attach() -> None:
    bpy.types.VIEW3D_MT_mesh_add.append(_add)
    bpy.types.TOPBAR_MT_file_export.append(_export)


def detach() -> None:
    bpy.types.VIEW3D_MT_mesh_add.remove(_add)
    bpy.types.TOPBAR_MT_file_export.remove(_export)
