"""Tiles and diffraction peaks as CSV, a row for each.

CSV has no comments, so the signature heads a last column that is empty.
"""

from collections.abc import Iterable, Sequence
from typing import BinaryIO

import numpy as np

from ...core.analysis.diffraction import Peaks
from ...core.basics.arrays import Floats, Ints
from ...core.model.family import Clusters
from ...core.model.tiling import Tiling
from .output.signature import SIGNATURE
from .text import printable, rows


def _cell(text: str) -> str:
    """Text that stays text: a spreadsheet would run what starts like a formula."""
    text = "'" * text.lstrip().startswith(("=", "+", "-", "@")) + printable(text)
    return '"{}"'.format(text.replace('"', '""')) if set(text) & set('",;') else text


def _numbers(values: Floats, decimals: int) -> list[str]:
    line = ",".join(["{}"] * values.shape[1]) + "\n"
    return b"".join(rows(line, values, decimals)).decode().splitlines()


def _names(names: Sequence[str], indices: Ints) -> Iterable[str]:
    return map([*map(_cell, names)].__getitem__, indices.tolist())


def _write(stream: BinaryIO, columns: dict[str, Iterable[str]]) -> None:
    stream.write(",".join([*columns, _cell(SIGNATURE)]).encode() + b"\r\n")
    stream.writelines(
        f"{','.join(row)},\r\n".encode() for row in zip(*columns.values(), strict=True)
    )


def write_tiles(stream: BinaryIO, tiling: Tiling, edge: float) -> None:
    family, pairs = tiling.family, tiling.neighbours
    pairs = np.concatenate([pairs[:, ::-1], pairs])
    others = [*map(str, pairs[np.argsort(pairs[:, 0], kind="stable"), 1].tolist())]
    stops = np.cumsum(np.bincount(pairs[:, 0], minlength=len(tiling))).tolist()
    columns: dict[str, Iterable[str]] = {
        "tile": map(str, range(len(tiling))),
        "kind": _names(family.kinds, tiling.kinds),
        ",".join("xyz"[: family.measures.dimension]): _numbers(tiling.centres * edge, 6),
        "orientation": map(str, tiling.orientations.tolist()),
    }
    if not family.space:
        columns["angle"] = _numbers(np.degrees(tiling.angles).round(6)[:, None] % 360, 6)
    if isinstance(family.substitution, Clusters) and tiling.roles is not None:
        columns["metatile"] = _names([r.metatile for r in family.substitution.roles], tiling.roles)
    columns["neighbours"] = (
        " ".join(others[a:b]) for a, b in zip([0, *stops], stops, strict=False)
    )
    _write(stream, columns)


def write_peaks(stream: BinaryIO, peaks: Peaks) -> None:
    _write(stream, {"kx,ky,intensity": _numbers(np.column_stack(peaks[:2]), 5)})
