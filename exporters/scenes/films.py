"""Two ways to bake a film into one mesh, so that it plays with no code of ours."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Floats
from ..geometry.scatter import scrambled
from .polygon_mesh import EMPTY, PolygonMesh, concatenated

FOREVER = 2_000_000  # frames; past the end of any timeline


class Morph(NamedTuple):
    """A mesh's vertices glide from pose to pose, and end as the mesh has them."""

    poses: dict[str, Floats]
    """The vertices (vertices, 3) of each pose, by its name."""
    keys: list[tuple[float, str | None]]
    """Frames in order, each with the pose there; None for the mesh's own."""
    sizes: tuple[tuple[float, float], ...] = ()
    """Frames, each with the width of what is shown there as a share of the last, for a camera."""


def _face_keys(mesh: PolygonMesh) -> np.ndarray:
    """Return keys (faces,) that are equal for faces with the same colour and the same corners."""
    corners = scrambled(mesh.vertices, 1 / 4096)[mesh.corners]
    return np.asarray(np.add.reduceat(corners, mesh.starts) + mesh.paint.astype(np.uint64))


def flipbook(frames: Iterable[PolygonMesh]) -> PolygonMesh:
    """Return one mesh that has each face once for as long as it lasts, from frame 1 on.

    The attributes ``first_frame`` and ``last_frame`` say when. The two ends are held for ever.
    """
    colours: list[str] = []
    parts: list[PolygonMesh] = []
    keys = np.zeros(0, np.uint64)  # the sorted keys of the faces in the frame before
    faces = np.zeros(0, int)  # the numbers of those faces in the whole mesh
    lasts = np.zeros(0, np.int32)  # the last frame of every face so far
    for number, mesh in enumerate(frames, 1):
        lasts[faces] = number - 1
        if not len(mesh.sizes):
            keys, faces = keys[:0], faces[:0]
            continue
        if mesh.colours[: len(colours)] == tuple(colours):
            colours = list(mesh.colours)
        else:
            colours += [colour for colour in dict.fromkeys(mesh.colours) if colour not in colours]
            renumbered = np.array([colours.index(colour) for colour in mesh.colours])
            mesh = replace(mesh, paint=renumbered[mesh.paint])
        own = _face_keys(mesh)
        is_new = ~np.isin(own, keys)
        numbers = len(lasts) + np.cumsum(is_new) - 1
        numbers[~is_new] = faces[np.searchsorted(keys, own[~is_new])]
        new = mesh.select(is_new)
        first = np.full(len(new.sizes), number if number > 1 else -FOREVER, np.int32)
        parts.append(replace(new, attributes=new.attributes | {"first_frame": first}))
        order = np.argsort(own)
        keys, faces = own[order], numbers[order]
        lasts = np.append(lasts, first)
        lasts[faces] = FOREVER
    if not parts:
        return EMPTY
    whole = concatenated([replace(part, colours=tuple(colours)) for part in parts])
    return replace(whole, attributes=whole.attributes | {"last_frame": lasts})
