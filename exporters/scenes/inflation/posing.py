"""What the two films of an inflation share: moving pieces of a mesh, and timing a step."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....core.basics.arrays import Floats, Ints
from ..films import Morph
from ..polygon_mesh import PolygonMesh

APART = 0.74
"""The share of its place that a group of tiles fills while the groups stand apart."""
SPECK = 1e-3
"""A piece of this size is too small to see, but is still a shape that an exporter can take."""
SCATTER = 0.01
"""Pieces on the move may overlap, and two at one height would render black. So their heights
differ by up to this many edges."""

# At these shares of a step, it ends its rest, stands apart, is changed, and starts to close up.
_RESTED, _APART, _CHANGED, _CLOSING = 0.1, 0.38, 0.55, 0.72


class Pieces:
    """The pieces of a mesh, each of which is moved and scaled as a whole."""

    def __init__(self, mesh: PolygonMesh, piece_of_face: Ints, pivots: Floats) -> None:
        self._piece_of = np.zeros(len(mesh.vertices), int)
        self._piece_of[mesh.corners] = np.repeat(piece_of_face, mesh.sizes)
        self._local = mesh.vertices - pivots[self._piece_of]
        self._count = len(pivots)

    def posed(self, places: Floats, sizes: Floats | float, heights: Floats | float = 0) -> Floats:
        """Return the vertices, with each pivot above its place (pieces, 3) by its height.

        A piece is never made thicker than it is.
        """
        sizes = np.broadcast_to(sizes, self._count)
        scales = np.column_stack([sizes, sizes, np.minimum(sizes, 1)])
        raised = places.copy()
        raised[:, 2] = heights
        return np.asarray(raised[self._piece_of] + self._local * scales[self._piece_of], np.float32)


class Step(NamedTuple):
    """The vertices at three moments of a step. It ends as the next step begins."""

    closed: Floats
    apart: Floats
    changed: Floats
    """The tiles have been split, or their copies have come, but the groups still stand apart."""


def timed(steps: Sequence[Step], reaches: Sequence[float], length: int, change: str) -> Morph:
    """Return a film of the steps, at ``length`` frames each.

    ``reaches`` has the size of each generation, and ``change`` names the third pose of a step.
    """
    poses: dict[str, Floats] = {}
    keys: list[tuple[float, str | None]] = []
    sizes = []
    for number, step in enumerate(steps):
        closed = f"Step {number}"
        apart = f"{closed} parted"
        changed = f"{closed} {change}"
        poses |= {closed: step.closed, apart: step.apart, changed: step.changed}
        start = 1 + length * number
        keys += [
            (start, closed),
            (start + length * _RESTED, closed),
            (start + length * _APART, apart),
            (start + length * _CHANGED, changed),
            (start + length * _CLOSING, changed),
        ]
        sizes.append((start + length * _RESTED, reaches[number] / reaches[-1]))
        sizes.append((start + length * _APART, reaches[number + 1] / reaches[-1]))
    keys.append((1 + length * len(steps), None))
    return Morph(poses, keys, tuple(sizes))


def with_epilogue(morph: Morph, name: str, pose: Floats, length: int) -> Morph:
    """Return a film whose last step ends in this pose, from which it goes on to the mesh's own."""
    *keys, (end, _) = morph.keys
    keys += [(end, name), (end + length * _RESTED, name), (end + length * _APART, None)]
    return morph._replace(poses=morph.poses | {name: pose}, keys=keys)
