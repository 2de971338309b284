"""A user's substitution as plain data, which is what a ``quasitile-substitution`` file holds."""

import json
import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any

from ..basics.arrays import area
from ..basics.checks import check_choice, check_count, check_items, check_type, must_be
from ..basics.errors import QuasitileError, listed
from ..exact.cyclotomic import Point, powers
from ..model.family import Corners, Family, PlacedPart, Prototile, Substitution
from . import dissections
from .dissections import MAX_CHILDREN, MAX_CORNERS, MAX_KINDS, MAX_ORDER

FORMAT, VERSION = "quasitile-substitution", 1
_LARGEST = 1000  # coordinate
_NAME = re.compile(r"[a-z][a-z0-9_-]{0,29}(-mirrored)?")

Definition = dict[str, Any]


def is_definition(fields: object) -> bool:
    """Whether a file's JSON is meant for one, so that its faults are told in those terms."""
    return isinstance(fields, dict) and (fields.get("format") == FORMAT or "factor" in fields)


def _fields(what: str, value: object, needed: Collection[str], others: Collection[str]) -> Any:
    if not isinstance(value, Mapping):
        raise must_be(what, "an object in braces", value)
    # A misspelt "mirror" would otherwise be passed over.
    for key in [key for key in value if key not in (*needed, *others)][:1]:
        raise QuasitileError(f"{what} has a field {key!r:.40}", f"use {listed([*needed, *others])}")
    for key in [key for key in needed if key not in value][:1]:
        raise QuasitileError(f'{what} has no "{key}"', "add it")
    return value


def _name(what: str, value: object) -> str:
    if not isinstance(value, str) or not _NAME.fullmatch(value):
        raise must_be(what, "up to 30 small letters, digits and dashes, from a letter", value)
    return value


def _list(what: str, value: object, least: int, most: int) -> list[Any]:
    items = check_items(what, value, "a list")
    check_count(f"{what}: their number", len(items), least, most)
    return items


def _point(what: str, value: object, order: int) -> Point:
    """So many steps in each direction, from the first on; or one number, for the first alone."""
    numbers = value if isinstance(value, list | tuple) else [value]
    if not 1 <= len(numbers) <= order:
        raise must_be(what, f"a list of 1 to {order} whole numbers", value)
    if any(isinstance(n, float) and not n.is_integer() for n in numbers):
        raise QuasitileError(
            f"{what} must be in whole steps, so that it is exact",
            'write it as a sum of directions: with "order" 10, τ is [1, 0, 1, -1]',
        )
    steps = [check_count(f"{what}: each number", n, -_LARGEST, _LARGEST) for n in numbers]
    return Point(order, tuple((steps @ powers(order)[: len(steps)]).tolist()))


def _child(what: str, value: object, outlines: dict[str, Corners], order: int) -> PlacedPart:
    fields = _fields(what, value, ["at"], ["tile", "turn", "mirror"])
    only = next(iter(outlines)) if len(outlines) == 1 else None
    kind = check_choice(f"tile in {what.lower()}:", fields.get("tile", only), outlines)
    turn = check_count(f'{what}: "turn"', fields.get("turn", 0), -order, order)
    mirror = check_type(f'{what}: "mirror"', fields.get("mirror", False), bool, "true or false")
    at, turned = _point(f'{what}: "at"', fields["at"], order), Point.root(order, turn)
    return kind, tuple(at + (p.mirrored if mirror else p) * turned for p in outlines[kind])


def _family(definition: object) -> Family:
    if not isinstance(definition, Mapping) or definition.get("format") != FORMAT:
        raise QuasitileError(f'This is not a substitution: its "format" must be "{FORMAT}".')
    if (version := definition.get("version")) != VERSION or isinstance(version, bool):
        raise QuasitileError(
            f'Its "version" is {version!r:.40}, not {VERSION}', "mend it", "upgrade Quasitile"
        )
    needed = ["format", "version", "name", "order", "factor", "tiles"]
    fields = _fields("The substitution", definition, needed, ["comment"])
    name, order = (
        _name('"name"', fields["name"]),
        check_count('"order"', fields["order"], 3, MAX_ORDER),
    )
    factor = _point('"factor"', fields["factor"], order)
    tiles = check_type('"tiles"', fields["tiles"], dict, "an object with a field for each tile")
    check_count("The number of tiles", len(tiles), 1, MAX_KINDS)
    outlines = {}
    for kind, tile in tiles.items():
        what = f"The tile {_name('The name of a tile', kind)}"
        listed_corners = _fields(what, tile, ["corners", "children"], ["comment"])["corners"]
        points = _list(f'{what}: "corners"', listed_corners, 3, MAX_CORNERS)
        corners = tuple(_point(f"{what}: a corner", point, order) for point in points)
        corners = corners[:-1] if corners[0] == corners[-1] and len(corners) > 3 else corners
        is_clockwise = area(dissections.outline_of(corners)) < 0
        outlines[kind] = dissections.other_way_round(corners) if is_clockwise else corners
    rule = {}
    for kind, tile in tiles.items():
        # A prototile starts at the origin, so its enlarged copy moves too.
        children, base = (
            _list(f"The children of the {kind}", tile["children"], 1, MAX_CHILDREN),
            factor * outlines[kind][0],
        )
        placed = (
            _child(f"Child {n} of the {kind}", c, outlines, order)
            for n, c in enumerate(children, 1)
        )
        rule[kind] = [(its, tuple(p - base for p in corners)) for its, corners in placed]
    parts = {kind: tuple(p - corners[0] for p in corners) for kind, corners in outlines.items()}
    seeds = {kind: [(kind, 0, corners[0])] for kind, corners in parts.items()}
    family = Family(
        name,
        f"{name.capitalize()} tiles",
        order,
        tuple(Prototile(kind, corners, 1) for kind, corners in parts.items()),
        Substitution(factor, parts, rule, seeds),
        edge_to_edge=False,
        caveat="These pieces carry no matching rules, so they may also tile periodically.",
    )
    return dissections.checked(dissections.with_frequencies(family))


def definition_of(family: Family) -> Definition | None:
    """None if data cannot say it all: the family has marks, halves, or names that a file cannot."""
    rule, tiles = family.substitution, family.prototiles
    assert isinstance(rule, Substitution)
    if not all(map(_NAME.fullmatch, (family.name, *family.kinds))) or any(
        tile.sides or len(rule.parts[tile.name]) != len(tile.corners) for tile in tiles
    ):
        return None

    def child(part: PlacedPart) -> Definition:
        turn, _ = dissections.turn_of(family, part)
        return {"tile": part[0], "turn": turn, "at": list(part[1][0].coords)}

    head = {"format": FORMAT, "version": VERSION, "name": family.name, "order": family.order}
    return head | {
        "factor": list(rule.factor.coords),
        "tiles": {
            tile.name: {
                "corners": [list(corner.coords) for corner in tile.corners],
                "children": [*map(child, rule.rule[tile.name])],
            }
            for tile in tiles
        },
    }


@lru_cache(maxsize=64)
def family_in(text: str) -> Family:
    """For a definition as ``definition_of`` gives it, in JSON."""
    return _family(json.loads(text))


def family_from(definition: object) -> Family:
    """Definitions that mean the same give the same object. Raises if the children do not fit."""
    return family_in(json.dumps(definition_of(_family(definition))))
