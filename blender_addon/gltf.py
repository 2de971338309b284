"""What to tick in Blender's glTF exporter, which by default leaves out every modifier."""

from typing import NamedTuple

from bpy.types import Object

from .datablocks.modifiers import purpose_of


class Advice(NamedTuple):
    option: str
    """The exporter's property that must be on."""
    words: str


_APPLY = "For glTF, tick Data > Mesh > Apply Modifiers"
_ADVICE = {
    "instances": Advice(
        "export_gn_mesh",
        "For glTF, tick Data > Scene Graph > Geometry Nodes Instances, or the file will be empty.",
    ),
    "film": Advice(
        "export_apply", f"{_APPLY}, or all frames will pile up. The file then has the first frame."
    ),
    "surface": Advice(
        "export_apply", f"{_APPLY}, or the tiles will not follow your edits to their surface."
    ),
}


def advice_for(obj: Object) -> Advice | None:
    """Return what it takes for glTF to show the object as Blender does, or None if nothing."""
    return _ADVICE.get(purpose_of(obj) or "")
