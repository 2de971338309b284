import pytest

from quasitile.core import QuasitileError
from quasitile.exporters.inputs.units import parse_length, parse_size


@pytest.mark.parametrize(
    ("text", "millimetres"),
    {
        "30": 30, "30mm": 30, "2.4m": 2400, "2,4 m": 2400, "6in": 152.4, "8ft": 2438.4,
        " 3 CM ": 30, '6"': 152.4, "8' 6\"": 2590.8, ".5": 0.5, "0,125": 0.125, "1e3": 1000,
        "2\u00a0metres": 2000,
    }.items(),
)  # fmt: skip
def test_lengths(text, millimetres):
    assert parse_length(text) == pytest.approx(millimetres)


@pytest.mark.parametrize("text", ["", "mm", "nan", "inf", "3 parsec", "1.2.3", "2,400", "9" * 400])
def test_what_is_not_clearly_a_length(text):
    with pytest.raises(QuasitileError):
        parse_length(text)


@pytest.mark.parametrize(
    ("text", "size"),
    {"220x180": (220, 180), "2.4m × 180cm": (2400, 1800), "8X6in": (203.2, 152.4)}.items(),
)
def test_sizes(text, size):
    assert parse_size(text) == pytest.approx(size)
