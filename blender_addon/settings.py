"""The settings, which live on each object and are saved with it.

A .blend file leaves out a value that was never set, so no default here may ever change.
"""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from bpy.types import Context, PropertyGroup

from ..core.chains.projection import LETTERS
from ..core.families import NAMES, SERIES, get_family
from ..core.families.multigrid import DIRECTIONS, MAX_DIRECTIONS
from ..core.request import RADIUS, radius_with
from ..exporters import FloorOptions
from ..exporters.appearance.palette import PALETTES
from ..exporters.drawings.chains import MAX_PROJECTED
from ..exporters.geometry.marks import marks_of
from .content import by_steps, family_of, steps_for
from .properties import choice, length, live, named
from .rebuild import is_paused, on_change, paused
from .units import millimetres

VERSION = 1


FAMILIES = {
    name: ("Multigrid", "Rhombs from a grid with any number of directions")
    if name in SERIES
    else (get_family(name).title, get_family(name).title)
    for name in NAMES
}
RHOMBS = {
    "fat": ("Fat", "A fat rhomb"),
    "thin": ("Thin", "A thin rhomb"),
    "safe": ("Safe", "Whichever keeps the patch correct"),
}
_SEEDS = [seed for name in NAMES if (rule := get_family(name).substitution) for seed in rule.seeds]


def fit_to_family(settings: Any) -> None:
    """Put right whatever the family or the method does not have."""
    family = family_of(settings)
    with paused():
        if settings.method not in family.methods:
            settings.method = family.methods[0]
        if family.substitution and settings.start not in family.substitution.seeds:
            settings.start = next(iter(family.substitution.seeds))
        if settings.marks not in marks_of(family):
            settings.marks = "none"
        if settings.notched and not family.has_notches:
            settings.notched = False
        if settings.method != "inflation" and settings.extent == "STEPS":
            settings.extent = "RADIUS"
        if settings.method != "inflation" and settings.colour == "supertile":
            settings.colour = "kind"


def _on_choice(settings: Any, context: Context) -> None:
    if not is_paused():
        fit_to_family(settings)
        on_change(settings, context)


def _on_family(settings: Any, context: Context) -> None:
    """Families differ in size and growth, so keep about as many tiles, not steps or edges."""
    if is_paused():
        return
    fit_to_family(settings)
    family = family_of(settings)
    with paused():
        settings.shifts = ""
        if settings.kind == "FLOOR" and not family.space:
            settings.edge = FloorOptions(tiling=settings.family).edge / millimetres()
        elif by_steps(settings):
            settings.steps = steps_for(settings, settings.tile_count / 1.7)
        else:
            settings.radius = radius_with(family, settings.tile_count)
    on_change(settings, context)


class ChainSettings(PropertyGroup):
    scheme: choice(
        "Scheme",
        "How the projection is shown",
        {
            "strip": ("Strip", "The lattice points in a strip drop onto the cut"),
            "atomic": ("Atomic Surfaces", "The cut crosses segments attached to the points"),
            "klotz": ("Klotz", "The cut runs through a tiling by two squares"),
        },
    )
    letters: live(
        IntProperty, "Letters", "Intervals in the chain", LETTERS, min=1, max=MAX_PROJECTED
    )
    golden: live(BoolProperty, "Golden Slope", "Exactly 1/τ, for the Fibonacci chain", True)
    slope: live(
        FloatProperty, "Slope", "Of the cut", 0.618, min=0.05, max=20, step=0.5, precision=4
    )
    offset: live(
        FloatProperty,
        "Offset",
        "Move the cut up or down, which flips intervals",
        0,
        min=-50,
        max=50,
        step=1,
    )
    phason: live(
        FloatProperty, "Phason Wave", "Bend the cut into a wave this high", 0, min=0, max=0.9
    )


class SpaceSettings(PropertyGroup):
    sticks: live(
        BoolProperty, "Ball and Stick", "Show the vertices and edges, not the cells", False
    )
    explode: live(
        FloatProperty, "Explode", "Move the cells apart", 0, min=0, soft_max=2, subtype="FACTOR"
    )
    cut: live(BoolProperty, "Cutting Plane", "Cut away what lies beyond a plane", False)
    offset: live(FloatProperty, "Offset", "Of the plane from the middle, in edges", 0, step=5)
    direction: live(
        FloatVectorProperty,
        "Normal",
        "Of the plane",
        (0, 0, 1),
        size=3,
        subtype="XYZ",
        min=-1,
        max=1,
    )


class FloorSettings(PropertyGroup):
    room: StringProperty(name="Room", description="Its outline and holes, in millimetres")
    expansion: length("Expansion", "The gap left at walls and round holes", 0.005)
    smallest: length("Smallest", "A fragment that is nowhere this wide is left to grout", 0.008)
    tip_radius: length("Tip Radius", "Round the tiles' corners", 0)
    centre: live(
        FloatVectorProperty,
        "Centre",
        "Of the pattern, from the room's corner",
        (0, 0),
        size=2,
        subtype="TRANSLATION",
        precision=4,
    )
    rotation: live(FloatProperty, "Rotation", "Of the pattern", 0, subtype="ANGLE", step=100)


class Settings(PropertyGroup):
    kind: choice(
        "Kind",
        "What this object shows",
        named(("NONE", "TILING", "CHAIN", "FLOOR", "GAME"), "A Quasitile {}"),
        None,
    )
    version: IntProperty(name="Version", description="Of the settings' format", default=VERSION)
    problem: StringProperty(name="Problem", description="Why the last change was not applied")
    summary: StringProperty(name="Summary", description="The tiles by kind")
    tile_count: IntProperty(name="Tiles", description="How many tiles are shown")

    family: choice("Family", "Which tiling", FAMILIES, _on_family)
    method: choice(
        "Method",
        "How the tiling is constructed",
        {
            "inflation": ("Inflation", "Enlarge the tiles and cut them up, step by step"),
            "projection": ("Projection", "Project a slice of a higher-dimensional lattice"),
            "grid": ("Grid", "Take the dual of a grid of lines"),
        },
        _on_choice,
    )
    extent: choice(
        "Size",
        "What sets the size of the patch",
        {
            "STEPS": ("Steps", "A number of inflation steps"),
            "RADIUS": ("Disc", "Cover a disc"),
            "RECTANGLE": ("Rectangle", "Cover a rectangle"),
        },
        _on_choice,
    )
    steps: live(IntProperty, "Step", "How often the seed is inflated", 4, min=0, max=40, soft_max=9)
    radius: live(FloatProperty, "Radius", "In edges", RADIUS, min=0.1, soft_max=100, step=20)
    size: live(
        FloatVectorProperty, "Sides", "In edges", (24, 16), size=2, min=0.1, soft_max=200, step=50
    )
    start: choice(
        "Start", "The seed of the inflation", named(_SEEDS, "Start from a {}"), _on_choice
    )
    directions: live(
        IntProperty, "Directions", "Of the grid's lines", DIRECTIONS, min=3, max=MAX_DIRECTIONS
    )
    seed: live(
        IntProperty, "Seed", "0 for the symmetric tiling, or a number for random shifts", 0, min=0
    )
    shifts: live(
        StringProperty, "Shifts", "One number a direction, such as 0.1, 1/3; overrides the seed", ""
    )

    edge: length("Edge", "The side of a rhomb, or the long side of a kite", 0.03, 1e-5)
    thickness: length("Thickness", "0 for flat tiles", 0.004)
    gap: length("Gap", "The whole gap between neighbours", 0.001)
    bevel: length("Bevel", "The width of the slope round each tile's top", 0.0006)
    notched: live(
        BoolProperty,
        "Notched",
        "Shape the sides so that only the right ones fit; for the spectre, its curves",
        False,
    )
    marks: choice(
        "Marks",
        "What is drawn on the tiles",
        {
            "none": ("None", "Bare tiles"),
            "arcs": ("Arcs", "The arcs that join up across tiles"),
            "arrows": ("Arrows", "The matching rules"),
        },
        _on_choice,
    )
    colour: choice(
        "Colour By",
        "Which tiles share a material slot",
        {
            "kind": ("Kind", "One slot for each shape; with only one shape, for each direction"),
            "orientation": ("Orientation", "One slot for each direction"),
            "supertile": ("Supertile", "Tiles from one parent are alike. Needs inflation"),
            "none": ("Nothing", "One slot for all, for a material of your own"),
        },
        _on_choice,
    )
    parent_level: live(
        IntProperty, "Parent Level", "How many steps back the supertiles are", 2, min=1, max=8
    )
    palette: choice("Palette", "The colours", named(("default", *PALETTES), "The {} colours"))

    view: choice(
        "View",
        "How the generations are shown",
        {
            "SINGLE": ("Single", "Only this step"),
            "STACK": ("Stack", "Each generation above the one before"),
            "ANIMATED": ("Timeline", "One generation after another"),
        },
    )
    spacing: live(
        FloatProperty, "Spacing", "Between generations, in patch radii", 0.65, min=0, soft_max=2
    )
    frames_per_step: live(IntProperty, "Frames a Step", "How long each generation lasts", 24, min=4)

    show_window: live(BoolProperty, "Window", "Show the vertices in internal space", False)
    show_surface: live(
        BoolProperty, "Lifted Surface", "Show the rhombs as a stepped surface", False
    )
    show_grid: live(BoolProperty, "Grid", "Show the grid whose dual this is", False)
    window_offset: live(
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
    )
    highlight: live(
        BoolProperty, "Highlight Flips", "Colour the tiles that the offset has flipped", True
    )

    patch: StringProperty(name="Patch", description="The puzzle's tiles, as a tiling file")
    rhomb: choice("Rhomb", "What a click adds", RHOMBS, None)
    show_safe: live(BoolProperty, "Safe", "Outline the moves that keep the patch correct", True)
    show_forced: live(BoolProperty, "Forced", "Show the tiles that must follow, as ghosts", True)
    show_numbers: live(BoolProperty, "Numbers", "Number the surface edges", True)

    chain: PointerProperty(name="Chain", description="The chain's settings", type=ChainSettings)
    space: PointerProperty(name="Space", description="For a tiling of space", type=SpaceSettings)
    floor: PointerProperty(name="Floor", description="The floor's settings", type=FloorSettings)


CLASSES = (ChainSettings, SpaceSettings, FloorSettings, Settings)


def attach() -> None:
    pointer: Any = PointerProperty
    tip = "The settings that this object is made from"
    bpy.types.Object.quasitile = pointer(name="Quasitile", description=tip, type=Settings)  # type: ignore[attr-defined]


def detach() -> None:
    del bpy.types.Object.quasitile  # type: ignore[attr-defined]
