"""The two choices that the user has after editing a mesh of ours."""

from bpy.types import Context

from ..datablocks import modifiers, parts, stamps
from ..rebuild import paused, rebuild
from ..settings import settings_of
from .base import Action


class QUASITILE_OT_rebuild_anyway(Action):
    """Apply the settings, and discard your edits to the mesh"""

    bl_idname = "quasitile.rebuild_anyway"
    bl_label = "Rebuild Anyway"
    needs = ()

    def run(self, context: Context) -> None:
        rebuild(self.target(context), anyway=True)


class QUASITILE_OT_make_plain_mesh(Action):
    """Keep the mesh and its parts as they are, as ordinary objects with no Quasitile settings"""

    bl_idname = "quasitile.make_plain_mesh"
    bl_label = "Make Plain Mesh"
    needs = ()

    def run(self, context: Context) -> None:
        obj = self.target(context)
        if modifiers.is_instanced(obj) or settings_of(obj).kind == "SURFACE":
            parts.mesh_of(obj)  # Blender cannot apply a modifier to a shared mesh.
            modifiers.realise(obj)
            modifiers.remove_unused()
        for each in (obj, *parts.parts_of(obj).values()):
            stamps.remove(parts.mesh_of(each))
            parts.release(each)
        settings = settings_of(obj)
        with paused():
            settings.kind = "NONE"
            settings.problem = ""
            settings.is_edited = False


CLASSES = (QUASITILE_OT_rebuild_anyway, QUASITILE_OT_make_plain_mesh)
