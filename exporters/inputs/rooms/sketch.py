"""What every reader returns: lines as they were drawn, before anyone decides what they enclose."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....core.basics.arrays import Floats
from ....core.basics.errors import QuasitileError
from ....core.basics.notes import Note
from ...disk.paths import mends_for_reading
from .vocabulary import LineRole

MAX_BYTES = 50_000_000
MAX_DEPTH = 32
"""How deep blocks may lie within blocks, or groups within groups."""
MAX_ENTITIES = 100_000
MAX_POINTS = 2_000_000

ARC_STEP = np.radians(0.75)
"""A chord this short strays 0.02 mm from an arc of 1 m radius."""

FEWEST_CORNERS = 3
POINTS_OF_A_BOX = 5
"""A closed line with four corners has this many points, since it repeats its first."""
_LARGEST_COORDINATE = 1e12  # Anything larger comes from a damaged file.
_LONGEST_TEXT = 200


class Polyline(NamedTuple):
    points: Floats
    """(points, 2), or 3 until a ``Sketch`` drops z. A closed line repeats its first point."""
    layer: str = ""
    role: LineRole = LineRole.UNKNOWN
    filled: bool = False
    width: float = 0.0
    """How wide it is drawn, in the points' unit."""
    pen: float = 0.0
    """Its line weight, in any unit: only to compare with the others'."""

    @property
    def is_closed(self) -> bool:
        return len(self.points) > 3 and self.points[0].tolist() == self.points[-1].tolist()


class Words(NamedTuple):
    """One line of text."""

    text: str
    middle: tuple[float, float]
    height: float


@dataclass
class Sketch:
    lines: list[Polyline] = field(default_factory=list)
    """The lines, in the file's own unit."""
    words: list[Words] = field(default_factory=list)
    unit: float | None = None
    """Millimetres to one unit, if the file says."""
    usual_unit: float = 1.0
    """What is assumed if it does not."""
    downward: bool = False
    """Whether y runs down the page."""
    page: tuple[float, float] | None = None
    """The width and height of the paper, if it is a drawing on paper."""
    stated: bool = False
    """Whether the lines are the room and its holes outright, with nothing to interpret."""
    written_unit: float | None = None
    """The unit that the numbers in tape notes were in, which is the one the user thinks in."""
    notes: list[Note] = field(default_factory=list)
    """What the reader has to tell the user."""
    points: int = 0
    """How many points have been added, to hold them to the limit."""

    def add(self, line: Polyline, closed: bool = False) -> None:
        """Add a line, dropping z. With ``closed``, its first point is repeated."""
        points = np.asarray(line.points, dtype=float)
        if len(points) < 2:
            return
        if not (
            np.abs(points).max() < _LARGEST_COORDINATE and 0 <= line.width < _LARGEST_COORDINATE
        ):
            raise QuasitileError(
                "It has a coordinate that is not a usable number; mend the drawing."
            )
        self.points += len(points)
        if self.points > MAX_POINTS:
            raise too_much(f"{MAX_POINTS:,} points")
        if closed and points[0].tolist() != points[-1].tolist():
            points = np.vstack([points, points[:1]])
        self.lines.append(line._replace(points=points[:, :2]))

    def write(self, text: str, middle: Floats, height: float) -> None:
        """Add a line of text, unless it is blank or its place is not a usable number."""
        text = " ".join(text[:_LONGEST_TEXT].split())
        if text and np.abs([*middle, height]).max() < _LARGEST_COORDINATE:
            self.words.append(Words(text, (float(middle[0]), float(middle[1])), abs(height)))


def too_much(limit: str) -> QuasitileError:
    return QuasitileError(
        f"It has more than {limit}, which is the limit; save a smaller part of it."
    )


def picture_only(cause: str) -> QuasitileError:
    return QuasitileError(
        f"{cause}, with no lines to measure",
        "click its corners in `quasitile design`",
        "tape the room and write its walls in a text file, a line each, like 'right 2400'",
        "ask for the plan as DXF or vector PDF",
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
            f"It cannot be read as {form} ({error!s:.80}); export it again."
        ) from error


def read_bytes(path: Path) -> bytes:
    if not path.is_file():
        raise QuasitileError("There is no such file; check the name.")
    try:
        if path.stat().st_size > MAX_BYTES:
            raise too_much(f"{MAX_BYTES // 10**6} MB")
        return path.read_bytes()
    except OSError as error:
        raise QuasitileError(
            f"It cannot be read: {error.strerror}", *mends_for_reading(error)
        ) from error
