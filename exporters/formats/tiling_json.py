"""The ``quasitile-tiling`` file: writing it, and reading it whoever wrote it."""

import json
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ...core.analysis.lifting import lift, lift_cells, with_coordinates
from ...core.analysis.recognition import recognise
from ...core.basics import version
from ...core.basics.arrays import Floats, Ints, are_corners, area, polar
from ...core.basics.checks import check_choice
from ...core.basics.errors import QuasitileError, about_file, listed
from ...core.families import NAMES, get_family, is_built_in, parameters_of
from ...core.families.definitions import definition_of, family_from
from ...core.families.multigrid import MAX_DIRECTIONS
from ...core.families.penrose import PENROSE
from ...core.game.marking import marked
from ...core.game.patch import FAMILIES as PENROSE_SETS
from ...core.generating.shifts import fraction
from ...core.model.family import Clusters, Family
from ...core.model.tiling import Tiling
from .output.signature import SIGNATURE
from .paths import mends_for_reading, path_of
from .text import rows

FORMAT, VERSION = "quasitile-tiling", 1
MAX_BYTES = 800_000_000  # room for the largest that we write: a million spectres

Fields = dict[str, Any]


class SavedTiling(NamedTuple):
    tiling: Tiling
    edge: float
    """Its length in the file."""
    is_marked: bool = True
    """False if the file did not tell how its rhombs' arrows lie, so that they were worked out."""


def _write_table(
    stream: BinaryIO, key: str, table: Floats | Ints, decimals: int = 0, is_ragged: bool = False
) -> None:
    line = "[" + ",".join(["{}"] * table.shape[1]) + "]"
    stream.write(f',\n"{key}": [\n'.encode())
    for text in chain(
        rows(line + ",\n", table[:-1], decimals), rows(line + "\n", table[-1:], decimals)
    ):
        # In a table of vertex numbers, -1 only pads a shorter row.
        stream.write(text.replace(b",-1", b"") if is_ragged else text)
    stream.write(b"]")


def write(stream: BinaryIO, tiling: Tiling, edge: float = 1.0, extra: Fields | None = None) -> None:
    family = tiling.family
    head: Fields = {"format": FORMAT, "version": VERSION, "tiling": family.name, "edge": edge}
    head["signature"] = SIGNATURE
    head["quasitile"] = version.VERSION
    head |= {name: value for name, value in parameters_of(family).items() if value}
    if tiling.periods is not None:
        head["periods"] = (tiling.periods * edge).round(9).tolist()
    if tiling.shifts:
        head["shifts"] = [str(shift) for shift in tiling.shifts]
    stream.write(json.dumps(head | (extra or {}))[:-1].encode())
    vertices = tiling.vertices * edge
    _write_table(stream, "vertices", vertices, 9 if np.abs(vertices).max() < 1e9 else 3)
    if (corners := are_corners(tiling.tiles)).all():
        _write_table(stream, "tiles", tiling.tiles)
    else:
        _write_table(stream, "tiles", np.where(corners, tiling.tiles, -1), is_ragged=True)
    tail: Fields = {"kinds": np.array(family.kinds, dtype=object)[tiling.kinds].tolist()}
    if tiling.parents is not None:
        tail["parents"] = tiling.parents.tolist()
    if tiling.roles is not None:
        tail["roles"] = tiling.roles.tolist()
    if not is_built_in(family) and (definition := definition_of(family)):
        tail["substitution"] = definition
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


def _tiles(fields: Fields, family: Family) -> Ints:
    """``padded``. In the plane a row may have any length, since shapes are judged later."""
    tiles, most = fields["tiles"], family.measures.corner_count
    if not family.space and isinstance(tiles, list) and all(isinstance(t, list) for t in tiles):
        lengths = {*map(len, tiles)}
        if lengths - {most} and 3 <= min(lengths) <= max(lengths) <= most + 1:
            most = max(most, *lengths)
            fields = fields | {"tiles": [row + row[:1] * (most - len(row)) for row in tiles]}
    return _indices(fields, "tiles", most)


def _families(fields: Fields) -> list[Family]:
    """Those that it may be of. A file that names none has one of the two Penrose sets."""
    return [_family(fields)] if "tiling" in fields else [*PENROSE_SETS.values()]


def _family(fields: Fields) -> Family:
    if "substitution" in fields:
        return family_from(fields["substitution"])
    name = fields["tiling"]
    check_choice("tiling", name, NAMES)
    if not get_family(name).directions or "directions" in fields:
        return get_family(name, fields.get("directions"), fields.get("ratio"))
    used = {str(kind) for kind in fields.get("kinds", ())}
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
    for key in ("vertices", "tiles", *["tiling"] * ("kinds" in fields)):
        if key not in fields:
            raise QuasitileError(f'It has no "{key}"; mend it, or write the file again.')
    if not isinstance(fields.get("kinds", []), list):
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
    fields: Fields, family: Family, vertices: Floats, tiles: Ints, kinds: Ints | None
) -> SavedTiling:
    assert family.grid is not None
    if kinds is None:
        raise QuasitileError('It has no "kinds"; mend it, or write the file again.')
    if not len(tiles):
        raise _no_tiles()
    saved = _coords(fields, rank := len(family.grid.star))
    tiling, edge = lift_cells(family, vertices, tiles, kinds, saved)
    exact = saved is not None and np.array_equal(tiling.coords[tiling.tiles], saved[tiles])
    return SavedTiling(replace(tiling, shifts=_shifts(fields, rank)) if exact else tiling, edge)


def _exactly(
    fields: Fields, family: Family, vertices: Floats, tiles: Ints, kinds: Ints
) -> SavedTiling | None:
    """From the exact coordinates, with all that depends on them; None if they are stale."""
    if (
        "coords" not in fields
        or "basis" not in fields
        or tiles.shape[1] != family.outlines.shape[1]
    ):
        return None
    powers = _numbers(fields, "basis", (-1,), "a list of orientations")
    if not len(powers) or powers[0] or (coords := _coords(fields, len(powers))) is None:
        return None
    is_ring = np.array_equal(powers, np.arange(len(family.basis)))
    basis = family.basis if is_ring else polar(2 * np.pi * powers / family.ring)
    if (found := with_coordinates(family, vertices, tiles, kinds, coords, basis)) is None:
        return None
    shifts = _shifts(fields, len(family.grid.star)) if family.grid else None
    loose = _indices(fields, "loose_edges", 2) if "loose_edges" in fields else None
    return SavedTiling(replace(found.tiling, shifts=shifts, loose_edges=loose), found.edge)


def _by_shapes(
    families: list[Family], vertices: Floats, tiles: Ints, kinds: Ints | None
) -> SavedTiling:
    # A patch within a step or two of its centre has no tile yet, but then has exact coordinates.
    if not len(tiles):
        raise _no_tiles()
    found = recognise(families, vertices, tiles, kinds)
    tiling, edge = lift(*found[:4])
    if found.is_sure or not found.family.substitution:
        return SavedTiling(tiling, edge)
    if found.family is not PENROSE:
        raise QuasitileError(
            f"{found.family.title} have marks or rules that their shapes do not show",
            'give their "kinds", and start each tile at its prototile\'s first corner',
        )
    return SavedTiling(marked(tiling), edge, is_marked=False)


def _with_labels(fields: Fields, tiling: Tiling, edge: float) -> Tiling:
    """Any that a program left behind as it edited the tiles are dropped."""
    rule, count = tiling.family.substitution, len(tiling)
    for key in ("parents", *["roles"] * (isinstance(rule, Clusters) and bool(rule.roles))):
        if isinstance(fields.get(key), list) and len(fields[key]) == count:
            tiling = replace(tiling, **{key: _numbers(fields, key, (-1,), "a list of numbers")})
    if (
        tiling.roles is not None
        and isinstance(rule, Clusters)
        and not np.isin(tiling.roles, range(len(rule.roles))).all()
    ):
        raise QuasitileError(
            f'"roles" must be from 0 to {len(rule.roles) - 1}; mend it, or leave it out.'
        )
    if "periods" in fields:
        periods = _numbers(fields, "periods", (2, 2), "two vectors", "if") / edge
        if np.isclose(
            abs(np.linalg.det(periods)), area(tiling.family.outlines)[tiling.kinds].sum()
        ):
            tiling = replace(tiling, periods=periods)
    return tiling


def _no_tiles() -> QuasitileError:
    return QuasitileError("It has no tiles; it needs at least one tile, and one kind for each.")


def _kinds(fields: Fields, family: Family, count: int) -> Ints | None:
    if "kinds" not in fields:
        return None
    if count != len(fields["kinds"]):
        raise QuasitileError(
            f"It has {count} tiles and {len(fields['kinds'])} kinds; it needs one kind for each."
        )
    index = {name: number for number, name in enumerate(family.kinds)}
    kinds = np.array([index.get(str(name).strip().lower(), -1) for name in fields["kinds"]], int)
    if kinds.min(initial=0) < 0:
        tile = int(kinds.argmin())
        wrong = fields["kinds"][tile]
        raise QuasitileError(f"Tile {tile} is a {wrong!r:.40}; the kinds are {listed(index)}.")
    return kinds


def from_fields(fields: Any) -> SavedTiling:
    _check_header(fields)
    family = (families := _families(fields))[0]
    shape = (-1, family.measures.dimension)
    vertices = _numbers(fields, "vertices", shape, "a list of points, as numbers", "if").astype(
        float
    )
    tiles = _tiles(fields, family)
    if not len(vertices):
        raise _no_tiles()
    kinds = _kinds(fields, family, len(tiles))
    if family.space:
        found = _in_space(fields, family, vertices, tiles, kinds)
    else:
        exact = None if kinds is None else _exactly(fields, family, vertices, tiles, kinds)
        found = exact or _by_shapes(families, vertices, tiles, kinds)
        found = found._replace(tiling=_with_labels(fields, found.tiling, found.edge))
    return found._replace(edge=float(f"{found.edge:.8g}"))


def _once_each(pairs: list[tuple[str, Any]]) -> Fields:
    """JSON would keep the last of two fields of one name, and drop the other without a word."""
    if len(fields := dict(pairs)) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise QuasitileError(f"An object has the field {name!r:.40} twice", "rename or remove one")
    return fields


def read_fields(path: Path, most: int = MAX_BYTES) -> Any:
    """Any JSON, in UTF-8, -16 or -32, with or without a byte-order mark."""
    try:
        if not path.is_file():
            raise QuasitileError(f"There is no file {path}; check the name.")
        if path.stat().st_size > most:
            raise QuasitileError(f"{path} is larger than {most // 10**6} MB; use a smaller one.")
        data = path.read_bytes()
    except OSError as error:
        cause = f"Cannot read {path}: {error.strerror}"
        raise QuasitileError(cause, *mends_for_reading(error)) from error
    try:
        return json.loads(data, object_pairs_hook=_once_each)
    except QuasitileError:
        with about_file(path):
            raise
    except (ValueError, RecursionError) as error:
        fault = "it is not valid JSON"
        if isinstance(error, json.JSONDecodeError):
            fault += f" at line {error.lineno}, column {error.colno}"
        elif isinstance(error, UnicodeDecodeError):
            fault = "its text is not UTF-8"
        raise QuasitileError(
            f"{path} is damaged or cut short: {fault}. Restore or mend it."
        ) from error


def read(path: Path) -> SavedTiling:
    fields = read_fields(path)
    with about_file(path):
        return from_fields(fields)


def read_tiling(path: str | PathLike[str]) -> Tiling:
    """A saved tiling, in its place and rotation, scaled to edges of 1."""
    return read(path_of("path", path))[0]
