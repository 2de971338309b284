"""From what was written in tape notes to a survey, and to the room's rings."""

import math
import re
from dataclasses import replace

import numpy as np
import shapely

from .....core.basics.arrays import Floats, polar
from .....core.basics.errors import Phrase, QuasitileError, listed
from .....core.basics.notes import Note, info
from ...units import LENGTH, MILLIMETRES, UNIT
from ..plans.scale import LARGEST, SMALLEST
from ..sketch import FEWEST_CORNERS
from ..vocabulary import HOLE, folded
from .checking import solved
from .fittings import corner_names
from .report import report
from .rows import Row, unit_in, without_dates
from .survey import FULL_TURN, HALF_TURN, MAX_WALLS, Distance, Fit, Survey, Turn, wrapped
from .walls import TapeNotes, Wall

_STEP_LIKE = re.compile(r"\b(right|left|up|down|north|south|east|west|wall|diagonal)\W*\w*\d")

_MOST_DISTANCES = 3 * MAX_WALLS
_CLOSED = 60  # A walk that ends this many millimetres from its start needs no further wall.
_SHORTEST_WITHOUT_UNIT = 2 * SMALLEST  # A smaller longest wall may well be in centimetres.
_ASSUMED_SENSE = (
    "The corners are taken to run counter-clockwise, seen from above. If they do not, the "
    "room is mirrored: add a line 'clockwise'."
)


def _is_title(text: str) -> bool:
    """Return whether the text starts with a word, and has no length but an overall size."""
    rest = re.sub(rf"{LENGTH} ?(?:x|by) ?{LENGTH}", "", without_dates(text))
    measurement = re.search(rf"\d{{3}}|\d[.,]\d|\d ?{UNIT}", rest) or _STEP_LIKE.search(rest)
    return bool(re.match(r"\W*[^\W\d_]{3}", text)) and not (
        measurement or HOLE.search(folded(text))
    )


def remarks_in(notes: TapeNotes) -> list[Row]:
    """Return the rows that were not read. Raise if one is more than a title or a remark."""
    lines = [wall.row.line for wall in notes.walls] + [each.row.line for each in notes.between]
    for row in notes.unread:
        title = row.line < min(lines) and _is_title(row.text)
        among_walls = notes.walls and notes.walls[0].row.line < row.line < notes.walls[-1].row.line
        if (row.measures and not title and not row.is_total) or among_walls:
            raise row.not_understood("write it like 'right 2400' or 'A-C 3010'")
        if row.line > max(lines) and unit_in(row.text):
            raise row.fault("names a unit after the numbers", "move it above them")
    return notes.unread


def _step(wall: Wall, values: list[float]) -> Floats:
    assert wall.length is not None and wall.heading is not None
    parts = [(wall.length, wall.heading)]
    if wall.across:
        parts.append(wall.across)
    return np.asarray(sum(values[k] * polar(math.radians(way)) for k, way in parts)).round(9)


def _by_directions(walls: list[Wall], values: list[float]) -> Survey:
    """Return the survey of a walk, in which each wall has a direction."""
    says_close = walls[-1].length is None
    measured = walls[:-1] if says_close else walls
    for wall in measured:
        if wall.heading is None:
            raise wall.row.fault("has no direction, though other walls do", "give it one")
    steps = np.array([_step(wall, values) for wall in measured])
    # A first row of zeros is the start, and "close" after a closed walk adds no wall.
    kept = [wall for wall, step in zip(measured, steps, strict=True) if step.any()]
    steps = steps[steps.any(axis=1)]
    adds_wall = says_close and np.hypot(*steps.sum(axis=0)) > _CLOSED
    if adds_wall:
        steps = np.vstack([steps, -steps.sum(axis=0)])
    headings = np.arctan2(steps[:, 1], steps[:, 0])
    angles = wrapped(headings - np.roll(headings, 1)).tolist()
    distances, turns = [], []
    for k, wall in enumerate(kept):
        distances.append(Distance((k, (k + 1) % len(steps)), math.hypot(*steps[k]), wall.row))
        if k > 0 or not adds_wall:
            turns.append(Turn(k, angles[k], wall.row))
    return Survey(corner_names(len(steps)), distances, turns, steps)


def _by_angles(survey: Survey, walls: list[Wall], at_start: bool, sense: int) -> Survey:
    """Return the survey with the angles that are written beside its walls.

    ``at_start`` says that each wall's angle is at its start. ``sense`` is -1 for clockwise.
    """
    count = len(walls)
    turns = []
    for k, wall in enumerate(walls):
        if wall.inside is not None and not 0 < wall.inside < FULL_TURN:
            raise wall.row.fault(
                "has an inside angle that is not between 0 and 360",
                "head the column 'bearing' or 'turn' if that is what it holds",
            )
        degrees = wall.turn if wall.inside is None else sense * (HALF_TURN - wall.inside)
        if degrees is not None:
            turns.append(Turn(k if at_start else (k + 1) % count, math.radians(degrees), wall.row))
    if len(turns) < count - 1:
        bare = next(wall for wall in walls if wall.inside is None and wall.turn is None)
        raise bare.row.fault("has no angle, though other walls do", "give it one")
    total = sum(turn.angle for turn in turns)
    angles = np.full(count, math.copysign(2 * math.pi, total) - total)
    angles[[turn.corner for turn in turns]] = [turn.angle for turn in turns]
    lengths = np.array([distance.length for distance in survey.distances[:count]])
    steps = lengths[:, None] * polar(angles.cumsum() - angles[0])
    return replace(survey, turns=turns, steps=steps, by_angles=True)


def _with_diagonals(survey: Survey, notes: TapeNotes) -> Survey:
    numbers = {str(k + 1): k for k in range(len(survey.names))}
    places = numbers | {name: k for k, name in enumerate(survey.names)}
    distances = list(survey.distances)
    for (first, second), length, row in notes.between:
        if first == second or not {first, second} <= set(places):
            ends = survey.label([0]), survey.label([-1])
            raise row.fault("is not between two corners", "they are {} to {}".format(*ends))
        distances.append(
            Distance((places[first], places[second]), notes.lengths.millimetres[length], row)
        )
    return replace(survey, distances=distances)


def _readings(notes: TapeNotes) -> list[Survey]:
    """Return the survey, and any second way to take it, for if the first does not close."""
    walls = notes.walls
    values = notes.lengths.millimetres
    if not walls:
        names = {name for between in notes.between for name in between.names}
        return [Survey(sorted(names, key=lambda name: (len(name), name)), [])]
    if any(wall.heading is not None for wall in walls):
        return [_by_directions(walls, values)]
    distances = []
    for k, wall in enumerate(walls):
        if wall.length is None:
            raise wall.row.fault("closes a walk, but the walls have no directions", "remove it")
        distances.append(Distance((k, (k + 1) % len(walls)), values[wall.length], wall.row))
    survey = Survey(corner_names(len(walls)), distances)
    if all(wall.inside is None and wall.turn is None for wall in walls):
        return [survey]
    by_corner = notes.headings is not None and re.search(
        "corner|point|ecke", notes.headings.row.cell(0)
    )
    order = (True, False) if by_corner else (False, True)
    sense = -1 if notes.clockwise else 1
    return [_by_angles(survey, walls, at_start, sense) for at_start in order]


def _wall_lengths(survey: Survey) -> Floats:
    if survey.steps is not None:
        return np.asarray(np.hypot(*survey.steps.T))
    count = len(survey.names)
    lengths = {frozenset(d.ends): d.length for d in survey.distances}
    walls = [(k, (k + 1) % count) for k in range(count)]
    if missing := [survey.label(wall) for wall in walls if frozenset(wall) not in lengths]:
        raise QuasitileError(
            f"The wall {missing[0]} is not measured",
            "add it",
            "letter the corners in order round the room",
        )
    return np.array([lengths[frozenset(wall)] for wall in walls])


def _check_unit(walls: Floats) -> None:
    """Raise unless the walls are plainly in millimetres.

    The fit allows for a few millimetres, so the unit must be known before it.
    """
    longest = float(walls.max())
    if longest < _SHORTEST_WITHOUT_UNIT:
        likely = [
            f"{name} ({longest * unit / MILLIMETRES['m']:.3g} m)"
            for name, unit in MILLIMETRES.items()
            if SMALLEST <= longest * unit <= LARGEST
        ]
        raise QuasitileError(
            f"Its longest wall is {longest:g} and it does not say in which unit",
            Phrase("name the unit with {unit} {}", listed(likely or MILLIMETRES)),
            "write it after each length",
        )


def _first_that_closes(surveys: list[Survey], walls: Floats) -> tuple[Survey, Fit]:
    """Return the first survey that can be solved, with its fit, or raise the first one's error."""
    errors = []
    for survey in surveys:
        try:
            return survey, solved(survey, walls)
        except QuasitileError as error:
            errors.append(error)
    raise errors[0]


def rings_of(notes: TapeNotes) -> tuple[list[tuple[Row, Floats]], list[Note]]:
    """Return the room and its holes, each (points, 2) with its first row, and notes on the fit."""
    if len(notes.walls) > MAX_WALLS or len(notes.between) > _MOST_DISTANCES:
        raise QuasitileError(
            f"Tape notes may have at most {MAX_WALLS} walls and {_MOST_DISTANCES} distances",
            "list the corners by x and y",
        )
    surveys = [_with_diagonals(survey, notes) for survey in _readings(notes)]
    if not FEWEST_CORNERS <= len(surveys[0].names) <= MAX_WALLS:
        raise QuasitileError(f"It has {len(surveys[0].names)} walls; list all of them, in order.")
    walls = _wall_lengths(surveys[0])
    if not notes.lengths.declared:
        _check_unit(walls)
    survey, fit = _first_that_closes(surveys, walls)
    corners = fit.corners
    said = report(survey, fit)
    if survey.steps is None and notes.clockwise:
        corners = corners * (1, -1)
    elif notes.clockwise is None and all(w.heading is None and w.turn is None for w in notes.walls):
        said.append(info("room", _ASSUMED_SENSE))
    holes = notes.fittings.shapes(corners, survey.names)
    rings = [(row, shapely.get_coordinates(shape)) for row, shape in holes]
    return [(survey.distances[0].row, corners.round(6) + 0.0), *rings], said
