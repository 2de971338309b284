"""Taking over the objects that an earlier release saved.

Release 0.1 left no stamp on its meshes, and the stamp that 0.2 gave them on opening proves nothing.
So each is compared with what 0.1 made from its settings, which shows the transform that was applied
to it and whether it was edited, and is then stamped like any other. That must happen before a
setting changes: when a file is opened, when the add-on is enabled, and when an object is appended,
is made local or leaves Edit Mode. A mesh that stays without such a stamp counts as edited.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.types import Depsgraph, Object, Scene

from ..core.basics.errors import QuasitileError
from ..exporters.scenes.inflation import generations
from ..exporters.scenes.polygon_mesh import PolygonMesh
from ..exporters.scenes.released import ReleasedSlice, released_chain, released_tile
from . import floors, released_films
from .content import Content, content_of
from .datablocks import parts, stamps
from .rebuild import fillings_of, paused, why_locked
from .released_meshes import Finding, compare
from .requests import chain_arguments, slice_of, style_of
from .settings import VERSION, Settings, kind_of, settings_of, upgrade, view_of


def _as_released(settings: Settings, content: Content) -> dict[str, PolygonMesh]:
    """Return the meshes that release 0.1 made, in edges, by role. Its own role is empty."""
    if settings.kind == "CHAIN":
        layers = released_chain(*chain_arguments(settings))
        return {"": layers.pop("chain"), **layers}
    style = replace(style_of(settings), tile_mesh=released_tile)
    if view_of(settings) == "ANIMATED":
        steps = generations(slice_of(settings).request, style)
        return {f"step {number}": mesh for number, mesh in enumerate(steps)}
    if style.sides or style.marks != "none":
        content = content_of(settings, style)
    made = dict(content.parts)
    if isinstance(content.geometry, PolygonMesh):
        made[""] = content.geometry
    if kind_of(settings) == "TILING":
        today = slice_of(settings)
        cut = ReleasedSlice(today.unmoved, today.offset)
        if "window" in made:
            made |= cut.window()
        if "lifted surface" in made:
            made |= cut.lifted(style)
        if "grid" in made:
            made |= cut.grid()
    return made


def _findings(obj: Object, content: Content, targets: dict[str, Any]) -> dict[str, Finding]:
    """Compare each of the ``targets``, which are the object and its parts, with what 0.1 made."""
    settings = settings_of(obj)
    if settings.kind == "FLOOR":
        with floors.with_libraries(settings):
            from .released_floors import compare_floor

            floor = floors.clipped(settings)[0]
            scale = settings.edge / floor.options.edge
            return {"": compare_floor(targets[""].data, floor, scale)}
    made = _as_released(settings, content)
    findings = {
        role: compare(target.data, made[role].placed(settings.edge))
        for role, target in targets.items()
        if role in made
    }
    if view_of(settings) == "ANIMATED":
        is_as_made = made.keys() <= targets.keys() and not len(targets[""].data.vertices)
        findings[""] = Finding(stamps.UNMOVED, None if is_as_made else "its steps")
    return findings


def _is_proof(finding: Finding, mesh: Any, settings: Settings) -> bool:
    """Return whether a finding holds even if the settings have changed since the mesh was made.

    A changed edge looks like an applied scale, except on a floor, whose room keeps its size.
    """
    if finding.edit or finding.matrix is None:
        return False
    return settings.kind == "FLOOR" or np.array_equal(finding.matrix, stamps.frame_of(mesh))


def _examine(obj: Object, is_in_doubt: bool) -> None:
    """Stamp the unproven meshes. If the settings are in doubt, do so only if all are proven."""
    settings = settings_of(obj)
    content = content_of(settings)
    targets: dict[str, Any] = {"": obj, **parts.parts_of(obj)}
    fillings, _ = fillings_of(content, settings.edge)
    findings = _findings(obj, content, targets)
    if is_in_doubt and not all(
        _is_proof(finding, targets[role].data, settings) for role, finding in findings.items()
    ):
        return
    for role, finding in findings.items():
        mesh = targets[role].data
        if stamps.is_unproven(mesh) and not mesh.library:
            made = fillings[role].checksum if role in fillings else 0
            if finding.matrix is None:
                stamps.adopt(mesh, made, stamps.frame_of(mesh), stamps.UNPROVEN)
            else:
                stamps.adopt(mesh, made, finding.matrix, finding.edit)
    for role, child in released_films.steps_among(targets).items():
        released_films.stamp_keys(child, settings, int(role.removeprefix("step ")))


def adopt(obj: Object, changed: str | None = None) -> None:
    """Bring an object's settings up to date, and stamp its meshes if they are from release 0.1.

    ``changed`` names the setting that has just been changed, if any.
    """
    settings = settings_of(obj)
    if obj.type != "MESH" or settings.kind == "NONE" or why_locked(obj):
        return
    mesh: Any = obj.data
    with paused():
        upgrade(settings, changed)
        if any(each.mode == "EDIT" for each in (obj, *parts.parts_of(obj).values())):
            return
        is_released_floor = "whole" in mesh.attributes and "centre" not in mesh.attributes
        if settings.version < VERSION and settings.kind == "FLOOR" and is_released_floor:
            settings.floor.tint_kinds = settings.floor.is_renumbered = True
        settings.version = VERSION
    # A script may have given the settings to an empty mesh, which then has no tiles yet.
    if stamps.is_unproven(mesh) and settings.tile_count:
        # Settings that give no mesh here, as for want of shapely, leave it unproven.
        with suppress(QuasitileError):
            _examine(obj, is_in_doubt=bool(changed or settings.problem))


def _adopt_older(objects: Iterable[Object]) -> None:
    for obj in objects:
        if settings_of(obj).kind != "NONE" and settings_of(obj).version < VERSION:
            adopt(obj)


def _adopt_open_file() -> None:
    _adopt_older(bpy.data.objects)


@bpy.app.handlers.persistent  # type: ignore[untyped-decorator]
def _on_load(*_: object) -> None:
    _adopt_open_file()


@bpy.app.handlers.persistent  # type: ignore[untyped-decorator]
def _on_update(scene: Scene, depsgraph: Depsgraph) -> None:
    updated = [update.id.original for update in depsgraph.updates if update.id]
    _adopt_older([each for each in updated if isinstance(each, Object)])


def attach() -> None:
    bpy.app.handlers.load_post.append(_on_load)
    bpy.app.handlers.depsgraph_update_post.append(_on_update)
    # A file may be open already, but Blender hides it while an add-on is being enabled. A timer
    # that opening a file had cancelled would keep the bpy module from shutting down.
    bpy.app.timers.register(_adopt_open_file, persistent=True)


def detach() -> None:
    bpy.app.handlers.load_post.remove(_on_load)
    bpy.app.handlers.depsgraph_update_post.remove(_on_update)
    if bpy.app.timers.is_registered(_adopt_open_file):
        bpy.app.timers.unregister(_adopt_open_file)
