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
from ..core.model.family import Family
from ..core.model.tiling import Tiling
from ..exporters.appearance.palette import PALETTES
from ..exporters.formats import tiling_json
from ..exporters.geometry.sides.notches import OwnSides, SideShape, has_shape, shapes_of
from ..exporters.geometry.sides.own import sides_from
from .datablocks.finishes import FINISHES
from .options import setting_for
from .properties import Item, choice, length, live, named, plain, with_properties
from .setting_groups import (
    ChainSettings,
    CubeSettings,
    FloorSettings,
    SpaceSettings,
    SurfaceSettings,
    TileObject,
)
from .tile_settings import OWN_NOTCH, REQUEST, STYLE, TileSettings

VERSION = 3
"""The version of the settings' format. It was 1 in release 0.1, and 2 in release 0.2."""
TILINGS = ("TILING", "SPACE")
"""These kinds of object, as ``kind_of`` gives them, are tilings."""

RHOMBS = {
    "fat": Item("Fat", "Add a fat rhomb"),
    "thin": Item("Thin", "Add a thin rhomb"),
    "kite": Item("Kite", "Add a kite"),
    "dart": Item("Dart", "Add a dart"),
    "safe": Item("Safe", "Add whichever tile keeps the patch correct"),
}
_KINDS = named(
    ("NONE", "TILING", "CHAIN", "FLOOR", "GAME", "CUBES", "SURFACE"), "The object's kind is {}"
)
_STARTS = named([start for name in NAMES for start in get_family(name).starts], "Start from a {}")
_FINISHES = named(("plain", *FINISHES), "Give the tiles a {} surface, which needs no image files")
_PALETTES = named(("default", *PALETTES), "Use the {} colours")
_METHODS = {
    "inflation": Item("Inflation", "Enlarge the tiles and cut them up, step by step"),
    "projection": Item("Projection", "Project a slice of a higher-dimensional lattice"),
    "grid": Item("Grid", "Take the dual of a grid of lines"),
}
_EXTENTS = {
    "STEPS": Item("Steps", "Inflate the starting patch a number of times"),
    "RADIUS": Item("Disc", "Cover a disc"),
    "RECTANGLE": Item("Rectangle", "Cover a rectangle"),
}
_OUTPUTS = {
    "MESH": Item("Mesh", "Keep every tile in one mesh"),
    "INSTANCES": Item(
        "Instances",
        "Keep a point for each tile, and let Geometry Nodes place the tiles. This is far faster, "
        "and you can use your own objects as tiles",
    ),
}
_COLOURINGS = {
    "kind": Item(
        "Kind", "Each shape has a material slot. If there is only one shape, each direction has one"
    ),
    "orientation": Item("Orientation", "Each direction has a material slot"),
    "supertile": Item("Supertile", "Tiles from the same parent look alike. This needs inflation"),
    "none": Item("Nothing", "All tiles share one slot, for a material of your own"),
    "random": Item("Random", "The colours are scattered in the given shares"),
    "contrast": Item("Contrast", "No two neighbours have the same colour"),
    "metatile": Item("Metatile", "Hats are coloured by their H, T, P and F metatiles"),
    "odd": Item("Odd Tiles", "The spectres that lie the odd way, or the reflected hats, stand out"),
}
_VIEWS = {
    "SINGLE": Item("Single", "Show only this step"),
    "STACK": Item("Stack", "Show each generation above the one before"),
    "ANIMATED": Item("Timeline", "Play one generation after another"),
}
_DOTS = {
    "plain": Item("Plain", "All dots look alike, and the vertices are not marked"),
    "window": Item("Window", "Each vertex and its dot have the colour of their window"),
    "type": Item("Type", "Each vertex and its dot have the colour of the vertex's type"),
}
_MOTIONS = {
    "NONE": Item("None", "Nothing moves"),
    "WINDOW": Item("Window", "The window, or a chain's cut, drifts, and the tiles flip"),
    "EXPLODE": Item("Explosion", "The cells move apart"),
    "PLANE": Item("Cutting Plane", "The plane sweeps through the cells"),
}


@with_properties()
class Settings(TileSettings, PropertyGroup):
    # The add-on keeps these records for itself.
    kind: Annotated[str, choice("Kind", "This says what the object shows", _KINDS, is_live=False)]
    version: Annotated[
        int,
        plain(
            IntProperty, "Version", "The settings are in this version of their format", default=1
        ),
    ]
    problem: Annotated[
        str, plain(StringProperty, "Problem", "This says why the last change was not applied")
    ]
    is_edited: Annotated[
        bool, plain(BoolProperty, "Edited", "A change is waiting because you have edited the mesh")
    ]
    shown_edge: Annotated[
        float, plain(FloatProperty, "Last Edge", "The edge had this length before it was changed")
    ]
    is_edge_typed: Annotated[
        bool, plain(BoolProperty, "Typed Edge", "You set the edge, so a new family keeps it")
    ]
    film_end: Annotated[
        int, plain(IntProperty, "Last Frame", "The timeline was last fitted to end at this frame")
    ]
    summary: Annotated[str, plain(StringProperty, "Summary", "This counts the tiles of each kind")]
    tile_count: Annotated[int, plain(IntProperty, "Tiles", "This many tiles are shown")]

    # These choose the patch.
    method: Annotated[str, setting_for(REQUEST["method"], "inflation", items=_METHODS)]
    extent: Annotated[str, choice("Size", "Choose what sets the size of the patch", _EXTENTS)]
    steps: Annotated[
        int,
        setting_for(
            REQUEST["steps"],
            4,
            label="Step",
            tip="Inflate the starting patch this many times.",
            max=40,
            soft_max=9,
        ),
    ]
    radius: Annotated[float, setting_for(REQUEST["radius"], 10, min=0.1, soft_max=100, step=20)]
    size: Annotated[
        Sequence[float],
        setting_for(REQUEST["size"], (24, 16), label="Sides", min=0.1, soft_max=200, step=50),
    ]
    start: Annotated[str, choice("Start", "Choose the small patch that is inflated", _STARTS)]
    seed: Annotated[int, setting_for(REQUEST["seed"], 0, more="Give 0 for the symmetric middle.")]
    shifts: Annotated[str, setting_for(REQUEST["shifts"], "", more="The shifts overrule the seed.")]
    flips: Annotated[int, setting_for(REQUEST["flips"], 0)]
    substitution: Annotated[
        str, plain(StringProperty, "Substitution", "This holds the definition of your own family")
    ]

    # These decide how the tiles look.
    bevel: Annotated[
        float, length("Bevel", "The slope round each tile's top has this width", 0.0006)
    ]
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
    grout_apart: Annotated[
        bool,
        live(
            BoolProperty,
            "Own Object",
            "Keep the grout in a child object. Otherwise it is part of the mesh, and so is cut, "
            "copied and deleted with the tiles",
            True,
        ),
    ]
    random_height: Annotated[
        float, length("Random Height", "Raise each tile by a random height, up to this much", 0)
    ]
    random_tilt: Annotated[
        float,
        live(
            FloatProperty,
            "Random Tilt",
            "Tilt each tile by a random angle, up to this much",
            default=0,
            min=0,
            max=0.5,
            soft_max=0.05,
            step=10,
            precision=2,
            subtype="ANGLE",
        ),
    ]
    finish: Annotated[str, choice("Finish", "Choose what the tiles seem to be made of", _FINISHES)]
    output: Annotated[str, choice("Output", "Choose how the object holds its tiles", _OUTPUTS)]
    tile_objects: Annotated[
        Any,
        plain(
            CollectionProperty,
            "Tile Objects",
            "With instances, each kind of tile can be an object of your own",
            type=TileObject,
        ),
    ]
    colour: Annotated[
        str, setting_for(STYLE["colour"], "kind", label="Colour By", items=_COLOURINGS)
    ]
    shares: Annotated[str, setting_for(STYLE["shares"], "")]
    colour_seed: Annotated[int, setting_for(STYLE["colour_seed"], 0)]
    parent_level: Annotated[int, setting_for(REQUEST["parent_level"], 2)]
    palette: Annotated[str, choice("Palette", "Choose the set of colours", _PALETTES)]

    # These make stacks and films.
    view: Annotated[str, choice("View", "Choose how the generations are shown", _VIEWS)]
    spacing: Annotated[
        float,
        live(
            FloatProperty,
            "Spacing",
            "The generations lie this far apart, as a share of the patch's radius",
            default=0.65,
            min=0,
            soft_max=2,
        ),
    ]
    outlines: Annotated[
        int,
        live(
            IntProperty,
            "Outlines",
            "Draw the outlines of this many earlier generations over the tiles",
            default=0,
            min=0,
            max=6,
        ),
    ]
    frames_per_step: Annotated[
        int, live(IntProperty, "Frames a Step", "Each generation lasts this many frames", 24, min=4)
    ]
    motion: Annotated[str, choice("Motion", "Choose what moves on the timeline", _MOTIONS)]
    frames: Annotated[
        int, live(IntProperty, "Frames", "The motion lasts this many frames", 72, min=2, max=1000)
    ]

    # These show the projection.
    show_window: Annotated[
        bool, live(BoolProperty, "Window", "Show the vertices in internal space", False)
    ]
    show_surface: Annotated[
        bool, live(BoolProperty, "Lifted Surface", "Show the rhombs as a stepped surface", False)
    ]
    show_grid: Annotated[
        bool, live(BoolProperty, "Grid", "Show the grid whose dual this tiling is", False)
    ]
    dots: Annotated[str, choice("Dots", "Choose what colours the vertices and their dots", _DOTS)]
    show_rejected: Annotated[
        bool, live(BoolProperty, "Rejected", "Show the lattice points that miss the window", False)
    ]
    show_labels: Annotated[
        bool, live(BoolProperty, "Labels", "Add words that say what is shown", False)
    ]
    picked: Annotated[
        str, plain(StringProperty, "Picked", "This holds the marked point's lattice coordinates")
    ]
    about_picked: Annotated[
        str, plain(StringProperty, "Picked Point", "This says whether the marked point is a vertex")
    ]
    window_offset: Annotated[
        Sequence[float],
        live(
            FloatVectorProperty,
            "Window Offset",
            "Move the window across internal space, which flips tiles",
            default=(0, 0),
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

    # These are for the game, though a tiling can have a patch too.
    patch: Annotated[
        str,
        plain(
            StringProperty,
            "Patch",
            "This holds the puzzle's tiles, or the tiles to inflate, as a tiling file",
        ),
    ]
    rhomb: Annotated[
        str, choice("Rhomb", "Choose the tile that a click adds", RHOMBS, is_live=False)
    ]
    show_safe: Annotated[
        bool, live(BoolProperty, "Safe", "Outline the moves that keep the patch correct", True)
    ]
    show_forced: Annotated[
        bool, live(BoolProperty, "Forced", "Show the tiles that must follow, as ghosts", True)
    ]
    show_numbers: Annotated[bool, live(BoolProperty, "Numbers", "Number the surface edges", True)]

    chain: Annotated[
        ChainSettings,
        plain(PointerProperty, "Chain", "Only a chain uses these settings", type=ChainSettings),
    ]
    space: Annotated[
        SpaceSettings,
        plain(
            PointerProperty,
            "Space",
            "Only a tiling of space uses these settings",
            type=SpaceSettings,
        ),
    ]
    cubes: Annotated[
        CubeSettings,
        plain(
            PointerProperty, "Cubes", "Only a cubic slice uses these settings", type=CubeSettings
        ),
    ]
    surface: Annotated[
        SurfaceSettings,
        plain(
            PointerProperty,
            "Surface",
            "Only the tiles on a surface use these settings",
            type=SurfaceSettings,
        ),
    ]
    floor: Annotated[
        FloorSettings,
        plain(PointerProperty, "Floor", "Only a floor uses these settings", type=FloorSettings),
    ]


def settings_of(obj: Object) -> Settings:
    return obj.quasitile  # type: ignore[attr-defined, no-any-return]


@lru_cache(maxsize=4)
def _tiling_in(text: str) -> Tiling:
    return tiling_json.from_fields(json.loads(text)).tiling


def patch_of(settings: Settings) -> Tiling | None:
    """Return the patch that a tiling starts from, or None if it uses a family's own start."""
    return _tiling_in(settings.patch) if settings.kind == "TILING" and settings.patch else None


def family_of(settings: Settings) -> Family:
    if (patch := patch_of(settings)) is not None:
        return patch.family
    if settings.substitution:
        return family_in(settings.substitution)
    family = get_family(settings.family)
    if family.ratio:  # Blender keeps single floats, so drop their noise.
        return get_family(family.name, ratio=float(f"{settings.ratio:.7g}"))
    if family.directions:
        return get_family(family.name, settings.directions)
    return family


@lru_cache(maxsize=8)
def _sides_in(text: str) -> OwnSides:
    return sides_from(json.loads(text))


def notches_of(settings: Settings) -> list[str]:
    """Return the values of the setting ``notch`` that suit the object's family."""
    family = family_of(settings)
    has_own = settings.own_sides and has_shape(family, _sides_in(settings.own_sides))
    return [*shapes_of(family), OWN_NOTCH] if has_own else shapes_of(family)


def sides_of(settings: Settings) -> SideShape | None:
    """Return the shape of the tiles' sides, or None if they are plain."""
    if not settings.notched:
        return None
    return _sides_in(settings.own_sides) if settings.notch == OWN_NOTCH else settings.notch


def settings_for(family: Family) -> dict[str, Any]:
    """Return the values of the settings that make ``family_of`` give this family."""
    if not is_built_in(family):
        return {"substitution": json.dumps(definition_of(family))}
    parameters = {name: value for name, value in parameters_of(family).items() if value}
    return {"family": family.name, "substitution": "", **parameters}


def copy_settings(source: Any, target: Any) -> None:
    """Give one group of settings all the values of another."""
    for prop in source.bl_rna.properties:
        name = prop.identifier
        if name == "rna_type":
            continue
        value = getattr(source, name)
        if prop.type == "COLLECTION":
            getattr(target, name).clear()
            for item in value:
                copy_settings(item, getattr(target, name).add())
        elif isinstance(value, PropertyGroup):
            copy_settings(value, getattr(target, name))
        else:
            setattr(target, name, value)


def kind_of(settings: Settings) -> str:
    """Return the stored kind, or SPACE for a tiling of space, which has panels of its own."""
    return "SPACE" if settings.kind == "TILING" and family_of(settings).space else settings.kind


def last_frame(settings: Settings) -> int:
    """Return the number of frames in the object's film, or 0 if it has no film."""
    if view_of(settings) == "ANIMATED":
        return 1 + (settings.steps + 1) * settings.frames_per_step
    return 0 if settings.motion == "NONE" else settings.frames


def by_steps(settings: Settings) -> bool:
    return settings.method == "inflation" and settings.extent == "STEPS"


def upgrade(settings: Settings, changed: str | None = None) -> None:
    """Go from version 1 to 2. A floor then kept three settings that it did not use.

    The setting named ``changed`` has just been given its value, and so keeps it.
    """
    if settings.version < 2:
        settings.version = 2
        settings.shown_edge = settings.edge
        for name, unused in (("bevel", 0), ("colour", "kind"), ("palette", "default")):
            if settings.kind == "FLOOR" and name != changed:
                setattr(settings, name, unused)


CLASSES = (
    TileObject,
    ChainSettings,
    CubeSettings,
    SpaceSettings,
    FloorSettings,
    SurfaceSettings,
    Settings,
)


def attach() -> None:
    pointer: Any = PointerProperty
    tip = "Quasitile makes this object from these settings"
    bpy.types.Object.quasitile = pointer(name="Quasitile", description=tip, type=Settings)  # type: ignore[attr-defined]


def detach() -> None:
    del bpy.types.Object.quasitile  # type: ignore[attr-defined]


def view_of(settings: Settings) -> str:
    """Return the view that applies. Only a tiling by steps has generations to stack or film."""
    return settings.view if settings.kind == "TILING" and by_steps(settings) else "SINGLE"
