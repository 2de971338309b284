"""Playing the Penrose puzzle in the viewport. Blender's own undo takes moves back."""

from pathlib import Path
from typing import Annotated, Any

import bpy
import numpy as np
from bpy.props import BoolProperty, IntProperty
from bpy.types import Context, Object
from mathutils import Vector
from mathutils.geometry import intersect_line_plane

from ...core.basics.errors import QuasitileError
from ...core.game import Game, IllegalMove
from ...core.game.patch import FAMILIES as PENROSE_SETS
from ...exporters.jobs.game import saving
from ...exporters.jobs.game.board import nearest_edge
from ..datablocks.parts import to_world
from ..properties import Property, choice, plain, with_properties
from ..requests import game_of
from ..settings import RHOMBS, Settings, settings_of
from ..tile_settings import FAMILIES
from .base import Action, change
from .clicking import Clicking
from .create import Adding, new_object
from .export import Exporting, absolute, force_option, path_option

_FAMILIES = {name: FAMILIES[name] for name in PENROSE_SETS}


def _keep(obj: Object, game: Game) -> None:
    change(obj, patch=saving.to_bytes(game).decode(), family=game.patch.family.name)


def _edge_option() -> Property:
    return plain(
        IntProperty,
        "Edge",
        "Give the number of an edge on the outside of the patch",
        default=1,
        min=1,
    )


@with_properties()
class QUASITILE_OT_add_game(Adding):
    """Start laying Penrose tiles, from a single one"""

    bl_idname = "quasitile.add_game"
    bl_label = "New Puzzle"

    family: Annotated[str, choice("Family", "Choose the set of tiles", _FAMILIES, is_live=False)]

    def run(self, context: Context) -> None:
        change(new_object(context, "Puzzle", "GAME"), marks="arrows", family=self.family)

    def invoke(self, context: Context, event: Any) -> Any:
        result = super().invoke(context, event)
        if context.area and context.area.type == "VIEW_3D":
            view: Any = context.area.spaces.active
            view.region_3d.view_distance *= 2.5  # This leaves room to add tiles.
        return result


class Playing(Action):
    needs = ("GAME",)

    def move(self, game: Game, settings: Settings) -> None:
        raise NotImplementedError

    def run(self, context: Context) -> None:
        obj = self.target(context)
        settings = settings_of(obj)
        game = game_of(settings)
        self.move(game, settings)
        _keep(obj, game)
        if not game.verdict.correct:
            self.report({"WARNING"}, str(game.verdict))


@with_properties()
class QUASITILE_OT_add_tile(Playing):
    """Add a rhomb at a numbered surface edge"""

    bl_idname = "quasitile.add_tile"
    bl_label = "Add Rhomb"

    edge: Annotated[int, _edge_option()]
    rhomb: Annotated[str, choice("Rhomb", "Choose the tile to add", RHOMBS, is_live=False)]
    insist: Annotated[bool, plain(BoolProperty, "Insist", "Add it even if it breaks the rules")]

    def move(self, game: Game, settings: Settings) -> None:
        kind = self.rhomb
        kinds = game.patch.family.kinds
        if kind == "safe":
            kind = (game.safe_moves().get(self.edge) or kinds)[0]
        elif kind not in kinds:  # It was chosen for the other set, so take its counterpart.
            kind = kinds[1] if kind in ("thin", "dart") else kinds[0]
        try:
            game.add(kind, self.edge, self.insist)
        except IllegalMove as error:
            raise QuasitileError(f"{error} Shift-click to insist.") from error


@with_properties()
class QUASITILE_OT_remove_tile(Playing):
    """Remove the rhomb that has a numbered surface edge"""

    bl_idname = "quasitile.remove_tile"
    bl_label = "Remove Rhomb"

    edge: Annotated[int, _edge_option()]

    def move(self, game: Game, settings: Settings) -> None:
        game.remove(self.edge)


class QUASITILE_OT_lay_forced(Playing):
    """Lay every forced tile that joins the patch"""

    bl_idname = "quasitile.lay_forced"
    bl_label = "Lay Forced"

    def move(self, game: Game, settings: Settings) -> None:
        self.report({"INFO"}, f"Forced tiles laid: {game.force()[0]}")


class QUASITILE_OT_complete(Playing):
    """Surround the patch with one perfect continuation"""

    bl_idname = "quasitile.complete"
    bl_label = "Complete"

    def move(self, game: Game, settings: Settings) -> None:
        game.complete()


def edge_under(obj: Object, origin: Vector, direction: Vector) -> int | None:
    """Return the number of the surface edge that a ray in the world points at, if there is one."""
    settings = settings_of(obj)
    inverse = to_world(obj).inverted_safe()
    top = (0, 0, settings.thickness)
    hit = intersect_line_plane(inverse @ origin, inverse @ (origin + direction), top, (0, 0, 1))
    if hit is None:
        return None
    return nearest_edge(game_of(settings).patch, np.array(hit[:2]) / settings.edge)


class QUASITILE_OT_click_edges(Clicking):
    """Click a surface edge to add a rhomb. Ctrl-click removes, Shift-click insists, Esc ends"""

    bl_idname = "quasitile.click_edges"
    bl_label = "Click to Lay Tiles"
    needs = ("GAME",)
    hint = "Click an edge: add    Ctrl: remove    Shift: insist    Esc: done"
    in_scripts = "quasitile.add_tile"

    def click(self, obj: Object, origin: Vector, direction: Vector, event: Any) -> bool:
        ops: Any = bpy.ops.quasitile  # type: ignore[attr-defined]
        edge = edge_under(obj, origin, direction)
        if edge is None:
            return False
        if event.ctrl:
            ops.remove_tile(edge=edge)
        else:
            ops.add_tile(edge=edge, rhomb=settings_of(obj).rhomb, insist=event.shift)
        return True


class PatchFile(Exporting):
    needs = ("GAME",)

    def invoke(self, context: Context, event: Any) -> Any:
        self.filepath: str = self.filepath or "penrose-game.json"
        return super().invoke(context, event)


@with_properties()
class QUASITILE_OT_save_patch(PatchFile):
    """Write the patch as JSON, for `quasitile play`, `check` and `puzzle`"""

    bl_idname = "quasitile.save_patch"
    bl_label = "Save Patch"

    filepath: Annotated[str, path_option("FILE_PATH")]
    force: Annotated[bool, force_option()]

    def write(self, context: Context, obj: Object) -> str:
        path = Path(bpy.path.ensure_ext(str(absolute(self.filepath, "file")), ".json"))
        saving.save(path, game_of(settings_of(obj)), self.force)
        return f"Wrote {path}"


@with_properties()
class QUASITILE_OT_open_patch(PatchFile):
    """Go on from a saved patch, in place of this one"""

    bl_idname = "quasitile.open_patch"
    bl_label = "Open Patch"
    changes_it = True

    filepath: Annotated[str, path_option("FILE_PATH", "Choose the file to read")]

    def write(self, context: Context, obj: Object) -> str:
        game = saving.load(absolute(self.filepath, "file"))[0]
        _keep(obj, game)
        return str(game.verdict)


CLASSES = (
    QUASITILE_OT_add_game,
    QUASITILE_OT_add_tile,
    QUASITILE_OT_remove_tile,
    QUASITILE_OT_lay_forced,
    QUASITILE_OT_complete,
    QUASITILE_OT_click_edges,
    QUASITILE_OT_save_patch,
    QUASITILE_OT_open_patch,
)
