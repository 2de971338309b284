"""Files to make things from, written by ``exporters``."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Object

from ... import exporters
from ...core.basics.errors import QuasitileError
from ...core.basics.notes import Note
from ...core.families import PARAMETERS
from ...core.generating.choosing import choice_of
from ...exporters import CutOptions, PuzzleOptions, Style
from ...exporters.formats.writers import MESHES
from ...exporters.jobs.tilings import LIMITS, fit_of, write_view
from ..commands import command_line, tiling_command
from ..content import colour_of, game_of, palette_of, shares_of, slice_of
from ..datablocks.parts import to_world
from ..libraries import fabrication
from ..options import options_of, properties_for, values_in
from ..properties import Item, Property, choice, plain, with_properties
from ..settings import TILINGS, Settings, family_of, patch_of, settings_of
from ..units import in_millimetres
from ..wording import Labels
from .base import Action

# Each dialog asks for the options that the object's own settings do not give.
_PICTURE = options_of(Style, without=Settings.__annotations__)
_CUT = options_of(CutOptions)
_PUZZLE = options_of(PuzzleOptions, without=("tiling", *PARAMETERS, "edge", "thickness"))


def absolute(path: str, what: str) -> Path:
    if not path:
        raise QuasitileError(f"No {what} was chosen; choose one.")
    if path.startswith("//") and not bpy.data.filepath:
        raise QuasitileError(
            "That path is relative to a .blend file that is not saved yet; save it."
        )
    return Path(bpy.path.abspath(path))


def force_option() -> Property:
    return plain(
        BoolProperty, "Force", "Also replace files that you changed, or that are not Quasitile's"
    )


def path_option(subtype: str, tip: str = "Where to write") -> Property:
    # From 4.5 a path has to say that it may be relative to the .blend file.
    relative = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()
    return plain(StringProperty, "Path", tip, subtype=subtype, options=relative)


class Exporting(Action):
    changes_it = False

    def write(self, context: Context, obj: Object) -> str:
        """Returns what to tell the user."""
        raise NotImplementedError

    def show(self, notes: Sequence[Note], settings: Settings) -> None:
        """Report what decides the fit, and every warning and doubt."""
        wording = Labels(settings, self)
        for note in notes:
            if note.level != "info":
                self.report({"WARNING"}, wording.phrase(note.phrase))
            elif note.topic == "fit":
                self.report({"INFO"}, wording.phrase(note.phrase))

    def run(self, context: Context) -> None:
        obj = self.target(context)
        self.report({"INFO"}, self.write(context, obj))
        if settings_of(obj).problem:
            self.report(
                {"WARNING"}, "That is what the settings give, which the mesh does not show yet"
            )
        if any(abs(factor - 1) > 1e-4 for factor in to_world(obj).to_scale()[:]):
            self.report({"WARNING"}, "Sizes come from the settings, not from the object's scale")

    def invoke(self, context: Context, event: Any) -> Any:
        assert context.window_manager is not None
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


@with_properties(properties_for(_PICTURE))
class QUASITILE_OT_export_tiling(Exporting):
    """Write this tiling as data, a picture or a mesh, in millimetres"""

    bl_idname = "quasitile.export_tiling"
    bl_label = "Export Tiling"

    filepath: Annotated[str, path_option("FILE_PATH")]
    file_format: Annotated[
        str,
        choice(
            "Format",
            "Used unless the file's name ends in another",
            {
                suffix: Item(suffix[1:].upper(), f"A {suffix} file")
                for suffix in sorted(LIMITS, key=".svg".__ne__)
            },
            is_live=False,
        ),
    ]
    force: Annotated[bool, force_option()]

    def check(self, context: Context) -> bool:
        """Keep the file browser's name in step with the format."""
        path = Path(self.filepath)
        if not path.name or path.suffix.lower() == self.file_format:
            return False
        if path.suffix.lower() in LIMITS and path.suffix.lower() != getattr(self, "_suffix", None):
            self.file_format = path.suffix.lower()
        else:
            self.filepath = self.filepath.removesuffix(path.suffix) + self.file_format
        self._suffix = self.file_format
        return True

    def invoke(self, context: Context, event: Any) -> Any:
        self._suffix = self.file_format
        self.filepath = str(
            Path(self.filepath or settings_of(self.target(context)).family).with_suffix(
                self.file_format
            )
        )
        return super().invoke(context, event)

    def write(self, context: Context, obj: Object) -> str:
        settings, path = settings_of(obj), absolute(self.filepath, "file")
        if path.suffix.lower() not in LIMITS:
            path = path.with_name(path.name + self.file_format)
        style = Style(
            edge=in_millimetres(settings.edge),
            thickness=in_millimetres(settings.thickness) or Style.thickness,
            gap=in_millimetres(settings.gap),
            colour=None if settings.colour == "none" else colour_of(settings),
            palette=palette_of(settings),
            shares=shares_of(settings),
            colour_seed=settings.colour_seed,
            marks=settings.marks,
            notched=settings.notched,
            notch=settings.notch,
            **values_in(self, _PICTURE),
        )
        request = slice_of(settings).request
        with fabrication(
            tiling_command(request, path, style),
            path.suffix.lower() in MESHES,
        ):
            tiling, _ = write_view(path, request, style, force=self.force)
        if fit := fit_of(path, request, style):
            self.show([fit], settings)
        return f"Wrote {len(tiling):,} tiles to {path}"


@with_properties(properties_for(_PUZZLE | _CUT))
class QUASITILE_OT_export_puzzle(Exporting):
    """Write a puzzle to print or cut, with this tiling's family, edge and thickness"""

    bl_idname = "quasitile.export_puzzle"
    bl_label = "Export Puzzle Set"
    needs = (*TILINGS, "GAME")

    directory: Annotated[str, path_option("DIR_PATH")]
    force: Annotated[bool, force_option()]

    def write(self, context: Context, obj: Object) -> str:
        settings, folder = settings_of(obj), absolute(self.directory, "folder")
        options = PuzzleOptions(
            **choice_of(family_of(settings)),
            edge=in_millimetres(settings.edge),
            thickness=in_millimetres(settings.thickness) or PuzzleOptions.thickness,
            **values_in(self, _PUZZLE),
        )
        patch = game_of(settings).patch.tiling if settings.kind == "GAME" else None
        patch = slice_of(settings).tiling if patch_of(settings) else patch
        start = ["puzzle", "SAVED-PATCH.json"] if patch else ["puzzle"]
        cut = CutOptions(**values_in(self, _CUT)) if options.machine == "laser" else None
        with fabrication(command_line(start, folder, options, *filter(None, [cut]))):
            record = exporters.write_puzzle(folder, options, cut, patch=patch, force=self.force)
        self.show(record.notes, settings)
        first = "; print the coupon first" if record["coupon"] else ""
        if total := record.get("estimate"):
            first = f" (about {total['grams']} g and {total['minutes'] / 60:.1f} h){first}"
        return f"Wrote {record['options']['pieces']} pieces to {folder}{first}"


CLASSES = (QUASITILE_OT_export_tiling, QUASITILE_OT_export_puzzle)
