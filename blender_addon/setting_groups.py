"""The groups within an object's settings. As there, no default may ever change."""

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

from ..core.chains.projection import LETTERS
from ..exporters.drawings.chains import MAX_PROJECTED
from .options import FLOOR_OWN, properties_for
from .properties import Item, choice, live, plain, with_properties


@with_properties()
class ChainSettings(PropertyGroup):
    scheme: Annotated[
        str,
        choice(
            "Scheme",
            "How the projection is shown",
            {
                "strip": Item("Strip", "The lattice points in a strip drop onto the cut"),
                "atomic": Item(
                    "Atomic Surfaces", "The cut crosses segments attached to the points"
                ),
                "klotz": Item("Klotz", "The cut runs through a tiling by two squares"),
            },
        ),
    ]
    letters: Annotated[
        int,
        live(IntProperty, "Letters", "Intervals in the chain", LETTERS, min=1, max=MAX_PROJECTED),
    ]
    golden: Annotated[
        bool, live(BoolProperty, "Golden Slope", "Exactly 1/τ, for the Fibonacci chain", True)
    ]
    slope: Annotated[
        float,
        live(FloatProperty, "Slope", "Of the cut", 0.618, min=0.05, max=20, step=0.5, precision=4),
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
    phason: Annotated[
        float,
        live(FloatProperty, "Phason Wave", "Bend the cut into a wave this high", 0, min=0, max=0.9),
    ]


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
        float, live(FloatProperty, "Offset", "Of the plane from the middle, in edges", 0, step=5)
    ]
    direction: Annotated[
        Sequence[float],
        live(
            FloatVectorProperty,
            "Normal",
            "Of the plane",
            (0, 0, 1),
            size=3,
            subtype="XYZ",
            min=-1,
            max=1,
        ),
    ]


@with_properties(properties_for(FLOOR_OWN, in_scene=True))
class FloorSettings(PropertyGroup):
    room: Annotated[str, plain(StringProperty, "Room", "Its outline and holes, in millimetres")]
    tint_kinds: Annotated[
        bool,
        live(
            BoolProperty,
            "Tint Kinds",
            "Show each kind of tile in its own colour, although the floor is cut from one "
            "material. The exported files stay the same",
            False,
        ),
    ]
    is_renumbered: Annotated[
        bool,
        plain(
            BoolProperty,
            "Renumbered",
            "Whether the floor was made by Quasitile 0.1, which numbered its pieces differently",
        ),
    ]
    if TYPE_CHECKING:  # two of the declared options
        centre: Sequence[float]
        rotation: float


@with_properties()
class TileObject(PropertyGroup):
    """Its name is a kind of tile's."""

    object: Annotated[
        Object | None,
        replace(
            plain(
                PointerProperty,
                "Object",
                "Yours, to stand on each tile of this kind with its origin at the centre",
                type=Object,
            ),
            is_live=True,
        ),
    ]
