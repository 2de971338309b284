"""What every reader returns: lines as they were drawn, before anyone decides what they enclose."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats
from ....core.errors import QuasitileError

MAX_BYTES = 50_000_000
MAX_DEPTH = 32
"""Of blocks within blocks, or groups within groups."""
MAX_ENTITIES = 100_000
MAX_POINTS = 2_000_000

ARC_STEP = np.radians(0.75)
"""A chord this short strays 0.02 mm from an arc of 1 m radius."""


class Polyline(NamedTuple):
    points: Floats
    """(points, 2), or 3 until a ``Sketch`` drops z. A closed line repeats its first point."""
    layer: str


@dataclass
class Sketch:
    lines: list[Polyline] = field(default_factory=list)
    """In the file's own unit."""
    unit: float | None = None
    """Millimetres to one unit, if the file says."""
    usual_unit: float = 1.0
    """What is assumed if it does not."""
    downward: bool = False
    """Whether y runs down the page."""
    points: int = 0
    """How many have been added, to hold them to the limit."""

    def add(self, points: Floats, layer: str = "", closed: bool = False) -> None:
        """Add a line (points, 2 or 3), dropping z. With ``closed``, its first point is repeated."""
        points = np.asarray(points, dtype=float)
        if len(points) < 2:
            return
        if not np.all(np.abs(points) < 1e12):
            raise QuasitileError(
                "It has a coordinate that is not a usable number; mend the drawing."
            )
        self.points += len(points)
        if self.points > MAX_POINTS:
            raise too_much(f"{MAX_POINTS:,} points")
        points = np.vstack([points, points[:1]]) if closed else points
        self.lines.append(Polyline(points[:, :2], layer))


def too_much(limit: str) -> QuasitileError:
    return QuasitileError(
        f"It has more than {limit}, the limit; save the room's outline by itself."
    )


@contextmanager
def parsing(form: str) -> Iterator[None]:
    """Report any exception as a damaged file, since one can make a library fail in any way."""
    try:
        yield
    except QuasitileError:
        raise
    except Exception as error:
        raise QuasitileError(
            f"It is not a sound {form} file ({error!s:.80}); export it again."
        ) from error


def read_bytes(path: Path) -> bytes:
    if not path.is_file():
        raise QuasitileError("There is no such file; check the name.")
    try:
        if path.stat().st_size > MAX_BYTES:
            raise too_much(f"{MAX_BYTES // 10**6} MB")
        return path.read_bytes()
    except OSError as error:
        raise QuasitileError(f"It cannot be read: {error.strerror}.") from error
