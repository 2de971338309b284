"""The settings, which live on each object and are saved with it.

A .blend file leaves out a value that was never set, so no default here may ever change.
"""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from bpy.types import Object, PropertyGroup

from ..core.families import NAMES, get_family, is_built_in, parameters_of
from ..core.families.definitions import definition_of, family_in
from ..core.families.hat import HAT_RATIO, RATIO
from ..core.families.multigrid import DIRECTIONS, MAX_DIRECTIONS
from ..core.model.family import Family
from ..core.model.tiling import Tiling
from ..exporters.appearance.palette import PALETTES
from ..exporters.formats import tiling_json
from .datablocks.finishes import FINISHES
from .properties import Item, choice, length, live, named, plain, with_properties
from .setting_groups import ChainSettings, FloorSettings, SpaceSettings, TileObject

VERSION = 3
"""Of the settings' format: 1 in release 0.1, and 2 in 0.2."""
TILINGS = ("TILING", "SPACE")
"""The kinds of object, as ``kind_of`` gives them, that are tilings."""


FAMILIES = {
    name: Item("Multigrid", "Rhombs from a grid with any number of directions")
    if get_family(name).directions
    else Item(get_family(name).title, get_family(name).title)
    for name in NAMES
}
RHOMBS = {
    "fat": Item("Fat", "A fat rhomb"),
    "thin": Item("Thin", "A thin rhomb"),
    "kite": Item("Kite", "A kite"),
    "dart": Item("Dart", "A dart"),
    "safe": Item("Safe", "Whichever keeps the patch correct"),
}
_STARTS = [start for name in NAMES for start in get_family(name).starts]


@with_properties()
class Settings(PropertyGroup):
    kind: Annotated[
        str,
        choice(
            "Kind",
            "What this object shows",
            named(("NONE", "TILING", "CHAIN", "FLOOR", "GAME"), "A Quasitile {}"),
            is_live=False,
        ),
    ]
    version: Annotated[int, plain(IntProperty, "Version", "Of the settings' format", default=1)]
    problem: Annotated[str, plain(StringProperty, "Problem", "Why the last change was not applied")]
    is_edited: Annotated[
        bool, plain(BoolProperty, "Edited", "Whether edits to the mesh hold up a change")
    ]
    shown_edge: Annotated[
        float, plain(FloatProperty, "Last Edge", "The edge before it was changed")
    ]
    is_edge_typed: Annotated[
        bool, plain(BoolProperty, "Typed Edge", "Whether the edge is the user's own")
    ]
    film_end: Annotated[
        int, plain(IntProperty, "Last Frame", "Of its film, as the timeline was last fitted to it")
    ]
    summary: Annotated[str, plain(StringProperty, "Summary", "The tiles by kind")]
    tile_count: Annotated[int, plain(IntProperty, "Tiles", "How many tiles are shown")]

    family: Annotated[str, choice("Family", "Which tiling", FAMILIES)]
    method: Annotated[
        str,
        choice(
            "Method",
            "How the tiling is constructed",
            {
                "inflation": Item("Inflation", "Enlarge the tiles and cut them up, step by step"),
                "projection": Item("Projection", "Project a slice of a higher-dimensional lattice"),
                "grid": Item("Grid", "Take the dual of a grid of lines"),
            },
        ),
    ]
    extent: Annotated[
        str,
        choice(
            "Size",
            "What sets the size of the patch",
            {
                "STEPS": Item("Steps", "A number of inflation steps"),
                "RADIUS": Item("Disc", "Cover a disc"),
                "RECTANGLE": Item("Rectangle", "Cover a rectangle"),
            },
        ),
    ]
    steps: Annotated[
        int,
        live(IntProperty, "Step", "How often the start is inflated", 4, min=0, max=40, soft_max=9),
    ]
    radius: Annotated[
        float, live(FloatProperty, "Radius", "In edges", 10, min=0.1, soft_max=100, step=20)
    ]
    size: Annotated[
        Sequence[float],
        live(
            FloatVectorProperty,
            "Sides",
            "In edges",
            (24, 16),
            size=2,
            min=0.1,
            soft_max=200,
            step=50,
        ),
    ]
    start: Annotated[
        str, choice("Start", "The patch to inflate", named(_STARTS, "Start from a {}"))
    ]
    directions: Annotated[
        int,
        live(
            IntProperty, "Directions", "Of the grid's lines", DIRECTIONS, min=3, max=MAX_DIRECTIONS
        ),
    ]
    seed: Annotated[
        int,
        live(
            IntProperty,
            "Seed",
            "0 for the symmetric tiling, or a number for random shifts",
            0,
            min=0,
        ),
    ]
    shifts: Annotated[
        str,
        live(
            StringProperty,
            "Shifts",
            "One number a direction, such as 0.1, 1/3; overrides the seed",
            "",
        ),
    ]
    ratio: Annotated[
        float,
        live(
            FloatProperty,
            "Ratio",
            "b/a of Tile(a, b): sqrt(3) is the hat, and 1/sqrt(3) the turtle",
            HAT_RATIO,
            min=RATIO.least,
            max=RATIO.most,
            precision=4,
        ),
    ]
    flips: Annotated[
        int,
        live(
            IntProperty, "Flips", "Make it a random tiling, by so many flips", 0, min=0, max=10**7
        ),
    ]
    substitution: Annotated[
        str, plain(StringProperty, "Substitution", "A family of your own, as its file defines it")
    ]

    edge: Annotated[
        float, length("Edge", "The side of a rhomb, or the long side of a kite", 0.03, 1e-5)
    ]
    thickness: Annotated[float, length("Thickness", "0 for flat tiles", 0.004)]
    gap: Annotated[float, length("Gap", "The whole gap between neighbours", 0.001)]
    bevel: Annotated[float, length("Bevel", "The width of the slope round each tile's top", 0.0006)]
    follow_edge: Annotated[
        bool,
        live(
            BoolProperty,
            "Follow Edge",
            "The gap and the bevel grow and shrink with the edge",
            False,
        ),
    ]
    grouted: Annotated[
        bool, live(BoolProperty, "Fill with Grout", "Fill the gaps, up to the bevel", False)
    ]
    random_height: Annotated[
        float, length("Random Height", "The most by which a tile stands proud", 0)
    ]
    random_tilt: Annotated[
        float,
        live(
            FloatProperty,
            "Random Tilt",
            "The most by which a tile leans",
            0,
            min=0,
            max=0.5,
            soft_max=0.05,
            step=10,
            precision=2,
            subtype="ANGLE",
        ),
    ]
    finish: Annotated[
        str,
        choice(
            "Finish",
            "What the tiles are made of",
            named(("plain", *FINISHES), "A {} surface, with no image files"),
        ),
    ]
    output: Annotated[
        str,
        choice(
            "Output",
            "How the tiles are kept",
            {
                "MESH": Item("Mesh", "One mesh with every tile"),
                "INSTANCES": Item(
                    "Instances",
                    "A point for each tile, and Geometry Nodes. Far faster, and takes your own "
                    "objects",
                ),
            },
        ),
    ]
    tile_objects: Annotated[
        Any,
        plain(
            CollectionProperty,
            "Tile Objects",
            "Your own object for each kind, as instances",
            type=TileObject,
        ),
    ]
    notched: Annotated[
        bool,
        live(
            BoolProperty,
            "Notched",
            "Shape the sides so that only the right ones fit; for the spectre, its curves",
            False,
        ),
    ]
    notch: Annotated[
        str,
        choice(
            "Notch",
            "The shape of the notches",
            {  # A file that was saved without this has the first, so new objects set it.
                "classic": Item("Classic", "Shallow, as on pieces made by Quasitile 0.1"),
                "deep": Item("Deep", "Wrong joins stand well apart, however they are slid"),
            },
        ),
    ]
    marks: Annotated[
        str,
        choice(
            "Marks",
            "What is drawn on the tiles",
            {
                "none": Item("None", "Bare tiles"),
                "arcs": Item("Arcs", "The arcs that join up across tiles"),
                "arrows": Item("Arrows", "The matching rules"),
            },
        ),
    ]
    colour: Annotated[
        str,
        choice(
            "Colour By",
            "Which tiles share a material slot",
            {
                "kind": Item(
                    "Kind", "One slot for each shape; with only one shape, for each direction"
                ),
                "orientation": Item("Orientation", "One slot for each direction"),
                "supertile": Item("Supertile", "Tiles from one parent are alike. Needs inflation"),
                "none": Item("Nothing", "One slot for all, for a material of your own"),
                "random": Item("Random", "Colours scattered in the given shares"),
                "contrast": Item("Contrast", "No two neighbours are alike"),
                "metatile": Item("Metatile", "Hats by their H, T, P and F metatiles"),
                "odd": Item(
                    "Odd Tiles", "The spectres that lie the odd way, or the reflected hats"
                ),
            },
        ),
    ]
    shares: Annotated[
        str, live(StringProperty, "Shares", "Of each random colour, such as 3,1,1", "")
    ]
    colour_seed: Annotated[
        int, live(IntProperty, "Colour Seed", "Another number gives another colouring", 0, min=0)
    ]
    parent_level: Annotated[
        int,
        live(
            IntProperty, "Parent Level", "How many steps back the supertiles are", 2, min=1, max=8
        ),
    ]
    palette: Annotated[
        str, choice("Palette", "The colours", named(("default", *PALETTES), "The {} colours"))
    ]

    view: Annotated[
        str,
        choice(
            "View",
            "How the generations are shown",
            {
                "SINGLE": Item("Single", "Only this step"),
                "STACK": Item("Stack", "Each generation above the one before"),
                "ANIMATED": Item("Timeline", "One generation after another"),
            },
        ),
    ]
    spacing: Annotated[
        float,
        live(
            FloatProperty, "Spacing", "Between generations, in patch radii", 0.65, min=0, soft_max=2
        ),
    ]
    frames_per_step: Annotated[
        int, live(IntProperty, "Frames a Step", "How long each generation lasts", 24, min=4)
    ]
    motion: Annotated[
        str,
        choice(
            "Motion",
            "What moves on the timeline",
            {
                "NONE": Item("None", "Nothing moves"),
                "WINDOW": Item(
                    "Window", "The window, or a chain's cut, drifts, and the tiles flip"
                ),
                "EXPLODE": Item("Explosion", "The cells move apart"),
                "PLANE": Item("Cutting Plane", "The plane sweeps through the cells"),
            },
        ),
    ]
    frames: Annotated[
        int, live(IntProperty, "Frames", "How long the motion lasts", 72, min=2, max=1000)
    ]

    show_window: Annotated[
        bool, live(BoolProperty, "Window", "Show the vertices in internal space", False)
    ]
    show_surface: Annotated[
        bool, live(BoolProperty, "Lifted Surface", "Show the rhombs as a stepped surface", False)
    ]
    show_grid: Annotated[
        bool, live(BoolProperty, "Grid", "Show the grid whose dual this is", False)
    ]
    window_offset: Annotated[
        Sequence[float],
        live(
            FloatVectorProperty,
            "Window Offset",
            "Move the window across internal space, which flips tiles",
            (0, 0),
            size=2,
            subtype="XYZ",
            min=-100,
            max=100,
            soft_min=-1,
            soft_max=1,
            step=0.5,
            precision=3,
        ),
    ]
    highlight: Annotated[
        bool,
        live(BoolProperty, "Highlight Flips", "Colour the tiles that the offset has flipped", True),
    ]

    patch: Annotated[
        str,
        plain(StringProperty, "Patch", "The puzzle's tiles, or those to inflate, as a tiling file"),
    ]
    rhomb: Annotated[str, choice("Rhomb", "What a click adds", RHOMBS, is_live=False)]
    show_safe: Annotated[
        bool, live(BoolProperty, "Safe", "Outline the moves that keep the patch correct", True)
    ]
    show_forced: Annotated[
        bool, live(BoolProperty, "Forced", "Show the tiles that must follow, as ghosts", True)
    ]
    show_numbers: Annotated[bool, live(BoolProperty, "Numbers", "Number the surface edges", True)]

    chain: Annotated[
        ChainSettings, plain(PointerProperty, "Chain", "The chain's settings", type=ChainSettings)
    ]
    space: Annotated[
        SpaceSettings, plain(PointerProperty, "Space", "For a tiling of space", type=SpaceSettings)
    ]
    floor: Annotated[
        FloorSettings, plain(PointerProperty, "Floor", "The floor's settings", type=FloorSettings)
    ]


def settings_of(obj: Object) -> Settings:
    return obj.quasitile  # type: ignore[attr-defined, no-any-return]


@lru_cache(maxsize=4)
def _tiling_in(text: str) -> Tiling:
    return tiling_json.from_fields(json.loads(text)).tiling


def patch_of(settings: Settings) -> Tiling | None:
    """The tiles that a tiling starts from, if it has a patch and not a family's own start."""
    return _tiling_in(settings.patch) if settings.kind == "TILING" and settings.patch else None


def family_of(settings: Settings) -> Family:
    if (patch := patch_of(settings)) is not None:
        return patch.family
    if settings.substitution:
        return family_in(settings.substitution)
    family = get_family(settings.family)
    if family.ratio:  # Blender keeps single floats, so drop their noise.
        return get_family(family.name, ratio=float(f"{settings.ratio:.7g}"))
    return get_family(family.name, settings.directions) if family.directions else family


def settings_for(family: Family) -> dict[str, Any]:
    """The values that make ``family_of`` give this one."""
    if not is_built_in(family):
        return {"substitution": json.dumps(definition_of(family))}
    parameters = {name: value for name, value in parameters_of(family).items() if value}
    return {"family": family.name, "substitution": "", **parameters}


def kind_of(settings: Settings) -> str:
    """Its stored kind, but SPACE for a tiling of space, which has panels of its own."""
    return "SPACE" if settings.kind == "TILING" and family_of(settings).space else settings.kind


def last_frame(settings: Settings) -> int:
    """Of its film; 0 if it has none."""
    if view_of(settings) == "ANIMATED":
        return 1 + (settings.steps + 1) * settings.frames_per_step
    return settings.frames * (settings.motion != "NONE")


def by_steps(settings: Settings) -> bool:
    return settings.method == "inflation" and settings.extent == "STEPS"


def upgrade(settings: Settings, changed: str | None = None) -> None:
    """Go from version 1 to 2. A floor then kept three settings that it did not use.

    The setting named ``changed`` has just been given its value, and so keeps it.
    """
    if settings.version < 2:
        settings.version, settings.shown_edge = 2, settings.edge
        for name, unused in (("bevel", 0), ("colour", "kind"), ("palette", "default")):
            if settings.kind == "FLOOR" and name != changed:
                setattr(settings, name, unused)


CLASSES = (TileObject, ChainSettings, SpaceSettings, FloorSettings, Settings)


def attach() -> None:
    pointer: Any = PointerProperty
    tip = "The settings that this object is made from"
    bpy.types.Object.quasitile = pointer(name="Quasitile", description=tip, type=Settings)  # type: ignore[attr-defined]


def detach() -> None:
    del bpy.types.Object.quasitile  # type: ignore[attr-defined]


def view_of(settings: Settings) -> str:
    """Only a tiling by steps has generations to stack or film."""
    return settings.view if settings.kind == "TILING" and by_steps(settings) else "SINGLE"
