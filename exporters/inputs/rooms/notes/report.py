"""What the user is told of a solved survey: how well it closes, and what was assumed."""

import math

import numpy as np

from .....core.basics.notes import Note, doubt, info
from .checking import inside_angles
from .solving import diagonals_to_take, open_pairs
from .survey import Fit, Survey, spans


def _closure(survey: Survey, fit: Fit, is_last_wall_measured: bool) -> str:
    """Say how well the measurements agree with each other."""
    said = [f"Tape survey of {len(survey.names)} walls, from corner {survey.label([0])} at 0, 0."]
    if is_last_wall_measured and fit.survey.steps is not None:
        gap = np.hypot(*fit.survey.steps.sum(axis=0))
        said.append(f"As written, the walls close to within {gap:.0f} mm.")
    if fit.spare:
        worst = int(np.abs(fit.errors).argmax())
        said.append(
            f"The fit closes with no distance changed by more than {abs(fit.errors[worst]):.1f} mm "
            f"({survey.label(survey.distances[worst].ends)})."
        )
    elif fit.survey.steps is None:
        said.append("It closes exactly, but no distance is spare to check the others.")
    return " ".join(said)


def _how_to_check(survey: Survey, fit: Fit) -> list[Note]:
    """Name the diagonals that would confirm the room, unless it is confirmed already."""
    assumed = [t.corner for t in fit.survey.turns if t.is_square and fit.is_free[t.corner]]
    if assumed:
        which = "The corners"
        if len(assumed) != len(survey.names):
            which = f"Corners {survey.label(assumed).replace('-', ', ')}"
        text = (
            f"{which} are taken as nearly square, since nothing says otherwise. "
            f"To be sure, measure {' and '.join(diagonals_to_take(fit))}."
        )
        return [info("room", text)]
    pairs = [] if fit.spare else open_pairs(fit)
    if not pairs:
        return []
    longest = pairs[int(spans(fit.corners, pairs)[0].argmax())]
    length = math.dist(*fit.corners[list(longest)])
    return [info("room", f"To check it, {survey.label(longest)} should measure {length:.0f} mm.")]


def report(survey: Survey, fit: Fit) -> list[Note]:
    """Return notes on how well the survey closes, and on what was assumed."""
    measured = {frozenset(distance.ends) for distance in survey.distances}
    is_last_wall_measured = frozenset((len(survey.names) - 1, 0)) in measured
    notes = [info("room", _closure(survey, fit, is_last_wall_measured))]
    if not is_last_wall_measured:
        last = math.dist(*fit.corners[[-1, 0]])
        notes.append(doubt("room", f"The last wall was not measured, and comes to {last:.0f} mm."))
    angles = zip(survey.names, inside_angles(fit).tolist(), strict=True)
    listed = ", ".join(f"{name.upper()} {angle:.1f}°" for name, angle in angles)
    notes.append(info("room", f"Inside angles: {listed}."))
    return notes + _how_to_check(survey, fit)
