"""The groups within an object's settings. Saved files rely on every default staying as it is."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from bpy.props import (
    BoolProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from bpy.types import Object, PropertyGroup

from ..core.basics.options import declared
from ..core.chains.projection import LETTERS
from ..exporters.drawings.chains import MAX_PROJECTED
from ..exporters.jobs.chains import ChainOptions
from . import floor_roles
from .options import properties_for, setting_for
from .properties import Item, choice, live, plain, with_properties

_CHAIN = declared(ChainOptions)
_SCHEMES = {
    "strip": Item("Strip", "The lattice points in a strip drop onto the cut"),
    "atomic": Item("Atomic Surfaces", "The cut crosses segments attached to the points"),
    "klotz": Item("Klotz", "The cut runs through a tiling by two squares"),
}


@with_properties()
class ChainSettings(PropertyGroup):
    scheme: Annotated[str, choice("Scheme", "Choose how the projection is shown", _SCHEMES)]
    letters: Annotated[int, setting_for(_CHAIN["letters"], LETTERS, max=MAX_PROJECTED)]
    golden: Annotated[
        bool,
        live(
            BoolProperty,
            "Golden Slope",
            "Use a slope of exactly 1/τ, which gives the Fibonacci chain",
            True,
        ),
    ]
    slope: Annotated[
        float,
        live(
            FloatProperty,
            "Slope",
            "The cut through the lattice has this slope",
            0.618,
            min=0.05,
            max=20,
            step=0.5,
            precision=4,
        ),
    ]
    offset: Annotated[
        float,
        live(
            FloatProperty,
            "Offset",
            "Move the cut up or down, which flips intervals",
            0,
            min=-50,
            max=50,
            step=1,
        ),
    ]
    phason: Annotated[float, setting_for(_CHAIN["phason"], 0, label="Phason Wave", min=0, max=0.9)]


@with_properties()
class CubeSettings(PropertyGroup):
    size: Annotated[
        int, live(IntProperty, "Cubes", "The block has this many cubes each way", 5, min=2, max=24)
    ]
    tilt: Annotated[
        float,
        live(
            FloatProperty,
            "Tilt",
            "The plane makes this angle with the ground",
            math.radians(52),
            min=0,
            max=math.pi / 2,
            subtype="ANGLE",
            step=50,
        ),
    ]
    turn: Annotated[
        float,
        live(
            FloatProperty,
            "Turn",
            "The plane faces this far to the right of the front",
            math.radians(57),
            subtype="ANGLE",
            step=50,
        ),
    ]
    offset: Annotated[
        float,
        live(
            FloatProperty,
            "Offset",
            "Move the plane this many edges forward, which flips rhombs",
            0,
            soft_min=-2,
            soft_max=2,
            step=2,
        ),
    ]
    show_lattice: Annotated[
        bool, live(BoolProperty, "Lattice", "Show the lattice round the stepped surface", True)
    ]
    show_slab: Annotated[bool, live(BoolProperty, "Slab", "Show the slab's two faces", True)]


@with_properties()
class SpaceSettings(PropertyGroup):
    sticks: Annotated[
        bool,
        live(BoolProperty, "Ball and Stick", "Show the vertices and edges, not the cells", False),
    ]
    explode: Annotated[
        float,
        live(
            FloatProperty, "Explode", "Move the cells apart", 0, min=0, soft_max=2, subtype="FACTOR"
        ),
    ]
    cut: Annotated[
        bool, live(BoolProperty, "Cutting Plane", "Cut away what lies beyond a plane", False)
    ]
    offset: Annotated[
        float,
        live(FloatProperty, "Offset", "The plane lies this many edges from the middle", 0, step=5),
    ]
    direction: Annotated[
        Sequence[float],
        live(
            FloatVectorProperty,
            "Normal",
            "The plane faces in this direction",
            (0, 0, 1),
            size=3,
            subtype="XYZ",
            min=-1,
            max=1,
        ),
    ]


@with_properties(properties_for(floor_roles.OWN, in_scene=True))
class FloorSettings(PropertyGroup):
    room: Annotated[
        str,
        plain(StringProperty, "Room", "This holds the room's outline and holes, in millimetres"),
    ]
    room_unit: Annotated[
        float,
        plain(
            FloatProperty,
            "Room Unit",
            "This is how many millimetres one Blender unit was when the room was stored. It is 0 "
            "for a floor from an earlier release",
        ),
    ]
    tint_kinds: Annotated[
        bool,
        live(
            BoolProperty,
            "Tint Kinds",
            "Show the pattern in colours, although the floor is cut from one "
            "material. The exported files stay the same",
            False,
        ),
    ]
    is_renumbered: Annotated[
        bool,
        plain(
            BoolProperty,
            "Renumbered",
            "The floor was made by Quasitile 0.1, which numbered its pieces differently",
        ),
    ]
    if TYPE_CHECKING:  # The add-on sets these of the declared options by name.
        start: str
        colour: str
        shares: str
        centre: Sequence[float]
        rotation: float


@with_properties()
class SurfaceSettings(PropertyGroup):
    source: Annotated[
        Object | None,
        plain(PointerProperty, "Surface", "The tiles lie on this object", type=Object),
    ]
    uv_map: Annotated[str, plain(StringProperty, "UV Map", "The tiles follow this UV map")]
    is_partial: Annotated[
        bool, plain(BoolProperty, "Partial", "Only the faces that were selected are tiled")
    ]
    is_behind: Annotated[
        bool,
        live(
            BoolProperty,
            "Other Side",
            "Put the tiles on the backs of the faces, such as the inside of a vault",
            False,
        ),
    ]
    rotation: Annotated[
        float, live(FloatProperty, "Rotation", "Turn the pattern", 0, subtype="ANGLE", step=100)
    ]
    shift: Annotated[
        Sequence[float],
        live(
            FloatVectorProperty,
            "Shift",
            "Move the pattern along the surface",
            (0, 0),
            size=2,
            subtype="TRANSLATION",
        ),
    ]


@with_properties()
class TileObject(PropertyGroup):
    """The user's own object for one kind of tile. The entry is named after that kind."""

    object: Annotated[
        Object | None,
        replace(
            plain(
                PointerProperty,
                "Object",
                "Put this object on each tile of this kind, with its origin at the tile's centre",
                type=Object,
            ),
            is_live=True,
        ),
    ]
