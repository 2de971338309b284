"""Names for the array types used throughout, and small array idioms.

Docstrings give an array's shape in brackets, such as (tiles, corners, 2). Angles are in radians,
counter-clockwise from the x axis.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]

T = TypeVar("T")


def widened(*names: str) -> Callable[[type[T]], type[T]]:
    """Make these integer arrays of a dataclass read as 64-bit, however they were stored.

    The methods build in 8 to 32 bits to save time and memory, but in so few a user's
    ``orientations * 36`` would wrap round. So each is widened when it is first read.
    """

    def field(name: str) -> property:
        def read(self: Any) -> Any:
            stored = vars(self)[name]
            if isinstance(stored, np.ndarray) and stored.dtype != np.int64:
                wide = vars(self)[name] = stored.astype(np.int64)
                wide.setflags(write=stored.flags.writeable)
            return vars(self)[name]

        def write(self: Any, value: Any) -> None:
            vars(self)[name] = value

        return property(read, write)

    def decorate(cls: type[T]) -> type[T]:
        for name in names:
            setattr(cls, name, field(name))
        return cls

    return decorate


def runs(starts: Ints, counts: Ints) -> Ints:
    """Return ``range(start, start + count)`` for each pair, joined end to end."""
    ends = np.cumsum(counts)
    values: Ints = np.repeat(starts - (ends - counts), counts)
    values += np.arange(len(values))
    return values


def cross(a: Floats, b: Floats) -> Floats:
    """Return the plane cross product over the last axis: positive when b is to the left of a."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def heading(vectors: Floats) -> Floats:
    """Return the angles (...) at which vectors (..., 2) point."""
    angles: Floats = np.arctan2(vectors[..., 1], vectors[..., 0])
    return angles


def polar(angles: Floats | float) -> Floats:
    """Return unit vectors (..., 2) at these angles."""
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def turning(angles: Floats | float) -> Any:
    """Return the complex numbers of length 1 at these angles. Wine has no complex ``exp``."""
    return np.cos(angles) + 1j * np.sin(angles)


def rotated(points: Floats, angles: Floats | float) -> Floats:
    """Return points (..., 2) turned counter-clockwise; the angles broadcast against (...)."""
    cos, sin = np.cos(angles), np.sin(angles)
    x, y = points[..., 0], points[..., 1]
    return np.stack([cos * x - sin * y, sin * x + cos * y], axis=-1)


def area(rings: Floats) -> Floats:
    """Return signed areas of rings (..., corners, 2), positive when counter-clockwise."""
    areas: Floats = cross(rings, np.roll(rings, -1, axis=-2)).sum(axis=-1) / 2
    return areas


def sides_of(rings: Ints) -> Ints:
    """Return (rings * corners, 2): the start and end of each side of rings (rings, corners)."""
    return np.stack([rings, np.roll(rings, -1, axis=1)], axis=-1).reshape(-1, 2)


def padded(rings: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """Return rings (corners, ...) of any lengths as one array. A shorter one repeats its corner 0.

    Side k still runs from corner k to the next, and each spare side has no length.
    """
    most = max(map(len, rings))
    longer = []
    for ring in rings:
        spare = np.repeat(ring[:1], most - len(ring), axis=0)
        longer.append(np.concatenate([ring, spare]))
    return np.array(longer)


def are_corners(rings: Ints) -> Bools:
    """Return (rings, corners): false where ``padded`` rings of indices only repeat corner 0."""
    found: Bools = rings != rings[:, :1]
    found[:, 0] = True
    return found


def blocks(count: int, size: int = 1 << 15) -> list[slice]:
    """Return slices that cover so many rows.

    Temporaries of this size stay in the processor's cache.
    """
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
