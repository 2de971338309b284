import pytest

from quasitile.core import QuasitileError
from quasitile.exporters.inputs.units import parse_length, parse_size


@pytest.mark.parametrize(
    ("text", "millimetres"),
    {
        "30": 30, "30mm": 30, "2.4m": 2400, "2,4 m": 2400, "6in": 152.4, "8ft": 2438.4,
        " 3 CM ": 30, '6"': 152.4, "8' 6\"": 2590.8, ".5": 0.5, "0,125": 0.125, "1e3": 1000,
        "2\u00a0metres": 2000, "8' 6 1/2\"": 2603.5, "94½\"": 2400.3, "1/8in": 3.175,
        "8 feet 6 inches": 2590.8, "2m40": 2400, "2.400,5": 2400.5, "2,400.5": 2400.5,
        "8′-6″": 2590.8, "8ft6": 2590.8, "94-1/2 in": 2400.3, "2 m 5 cm": 2050, "2m05": 2050,
        "-2m405": -2405, "2 400": 2400, "2'400": 2400, "2,400 m": 2400, "6''": 152.4,
        "94¹⁄₂in": 2400.3, "２４００ｍｍ": 2400,
    }.items(),
)  # fmt: skip
def test_lengths(text, millimetres):
    assert parse_length(text) == pytest.approx(millimetres)


@pytest.mark.parametrize(
    "text",
    [
        *("", "mm", "nan", "inf", "3 parsec", "1.2.3", "2,400", "9" * 400, "2m4", "1/0", "24 00"),
        *("1200/900", "8' 60", "2m 400cm", "6in 8ft", "2.40,5", "8' 6'"),
    ],
)
def test_what_is_not_clearly_a_length(text):
    with pytest.raises(QuasitileError):
        parse_length(text)


@pytest.mark.parametrize(
    ("text", "size"),
    {
        "220x180": (220, 180),
        "2.4m × 180cm": (2400, 1800),
        "8X6in": (203.2, 152.4),
        "8x6ft6in": (2438.4, 1981.2),
        "240cm x 180": (2400, 1800),
        "2.4m x 1800": (2400, 1800),
        "2m40x1m80": (2400, 1800),
        "8ftx6": (2438.4, 1828.8),
    }.items(),
)
def test_sizes(text, size):
    assert parse_size(text) == pytest.approx(size)


@pytest.mark.parametrize("text", ["2.4m x 180", "100cm x 600", "1x2x3"])
def test_a_size_whose_bare_number_could_be_either(text):
    with pytest.raises(QuasitileError):
        parse_size(text)
