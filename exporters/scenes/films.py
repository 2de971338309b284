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
    """Each (vertices, 3), by name."""
    keys: list[tuple[float, str | None]]
    """Frames in order, each with the pose there; None for the mesh's own."""
    sizes: tuple[tuple[float, float], ...] = ()
    """Frames, each with the width of what is shown there as a share of the last, for a camera."""


def _face_keys(mesh: PolygonMesh) -> np.ndarray:
    """(faces,): the same for faces of one colour that have the same corners."""
    corners = scrambled(mesh.vertices, 1 / 4096)[mesh.corners]
    return np.asarray(np.add.reduceat(corners, mesh.starts) + mesh.paint.astype(np.uint64))


def flipbook(frames: Iterable[PolygonMesh]) -> PolygonMesh:
    """One mesh that has each face once for as long as it lasts, from frame 1 on.

    The attributes ``first_frame`` and ``last_frame`` say when. The two ends are held for ever.
    """
    colours, parts = list[str](), list[PolygonMesh]()
    keys, faces, lasts = np.zeros(0, np.uint64), np.zeros(0, int), np.zeros(0, np.int32)
    for number, mesh in enumerate(frames, 1):
        lasts[faces] = number - 1
        if not len(mesh.sizes):
            keys, faces = keys[:0], faces[:0]
            continue
        if mesh.colours[: len(colours)] == tuple(colours):
            colours = list(mesh.colours)
        else:
            colours += [colour for colour in dict.fromkeys(mesh.colours) if colour not in colours]
            mesh = replace(mesh, paint=np.array([*map(colours.index, mesh.colours)])[mesh.paint])
        own = _face_keys(mesh)
        is_new = ~np.isin(own, keys)
        numbers = len(lasts) + np.cumsum(is_new) - 1
        numbers[~is_new] = faces[np.searchsorted(keys, own[~is_new])]
        new, order = mesh.select(is_new), np.argsort(own)
        first = np.full(len(new.sizes), number if number > 1 else -FOREVER, np.int32)
        parts.append(replace(new, attributes=new.attributes | {"first_frame": first}))
        keys, faces, lasts = own[order], numbers[order], np.append(lasts, first)
        lasts[faces] = FOREVER
    if not parts:
        return EMPTY
    whole = concatenated([replace(part, colours=tuple(colours)) for part in parts])
    return replace(whole, attributes=whole.attributes | {"last_frame": lasts})
