"""Rows of numbers as text, an array at a time: several times faster than formatting each."""

import re
from collections.abc import Iterator
from xml.sax.saxutils import escape

import numpy as np

from ...core.basics.arrays import Floats, Ints, blocks

_BLOCK = 1 << 16  # about how many numbers are formatted at once


def _digits(values: Floats | Ints, decimals: int) -> Ints:
    """Return each value in ASCII, as (..., width) bytes, all of one width.

    A zero byte stands for each leading zero and absent minus sign, for the caller to delete. Raises
    ``OverflowError`` for NaN, or for a value whose digits do not fit in 63 bits.
    """
    scaled = np.rint(values * 10.0**decimals) if decimals else values
    largest = float(np.abs(scaled).max())
    if not largest < 2**63:
        raise OverflowError("a number is too large to write")
    rest: Ints = np.abs(scaled).astype(np.uint32 if largest < 2**32 else np.uint64)
    places = max(len(str(int(largest))), decimals + 1)
    columns = []
    for place in range(places):
        higher = rest // 10
        digit = (rest - higher * 10).astype(np.uint8) + np.uint8(ord("0"))
        if place > decimals:
            digit *= rest > 0
        elif place == decimals > 0:
            columns.append(np.full(values.shape, ord("."), np.uint8))
        columns.append(digit)
        rest = higher
    negative = scaled < 0
    if negative.any():
        columns.append(negative * np.uint8(ord("-")))
    return np.stack(columns[::-1], axis=-1)


def rows(template: str, values: Floats | Ints, decimals: int = 0) -> Iterator[bytes]:
    """Yield the template once for each row of values, in blocks of UTF-8.

    Each ``{}`` takes the row's next number, with exactly ``decimals`` places. With none, the values
    must be integers. The template must hold no zero byte, since that marks where the digits go.
    """
    literals = [np.frombuffer(part.encode(), np.uint8) for part in template.split("{}")]
    for block in blocks(len(values), max(_BLOCK // len(literals), 1)):
        digits = _digits(values[block].reshape(-1, len(literals) - 1), decimals)
        width = digits.shape[2]
        gap = np.zeros(width, np.uint8)
        line = np.concatenate([part for literal in literals for part in (literal, gap)][:-1])
        text = np.tile(line, (len(digits), 1))
        text[:, line == 0] = digits.reshape(len(digits), -1)
        yield text.tobytes().replace(b"\0", b"")


def number(value: float, decimals: int = 4) -> str:
    """Write a number with no exponent, trailing zeros or minus zero. ``decimals`` is at least 1."""
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")


def printable(text: str) -> str:
    """Return the text on one line, without the control characters that file formats forbid."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)


def xml(text: str) -> str:
    """Return the text escaped for use in an element or in a double-quoted attribute."""
    return escape(printable(text), {'"': "&quot;"})
