"""How a new floor differs from the one whose folder it takes, or from the one that it follows."""

from collections.abc import Iterable

import numpy as np

from ....core.basics.errors import Mention, Phrase, QuasitileError, joined
from ....core.basics.notes import Note, warning
from ....core.basics.options import Role, changed, with_roles
from ...formats.output.job_folder import JobFolder
from ...geometry.sides.notches import is_a_choice
from ..replacing import as_it_was, replaced, replaced_unread
from .earlier import LAYOUT, Earlier, read_earlier, successors_of
from .layout import FloorPiece, Layout
from .options import FloorOptions

_SAME_ROOM = 0.01  # millimetres
_FINISH = ("allowance", *with_roles(FloorOptions, Role.MARKS))
"""These change a piece as it is cut, but not its outline in the floor."""


def _successors(earlier: Earlier, layout: Layout) -> list[FloorPiece] | None:
    """Return the piece that lies where each earlier one did, or None if any outline differs."""
    if len(earlier.pieces) != len(layout.pieces):
        return None
    shapes = np.array([piece.polygon for piece in layout.pieces], dtype=object)
    successors, same = successors_of(earlier.pieces, shapes)
    return [layout.pieces[index] for index in successors] if same.all() else None


def _has_same_pieces(earlier: Earlier, layout: Layout) -> bool:
    """Return whether every piece has the same shape, place, number and material."""
    successors = _successors(earlier, layout)
    if successors is None:
        return False
    for old, new in zip(earlier.pieces, successors, strict=True):
        # Release 0.1 recorded no colours.
        if old.id != new.id or old.colour not in (None, new.material.colour):
            return False
    return all(getattr(earlier.options, name) == getattr(layout.options, name) for name in _FINISH)


def _changed(old: FloorOptions, new: FloorOptions, names: Iterable[str]) -> list[Phrase]:
    """Return those of the named options that differ, each with its old value."""
    has_notch = old.notched and any(is_a_choice(old.family, each.notch) for each in (old, new))
    return [
        as_it_was(name, getattr(old, name))
        for name in names
        if getattr(old, name) != getattr(new, name) and (has_notch or name != "notch")
    ]


def _differences(earlier: Earlier, layout: Layout) -> list[Phrase]:
    """Return what the earlier floor had, wherever that is not what this one has."""
    old = earlier.options
    door = None if layout.door.assumed else layout.door.point
    new = changed(
        layout.options, centre=layout.placement.position, rotation=layout.rotation, door=door
    )
    found = []
    if earlier.room.boundary.hausdorff_distance(layout.room.boundary) > _SAME_ROOM:
        found.append(Phrase("another room"))
    found += _changed(old, new, [*LAYOUT, *_FINISH])
    return found or [Phrase("other numbers or materials")]


def keep_if_different(job: JobFolder, layout: Layout) -> list[Note]:
    """If the folder holds a floor with other pieces, keep its record and return a warning."""
    if job.earlier is None:
        return []
    try:
        earlier = read_earlier(job.earlier)
    except QuasitileError:
        return [replaced_unread("floor", job.keep_earlier())]
    if _has_same_pieces(earlier, layout):
        return []
    stage = earlier.options.stage
    more = [] if stage == "all" else [Mention("stage", stage)]
    return [replaced("floor", _differences(earlier, layout), job.keep_earlier(), *more)]


def unlike(earlier: Earlier, layout: Layout) -> list[Note]:
    """Return a warning if a floor that follows an earlier one cannot supply pieces for it."""
    old = earlier.options
    new = layout.options
    shapes = _changed(old, new, with_roles(FloorOptions, Role.FAMILY, Role.SHAPE))
    if shapes:
        text = Phrase(
            "These pieces do not fit the earlier floor, which had {}.", joined(shapes, "and")
        )
        return [warning("fit", text)]
    successors = _successors(earlier, layout) or []
    if all(a.id == b.id for a, b in zip(earlier.pieces, successors, strict=False)):
        return []
    text = Phrase("The pieces have the same shapes as the earlier floor's, but other numbers.")
    if (old.stage == "all") != (new.stage == "all"):
        text = Phrase("{} To keep the numbers, use {stage}.", text, stage=old.stage)
    return [warning("fit", text)]
