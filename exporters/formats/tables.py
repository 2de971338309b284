"""Tiles and diffraction peaks as CSV, a row for each.

CSV has no comments, so the signature heads a last column that is empty.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import BinaryIO

import numpy as np

from ...core.analysis.diffraction import Peaks
from ...core.basics.arrays import Floats, Ints
from ...core.model.family import Clusters
from ...core.model.tiling import Tiling
from .output.signature import SIGNATURE
from .text import printable, rows


def _cell(text: str) -> str:
    """Return the text as a cell that stays text, even if it starts like a spreadsheet's formula."""
    cell = printable(text)
    if text.lstrip().startswith(("=", "+", "-", "@")):
        cell = "'" + cell
    if any(mark in cell for mark in '",;'):
        cell = '"' + cell.replace('"', '""') + '"'
    return cell


def _numbers(values: Floats, decimals: int) -> list[str]:
    line = ",".join(["{}"] * values.shape[1]) + "\n"
    return b"".join(rows(line, values, decimals)).decode().splitlines()


def _names(names: Sequence[str], indices: Ints) -> list[str]:
    cells = [_cell(name) for name in names]
    return [cells[index] for index in indices.tolist()]


def _neighbours(tiling: Tiling) -> Iterator[str]:
    """Yield a cell for each tile, with the numbers of its neighbours."""
    pairs = np.concatenate([tiling.neighbours[:, ::-1], tiling.neighbours])
    by_tile = np.argsort(pairs[:, 0], kind="stable")
    others = list(map(str, pairs[by_tile, 1].tolist()))
    stops = np.cumsum(np.bincount(pairs[:, 0], minlength=len(tiling))).tolist()
    for start, stop in pairwise([0, *stops]):
        yield " ".join(others[start:stop])


def _write(stream: BinaryIO, columns: dict[str, Iterable[str]]) -> None:
    stream.write(",".join([*columns, _cell(SIGNATURE)]).encode() + b"\r\n")
    stream.writelines(
        f"{','.join(row)},\r\n".encode() for row in zip(*columns.values(), strict=True)
    )


def write_tiles(stream: BinaryIO, tiling: Tiling, edge: float) -> None:
    family = tiling.family
    columns: dict[str, Iterable[str]] = {
        "tile": map(str, range(len(tiling))),
        "kind": _names(family.kinds, tiling.kinds),
        ",".join("xyz"[: family.measures.dimension]): _numbers(tiling.centres * edge, 6),
        "orientation": map(str, tiling.orientations.tolist()),
    }
    if not family.space:
        columns["angle"] = _numbers(np.degrees(tiling.angles).round(6)[:, None] % 360, 6)
    if isinstance(family.substitution, Clusters) and tiling.roles is not None:
        metatiles = [role.metatile for role in family.substitution.roles]
        columns["metatile"] = _names(metatiles, tiling.roles)
    columns["neighbours"] = _neighbours(tiling)
    _write(stream, columns)


def write_peaks(stream: BinaryIO, peaks: Peaks) -> None:
    table = np.column_stack([peaks.places, peaks.intensities])
    _write(stream, {"kx,ky,intensity": _numbers(table, 5)})
