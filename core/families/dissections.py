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
from ..model.family import Arc, Corners, Family, PlacedPart, Prototile, Side, Substitution
from ..model.regions import segment_distances

MAX_ORDER, MAX_KINDS, MAX_CORNERS, MAX_CHILDREN, MAX_WIDTH = 24, 24, 32, 256, 40
SCALES = (1.2, 16)
MIRRORED = "-mirrored"


class BadDissection(QuasitileError):
    """Children that do not fill their parent. It has their outlines, each (corners, 2)."""

    def __init__(self, cause: str, parent: Floats | None = None, children: Sequence[Floats] = ()):
        super().__init__(cause, "move or turn the children at fault", "check the factor")
        self.parent, self.children = parent, children


def outline_of(corners: Corners) -> Floats:
    return np.array([corner.xy for corner in corners])


def is_simple(outline: Floats) -> bool:
    """Whether no side crosses or touches another, except where one leads on to the next."""
    ends, count = np.roll(outline, -1, axis=0), len(outline)
    # At [i, j]: corner i, or side i, against side j.
    gaps = segment_distances(outline - outline[:, None], ends - outline[:, None])
    is_apart = (np.arange(count)[:, None] - np.arange(count)) % count > 1
    lefts = cross(ends - outline, outline[:, None] - outline).round(9)
    straddles = lefts * np.roll(lefts, -1, axis=0) < 0
    return bool((gaps[is_apart] > 1e-6).all() and not (straddles & straddles.T).any())


def fills(parent: Corners, children: Sequence[Corners]) -> bool:
    """Whether simple polygons cover another exactly once, and nothing else.

    They do just when their boundaries, all run counter-clockwise, add up to its boundary. Segments
    of one direction cancel just when their ends do, so this needs only equality of exact points.
    """
    directions: list[Point] = []
    known: dict[Point, int] = {}
    ends = Counter[tuple[int, Point]]()
    for number, ring in enumerate([parent, *children]):
        sign = (1 if area(outline_of(ring)) > 0 else -1) * (1 if number else -1)
        for start, end in zip(ring, (*ring[1:], ring[0]), strict=True):
            if (way := end - start) not in known:
                # Two are parallel if one times the other's conjugate is real.
                products = (way * other.mirrored for other in [*directions, way])
                known[way] = next(k for k, p in enumerate(products) if p == p.mirrored)
                directions += [way] * (known[way] == len(directions))
            ends[known[way], start] -= sign
            ends[known[way], end] += sign
    return not any(ends.values())


def turn_of(family: Family, part: PlacedPart) -> tuple[int, bool]:
    """How a child is turned, and whether it is mirrored first."""
    kind, corners = part
    if kind in family.kinds and len(corners) == len(family.parts[kind]):
        own, placed = coordinates(family.parts[kind]), coordinates(corners)
        for mirrored, turn in np.ndindex(2, family.order):
            if np.array_equal(own @ family.symmetry(turn, bool(mirrored)), placed - placed[0]):
                return turn, bool(mirrored)
    raise QuasitileError(
        f"A child of the kind {kind!r:.40} is no turned copy of that kind's part",
        "list its corners in the same order as there",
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
    if part != tile.corners and (
        tile.corners[: len(part)] != part
        or not np.isclose(2 * area(outline_of(part)), area(tile.outline))
    ):
        raise QuasitileError(f"The part of the {tile.name} must be its corners, or its first half.")


def _check(family: Family, rule: Substitution) -> None:
    check_count("The order", family.order, 3, MAX_ORDER)
    check_count("The number of tiles", len(family.kinds), 1, MAX_KINDS)
    if not (rule.seeds and sorted(family.kinds) == sorted(rule.parts) == sorted(rule.rule)):
        raise QuasitileError("A substitution needs a start, and a part and a rule for each kind.")
    placed = [tile for seed in rule.seeds.values() for tile in seed]
    if not all(rule.seeds.values()) or any(kind not in family.kinds for kind, _, _ in placed):
        raise QuasitileError("Each start needs tiles, and only of the family's own kinds.")
    rings = [
        *(tile.corners for tile in family.prototiles),
        *(corners for children in rule.rule.values() for _, corners in children),
    ]
    _check_points(family, [rule.factor, *(at for *_, at in placed), *(p for r in rings for p in r)])
    check_range("The factor's length", round(rule.scale, 9), *SCALES)
    for tile in family.prototiles:
        _check_tile(tile, tuple(rule.parts[tile.name]))
    for kind, children in rule.rule.items():
        check_count(f"The number of children of the {kind}", len(children), 1, MAX_CHILDREN)
        mirrored = [turn_of(family, child)[1] for child in children]
        if any(mirrored) and rule.factor != rule.factor.mirrored:
            raise QuasitileError("A factor that turns does not go with mirrored children.")
        parent = tuple(rule.factor * corner for corner in rule.parts[kind])
        if not fills(parent, [corners for _, corners in children]):
            outlines = [outline_of(corners) for _, corners in children]
            share = sum(abs(area(outline)) for outline in outlines) / area(outline_of(parent))
            how = (
                "they leave a gap, and overlap or stick out"
                if np.isclose(share, 1)
                else f"they have {share:.1%} of its area"
            )
            cause = f"The children of the {kind} do not fill it: {how}"
            raise BadDissection(cause, outline_of(parent), outlines)


def other_way_round(corners: Corners) -> Corners:
    return (corners[0], *corners[:0:-1])


def _with_mirror_images(family: Family, rule: Substitution) -> Family:
    """A piece cannot be turned over, so each whole tile that a rule mirrors becomes two kinds."""
    wholes = {
        tile.name for tile in family.prototiles if len(rule.parts[tile.name]) == len(tile.corners)
    }

    def upright(kind: str, corners: Corners) -> PlacedPart:
        if kind in wholes and area(outline_of(corners)) < 0:
            return kind + MIRRORED, other_way_round(corners)
        return kind, corners

    tiles, parts, rules = list(family.prototiles), dict(rule.parts), dict(rule.rule)
    for tile in tiles:  # It grows as mirror images are found.
        rules[tile.name] = [upright(*child) for child in rules[tile.name]]
        for kind in dict.fromkeys(kind for kind, _ in rules[tile.name] if kind not in rules):
            own = family.prototiles[family.kinds.index(kind.removesuffix(MIRRORED))]
            parts[kind] = other_way_round(tuple(corner.mirrored for corner in own.corners))
            sides = tuple(Side(side.arrow, not side.along) for side in own.sides[::-1])
            arcs = tuple(Arc(-arc.corner % len(own.corners), arc.radius) for arc in own.arcs)
            tiles.append(Prototile(kind, parts[kind], own.frequency, sides, arcs))
            rules[kind] = [(k, tuple(p.mirrored for p in ring)) for k, ring in rule.rule[own.name]]
    if len(tiles) == len(family.prototiles):
        return family
    mirrored = replace(rule, parts=parts, rule=rules)
    return with_frequencies(replace(family, prototiles=tuple(tiles), substitution=mirrored))


def with_frequencies(family: Family) -> Family:
    """With each kind as common as the rule makes it in the long run."""
    assert isinstance(family.substitution, Substitution)
    rule, kinds = family.substitution.rule, family.kinds
    matrix = np.array([[sum(k == kind for k, _ in rule[old]) for old in kinds] for kind in kinds])
    shares = np.ones(len(kinds))
    # Adding what was there keeps kinds from merely taking turns.
    for _ in range(1000):
        shares += matrix @ shares
        shares /= shares.sum()
    tiles = zip(family.prototiles, shares.tolist(), strict=True)
    return replace(family, prototiles=tuple(replace(t, frequency=share) for t, share in tiles))


@lru_cache(maxsize=64)
def checked(family: Family) -> Family:
    """A user's family as the methods need it. Raises if it is no true substitution."""
    rule = family.substitution
    if (
        not isinstance(rule, Substitution)
        or family.grid
        or any(t.stretch for t in family.prototiles)
    ):
        raise QuasitileError("A family of your own needs a Substitution, and no other method.")
    _check(family, rule)
    ready = _with_mirror_images(family, rule)
    if ready is not family:  # A kind of the user's may have a mirror image's name.
        assert isinstance(ready.substitution, Substitution)
        _check(ready, ready.substitution)
    # Whether sides always meet whole is hard to prove, and to doubt it only costs time.
    return replace(ready, edge_to_edge=False) if ready.edge_to_edge else ready
