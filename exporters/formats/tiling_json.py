"""The ``quasitile-tiling`` file: writing it, and reading it whoever wrote it."""

import json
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
from ..disk.json_files import read_fields
from ..disk.paths import path_of
from .output.signature import SIGNATURE
from .text import rows

FORMAT = "quasitile-tiling"
VERSION = 1

_LARGEST_NUMBER = 1e12  # no real patch has a larger one, and a float still holds it exactly
_LARGEST_COORD = 2**30  # exact coordinates are 32-bit integers, and two must add up safely
_FAR_OUT = 1e9  # a vertex this far out gets fewer decimals, so that its digits fit in 63 bits

Fields = dict[str, Any]


class SavedTiling(NamedTuple):
    tiling: Tiling
    edge: float
    """The length of an edge, in the file's own unit."""
    is_marked: bool = True
    """False if the file did not tell how its rhombs' arrows lie, so that they were worked out."""


def _write_table(
    stream: BinaryIO, key: str, table: Floats | Ints, decimals: int = 0, is_ragged: bool = False
) -> None:
    line = "[" + ",".join(["{}"] * table.shape[1]) + "]"
    stream.write(f',\n"{key}": [\n'.encode())
    all_but_last = rows(line + ",\n", table[:-1], decimals)
    last = rows(line + "\n", table[-1:], decimals)
    for text in chain(all_but_last, last):
        # In a table of vertex numbers, -1 only pads a shorter row.
        stream.write(text.replace(b",-1", b"") if is_ragged else text)
    stream.write(b"]")


def _head(tiling: Tiling, edge: float) -> Fields:
    """Return the short fields, which go before the tables."""
    family = tiling.family
    head: Fields = {"format": FORMAT, "version": VERSION, "tiling": family.name, "edge": edge}
    head["signature"] = SIGNATURE
    head["quasitile"] = version.VERSION
    head |= {name: value for name, value in parameters_of(family).items() if value}
    if tiling.periods is not None:
        head["periods"] = (tiling.periods * edge).round(9).tolist()
    if tiling.shifts:
        head["shifts"] = [str(shift) for shift in tiling.shifts]
    return head


def _tail(tiling: Tiling) -> Fields:
    """Return the fields that go after the tables."""
    family = tiling.family
    tail: Fields = {"kinds": np.array(family.kinds, dtype=object)[tiling.kinds].tolist()}
    if tiling.parents is not None:
        tail["parents"] = tiling.parents.tolist()
    if tiling.roles is not None:
        tail["roles"] = tiling.roles.tolist()
    definition = None if is_built_in(family) else definition_of(family)
    if definition:
        tail["substitution"] = definition
    if family.measures.dimension == 2:
        tail["basis"] = tiling.basis_powers.tolist()
    return tail


def write(stream: BinaryIO, tiling: Tiling, edge: float = 1.0, extra: Fields | None = None) -> None:
    """Write the tiling with edges of this length, and any ``extra`` fields near the start."""
    head = json.dumps(_head(tiling, edge) | (extra or {}))
    stream.write(head.removesuffix("}").encode())
    vertices = tiling.vertices * edge
    decimals = 9 if np.abs(vertices).max() < _FAR_OUT else 3
    _write_table(stream, "vertices", vertices, decimals)
    corners = are_corners(tiling.tiles)
    if corners.all():
        _write_table(stream, "tiles", tiling.tiles)
    else:
        _write_table(stream, "tiles", np.where(corners, tiling.tiles, -1), is_ragged=True)
    if tiling.loose_edges is not None:
        _write_table(stream, "loose_edges", tiling.loose_edges)
    _write_table(stream, "coords", tiling.coords)
    tail = json.dumps(_tail(tiling))
    stream.write(b",\n" + tail.removeprefix("{").encode() + b"\n")


def _has_shape(table: Any, shape: tuple[int, ...]) -> bool:
    """Return whether the array has this shape, in which -1 stands for any length."""
    if table.ndim != len(shape):
        return False
    return all(wanted in (-1, length) for wanted, length in zip(shape, table.shape, strict=True))


def _numbers(
    fields: Fields, key: str, shape: tuple[int, ...], what: str, *, whole: bool = True
) -> Any:
    """Return a field as an array of this shape. If it is not one, say that it must be ``what``."""
    try:
        table = np.array(fields[key]) if fields[key] != [] else np.zeros((0, *shape[1:]), int)
    except (ValueError, OverflowError):
        table = np.array(None)
    is_numeric = table.dtype.kind in "if" and (np.abs(table) < _LARGEST_NUMBER).all()
    if is_numeric and _has_shape(table, shape):
        if not whole or table.dtype.kind == "i":
            return table
        # Some programs write every number with a point.
        if (table == table.round()).all():
            return table.astype(int)
    raise QuasitileError(f'"{key}" must be {what}; mend it, or write the file again.')


def _indices(fields: Fields, key: str, width: int) -> Ints:
    table: Ints = _numbers(fields, key, (-1, width), f"lists of {width} vertex numbers")
    count = len(fields["vertices"])
    if table.size and not 0 <= table.min() <= table.max() < count:
        wrong = table.min() if table.min() < 0 else table.max()
        raise QuasitileError(f'"{key}" uses vertex {wrong}; the vertices are 0 to {count - 1}.')
    return table


def _tiles(fields: Fields, family: Family) -> Ints:
    """Return the tiles' vertex numbers. A short row is padded with its first number.

    In the plane a row may have the wrong length for its kind, since shapes are judged later.
    """
    tiles = fields["tiles"]
    width = family.measures.corner_count
    is_table = isinstance(tiles, list) and all(isinstance(row, list) for row in tiles)
    if is_table and not family.space:
        lengths = {len(row) for row in tiles}
        if lengths - {width} and 3 <= min(lengths) <= max(lengths) <= width + 1:
            width = max(width, *lengths)
            fields = fields | {"tiles": [row + row[:1] * (width - len(row)) for row in tiles]}
    return _indices(fields, "tiles", width)


def _families(fields: Fields) -> list[Family]:
    """Return the families that the file may be of. One that names none is a Penrose tiling."""
    return [_family(fields)] if "tiling" in fields else [*PENROSE_SETS.values()]


def _family(fields: Fields) -> Family:
    if "substitution" in fields:
        return family_from(fields["substitution"])
    name = fields["tiling"]
    check_choice("tiling", name, NAMES)
    if not get_family(name).directions or "directions" in fields:
        return get_family(name, fields.get("directions"), fields.get("ratio"))
    # The file does not say how many directions it has, so take the fewest that give its kinds.
    used = {str(kind) for kind in fields.get("kinds", ())}
    for count in range(3, MAX_DIRECTIONS + 1):
        family = get_family(name, count)
        if used <= set(family.kinds):
            return family
    return get_family(name)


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
    required = ["vertices", "tiles"]
    if "kinds" in fields:
        required.append("tiling")
    for key in required:
        if key not in fields:
            raise QuasitileError(f'It has no "{key}"; mend it, or write the file again.')
    if not isinstance(fields.get("kinds", []), list):
        raise QuasitileError('"kinds" must be a list of names, one for each tile.')


def _coords(fields: Fields, rank: int) -> Ints | None:
    count = len(fields["vertices"])
    if not isinstance(fields.get("coords"), list) or len(fields["coords"]) != count:
        return None  # They were left behind by a program that edited only the fields it knows.
    coords = _numbers(fields, "coords", (count, rank), "integer coordinates, one list a vertex")
    return coords.astype(np.int32) if np.abs(coords).max() < _LARGEST_COORD else None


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
    rank = len(family.grid.star)
    saved = _coords(fields, rank)
    tiling, edge = lift_cells(family, vertices, tiles, kinds, saved)
    exact = saved is not None and np.array_equal(tiling.coords[tiling.tiles], saved[tiles])
    if exact:
        tiling = replace(tiling, shifts=_shifts(fields, rank))
    return SavedTiling(tiling, edge)


def _exactly(
    fields: Fields, family: Family, vertices: Floats, tiles: Ints, kinds: Ints
) -> SavedTiling | None:
    """Read the tiling from its exact coordinates, or return None if they are missing or stale."""
    if "coords" not in fields or "basis" not in fields:
        return None
    if tiles.shape[1] != family.outlines.shape[1]:
        return None
    powers = _numbers(fields, "basis", (-1,), "a list of orientations")
    if not len(powers) or powers[0] != 0:
        return None
    coords = _coords(fields, len(powers))
    if coords is None:
        return None
    is_ring = np.array_equal(powers, np.arange(len(family.basis)))
    basis = family.basis if is_ring else polar(2 * np.pi * powers / family.ring)
    found = with_coordinates(family, vertices, tiles, kinds, coords, basis)
    if found is None:
        return None
    shifts = _shifts(fields, len(family.grid.star)) if family.grid else None
    loose = _indices(fields, "loose_edges", 2) if "loose_edges" in fields else None
    return SavedTiling(replace(found.tiling, shifts=shifts, loose_edges=loose), found.edge)


def _by_shapes(
    families: list[Family], vertices: Floats, tiles: Ints, kinds: Ints | None
) -> SavedTiling:
    """Read the tiling from the shapes of its tiles alone."""
    # A patch within a step or two of its centre has no tile yet, but then has exact coordinates.
    if not len(tiles):
        raise _no_tiles()
    found = recognise(families, vertices, tiles, kinds)
    tiling, edge = lift(found.family, found.vertices, found.tiles, found.kinds)
    if found.is_sure or not found.family.substitution:
        return SavedTiling(tiling, edge)
    if found.family is not PENROSE:
        raise QuasitileError(
            f"{found.family.title} have marks or rules that their shapes do not show",
            'give their "kinds", and start each tile at its prototile\'s first corner',
        )
    return SavedTiling(marked(tiling), edge, is_marked=False)


def _with_labels(fields: Fields, tiling: Tiling, edge: float) -> Tiling:
    """Return the tiling with the file's parents, roles and periods.

    Any that no longer fit the tiles, because another program has edited those, are dropped.
    """
    rule = tiling.family.substitution
    role_count = len(rule.roles) if isinstance(rule, Clusters) else 0
    keys = ["parents", "roles"] if role_count else ["parents"]
    for key in keys:
        if isinstance(fields.get(key), list) and len(fields[key]) == len(tiling):
            tiling = replace(tiling, **{key: _numbers(fields, key, (-1,), "a list of numbers")})
    if (
        role_count
        and tiling.roles is not None
        and not np.isin(tiling.roles, range(role_count)).all()
    ):
        raise QuasitileError(
            f'"roles" must be from 0 to {role_count - 1}; mend it, or leave it out.'
        )
    if "periods" in fields:
        periods = _numbers(fields, "periods", (2, 2), "two vectors", whole=False) / edge
        tiled_area = area(tiling.family.outlines)[tiling.kinds].sum()
        if np.isclose(abs(np.linalg.det(periods)), tiled_area):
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
    """Return the tiling that the parsed JSON of a file describes."""
    _check_header(fields)
    families = _families(fields)
    family = families[0]
    shape = (-1, family.measures.dimension)
    points = _numbers(fields, "vertices", shape, "a list of points, as numbers", whole=False)
    vertices = points.astype(float)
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


def read(path: Path) -> SavedTiling:
    fields = read_fields(path)
    with about_file(path):
        return from_fields(fields)


def read_tiling(path: str | PathLike[str]) -> Tiling:
    """Return a saved tiling, in its own place and rotation, scaled to edges of 1."""
    return read(path_of("path", path)).tiling
