from fractions import Fraction

import numpy as np
import pytest
import shapely
from hypothesis import example, given
from hypothesis import strategies as st
from support.tilings import TAU

from quasitile.core import QuasitileError
from quasitile.core.chains import (
    Rule,
    count_subword,
    fibonacci_number,
    fibonacci_word,
    project_chain,
    subword_counts,
)

FIBONACCI = Rule.parse("S=L,L=LS")


def test_substitution_recursion_and_projection_give_one_word():
    assert FIBONACCI.word(7) == "LSLLSLSLLSLLSLSLLSLSL"
    for n in range(1, 25):
        word = FIBONACCI.word(n)
        assert word == fibonacci_word(n) == project_chain(len(word)).word
        assert (word.count("L"), word.count("S")) == (fibonacci_number(n), fibonacci_number(n - 1))


def test_fibonacci_numbers_in_both_directions():
    assert [fibonacci_number(n) for n in range(-6, 7)] == [-8, 5, -3, 2, -1, 1, 0, 1, 1, 2, 3, 5, 8]
    assert fibonacci_number(100) == 354224848179261915075


def test_thue_morse_is_the_parity_of_the_binary_digits():
    rule = Rule.parse("Thue-Morse")
    assert rule.word(8) == "".join("ab"[n.bit_count() % 2] for n in range(256))
    assert rule.eigenvalue() == pytest.approx(2) and rule.lengths() == pytest.approx(
        {"a": 1, "b": 1}
    )


def test_the_matrix_and_the_geometric_chain():
    assert FIBONACCI.matrix.tolist() == [[0, 1], [1, 1]]
    assert FIBONACCI.eigenvalue() == pytest.approx(TAU)
    assert FIBONACCI.frequencies() == pytest.approx({"S": TAU**-2, "L": 1 / TAU})
    assert FIBONACCI.chain("LSL") == pytest.approx([0, TAU, TAU + 1, 2 * TAU + 1])


@pytest.mark.parametrize(
    "text", ["a=abc,b=a,c=bb", "a -> aab; b -> b", "x=xy,y=y,z=zzz", "a=aab,b="]
)
def test_frequencies_are_those_of_a_long_word(text):
    rule = Rule.parse(text)
    word = rule.word(1000 if "z" in text else 16)
    counted = {letter: word.count(letter) / len(word) for letter in rule.letters}
    assert rule.frequencies() == pytest.approx(counted, abs=0.002)


def test_subwords():
    word = FIBONACCI.word(18)
    assert [len(subword_counts(word, n)) for n in range(1, 12)] == list(range(2, 13))
    assert count_subword(word, "LLL") == count_subword(word, "LSLSLS") == 0
    assert count_subword("LSLSL", "LSL") == 2


def test_phason_jumps_swap_neighbours_and_make_forbidden_words():
    straight, bent = project_chain(60), project_chain(60, phason=0.5)
    assert "LLL" in bent.word and "LSLSLS" in bent.word
    moves = (bent.points - straight.points).tolist()
    assert [move != [0, 0] for move in moves] == bent.jumps.tolist()
    assert all(move in ([0, 0], [1, -1], [-1, 1]) for move in moves)
    surfaces = shapely.linestrings(bent.atomic_surfaces(bent.points))
    assert shapely.distance(surfaces, shapely.points(bent.cut())).max() < 1e-9


@given(st.integers(50, 3000), st.integers(-3000, 3000))
def test_each_schemes_shapes_pick_the_same_points(slope, offset):
    chain = project_chain(15, slope=slope / 1000, offset=offset / 1000 + 0.00037)
    lattice = chain.lattice(2)
    lattice = lattice[(lattice.sum(axis=1) >= 0) & (lattice.sum(axis=1) <= 15)]
    accepted = sorted(chain.points.tolist())
    line = shapely.LineString([(x, chain.slope * x + chain.offset) for x in (-99, 99)])
    in_strip = shapely.contains_xy(shapely.Polygon(chain.strip()), *lattice.T)
    crossed = shapely.intersects(shapely.linestrings(chain.atomic_surfaces(lattice)), line)
    blocks = shapely.polygons(chain.blocks(lattice))
    for picked in (in_strip, crossed, shapely.intersects(blocks, line).any(axis=0)):
        assert sorted(lattice[picked].tolist()) == accepted
    assert shapely.union_all(blocks, grid_size=1e-9).area == pytest.approx(len(lattice))
    goes_right = shapely.intersects(shapely.polygons(chain.blocks(chain.points[:-1])[0]), line)
    assert goes_right.tolist() == (np.diff(chain.points[:, 0]) == 1).tolist()


def test_a_rational_slope_through_lattice_points_is_periodic():
    assert project_chain(5000, slope=Fraction(2, 3)).word == "LSLSL" * 1000


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Rule.parse("S=L"), "'L' has no rule"),
        (lambda: Rule.parse("SL=S"), "one letter"),
        (lambda: Rule.parse("a=a,a=aa"), "two rules"),
        (lambda: Rule.parse("tribonacci"), "not a rule"),
        (lambda: FIBONACCI.word(10**15), "steps=35"),
        (lambda: Rule.parse("a=a").word(10**15), "steps=1000"),
        (lambda: FIBONACCI.word(3, "X"), "'X' has no rule"),
        (lambda: fibonacci_word(36), "0 to 35"),
        (lambda: project_chain(phason=3), "largest that works is `phason="),
        (lambda: project_chain(slope=0), "slope"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(QuasitileError, match=cause):
        make()


def test_lengths_are_those_of_the_letters_that_occur():
    rule = Rule.parse("a=ab,b=a,c=ccc")
    assert rule.lengths() == pytest.approx({"a": TAU, "b": 1}) and rule.lengths("c") == {"c": 1}
    assert rule.chain("aba") == pytest.approx([0, TAU, TAU + 1, 2 * TAU + 1])
    with pytest.raises(QuasitileError, match="No interval lengths"):
        rule.lengths("ac")


@pytest.mark.parametrize(
    ("text", "start", "frequencies", "lengths"),
    [
        ("a=bb,b=a", "a", None, {"a": 2**0.5, "b": 1}),
        ("a=b,b=a", "a", None, {"a": 1, "b": 1}),
        ("a=b,b=a", "ab", {"a": 0.5, "b": 0.5}, {"a": 1, "b": 1}),
        ("a=ab,b=b", "a", {"a": 0, "b": 1}, None),
        ("a=aab,b=", "a", {"a": 2 / 3, "b": 1 / 3}, None),
        ("a=b,b=", "a", None, None),
        ("a=ab,b=bbb", "a", {"a": 0, "b": 1}, {"a": 1, "b": 2}),
    ],
)
def test_a_figure_that_does_not_exist_is_not_given(text, start, frequencies, lengths):
    rule = Rule.parse(text)
    for figure, expected in ((rule.frequencies, frequencies), (rule.lengths, lengths)):
        if expected is None:
            with pytest.raises(QuasitileError):
                figure(start)
        else:
            assert figure(start) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "slope"), [("1/tau", 1 / TAU), ("τ", TAU), ("1 / Phi^2", TAU**-2), ("2tau", 2 * TAU)]
)
def test_slopes_in_terms_of_tau(text, slope):
    assert project_chain(slope=text).slope == pytest.approx(slope)
    assert project_chain(5000, slope="1/tau").word == project_chain(5000).word


@given(st.sampled_from([None, 0.4, 1.7]), st.floats(-0.9, 0.9), st.floats(-0.55, 0.6))
@example(None, 0, 0.6)
def test_the_drawn_cut_crosses_just_the_accepted_surfaces(slope, offset, phason):
    chain = project_chain(20, slope=slope, offset=offset, phason=phason * (0.9 if slope else 1))
    lattice, cut = chain.lattice(), shapely.LineString(chain.cut_line())
    surfaces = chain.atomic_surfaces(lattice)
    accepted = (lattice[:, None] == chain.points).all(axis=2).any(axis=1)
    assert shapely.dwithin(shapely.linestrings(surfaces[accepted]), cut, 1e-9).all()
    inner = surfaces + 1e-6 * (surfaces[:, ::-1] - surfaces)
    on_chain = (lattice.sum(axis=1) >= 0) & (lattice.sum(axis=1) <= 20)
    assert not shapely.intersects(shapely.linestrings(inner[~accepted & on_chain]), cut).any()


def test_the_window_is_the_unit_cells_shadow():
    chain = project_chain(slope=0.4, offset=0.3)
    heights = chain.to_cut(chain.unit_cell())[:, 1]
    assert (heights.min(), heights.max()) == pytest.approx(chain.window)


def test_words_and_rules_as_lists():
    rule = Rule({"S": ["L"], "L": ("L", "S")})
    assert rule == Rule.parse("fibonacci") and rule.sequence(3, ["L"]) == list("LSLLS")
    assert count_subword(rule.sequence(5), ["L", "L"]) == 1
    assert rule.chain(["L", "S"], {"L": 2}).tolist() == [0, 2, 3]
    with pytest.raises(QuasitileError, match="one character"):
        Rule({"S": ["LS"], "L": ["S"]})
