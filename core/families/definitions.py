"""A user's substitution as plain data, which is what a ``quasitile-substitution`` file holds."""

import json
import re
from functools import lru_cache
from typing import Any

from ..basics.arrays import area
from ..basics.checks import check_choice, check_count, check_items, check_type, must_be
from ..basics.errors import QuasitileError
from ..basics.fields import check_format, checked_fields
from ..exact.cyclotomic import Point, powers
from ..model.family import Corners, Family, PlacedPart, Prototile, Substitution
from . import dissections
from .dissections import MAX_CHILDREN, MAX_CORNERS, MAX_KINDS, MAX_ORDER

FORMAT = "quasitile-substitution"
VERSION = 1
_LARGEST = 1000  # This is the most steps that a point may take in one direction.
_NAME = re.compile(r"[a-z][a-z0-9_-]{0,29}(-mirrored)?")

Definition = dict[str, Any]


def is_definition(fields: object) -> bool:
    """Return whether a file's JSON is meant as a substitution, even if it is a faulty one."""
    return isinstance(fields, dict) and (fields.get("format") == FORMAT or "factor" in fields)


def _name(what: str, value: object) -> str:
    if not isinstance(value, str) or not _NAME.fullmatch(value):
        raise must_be(what, "up to 30 small letters, digits and dashes, from a letter", value)
    return value


def _list(what: str, value: object, least: int, most: int) -> list[Any]:
    items = check_items(what, value, "a list")
    check_count(f"{what}: their number", len(items), least, most)
    return items


def _point(what: str, value: object, order: int) -> Point:
    """Read a point, which lists its steps in each direction. One number is steps along x."""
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
    """Read a child, and return its kind and its corners in the enlarged parent."""
    fields = checked_fields(what, value, ["at"], ["tile", "turn", "mirror"])
    only = next(iter(outlines)) if len(outlines) == 1 else None
    kind = check_choice(f"tile in {what.lower()}:", fields.get("tile", only), outlines)
    turn = check_count(f'{what}: "turn"', fields.get("turn", 0), -order, order)
    mirror = check_type(f'{what}: "mirror"', fields.get("mirror", False), bool, "true or false")
    at = _point(f'{what}: "at"', fields["at"], order)
    rotation = Point.root(order, turn)
    corners = outlines[kind]
    if mirror:
        corners = tuple(corner.mirrored for corner in corners)
    return kind, tuple(at + corner * rotation for corner in corners)


def _outline(kind: str, tile: object, order: int) -> Corners:
    """Read a tile's corners, and return them counter-clockwise with none repeated."""
    what = f"The tile {_name('The name of a tile', kind)}"
    fields = checked_fields(what, tile, needed=["corners", "children"], others=["comment"])
    points = _list(f'{what}: "corners"', fields["corners"], 3, MAX_CORNERS)
    corners = tuple(_point(f"{what}: a corner", point, order) for point in points)
    if corners[0] == corners[-1] and len(corners) > 3:
        corners = corners[:-1]
    is_clockwise = area(dissections.outline_of(corners)) < 0
    return dissections.other_way_round(corners) if is_clockwise else corners


def _children(
    kind: str, value: object, outlines: dict[str, Corners], factor: Point
) -> list[PlacedPart]:
    """Read a tile's children, and return them as measured from its enlarged corner 0."""
    # A prototile starts at the origin, so its enlarged copy moves too.
    base = factor * outlines[kind][0]
    children = []
    for number, child in enumerate(_list(f"The children of the {kind}", value, 1, MAX_CHILDREN), 1):
        what = f"Child {number} of the {kind}"
        child_kind, corners = _child(what, child, outlines, factor.order)
        children.append((child_kind, tuple(corner - base for corner in corners)))
    return children


def _family(definition: object) -> Family:
    """Read a whole definition, and return its family once that has passed every check."""
    check_format("a substitution", definition, FORMAT, VERSION)
    needed = ["format", "version", "name", "order", "factor", "tiles"]
    fields = checked_fields("The substitution", definition, needed, others=["comment"])
    name = _name('"name"', fields["name"])
    order = check_count('"order"', fields["order"], 3, MAX_ORDER)
    factor = _point('"factor"', fields["factor"], order)
    tiles = check_type('"tiles"', fields["tiles"], dict, "an object with a field for each tile")
    check_count("The number of tiles", len(tiles), 1, MAX_KINDS)
    outlines = {kind: _outline(kind, tile, order) for kind, tile in tiles.items()}
    rule = {
        kind: _children(kind, tile["children"], outlines, factor) for kind, tile in tiles.items()
    }
    parts = {kind: tuple(p - corners[0] for p in corners) for kind, corners in outlines.items()}
    seeds = {kind: [(kind, 0, corners[0])] for kind, corners in parts.items()}
    family = Family(
        name=name,
        title=f"{name.capitalize()} tiles",
        order=order,
        prototiles=tuple(Prototile(kind, corners, frequency=1) for kind, corners in parts.items()),
        substitution=Substitution(factor, parts, rule, seeds),
        edge_to_edge=False,
        caveat="These pieces carry no matching rules, so they may also tile periodically.",
    )
    return dissections.checked(dissections.with_frequencies(family))


def definition_of(family: Family) -> Definition | None:
    """Return the family as data.

    The result is None if it has marks, halves, or names that a file cannot hold.
    """
    rule, tiles = family.substitution, family.prototiles
    assert isinstance(rule, Substitution)
    if not all(_NAME.fullmatch(name) for name in (family.name, *family.kinds)):
        return None
    if any(tile.sides or len(rule.parts[tile.name]) != len(tile.corners) for tile in tiles):
        return None

    def child(part: PlacedPart) -> Definition:
        kind, corners = part
        turn, _ = dissections.turn_of(family, part)
        return {"tile": kind, "turn": turn, "at": list(corners[0].coords)}

    head = {"format": FORMAT, "version": VERSION, "name": family.name, "order": family.order}
    return head | {
        "factor": list(rule.factor.coords),
        "tiles": {
            tile.name: {
                "corners": [list(corner.coords) for corner in tile.corners],
                "children": [child(part) for part in rule.rule[tile.name]],
            }
            for tile in tiles
        },
    }


@lru_cache(maxsize=64)
def family_in(text: str) -> Family:
    """Return the family for a definition from ``definition_of``, written as JSON."""
    return _family(json.loads(text))


def family_from(definition: object) -> Family:
    """Return the family of a definition, or raise if its children do not fit.

    Definitions that mean the same give the same object.
    """
    return family_in(json.dumps(definition_of(_family(definition))))
