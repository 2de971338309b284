"""How a new floor differs from the one whose folder it takes."""

import numpy as np

from ....core.errors import Phrase, QuasitileError
from ....core.notes import Note
from ....core.options import changed
from ...formats.output.job_folder import JobFolder
from ..replacing import as_it_was, replaced, replaced_unread
from .earlier import LAYOUT, Earlier, read_earlier, successors_of
from .layout import Layout

_SAME_ROOM = 0.01  # millimetres
_FINISH = ("allowance", "marks")
"""These change a piece as it is cut, but not its outline in the floor."""


def _has_same_pieces(earlier: Earlier, layout: Layout) -> bool:
    """Return whether every piece has the same shape, place, number and material."""
    if len(earlier.pieces) != len(layout.pieces):
        return False
    shapes = np.array([piece.polygon for piece in layout.pieces], dtype=object)
    successors, same = successors_of(earlier.pieces, shapes)
    if not same.all():
        return False
    for old, index in zip(earlier.pieces, successors.tolist(), strict=True):
        new = layout.pieces[index]
        # Release 0.1 recorded no colours.
        if old.id != new.id or old.colour not in (None, new.material.colour):
            return False
    return all(getattr(earlier.options, name) == getattr(layout.options, name) for name in _FINISH)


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
    for name in (*LAYOUT, *_FINISH):
        is_unused = name == "notch" and not (old.notched and old.family.has_arrows)
        if getattr(old, name) != getattr(new, name) and not is_unused:
            found.append(as_it_was(name, getattr(old, name)))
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
    return [replaced("floor", _differences(earlier, layout), job.keep_earlier())]
