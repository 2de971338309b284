import re

import numpy as np
import pytest

from quasitile.core import QuasitileError, generate
from quasitile.core.generating.request import Request


@pytest.mark.parametrize(
    ("name", "settings", "cause"),
    [
        ("penrose", {"radius": 3, "steps": 2}, "only one of"),
        ("penrose", {"radius": float("nan")}, "finite"),
        ("penrose", {"radius": "3"}, "finite number"),
        ("penrose", {"radius": 1e300}, "radius=2"),
        ("penrose", {"radius": 10**400}, "finite"),
        ("penrose", {"size": (1e200, 1e200)}, "size=("),
        ("penrose", {"size": (1e6, 1)}, "longest side"),
        ("penrose", {"steps": 2.5}, "whole number"),
        ("penrose", {"steps": 10**17}, "steps=15"),
        ("penrose", {"lines": 10**17}, "lines=1414"),
        ("penrose", {"centre": (1e12, 0)}, "10,000,000"),
        ("penrose", {"centre": (1e6, 0), "method": "inflation"}, "20,000"),
        ("penrose", {"shifts": [0.1] * 5}, "multigrid"),
        ("penrose", {"shifts": [0] * 4}, "need 5 shifts"),
        ("penrose", {"shifts": ["1/0"] * 5}, "not a number"),
        ("penrose", {"gamma": "1e999999999"}, "not a number"),
        ("penrose", {"seed": 1, "start": "sun"}, "leave it out"),
        ("penrose", {"trim": True}, "`lines`"),
        ("penrose", {"directions": 7}, "multigrid"),
        ("chair", {"method": "grid"}, "use inflation"),
        ("multigrid", {"directions": 2}, "3 to 32"),
        ("multigrid", {"directions": 10**9}, "3 to 32"),
    ],
)
def test_refusals(name, settings, cause):
    with pytest.raises(QuasitileError, match=re.escape(cause)):
        generate(name, **settings)


@pytest.mark.parametrize("name", ["penrose", "kite-dart", "ammann-beenker", "chair"])
@pytest.mark.parametrize("extent", ["radius", "steps"])
def test_the_largest_request_named_is_about_the_limit(name, extent):
    with pytest.raises(QuasitileError) as refusal:
        Request(name, **{extent: 500}).check_size(50_000)
    ((option, largest),) = refusal.value.mentions
    assert option == extent
    within, beyond = (len(generate(name, **{extent: largest + more})) for more in (0, 1))
    assert within < 50_000 * 1.03 and beyond > 50_000 * 0.99


def test_floats_that_were_meant_to_cancel():
    shifts = np.random.default_rng(0).random(5)
    assert sum(generate("penrose", shifts=shifts - shifts.mean(), radius=2).shifts) == 0


def test_a_seed_always_gives_the_same_shifts():
    assert str(generate("multigrid", seed=1, radius=1).shifts[0]) == "-91409/250000"


def test_numpy_integers_do_not_wrap():
    with pytest.raises(QuasitileError, match="limit"):
        generate("penrose", lines=np.int32(65536))
