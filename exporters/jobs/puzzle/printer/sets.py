"""A set to print, as plates of solids, and its files."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from .....core.basics.errors import Mention
from .....core.basics.progress import track
from .....core.model.tiling import Tiling
from ....formats.meshes import obj, stl, threemf
from ....formats.output.staging import Stage
from ....formats.writers import write_meshes
from ....meshes.mesh import PlacedMesh, TriangleMesh
from ..colours import PieceColours
from ..kits import batches_of, in_kits
from ..options import PuzzleOptions
from ..pieces import PuzzlePiece, places_of
from ..tray import Tray, fitted_to, tray_parts, whole_tray
from .blocks import make_blocks, stacked
from .box import box_meshes
from .coupon import coupon
from .estimate import PROFILE, estimate
from .pieces import PrintedKind, flat_kind
from .plates import Plate, mixed_plates_of, plates_of
from .stops import slicing_of
from .tray import tray_meshes

_BED_SLACK = 0.2  # mm kept free, so that rounding cannot push a tray's part off the bed
EXTRAS = ("coupon", "tray", "box")
"""The groups of plates besides the pieces. A class needs the last two once for each kit."""


@dataclass(frozen=True, eq=False)
class PrintedSet:
    kinds: list[PrintedKind]
    assembled: list[PlacedMesh]
    batches: dict[str, list[tuple[range, Plate]]]
    """The plates of pieces, each with the numbers of its kits, by the name of their material."""
    extras: dict[str, list[Plate]] = field(default_factory=dict)
    tray: Tray | None = None


def _of_each_tile(
    kinds: list[PrintedKind], patch: Tiling, colours: PieceColours | None
) -> list[PrintedKind]:
    """Return each tile's piece, in its own colour. Pieces that are alike share one mesh."""
    if colours is None:
        return [kinds[kind] for kind in patch.kinds.tolist()]
    coloured = [
        [
            kind._replace(mesh=replace(kind.mesh, colours=(colour, *kind.mesh.colours[1:])))
            for colour in colours.colours
        ]
        for kind in kinds
    ]
    return [coloured[kind][group] for kind, group in zip(patch.kinds, colours.groups, strict=True)]


def _plates_of_kits(meshes: list[TriangleMesh], options: PuzzleOptions, count: int) -> list[Plate]:
    lay_out = plates_of if len(set(meshes)) == 1 else mixed_plates_of
    return lay_out(meshes * count, options)


def _batches(
    of_tiles: list[PrintedKind], patch: Tiling, colours: PieceColours | None, options: PuzzleOptions
) -> dict[str, list[tuple[range, Plate]]]:
    # Unless colours or kits say otherwise, each kind can have a filament of its own.
    by_kind = colours is None and options.sets == 1
    batches = batches_of(patch, colours, by_kind, mixed="kits")
    if by_kind:
        batches.sort(key=lambda batch: patch.family.kinds.index(batch.name))
    found = {}
    for name, tiles in track("Laying out plates", batches):
        meshes = [of_tiles[tile].mesh for tile, _ in tiles]
        found[name] = in_kits(options.sets, partial(_plates_of_kits, meshes, options))
    return found


def _extras(of_tiles: list[PrintedKind], options: PuzzleOptions) -> dict[str, list[Plate]]:
    """Return the plates of the coupon and the box, for a set that has them."""
    extras = {}
    if meshes := coupon(options):
        extras["coupon"] = plates_of(meshes, options)
    if options.box:
        parts = box_meshes(Counter(kind.mesh for kind in of_tiles), options)
        extras["box"] = [plates_of([mesh], options)[0] for mesh in parts]
    return extras


def flat_set(
    patch: Tiling,
    pieces: list[PuzzlePiece],
    options: PuzzleOptions,
    colours: PieceColours | None = None,
) -> PrintedSet:
    """Make the plates of a flat set: its pieces, its coupon, its box and its tray."""
    kinds = [flat_kind(piece, options) for piece in pieces]
    of_tiles = _of_each_tile(kinds, patch, colours)
    batches = _batches(of_tiles, patch, colours, options)
    extras = _extras(of_tiles, options)
    tray = None
    if options.tray:
        low, high = options.usable_bed
        tray = whole_tray(patch, options)
        split = partial(tray_parts, tray.outline, options)
        parts = fitted_to(Mention("bed", options.bed), high - low - _BED_SLACK, tray, split)
        tray = replace(tray, parts=parts)
        extras["tray"] = [plates_of([mesh], options)[0] for mesh in tray_meshes(tray, options)]
    assembled = [*map(PlacedMesh, (kind.mesh for kind in of_tiles), places_of(patch, options.edge))]
    return PrintedSet(kinds, assembled, batches, extras, tray)


def block_set(
    patch: Tiling, options: PuzzleOptions, colours: PieceColours | None = None
) -> PrintedSet:
    kinds = make_blocks(options)
    of_tiles = _of_each_tile(kinds, patch, colours)
    return PrintedSet(
        kinds,
        assembled=stacked(patch, of_tiles, options.edge),
        batches=_batches(of_tiles, patch, colours, options),
        extras=_extras(of_tiles, options),
    )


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


def _write_plate(
    stage: Stage, name: str, kind: str, plate: Plate, options: PuzzleOptions
) -> dict[str, Any]:
    """Write a plate as STL and as 3MF, and return its record."""
    slicing, stops = slicing_of(plate, options)
    files = {suffix: f"{name}.{suffix}" for suffix in ("stl", "3mf")}
    write_meshes(stage, files["stl"], plate)
    with stage.open(files["3mf"]) as stream:
        threemf.write(stream, plate, slicing)
    return {"kind": kind, "count": len(plate), **files, **estimate(plate)._asdict(), **stops}


def _numbered(folder: str, kind: str, count: int) -> list[str]:
    digits = len(str(count))
    return [f"{folder}/{kind}-{number:0{digits}}" for number in range(1, count + 1)]


def _write_pieces(
    stage: Stage, printed: PrintedSet, options: PuzzleOptions
) -> list[dict[str, Any]]:
    named = [
        (name, kind, kits, plate)
        for kind, plates in printed.batches.items()
        for name, (kits, plate) in zip(_numbered("plates", kind, len(plates)), plates, strict=True)
    ]
    records = []
    for name, kind, kits, plate in track("Writing plates", named):
        record = _write_plate(stage, name, kind, plate, options)
        record["kinds"] = dict(Counter(copy.mesh.name for copy in plate))
        if options.sets > 1:
            record["kits"] = list(kits)
        records.append(record)
    return records


def _write_extra(
    stage: Stage, group: str, plates: list[Plate], options: PuzzleOptions
) -> list[dict[str, Any]]:
    if group == "box":
        names = ["box/box", "box/lid"][: len(plates)]
    else:
        names = [group] if len(plates) == 1 else _numbered(group, group, len(plates))
    records = []
    for name, plate in zip(names, plates, strict=True):
        records.append(_write_plate(stage, name, group, plate, options))
        if options.sets > 1 and group != "coupon":
            records[-1]["copies"] = options.sets
    return records


def write_set(
    stage: Stage, printed: PrintedSet, patch: Tiling, options: PuzzleOptions
) -> dict[str, Any]:
    """Write the set's meshes, and return the fields of ``puzzle.json`` that describe them."""
    pieces = _write_kinds(stage, printed.kinds, patch)
    groups = {"plates": _write_pieces(stage, printed, options)}
    for group in EXTRAS:
        groups[group] = _write_extra(stage, group, printed.extras.get(group, []), options)
    write_meshes(stage, "assembled.obj", printed.assembled)
    every = [record for records in groups.values() for record in records]
    totals = {
        name: round(sum(record[name] * record.get("copies", 1) for record in every))
        for name in ("grams", "minutes")
    }
    return {"pieces": pieces, **groups, "estimate": totals | {"profile": PROFILE}}
