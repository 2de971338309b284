"""The settings that describe the tiles themselves, which a floor shares with a tiling.

A .blend file leaves out a value that was never set, so no default here may ever change.
"""

from typing import Annotated

from bpy.props import StringProperty

from ..core.basics.options import declared
from ..core.families import NAMES, get_family
from ..core.families.hat import HAT_RATIO
from ..core.families.multigrid import DIRECTIONS
from ..core.generating.request import Request
from ..exporters import Style
from .options import setting_for
from .properties import Item, plain, with_properties

REQUEST = declared(Request)
STYLE = declared(Style)
OWN_NOTCH = "own"
_RENAMED = {"tiling": "family", "grout": "gap"}


def _family_item(name: str) -> Item:
    family = get_family(name)
    if family.directions:
        return Item("Multigrid", "Use rhombs from a grid with any number of directions")
    return Item(family.title, f"Use the family {family.title}")


FAMILIES = {name: _family_item(name) for name in NAMES}
_NOTCHES = {
    "classic": Item("Classic", "The notches are shallow, as on pieces made by Quasitile 0.1"),
    "deep": Item("Deep", "Wrongly joined tiles stand well apart, however they are slid"),
    "wave": Item("Wave", "The sides are smooth and flowing"),
    "knob": Item("Knob", "Each side has one sturdy knob or socket, so the tiles hold together"),
    OWN_NOTCH: Item("Own", "Use the curves that were loaded with Sides from File"),
}
_MARKS = {
    "none": Item("None", "Leave the tiles bare"),
    "arcs": Item("Arcs", "Draw arcs that join up across the tiles"),
    "arrows": Item("Arrows", "Draw the arrows of the matching rules"),
}


@with_properties()
class TileSettings:
    family: Annotated[
        str,
        setting_for(
            REQUEST["name"],
            "penrose",
            label="Family",
            tip="Choose the family of tiles.",
            items=FAMILIES,
        ),
    ]
    directions: Annotated[int, setting_for(REQUEST["directions"], DIRECTIONS)]
    ratio: Annotated[
        float,
        setting_for(
            REQUEST["ratio"],
            HAT_RATIO,
            more="In Blender, write it with brackets, as in sqrt(3).",
            precision=4,
        ),
    ]
    edge: Annotated[
        float,
        setting_for(
            STYLE["edge"],
            0.03,
            tip="Each side of a tile has this length. For kites and darts it is the long side.",
            min=1e-5,
        ),
    ]
    thickness: Annotated[
        float, setting_for(STYLE["thickness"], 0.004, more="Give 0 for flat tiles.")
    ]
    gap: Annotated[
        float, setting_for(STYLE["gap"], 0.001, tip="Neighbouring tiles lie this far apart.")
    ]
    notched: Annotated[bool, setting_for(STYLE["notched"], False)]
    # A file that was saved without this has classic notches, so new objects set it.
    notch: Annotated[str, setting_for(STYLE["notch"], "classic", items=_NOTCHES)]
    own_sides: Annotated[
        str, plain(StringProperty, "Own Sides", "This holds a copy of your own curves")
    ]
    marks: Annotated[str, setting_for(STYLE["marks"], "none", items=_MARKS)]


def stored_name(option: str) -> str:
    """Return the name under which an object keeps this option."""
    return _RENAMED.get(option, option)


def is_tile_setting(option: str) -> bool:
    return stored_name(option) in TileSettings.__annotations__
