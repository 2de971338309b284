"""What the panels share."""

import textwrap
from collections.abc import Iterable
from typing import ClassVar, Literal

from bpy.types import Context, Panel, PropertyGroup, UILayout

from ...core.families import parameters_of
from ...exporters.geometry.marks import marks_of
from ..content import motions_of
from ..rebuild import active, why_locked
from ..settings import TILINGS, Settings, family_of, notches_of, settings_of

# These are in pixels, at an interface scale of 1.
_SIDEBAR_WIDTH = 280
_LETTER_WIDTH = 6
_MARGINS = 60
_ICON_WIDTH = 30
_SHORTEST_LINE = 12  # This is in letters.


def paragraph(
    layout: UILayout, context: Context, text: str, icon: Literal["NONE", "ERROR"] = "NONE"
) -> None:
    """Draw text over as many lines as it needs, since labels do not wrap by themselves."""
    scale = context.preferences.system.ui_scale if context.preferences else 1
    width = context.region.width if context.region else _SIDEBAR_WIDTH
    column = layout.column(align=True)
    column.scale_y = 0.8
    room = width / (scale or 1) - _MARGINS
    if icon != "NONE":
        room -= _ICON_WIDTH
    letters = max(int(room / _LETTER_WIDTH), _SHORTEST_LINE)
    for number, line in enumerate(textwrap.wrap(text, letters)):
        if number > 0 and icon != "NONE":
            column.label(text=line, icon="BLANK1")
        else:
            column.label(text=line, icon=icon)


def buttons(layout: UILayout, settings: Settings, name: str, offered: Iterable[str]) -> None:
    """Draw a row of buttons with only those choices of a setting that apply."""
    row = layout.row(align=True)
    row.use_property_split = False
    for value in offered:
        row.prop_enum(settings, name, value)


def toggles(layout: UILayout, *switches: tuple[PropertyGroup, str]) -> None:
    """Draw a row with a button for each switch, which is given by its holder and its name."""
    row = layout.row(align=True)
    row.use_property_split = False
    for holder, name in switches:
        row.prop(holder, name, toggle=True)


def draw_family(layout: UILayout, settings: Settings) -> None:
    family = family_of(settings)
    if settings.substitution:
        layout.prop_menu_enum(settings, "family", text=family.title)
    else:
        layout.prop(settings, "family", text="")
    for name, value in parameters_of(family).items():
        if value:
            layout.prop(settings, name)


def draw_marks(layout: UILayout, settings: Settings) -> None:
    family = family_of(settings)
    if len(marks_of(family)) > 1:
        buttons(layout, settings, "marks", marks_of(family))
    if family.has_notches:
        layout.prop(settings, "notched", text="Notched" if family.has_arrows else "Curved")
    if settings.notched:
        buttons(layout, settings, "notch", notches_of(settings))
        layout.operator("quasitile.open_sides", icon="FILEBROWSER")


def draw_colours(layout: UILayout, settings: Settings) -> None:
    column = layout.column(align=True)
    column.prop(settings, "colour")
    if settings.colour == "supertile":
        column.prop(settings, "parent_level")
    if settings.colour == "random":
        column.prop(settings, "shares")
    if settings.colour in ("random", "contrast"):
        column.prop(settings, "colour_seed", text="Seed")
    if settings.colour != "none":
        column.prop(settings, "palette")


def draw_motion(layout: UILayout, settings: Settings, text: str) -> None:
    if settings.motion != "NONE":
        layout.prop(settings, "frames")
        layout.prop_enum(settings, "motion", "NONE", text="Remove Animation", icon="X")
    if motions_of(settings) != ("NONE",):
        layout.operator("quasitile.animate_phasons", text=text, icon="PLAY")


class Section(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Quasitile"
    kinds: ClassVar[tuple[str, ...]] = TILINGS
    is_for_locked: ClassVar[bool] = False

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return True

    @classmethod
    def poll(cls, context: Context) -> bool:
        obj = active(context, *cls.kinds)
        return obj is not None and cls.applies(settings_of(obj))

    def fill(self, layout: UILayout, settings: Settings, context: Context) -> None:
        raise NotImplementedError

    def offer(self, layout: UILayout, context: Context) -> None:
        """Draw what the panel shows while none of our objects is active."""
        raise NotImplementedError

    def draw(self, context: Context) -> None:
        layout = self.layout
        assert layout is not None
        layout.use_property_split = True
        layout.use_property_decorate = False
        if (obj := active(context)) is None:
            self.offer(layout, context)
        else:
            layout.enabled = not why_locked(obj) or self.is_for_locked
            self.fill(layout, settings_of(obj), context)


class Starter(Section):
    """A panel that is also shown while none of our objects is active, with a button to add one."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        return active(context) is None or active(context, *cls.kinds) is not None
