"""A whole puzzle set, and its files."""

from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....core.errors import Phrase, QuasitileError
from ....core.options import or_default, values_of
from ....core.progress import track
from ....core.tiling import Tiling, tiling_of
from ...cutting.options import CutOptions
from ...drawings.drawing import Drawing
from ...formats.meshes import obj, stl
from ...formats.output.job_folder import job_folder
from ...formats.output.staging import Stage
from ...formats.paths import path_of
from ...formats.writers import write_meshes, write_picture
from ...geometry.placement import Placement
from ...meshes.mesh import PlacedMesh, TriangleMesh
from .blocks import blocks_solution, make_blocks, stacked
from .coupon import coupon
from .options import PuzzleOptions
from .patch import block_patch, check_legal, flat_patch, options_for
from .pieces import PuzzlePiece, make_pieces
from .plates import Plate, plates_of
from .solution import solution
from .tray import Tray, make_tray


@dataclass(frozen=True, eq=False)
class PuzzleSet:
    options: PuzzleOptions
    patch: Tiling
    kinds: list[tuple[TriangleMesh, Floats]]
    """Each kind's solid, and the ideal tile's corners in its frame."""
    pieces: list[PuzzlePiece]
    """The flat pieces; none for a tiling of space."""
    tray: Tray | None
    plates: dict[str, list[Plate]]
    """By kind, then ``coupon`` and ``tray``."""

    assembled: list[PlacedMesh]
    picture: Drawing


def _plates(
    kinds: list[tuple[TriangleMesh, Floats]], patch: Tiling, options: PuzzleOptions
) -> dict[str, list[Plate]]:
    return {
        mesh.name: plates_of([mesh] * count, options.bed)
        for (mesh, _), count in zip(kinds, patch.counts.values(), strict=True)
        if count
    }


def _flat_set(options: PuzzleOptions, patch: Tiling | None) -> PuzzleSet:
    pieces = make_pieces(options)
    if patch is None:
        patch = flat_patch(options)
    else:
        check_legal(patch, options)
    kinds = [(piece.mesh, piece.tile.outline * options.edge) for piece in pieces]
    plates = _plates(kinds, patch, options)
    if options.notched or options.clearance <= 1:
        plates["coupon"] = plates_of(coupon(options), options.bed)
    tray = make_tray(patch, options) if options.tray else None
    if tray:
        plates["tray"] = [plates_of([mesh], options.bed)[0] for mesh in tray.meshes]
    anchors = patch.vertices[patch.tiles[:, 0]] * options.edge
    assembled = [
        PlacedMesh(pieces[kind].mesh, Placement(angle, (x, y)))
        for kind, angle, (x, y) in zip(patch.kinds, patch.angles, anchors, strict=True)
    ]
    picture = solution(patch, pieces, tray, options)
    return PuzzleSet(options, patch, kinds, pieces, tray, plates, assembled, picture)


def _block_set(options: PuzzleOptions, patch: Tiling | None) -> PuzzleSet:
    kinds, patch = make_blocks(options), patch or block_patch(options)
    assembled, picture = stacked(patch, kinds, options.edge), blocks_solution(patch, options)
    return PuzzleSet(
        options, patch, kinds, [], None, _plates(kinds, patch, options), assembled, picture
    )


def build_puzzle(options: PuzzleOptions, patch: Tiling | None = None) -> PuzzleSet:
    return (_block_set if options.family.space else _flat_set)(options, patch)


def _write_pieces(stage: Stage, puzzle: PuzzleSet) -> list[dict[str, Any]]:
    records = []
    for (mesh, ideal), count in zip(puzzle.kinds, puzzle.patch.counts.values(), strict=True):
        name = f"pieces/{mesh.name}"
        with stage.open(f"{name}.stl") as stream:
            stl.write(stream, [PlacedMesh(mesh)])
        with stage.open(f"{name}.obj") as stream:
            obj.write(stream, [PlacedMesh(mesh)])
        corners = (ideal.round(9) + 0.0).tolist()
        records.append(
            {"kind": mesh.name, "count": count, "file": f"{name}.stl", "corners": corners}
        )
    return records


def _write_plates(stage: Stage, puzzle: PuzzleSet) -> dict[str, list[dict[str, Any]]]:
    records: dict[str, list[dict[str, Any]]] = {"plates": [], "coupon": [], "tray": []}
    numbered = [(k, n, p) for k, plates in puzzle.plates.items() for n, p in enumerate(plates, 1)]
    for kind, number, plate in track("Writing plates", numbered):
        group = kind if kind in ("coupon", "tray") else "plates"
        total = len(puzzle.plates[kind])
        alone = total == 1 and group != "plates"
        name = kind if alone else f"{group}/{kind}-{number:0{len(str(total))}}"
        for suffix in ("stl", "3mf"):
            write_meshes(stage, f"{name}.{suffix}", plate)
        record = {"kind": kind, "count": len(plate), "stl": f"{name}.stl", "3mf": f"{name}.3mf"}
        records[group].append(record)
    return records


def _write_solution(stage: Stage, puzzle: PuzzleSet) -> None:
    copies = puzzle.assembled
    write_meshes(stage, "assembled.obj", copies)
    picture = puzzle.picture
    for name in ("solution.png", "solution.svg"):
        write_picture(stage, name, picture, 1600 if len(copies) <= 300 else 2600)


def write_puzzle(
    folder: str | PathLike[str],
    options: PuzzleOptions | None = None,
    cut: CutOptions | None = None,
    *,
    patch: Tiling | None = None,
    force: bool = False,
) -> dict[str, Any]:
    """Write a whole set, in place of any earlier one there, and return its ``puzzle.json``.

    With ``cut``, there are laser sheets too. A ``patch`` sets the family and the counts.
    ``force`` also replaces files of the same names that Quasitile did not write.
    """
    options = or_default("options", options, PuzzleOptions)
    cut = None if cut is None else or_default("cut", cut, CutOptions)
    if patch is not None:
        options = options_for(patch := tiling_of("patch", patch), options)
    with job_folder(path_of("folder", folder), "puzzle", force) as (stage, record):
        puzzle = build_puzzle(options, patch)
        if cut is not None and not puzzle.pieces:
            raise QuasitileError(
                "Blocks cannot be cut from sheets", Phrase("leave out {sheet} and {kerf}")
            )
        record["options"] = {**values_of(options), "marks": options.top_marks}
        record["size"] = (np.ptp(puzzle.patch.vertices, axis=0) * options.edge).round(1).tolist()
        record["pieces"] = _write_pieces(stage, puzzle)
        record.update(_write_plates(stage, puzzle))
        _write_solution(stage, puzzle)
        if cut is not None:
            # These load ezdxf, which a set to print has no need to wait for.
            from ...cutting.sheet_files import write_sheets
            from .laser import laser_sheets

            record["options"] |= values_of(cut)
            record |= write_sheets(
                stage, laser_sheets(puzzle.patch, puzzle.pieces, options, cut), cut
            )
    return record
