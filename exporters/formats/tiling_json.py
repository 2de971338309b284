"""The ``quasitile-tiling`` file: writing it, and reading it whoever wrote it."""

import json
from dataclasses import replace
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...core.arrays import Floats, Ints, polar
from ...core.checks import check_choice
from ...core.errors import QuasitileError, about_file, listed
from ...core.families import NAMES, get_family
from ...core.families.multigrid import MAX_DIRECTIONS
from ...core.family import Family
from ...core.lifting import lift, lift_cells, with_coordinates
from ...core.shifts import fraction
from ...core.tiling import Tiling
from .output.signature import SIGNATURE
from .paths import path_of
from .text import rows

FORMAT, VERSION = "quasitile-tiling", 1
MAX_BYTES = 800_000_000  # room for the largest that we write: a million spectres

Fields = dict[str, Any]


def _write_table(stream: BinaryIO, key: str, table: Floats | Ints, decimals: int = 0) -> None:
    line = "[" + ",".join(["{}"] * table.shape[1]) + "]"
    stream.write(f',\n"{key}": [\n'.encode())
    stream.writelines(rows(line + ",\n", table[:-1], decimals))
    stream.writelines(rows(line + "\n", table[-1:], decimals))
    stream.write(b"]")


def write(stream: BinaryIO, tiling: Tiling, edge: float = 1.0, extra: Fields | None = None) -> None:
    family = tiling.family
    head: Fields = {"format": FORMAT, "version": VERSION, "tiling": family.name, "edge": edge}
    head["signature"] = SIGNATURE
    if family.directions:
        head["directions"] = family.directions
    if tiling.shifts:
        head["shifts"] = [str(shift) for shift in tiling.shifts]
    stream.write(json.dumps(head | (extra or {}))[:-1].encode())
    vertices = tiling.vertices * edge
    _write_table(stream, "vertices", vertices, 9 if np.abs(vertices).max() < 1e9 else 3)
    _write_table(stream, "tiles", tiling.tiles)
    tail: Fields = {"kinds": np.array(family.kinds, dtype=object)[tiling.kinds].tolist()}
    if tiling.parents is not None:
        tail["parents"] = tiling.parents.tolist()
    if tiling.loose_edges is not None:
        _write_table(stream, "loose_edges", tiling.loose_edges)
    if family.measures.dimension == 2:
        tail["basis"] = tiling.basis_powers.tolist()
    _write_table(stream, "coords", tiling.coords)
    stream.write(b",\n" + json.dumps(tail)[1:].encode() + b"\n")


def _numbers(fields: Fields, key: str, shape: tuple[int, ...], what: str, kinds: str = "i") -> Any:
    """A field as an array of this shape, where -1 is any length."""
    try:
        table = np.array(fields[key]) if fields[key] != [] else np.zeros((0, *shape[1:]), int)
    except (ValueError, OverflowError):
        table = np.array(None)
    if kinds == "i" and table.dtype.kind == "f" and (np.abs(table) < 1e12).all():
        # Some programs write every number with a point.
        table = table.astype(int) if (table == table.round()).all() else table
    sized = table.ndim == len(shape) and all(
        wanted in (-1, length) for wanted, length in zip(shape, table.shape, strict=True)
    )
    if not (sized and table.dtype.kind in kinds and (np.abs(table) < 1e12).all()):
        raise QuasitileError(f'"{key}" must be {what}; mend it, or write the file again.')
    return table


def _indices(fields: Fields, key: str, width: int) -> Ints:
    table: Ints = _numbers(fields, key, (-1, width), f"lists of {width} vertex numbers")
    count = len(fields["vertices"])
    if table.size and not 0 <= table.min() <= table.max() < count:
        wrong = table.min() if table.min() < 0 else table.max()
        raise QuasitileError(f'"{key}" uses vertex {wrong}; the vertices are 0 to {count - 1}.')
    return table


def _family(fields: Fields) -> Family:
    name = fields["tiling"]
    check_choice("tiling", name, NAMES)
    if not get_family(name).directions or "directions" in fields:
        return get_family(name, fields.get("directions"))
    used = {str(kind) for kind in fields["kinds"]}
    series = (get_family(name, count) for count in range(3, MAX_DIRECTIONS + 1))
    return next((family for family in series if used <= set(family.kinds)), get_family(name))


def _check_header(fields: Any) -> None:
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise QuasitileError(f'This is not a tiling: its "format" must be "{FORMAT}".')
    version = fields.get("version")
    if isinstance(version, int | float) and version > VERSION:
        raise QuasitileError(
            f"This file is version {version}, from a newer Quasitile; upgrade to open it."
        )
    if version != VERSION or isinstance(version, bool):
        raise QuasitileError(f'Its "version" must be the number {VERSION}, not {version!r:.40}.')
    for key in ("tiling", "vertices", "tiles", "kinds"):
        if key not in fields:
            raise QuasitileError(f'It has no "{key}"; mend it, or write the file again.')
    if not isinstance(fields["kinds"], list):
        raise QuasitileError('"kinds" must be a list of names, one for each tile.')


def _coords(fields: Fields, rank: int) -> Ints | None:
    count = len(fields["vertices"])
    if not isinstance(fields.get("coords"), list) or len(fields["coords"]) != count:
        return None  # Left behind by a program that edited only the fields it knows.
    coords = _numbers(fields, "coords", (count, rank), "integer coordinates, one list a vertex")
    return coords.astype(np.int32) if np.abs(coords).max() < 2**30 else None


def _shifts(fields: Fields, count: int) -> tuple[Fraction, ...] | None:
    shifts = fields.get("shifts")
    if not isinstance(shifts, list) or len(shifts) != count:
        return None
    return tuple(fraction("The shift", shift) for shift in shifts)


def _in_space(
    fields: Fields, family: Family, vertices: Floats, tiles: Ints, kinds: Ints
) -> tuple[Tiling, float]:
    assert family.grid is not None
    if not len(tiles):
        raise _no_tiles()
    saved = _coords(fields, rank := len(family.grid.star))
    tiling, edge = lift_cells(family, vertices, tiles, kinds, saved)
    exact = saved is not None and np.array_equal(tiling.coords[tiling.tiles], saved[tiles])
    return replace(tiling, shifts=_shifts(fields, rank)) if exact else tiling, edge


def _exactly(
    fields: Fields, family: Family, vertices: Floats, tiles: Ints, kinds: Ints
) -> tuple[Tiling, float] | None:
    """From the exact coordinates, with all that depends on them; None if they are stale."""
    if "coords" not in fields or "basis" not in fields:
        return None
    powers = _numbers(fields, "basis", (-1,), "a list of orientations")
    if not len(powers) or powers[0] or (coords := _coords(fields, len(powers))) is None:
        return None
    basis = polar(2 * np.pi * powers / family.order)
    if (found := with_coordinates(family, vertices, tiles, kinds, coords, basis)) is None:
        return None
    shifts = _shifts(fields, len(family.grid.star)) if family.grid else None
    loose = _indices(fields, "loose_edges", 2) if "loose_edges" in fields else None
    return replace(found[0], shifts=shifts, loose_edges=loose), found[1]


def _in_plane(
    fields: Fields, family: Family, vertices: Floats, tiles: Ints, kinds: Ints
) -> tuple[Tiling, float]:
    found = _exactly(fields, family, vertices, tiles, kinds)
    # A patch within a step or two of its centre has vertices and edges, but no tile yet.
    if found is None and not len(tiles):
        raise _no_tiles()
    tiling, edge = found or lift(family, vertices, tiles, kinds)
    if isinstance(fields.get("parents"), list) and len(fields["parents"]) == len(tiles):
        tiling = replace(tiling, parents=_numbers(fields, "parents", (-1,), "a list of numbers"))
    return tiling, edge


def _no_tiles() -> QuasitileError:
    return QuasitileError("It has no tiles; it needs at least one tile, and one kind for each.")


def from_fields(fields: Any) -> tuple[Tiling, float]:
    """The tiling, and its edge length in the file."""
    _check_header(fields)
    family = _family(fields)
    dimension, corners = family.measures.dimension, family.measures.corner_count
    vertices = _numbers(fields, "vertices", (-1, dimension), "a list of points, as numbers", "if")
    tiles = _indices(fields, "tiles", corners)
    if not len(vertices):
        raise _no_tiles()
    if len(tiles) != len(fields["kinds"]):
        raise QuasitileError(
            f"It has {len(tiles)} tiles and {len(fields['kinds'])} kinds; it needs one kind "
            "for each."
        )
    index = {name: number for number, name in enumerate(family.kinds)}
    kinds = np.array([index.get(str(name).strip().lower(), -1) for name in fields["kinds"]], int)
    if kinds.min(initial=0) < 0:
        tile = int(kinds.argmin())
        wrong = fields["kinds"][tile]
        raise QuasitileError(f"Tile {tile} is a {wrong!r:.40}; the kinds are {listed(index)}.")
    build = _in_plane if dimension == 2 else _in_space
    tiling, edge = build(fields, family, vertices.astype(float), tiles, kinds)
    return tiling, float(f"{edge:.8g}")


def read_fields(path: Path) -> Any:
    """Any JSON, in UTF-8, -16 or -32, with or without a byte-order mark."""
    try:
        if not path.is_file():
            raise QuasitileError(f"There is no file {path}; check the name.")
        if path.stat().st_size > MAX_BYTES:
            raise QuasitileError(
                f"{path} is larger than {MAX_BYTES // 10**6} MB; use a smaller patch."
            )
        return json.loads(path.read_bytes())
    except OSError as error:
        raise QuasitileError(f"Cannot read {path}: {error.strerror}; check its rights.") from error
    except QuasitileError:
        raise
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise QuasitileError(
            f"{path} is damaged or cut short: it is not valid JSON{where}. Restore or mend it."
        ) from error


def read(path: Path) -> tuple[Tiling, float]:
    fields = read_fields(path)
    with about_file(path):
        return from_fields(fields)


def read_tiling(path: str | PathLike[str]) -> Tiling:
    """A saved tiling, in its place and rotation, scaled to edges of 1."""
    return read(path_of("path", path))[0]
