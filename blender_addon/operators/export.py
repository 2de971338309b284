"""Files to make things from, written by ``exporters``."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, ClassVar

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Object

from ... import exporters
from ...core.basics.errors import QuasitileError
from ...core.basics.notes import Note
from ...core.basics.options import (
    Option,
    Options,
    Role,
    asked,
    chosen,
    declared,
    values_of,
    with_roles,
)
from ...core.model.tiling import Tiling
from ...exporters import CutOptions, PuzzleOptions, Style
from ...exporters.formats.writers import MESHES, PICTURES
from ...exporters.jobs.tilings import LIMITS, collision_of, fit_of, write_view
from ..commands import command_line, tiling_command
from ..datablocks.parts import to_world
from ..dialogs import Dialog, dialog_properties
from ..edits import tiles_left, what_is_left_out
from ..job_options import PUZZLE_ON_EXPORT, chosen_notch, puzzle_values
from ..libraries import fabrication
from ..options import without_defaults
from ..properties import Item, Property, choice, plain, with_properties
from ..rebuild import active
from ..requests import colour_of, game_of, palette_of, shares_of, slice_of
from ..settings import TILINGS, Settings, kind_of, patch_of, settings_of
from ..units import in_millimetres
from ..wording import Labels
from .base import Action

# Each dialog asks for the options that the object's own settings do not give.
_PICTURE = with_roles(Style, Role.PICTURE)
_PUZZLE = PUZZLE_ON_EXPORT | declared(CutOptions)
_FORMATS = {
    suffix: Item(suffix[1:].upper(), f"Write a {suffix} file") for suffix in (".svg", *LIMITS)
}
_SCALE_NOISE = 1e-4  # A scale that is this close to 1 comes from rounding, and not from the user.


def absolute(path: str, what: str) -> Path:
    if not path:
        raise QuasitileError(f"No {what} was chosen; choose one.")
    if path.startswith("//") and not bpy.data.filepath:
        raise QuasitileError(
            "That path is relative to the .blend file, which is not saved yet; save it first."
        )
    return Path(bpy.path.abspath(path))


def force_option() -> Property:
    # Blender must not remember this, or a later export would replace files unasked.
    tip = "Also replace files that you changed, or that are not Quasitile's"
    return plain(BoolProperty, "Force", tip, options={"SKIP_SAVE"})


def path_option(subtype: str, tip: str = "Choose where to write") -> Property:
    # From 4.5 a path has to say that it may be relative to the .blend file.
    relative = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()
    return plain(StringProperty, "Path", tip, subtype=subtype, options=relative)


class Exporting(Action):
    """An operator that asks for a path in the file browser. Subclasses define ``write``."""

    changes_it = False

    def write(self, context: Context, obj: Object) -> str:
        """Write the files, and return what to tell the user."""
        raise NotImplementedError

    def show(self, notes: Sequence[Note], settings: Settings, heading: str = "") -> None:
        """Report what decides the fit, and every warning and doubt, each after the heading."""
        wording = Labels(settings, self)
        for note in notes:
            if note.is_caution:
                self.report({"WARNING"}, heading + wording.phrase(note.phrase))
            elif note.topic == "fit":
                self.report({"INFO"}, heading + wording.phrase(note.phrase))

    def about_edits(self, obj: Object) -> str | None:
        """Return a warning if the user has changed the mesh in a way that the files lack."""
        return what_is_left_out(obj, "the files", honours_deletions=False)

    def run(self, context: Context) -> None:
        obj = self.target(context)
        self.report({"INFO"}, self.write(context, obj))
        if remark := self.about_edits(obj):
            self.report({"WARNING"}, remark)
        if settings_of(obj).problem:
            self.report(
                {"WARNING"}, "The files follow the settings, which the mesh does not show yet"
            )
        if any(abs(factor - 1) > _SCALE_NOISE for factor in to_world(obj).to_scale()[:]):
            self.report(
                {"WARNING"},
                "The files take their sizes from the settings, and ignore the object's scale",
            )

    def invoke(self, context: Context, event: Any) -> Any:
        assert context.window_manager is not None
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


class ExportingWithOptions(Exporting):
    """An export whose dialog has declared options, of which it passes on only the given ones."""

    declared_options: ClassVar[Mapping[str, Option]]
    other_fields: ClassVar[tuple[str, ...]] = ("force",)
    """The dialog shows these properties of the operator above its options."""

    def dialog(self) -> Dialog:
        return Dialog(self.properties, self.declared_options)

    def options_used(self, settings: Settings) -> Sequence[Options]:
        """Return the options as the job will use them, with their defaults filled in."""
        return ()

    def refresh(self, context: Context) -> None:
        """Make each field show the value that the job will use."""
        self.dialog().apply_reset()
        obj = active(context, *self.needs or ())
        if obj is None:
            return
        # The export itself reports any options that do not go together.
        with suppress(QuasitileError):
            used: dict[str, Any] = {}
            for options in self.options_used(settings_of(obj)):
                used |= values_of(options)
            self.dialog().suggest(used)

    def check(self, context: Context) -> bool:
        """Blender calls this after each change in the file browser, and redraws if it is true."""
        self.refresh(context)
        return True

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        layout.use_property_split = True
        layout.use_property_decorate = False
        for name in self.other_fields:
            layout.prop(self.properties, name)
        self.dialog().draw(layout)

    def invoke(self, context: Context, event: Any) -> Any:
        for name in self.other_fields:  # A remembered value counts once the dialog shows it.
            setattr(self.properties, name, getattr(self.properties, name))
        self.dialog().recall()
        self.refresh(context)
        return super().invoke(context, event)

    def run(self, context: Context) -> None:
        for name in self.other_fields:
            if not self.properties.is_property_set(name):
                self.properties.property_unset(name)  # This drops a remembered value.
        self.refresh(context)  # The Adjust Last Operation panel shows the same fields.
        super().run(context)


def _style_values(settings: Settings, suffix: str) -> dict[str, Any]:
    """Return the options that make a file of this format show the tiles as the object does."""
    values: dict[str, Any] = {
        "edge": in_millimetres(settings.edge),
        "colour": None if settings.colour == "none" else colour_of(settings),
        "palette": palette_of(settings),
        "shares": shares_of(settings),
        "colour_seed": settings.colour_seed,
        "marks": settings.marks,
        "notched": settings.notched,
        "notch": chosen_notch(settings),
    }
    if suffix in MESHES or suffix in PICTURES:
        values["gap"] = in_millimetres(settings.gap)
    if suffix in MESHES and kind_of(settings) != "SPACE":
        # A flat tiling has a thickness of 0, and its mesh gets the usual one.
        values["thickness"] = in_millimetres(settings.thickness) or None
    return without_defaults(Style, values)


@with_properties(dialog_properties(_PICTURE))
class QUASITILE_OT_export_tiling(ExportingWithOptions):
    """Write this tiling as data, a picture or a mesh, in millimetres"""

    bl_idname = "quasitile.export_tiling"
    bl_label = "Export Tiling"
    declared_options = _PICTURE
    other_fields = ("file_format", "force")

    filepath: Annotated[str, path_option("FILE_PATH")]
    file_format: Annotated[
        str,
        choice(
            "Format",
            "This format is used unless the file's name ends in another",
            _FORMATS,
            is_live=False,
        ),
    ]
    force: Annotated[bool, force_option()]

    def _match_name_and_format(self) -> None:
        """Make the file's name follow the format, or the format follow a newly typed name."""
        path = Path(self.filepath)
        suffix = path.suffix.lower()
        if not path.name or suffix == self.file_format:
            return
        if suffix in LIMITS and suffix != getattr(self, "_suffix", None):
            self.file_format = suffix
        else:
            self.filepath = self.filepath.removesuffix(path.suffix) + self.file_format
        self._suffix = self.file_format

    def check(self, context: Context) -> bool:
        self._match_name_and_format()
        return super().check(context)

    def invoke(self, context: Context, event: Any) -> Any:
        self._suffix = self.file_format
        path = Path(self.filepath or settings_of(self.target(context)).family)
        self.filepath = str(path.with_suffix(self.file_format))
        return super().invoke(context, event)

    def about_edits(self, obj: Object) -> str | None:
        return what_is_left_out(obj, "the file", honours_deletions=True)

    def write(self, context: Context, obj: Object) -> str:
        settings = settings_of(obj)
        path = absolute(self.filepath, "file")
        if path.suffix.lower() not in LIMITS:
            path = path.with_name(path.name + self.file_format)
        suffix = path.suffix.lower()
        style = Style(**_style_values(settings, suffix), **self.dialog().given())
        request = slice_of(settings).request
        kept = tiles_left(obj)
        with fabrication(tiling_command(request, path, style), needs_shapely=suffix in MESHES):
            tiling, _ = write_view(path, request, style, force=self.force, only=kept)
        notes = (fit_of(path, request, style), collision_of(tiling, request, style))
        self.show([note for note in notes if note], settings)
        return f"Wrote {len(tiling):,} tiles to {path}"


def _patch_to_make(settings: Settings) -> Tiling | None:
    """Return the tiles that a set must have, or None if the object gives only their family."""
    if settings.kind == "GAME":
        return game_of(settings).patch.tiling
    return slice_of(settings).tiling if patch_of(settings) else None


@with_properties(dialog_properties(_PUZZLE))
class QUASITILE_OT_export_puzzle(ExportingWithOptions):
    """Write a puzzle to print or cut, with this tiling's family, edge and thickness"""

    bl_idname = "quasitile.export_puzzle"
    bl_label = "Export Puzzle Set"
    needs = (*TILINGS, "GAME")
    declared_options = _PUZZLE

    directory: Annotated[str, path_option("DIR_PATH")]
    force: Annotated[bool, force_option()]

    def options_used(self, settings: Settings) -> tuple[PuzzleOptions, CutOptions]:
        given = self.dialog().given()
        return chosen(PuzzleOptions, puzzle_values(settings) | given), chosen(CutOptions, given)

    def write(self, context: Context, obj: Object) -> str:
        settings = settings_of(obj)
        folder = absolute(self.directory, "folder")
        options, cut = self.options_used(settings)
        patch = _patch_to_make(settings)
        start = ["puzzle", "SAVED-PATCH.json"] if patch else ["puzzle"]
        with fabrication(command_line(start, folder, options, cut)):
            # As with the command, any option of the cutter asks for sheets, even with a printer.
            record = exporters.write_puzzle(
                folder, options, cut if asked(cut) else None, patch=patch, force=self.force
            )
        self.show(record.notes, settings)
        message = f"Wrote {record['options']['pieces']} pieces to {folder}"
        if total := record.get("estimate"):
            message += f" (about {total['grams']} g and {total['minutes'] / 60:.1f} h)"
        if record["coupon"]:
            message += "; print the coupon first"
        return message


CLASSES = (QUASITILE_OT_export_tiling, QUASITILE_OT_export_puzzle)
