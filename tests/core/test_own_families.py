"""A user's own substitution, as data and as a ``Family``."""

import copy
import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from support.tilings import EXAMPLES, assert_disc, example, tile_set

from quasitile.core import QuasitileError, generate
from quasitile.core.exact.cyclotomic import Point
from quasitile.core.families import get_family
from quasitile.core.families.definitions import definition_of, family_from
from quasitile.core.families.dissections import BadDissection

SPHINX, TABLE = (
    json.loads((EXAMPLES / f"{name}.json").read_text()) for name in ("sphinx", "table")
)
HEAD = {"format": "quasitile-substitution", "version": 1}


def test_the_examples():
    sphinx, table = generate(example("sphinx"), steps=3), generate(example("table"), steps=3)
    assert sphinx.counts == {"sphinx": 28, "sphinx-mirrored": 36} and len(table) == 64
    for tiling in (sphinx, table):
        enlarged = shapely.Polygon(8 * tiling.family.outlines[0])
        assert assert_disc(tiling).symmetric_difference(enlarged).area < 1e-9


@given(
    st.sampled_from([SPHINX, TABLE]), st.floats(0.1, 12), st.floats(-500, 500), st.floats(-500, 500)
)
def test_a_region_is_covered_and_a_larger_one_agrees(definition, radius, x, y):
    family = family_from(definition)
    small = generate(family, radius=radius, centre=(x, y))
    assert assert_disc(small).area > np.pi * radius**2
    assert tile_set(small) <= tile_set(generate(family, size=(90, 60), centre=(x + 9, y)))


def test_a_factor_may_turn():
    tile = {"corners": [[0, 0], [2, 0], [1, 1]]}
    definition = HEAD | {"name": "half", "order": 4, "factor": [1, 1], "tiles": {"half": tile}}
    tile["children"] = [{"turn": 3, "at": [0, 2]}, {"turn": 2, "at": [2, 2]}]
    small, large = (generate(family_from(definition), radius=radius) for radius in (4, 40))
    assert_disc(small)
    assert tile_set(small) <= tile_set(large)


def test_a_copy_of_a_built_in_family_tiles_as_it_does():
    """It has halves, arrows, mirrored children and an irrational factor."""
    own = replace(get_family("kite-dart"), name="mine", conversion=None)
    assert tile_set(generate(own, steps=4)) == tile_set(generate("kite-dart", steps=4))
    assert_disc(generate(own, radius=6, centre=(40, 1)))
    assert definition_of(get_family(own)) is None


def test_a_definition_and_its_own_definition_give_one_family():
    family = family_from(SPHINX)
    assert family_from(definition_of(family)) is family is generate(family, steps=1).family
    moved = copy.deepcopy(TABLE)
    moved["tiles"]["domino"]["corners"] = [[0, 0], [0, 1], [2, 1], [2, 0]]  # clockwise
    assert family_from(moved) is family_from(TABLE)


@settings(max_examples=150)
@given(st.integers(0, 3), st.integers(0, 5), st.booleans(), st.integers(-1, 6), st.integers(-1, 4))
def test_children_fill_their_parent_just_when_shapely_says_so(number, turn, mirror, a, b):
    definition = copy.deepcopy(SPHINX)
    tile, step = definition["tiles"]["sphinx"], np.exp(1j * np.pi / 3)
    tile["children"][number] = {"turn": turn, "mirror": mirror, "at": [a, b]}
    outline = np.array(tile["corners"]) @ (1, step)
    rings = [
        (outline.conj() if c.get("mirror") else outline) * step ** c["turn"]
        + np.dot(c["at"], (1, step))
        for c in tile["children"]
    ]
    parent, *children = (
        shapely.Polygon(np.column_stack([r.real, r.imag])) for r in (2 * outline, *rings)
    )
    if (parent - shapely.union_all(shapely.buffer(children, 1e-9))).area < 1e-6:
        assert family_from(definition)
    else:
        with pytest.raises(BadDissection, match="do not fill it"):
            family_from(definition)


def changed(*path, to):
    holder = definition = copy.deepcopy(TABLE)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = to
    return definition


DOMINO = ("tiles", "domino")
CHILDREN = TABLE["tiles"]["domino"]["children"]


@pytest.mark.parametrize(
    ("definition", "cause"),
    [
        (changed(*DOMINO, "children", to=CHILDREN[:3]), "75.0% of its area"),
        (changed(*DOMINO, "children", to=[*CHILDREN[:3], CHILDREN[0]]), "leave a gap"),
        (changed(*DOMINO, "children", to=CHILDREN * 65), "from 1 to 256"),
        (changed(*DOMINO, "children", 0, "miror", to=True), "has a field 'miror'"),
        (changed(*DOMINO, "children", 0, "mirror", to="no"), "true or false"),
        (changed(*DOMINO, "children", 0, "turn", to=90), "from -4 to 4"),
        (changed(*DOMINO, "children", 0, "at", to=[0.5, 0]), "whole steps"),
        (changed(*DOMINO, "children", 0, "tile", to="cup"), "choose domino"),
        (changed(*DOMINO, "corners", to=[[0, 0], [2, 0], [0, 1], [3, 3]]), "crosses or touches"),
        (changed(*DOMINO, "corners", to=[[0, 0], [2, 0], [2, 0], [0, 1]]), "crosses or touches"),
        (changed(*DOMINO, "corners", to=[[0, 0], [900, 0], [0, 1]]), "width"),
        (changed("name", to="=cmd()"), "small letters"),
        (changed("factor", to=1), "factor's length"),
        (changed("factor", to="__import__('os')"), "whole number"),
        (changed("order", to=1000), "3 to 24"),
        (changed("version", to=2), "upgrade"),
    ],
)
def test_faults_are_named(definition, cause):
    with pytest.raises(QuasitileError, match=cause):
        family_from(definition)


def test_a_family_made_in_python_is_checked_too():
    table = example("table")
    rule = table.substitution
    for family, cause in (
        (replace(table, substitution=replace(rule, factor=Point(4, (3, 0)))), "44.4% of its area"),
        (replace(table, substitution=None), "needs a Substitution"),
        (replace(table, order=6), "order 6"),
    ):
        with pytest.raises(QuasitileError, match=cause):
            generate(family)


def triangles(factor, children):
    tile = {"corners": [[0, 0], [1, 0], [0, 1]], "children": children}
    head = {"format": "quasitile-substitution", "version": 1, "name": "half", "order": 4}
    return head | {"factor": factor, "tiles": {"half": tile}}


def turned(definition, quarters):
    """The same rule, with its factor and every child turned about the origin."""

    def point(pair):
        value = complex(*pair) * 1j**quarters
        return [round(value.real), round(value.imag)]

    ((_, tile),) = definition["tiles"].items()
    children = [
        {"at": point(c["at"]), "turn": (c["turn"] + quarters) % 4} for c in tile["children"]
    ]
    return triangles(point(definition["factor"]), children)


HALVED = triangles([1, 1], [{"at": [0, 1], "turn": 2}, {"at": [0, 1], "turn": 3}])
QUARTERED = triangles(
    [2, 0],
    [{"at": at, "turn": 0} for at in ([0, 0], [1, 0], [0, 1])] + [{"at": [1, 1], "turn": 2}],
)


@pytest.mark.parametrize("quarters", range(4))
@pytest.mark.parametrize("definition", [HALVED, QUARTERED])
def test_a_factor_that_turns_still_covers_any_region(definition, quarters):
    family = family_from(turned(definition, quarters))
    small, large = (generate(family, radius=radius, centre=(3, -2)) for radius in (4, 9))
    assert assert_disc(large).covers(shapely.Point(3, -2).buffer(8.99))
    assert tile_set(small) <= tile_set(large)


def test_a_ring_may_be_closed_and_a_decimal_is_explained():
    closed = triangles([1, 1], HALVED["tiles"]["half"]["children"])
    closed["tiles"]["half"]["corners"].append([0, 0])
    assert family_from(closed) is family_from(HALVED)
    with pytest.raises(QuasitileError, match=r"τ is \[1, 0, 1, -1\]"):
        family_from(HALVED | {"factor": 1.618})
