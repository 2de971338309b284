"""A whole puzzle set, and its files."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....core.errors import QuasitileError
from ....core.progress import track
from ....core.tiling import Tiling
from ...cutting.options import CutOptions
from ...drawings.drawing import Drawing
from ...formats.meshes import obj, stl
from ...formats.output.staging import Stage, job_folder
from ...formats.writers import write_meshes, write_picture
from ...meshes.mesh import Copy, Mesh
from .blocks import blocks_solution, make_blocks, stacked
from .coupon import coupon
from .options import PuzzleOptions
from .patch import options_for, puzzle_patch
from .pieces import Piece, make_pieces
from .plates import Plate, plates_of
from .solution import solution
from .tray import Tray, make_tray


@dataclass(frozen=True, eq=False)
class PuzzleSet:
    options: PuzzleOptions
    patch: Tiling
    kinds: list[tuple[Mesh, Floats]]
    """Each kind's solid, and the ideal tile's corners in its frame."""
    pieces: list[Piece]
    """The flat pieces; none for a tiling of space."""
    tray: Tray | None
    plates: dict[str, list[Plate]]
    """By kind, then ``coupon`` and ``tray``."""

    def assembled(self) -> list[Copy]:
        if not self.pieces:
            return stacked(self.patch, self.kinds, self.options.edge)
        anchors = self.patch.vertices[self.patch.tiles[:, 0]] * self.options.edge
        return [
            Copy(self.pieces[kind].mesh, angle, (x, y))
            for kind, angle, (x, y) in zip(
                self.patch.kinds, self.patch.angles, anchors, strict=True
            )
        ]

    def picture(self) -> Drawing:
        if not self.pieces:
            return blocks_solution(self.patch, self.options)
        return solution(self.patch, self.pieces, self.tray, self.options)


def build_puzzle(options: PuzzleOptions, patch: Tiling | None = None) -> PuzzleSet:
    pieces = [] if options.family.space else make_pieces(options)
    kinds = [(piece.mesh, piece.tile.outline * options.edge) for piece in pieces] or make_blocks(
        options
    )
    patch = patch or puzzle_patch(options)
    mend = "lower --edge, or give a larger --bed"
    plates = {
        mesh.name: plates_of([mesh] * count, options.bed, mend)
        for (mesh, _), count in zip(kinds, patch.counts.values(), strict=True)
        if count
    }
    if pieces and (options.notched or options.clearance <= 1):
        plates["coupon"] = plates_of(coupon(options), options.bed, mend)
    tray = make_tray(patch, options) if options.tray and pieces else None
    if tray:
        plates["tray"] = [plates_of([mesh], options.bed, mend)[0] for mesh in tray.meshes]
    return PuzzleSet(options, patch, kinds, pieces, tray, plates)


def _write_pieces(stage: Stage, puzzle: PuzzleSet) -> list[dict[str, Any]]:
    records = []
    for (mesh, ideal), count in zip(puzzle.kinds, puzzle.patch.counts.values(), strict=True):
        name = f"pieces/{mesh.name}"
        with stage.open(f"{name}.stl") as stream:
            stl.write(stream, [Copy(mesh)])
        with stage.open(f"{name}.obj") as stream:
            obj.write(stream, [Copy(mesh)])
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
    copies = puzzle.assembled()
    write_meshes(stage, "assembled.obj", copies)
    picture = puzzle.picture()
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
    options = options or PuzzleOptions()
    if patch is not None:
        options = options_for(patch, options)
    if cut is not None and options.family.space:
        raise QuasitileError("Blocks cannot be cut from sheets; leave out --sheet and --kerf.")
    with job_folder(Path(folder), "puzzle", force) as (stage, record):
        puzzle = build_puzzle(options, patch)
        record["options"] = {**vars(options), "marks": options.top_marks}
        record["size"] = (np.ptp(puzzle.patch.vertices, axis=0) * options.edge).round(1).tolist()
        record["pieces"] = _write_pieces(stage, puzzle)
        record.update(_write_plates(stage, puzzle))
        _write_solution(stage, puzzle)
        if cut is not None:
            # These load ezdxf, which a set to print has no need to wait for.
            from ...cutting.sheets import write_sheets
            from .laser import laser_sheets

            record["options"] |= vars(cut)
            record |= write_sheets(
                stage, laser_sheets(puzzle.patch, puzzle.pieces, options, cut), cut
            )
    return record
