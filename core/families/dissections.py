"""Checking a family that a user made, and making it ready for the methods."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..basics.arrays import Floats, area, cross
from ..basics.checks import check_count, check_range
from ..basics.errors import QuasitileError
from ..exact.cyclotomic import Point, coordinates, powers
from ..model.family import Corners, Family, PlacedPart, Prototile, Side, Substitution
from ..model.regions import segment_distances

# These limits keep the checks, and the tables that the methods build, small.
MAX_ORDER = 24
MAX_KINDS = 24
MAX_CORNERS = 32
MAX_CHILDREN = 256
MAX_WIDTH = 40  # in edges
SCALES = (1.2, 16)  # These are the least and the greatest length of the factor.
MIRRORED = "-mirrored"

_TOUCH = 1e-6  # Sides that come this many edges near each other touch. Rounding is far less.
_SETTLING_STEPS = 1000  # After so many steps, the kinds' shares are taken to have settled.


class BadDissection(QuasitileError):
    """This error says that children do not fill their parent.

    It holds their outlines, each (corners, 2).
    """

    def __init__(self, cause: str, parent: Floats | None = None, children: Sequence[Floats] = ()):
        super().__init__(cause, "move or turn the children at fault", "check the factor")
        self.parent = parent
        self.children = children


def outline_of(corners: Corners) -> Floats:
    return np.array([corner.xy for corner in corners])


def is_simple(outline: Floats) -> bool:
    """Return whether no side crosses or touches another, except where one leads on to the next."""
    ends = np.roll(outline, -1, axis=0)
    count = len(outline)
    # At [i, j]: corner i, or side i, against side j.
    gaps = segment_distances(outline - outline[:, None], ends - outline[:, None])
    is_apart = (np.arange(count)[:, None] - np.arange(count)) % count > 1
    lefts = cross(ends - outline, outline[:, None] - outline).round(9)
    straddles = lefts * np.roll(lefts, -1, axis=0) < 0
    return bool((gaps[is_apart] > _TOUCH).all() and not (straddles & straddles.T).any())


def _direction_number(way: Point, directions: list[Point]) -> int:
    """Return the index of the direction that is parallel to ``way``, adding it if it is new."""
    for number, other in enumerate(directions):
        # Two vectors are parallel if one times the other's conjugate is real.
        product = way * other.mirrored
        if product == product.mirrored:
            return number
    directions.append(way)
    return len(directions) - 1


def fills(parent: Corners, children: Sequence[Corners]) -> bool:
    """Return whether simple polygons cover another exactly once, and nothing else.

    They do just when their boundaries, all run counter-clockwise, add up to its boundary. Segments
    of one direction cancel just when their ends do, so this needs only equality of exact points.
    """
    directions: list[Point] = []
    known: dict[Point, int] = {}
    ends = Counter[tuple[int, Point]]()
    for number, ring in enumerate([parent, *children]):
        sign = 1 if area(outline_of(ring)) > 0 else -1
        if number == 0:  # The parent's boundary is subtracted from the children's.
            sign = -sign
        for start, end in zip(ring, (*ring[1:], ring[0]), strict=True):
            way = end - start
            if way not in known:
                known[way] = _direction_number(way, directions)
            ends[known[way], start] -= sign
            ends[known[way], end] += sign
    return not any(ends.values())


def turn_of(family: Family, part: PlacedPart) -> tuple[int, bool]:
    """Return how a child is turned, and whether it is mirrored first."""
    kind, corners = part
    if kind in family.kinds and len(corners) == len(family.parts[kind]):
        own = coordinates(family.parts[kind])
        placed = coordinates(corners)
        for mirrored, turn in np.ndindex(2, family.order):
            if np.array_equal(own @ family.symmetry(turn, bool(mirrored)), placed - placed[0]):
                return turn, bool(mirrored)
    raise QuasitileError(
        f"A child of the kind {kind!r:.40} is no turned copy of that kind's part",
        "list the child's corners in the same order as the part's",
    )


def _check_points(family: Family, points: Sequence[Point]) -> None:
    rank = powers(family.order).shape[1]
    if not all(
        isinstance(p, Point) and (p.order, len(p.coords)) == (family.order, rank) for p in points
    ):
        raise QuasitileError(
            f"Each point must be a Point of order {family.order}, with {rank} coordinates."
        )


def _check_tile(tile: Prototile, part: Corners) -> None:
    check_count(f"The number of corners of the {tile.name}", len(tile.corners), 3, MAX_CORNERS)
    mend = "check the order of its corners"
    if not is_simple(tile.outline):
        raise QuasitileError(f"The outline of the {tile.name} crosses or touches itself", mend)
    if any(tile.corners[0].coords) or area(tile.outline) <= 0:
        raise QuasitileError(
            f"The outline of the {tile.name} must run counter-clockwise from the origin", mend
        )
    width = float(np.linalg.norm(tile.outline - tile.outline[:, None], axis=2).max())
    check_range(f"The width of the {tile.name}", round(width, 2), 0.1, MAX_WIDTH, "edges")
    if part == tile.corners:
        return
    starts_alike = tile.corners[: len(part)] == part
    if not (starts_alike and np.isclose(2 * area(outline_of(part)), area(tile.outline))):
        raise QuasitileError(f"The part of the {tile.name} must be its corners, or its first half.")


def _check_starts(family: Family, rule: Substitution) -> None:
    if not all(rule.seeds.values()) or any(
        kind not in family.kinds for seed in rule.seeds.values() for kind, _, _ in seed
    ):
        raise QuasitileError("Each start needs tiles, and only of the family's own kinds.")


def _points_of(family: Family, rule: Substitution) -> list[Point]:
    """Return every point that the family's tiles, starts and children are written with."""
    points = [rule.factor]
    for seed in rule.seeds.values():
        points += [position for _, _, position in seed]
    for tile in family.prototiles:
        points += tile.corners
    for children in rule.rule.values():
        for _, corners in children:
            points += corners
    return points


def _check_children(family: Family, rule: Substitution, kind: str) -> None:
    """Raise unless the children of this kind fill its enlarged part exactly."""
    children = rule.rule[kind]
    check_count(f"The number of children of the {kind}", len(children), 1, MAX_CHILDREN)
    mirrored = [turn_of(family, child)[1] for child in children]
    if any(mirrored) and rule.factor != rule.factor.mirrored:
        raise QuasitileError(
            "A factor that turns does not go with mirrored children",
            "use a factor that only enlarges",
            "mirror no child",
        )
    parent = tuple(rule.factor * corner for corner in rule.parts[kind])
    if fills(parent, [corners for _, corners in children]):
        return
    outlines = [outline_of(corners) for _, corners in children]
    share = sum(abs(area(outline)) for outline in outlines) / area(outline_of(parent))
    if np.isclose(share, 1):
        how = "they leave a gap, and overlap or stick out"
    else:
        how = f"they have {share:.1%} of its area"
    cause = f"The children of the {kind} do not fill it: {how}"
    raise BadDissection(cause, outline_of(parent), outlines)


def _check(family: Family, rule: Substitution) -> None:
    check_count("The order", family.order, 3, MAX_ORDER)
    check_count("The number of tiles", len(family.kinds), 1, MAX_KINDS)
    if not (rule.seeds and sorted(family.kinds) == sorted(rule.parts) == sorted(rule.rule)):
        raise QuasitileError("A substitution needs a start, and a part and a rule for each kind.")
    _check_starts(family, rule)
    _check_points(family, _points_of(family, rule))
    check_range("The factor's length", round(rule.scale, 9), *SCALES)
    for tile in family.prototiles:
        _check_tile(tile, tuple(rule.parts[tile.name]))
    for kind in rule.rule:
        _check_children(family, rule, kind)


def other_way_round(corners: Corners) -> Corners:
    """Return the same ring from the same corner 0, but in the opposite direction."""
    return (corners[0], *corners[:0:-1])


def _mirrored(corners: Corners) -> Corners:
    return tuple(corner.mirrored for corner in corners)


def _mirror_image(tile: Prototile) -> Prototile:
    """Return a prototile's mirror image, with its corners counter-clockwise again."""
    return Prototile(
        name=tile.name + MIRRORED,
        corners=other_way_round(_mirrored(tile.corners)),
        frequency=tile.frequency,
        sides=tuple(Side(side.arrow, not side.along) for side in tile.sides[::-1]),
        arcs=tuple(replace(arc, corner=-arc.corner % len(tile.corners)) for arc in tile.arcs),
        links=tile.mirrored_links(),
    )


def _with_mirror_images(family: Family, rule: Substitution) -> Family:
    """Make two kinds of each whole tile that a rule mirrors, as no piece can be turned over."""
    wholes = {
        tile.name for tile in family.prototiles if len(rule.parts[tile.name]) == len(tile.corners)
    }

    def upright(kind: str, corners: Corners) -> PlacedPart:
        if kind in wholes and area(outline_of(corners)) < 0:
            return kind + MIRRORED, other_way_round(corners)
        return kind, corners

    tiles = list(family.prototiles)
    parts = dict(rule.parts)
    rules = dict(rule.rule)
    for tile in tiles:  # It grows as mirror images are found.
        rules[tile.name] = [upright(*child) for child in rules[tile.name]]
        for kind in dict.fromkeys(kind for kind, _ in rules[tile.name] if kind not in rules):
            own = family.prototiles[family.kinds.index(kind.removesuffix(MIRRORED))]
            image = _mirror_image(own)
            tiles.append(image)
            parts[kind] = image.corners
            rules[kind] = [(child, _mirrored(ring)) for child, ring in rule.rule[own.name]]
    if len(tiles) == len(family.prototiles):
        return family
    mirrored = replace(rule, parts=parts, rule=rules)
    return with_frequencies(replace(family, prototiles=tuple(tiles), substitution=mirrored))


def with_frequencies(family: Family) -> Family:
    """Return the family with each kind as common as its rule makes it in the long run."""
    assert isinstance(family.substitution, Substitution)
    rule = family.substitution.rule
    kinds = family.kinds
    matrix = np.array([[sum(k == kind for k, _ in rule[old]) for old in kinds] for kind in kinds])
    shares = np.ones(len(kinds))
    # Adding what was there keeps kinds from merely taking turns.
    for _ in range(_SETTLING_STEPS):
        shares += matrix @ shares
        shares /= shares.sum()
    tiles = zip(family.prototiles, shares.tolist(), strict=True)
    return replace(family, prototiles=tuple(replace(t, frequency=share) for t, share in tiles))


@lru_cache(maxsize=64)
def checked(family: Family) -> Family:
    """Return a user's family as the methods need it, or raise if it is no true substitution."""
    rule = family.substitution
    is_stretched = any(tile.stretch for tile in family.prototiles)
    if not isinstance(rule, Substitution) or family.grid or is_stretched:
        raise QuasitileError("A family of your own needs a Substitution, and no other method.")
    _check(family, rule)
    ready = _with_mirror_images(family, rule)
    if ready is not family:  # A kind of the user's may have a mirror image's name.
        assert isinstance(ready.substitution, Substitution)
        _check(ready, ready.substitution)
    # Whether sides always meet whole is hard to prove, and to doubt it only costs time.
    return replace(ready, edge_to_edge=False) if ready.edge_to_edge else ready
