"""A set to print, as plates of solids, and its files."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from .....core.basics.errors import Mention
from .....core.basics.progress import track
from .....core.model.tiling import Tiling
from ....formats.meshes import obj, stl
from ....formats.output.staging import Stage
from ....formats.writers import write_meshes
from ....geometry.placement import Placement
from ....meshes.mesh import PlacedMesh
from ..options import PuzzleOptions
from ..pieces import PuzzlePiece
from ..tray import Tray, fitted_to, tray_parts, whole_tray
from .blocks import make_blocks, stacked
from .coupon import coupon
from .estimate import PROFILE, estimate
from .pieces import PrintedKind, flat_kind
from .plates import Plate, plates_of
from .tray import tray_meshes

_LOOSE = 1  # mm; plain pieces with more clearance than this need no coupon
_BED_SLACK = 0.2  # mm kept free, so that rounding cannot push a tray's part off the bed


@dataclass(frozen=True, eq=False)
class PrintedSet:
    kinds: list[PrintedKind]
    plates: dict[str, list[Plate]]
    """The plates of each kind of piece by its name, and then of ``coupon`` and ``tray``."""
    assembled: list[PlacedMesh]
    tray: Tray | None = None


def _plates(
    kinds: list[PrintedKind], patch: Tiling, options: PuzzleOptions
) -> dict[str, list[Plate]]:
    return {
        kind.mesh.name: plates_of([kind.mesh] * count, options)
        for kind, count in zip(kinds, patch.counts.values(), strict=True)
        if count
    }


def flat_set(patch: Tiling, pieces: list[PuzzlePiece], options: PuzzleOptions) -> PrintedSet:
    """Make the plates of a flat set: its pieces, its coupon and its tray."""
    kinds = [flat_kind(piece, options) for piece in pieces]
    tray = None
    plates = _plates(kinds, patch, options)
    if options.notched or options.clearance <= _LOOSE:
        plates["coupon"] = plates_of(coupon(options), options)
    if options.tray:
        low, high = options.usable_bed
        tray = whole_tray(patch, options)
        split = partial(tray_parts, tray.outline, options)
        parts = fitted_to(Mention("bed", options.bed), high - low - _BED_SLACK, tray, split)
        tray = replace(tray, parts=parts)
        plates["tray"] = [plates_of([mesh], options)[0] for mesh in tray_meshes(tray, options)]
    anchors = patch.vertices[patch.tiles[:, 0]] * options.edge
    assembled = [
        PlacedMesh(kinds[kind].mesh, Placement(angle, (x, y)))
        for kind, angle, (x, y) in zip(patch.kinds, patch.angles, anchors, strict=True)
    ]
    return PrintedSet(kinds, plates, assembled, tray)


def block_set(patch: Tiling, options: PuzzleOptions) -> PrintedSet:
    kinds = make_blocks(options)
    return PrintedSet(kinds, _plates(kinds, patch, options), stacked(patch, kinds, options.edge))


def _write_kinds(stage: Stage, kinds: list[PrintedKind], patch: Tiling) -> list[dict[str, Any]]:
    records = []
    for (mesh, corners), count in zip(kinds, patch.counts.values(), strict=True):
        name = f"pieces/{mesh.name}"
        with stage.open(f"{name}.stl") as stream:
            stl.write(stream, [PlacedMesh(mesh)])
        with stage.open(f"{name}.obj") as stream:
            obj.write(stream, [PlacedMesh(mesh)])
        ideal = (corners.round(9) + 0.0).tolist()
        records.append({"kind": mesh.name, "count": count, "file": f"{name}.stl", "corners": ideal})
    return records


def _write_plates(stage: Stage, printed: PrintedSet) -> dict[str, list[dict[str, Any]]]:
    """Write every plate as STL and as 3MF, and return a record of each, in three groups."""
    numbered = [
        (kind, number, plate)
        for kind, plates in printed.plates.items()
        for number, plate in enumerate(plates, 1)
    ]
    records: dict[str, list[dict[str, Any]]] = {"plates": [], "coupon": [], "tray": []}
    for kind, number, plate in track("Writing plates", numbered):
        group = kind if kind in ("coupon", "tray") else "plates"
        total = len(printed.plates[kind])
        if total == 1 and group != "plates":
            name = kind
        else:
            digits = len(str(total))
            name = f"{group}/{kind}-{number:0{digits}}"
        files = {suffix: f"{name}.{suffix}" for suffix in ("stl", "3mf")}
        for file in files.values():
            write_meshes(stage, file, plate)
        records[group].append(
            {"kind": kind, "count": len(plate), **files, **estimate(plate)._asdict()}
        )
    return records


def write_set(stage: Stage, printed: PrintedSet, patch: Tiling) -> dict[str, Any]:
    """Write the set's meshes, and return the fields of ``puzzle.json`` that describe them."""
    pieces = _write_kinds(stage, printed.kinds, patch)
    records = _write_plates(stage, printed)
    write_meshes(stage, "assembled.obj", printed.assembled)
    every = [record for group in records.values() for record in group]
    totals = {name: round(sum(record[name] for record in every)) for name in ("grams", "minutes")}
    return {"pieces": pieces, **records, "estimate": totals | {"profile": PROFILE}}
