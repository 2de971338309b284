"""A surface of triangles with a flat chart of it, such as a UV map."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core.basics.arrays import Bools, Floats, Ints, area
from ....core.exact.keys import group_rows
from ....core.model.topology import components, twins
from ...geometry.facets import normals_of

SHARPEST_FOLD = 0.3
"""At a fold, a vertex's normal is divided by its cosine to the face's, but by no less than this."""
_UV_GRID = 2**20  # Corners of one vertex whose UVs round alike on this grid are joined.
_NO_AREA = 1e-13  # A triangle with less than this share of the whole area has none.


def have_area(areas: Floats) -> Bools:
    return np.asarray(np.abs(areas) > _NO_AREA * np.abs(areas).sum())


@dataclass(frozen=True, eq=False)
class Chart:
    """Triangles in space, with a place in the plane for each of their corners."""

    points: Floats
    """(vertices, 3)."""
    normals: Floats
    """(vertices, 3): of length 1."""
    triangles: Ints
    """(triangles, 3): vertex indices, counter-clockwise from the front."""
    uvs: Floats
    """(triangles, 3, 2)."""

    def charted(self) -> "Chart":
        """Return only the triangles that have an area both in space and in the chart."""
        in_space = np.linalg.norm(normals_of(self.corners), axis=1)
        kept = have_area(in_space) & have_area(area(self.uvs))
        return Chart(self.points, self.normals, self.triangles[kept], self.uvs[kept])

    def reversed(self) -> "Chart":
        """Return the back of the surface."""
        return Chart(self.points, -self.normals, self.triangles[:, ::-1], self.uvs[:, ::-1])

    @property
    def corners(self) -> Floats:
        return np.asarray(self.points[self.triangles])

    @cached_property
    def across(self) -> Ints:
        """(triangles, 3): the triangle that is joined on at each side in the chart, or -1."""
        rows = np.column_stack(
            [self.triangles.ravel(), np.rint(self.uvs.reshape(-1, 2) * _UV_GRID).astype(np.int64)]
        )
        found = twins(group_rows(rows).numbers.reshape(-1, 3))
        return np.where(found < 0, -1, found // 3).reshape(-1, 3)

    @cached_property
    def islands(self) -> Ints:
        """(triangles,): the number of each one's island, which is a joined part of the chart."""
        triangle, side = np.nonzero(self.across >= 0)
        roots = components(len(self.triangles), triangle, self.across[triangle, side])
        return np.unique(roots, return_inverse=True)[1]

    def _metrics(self, flat: Floats) -> Floats:
        """Return (triangles, 2, 2): the squared length in space of a step in a flat copy."""
        corners = self.corners
        steps = np.linalg.solve(flat[:, 1:] - flat[:, :1], corners[:, 1:] - corners[:, :1])
        return np.asarray(steps @ steps.swapaxes(1, 2))

    def _by_island(self, values: Floats) -> Floats:
        """Return the mean of the values (triangles, ...) over each triangle's island."""
        weights = np.abs(area(self.uvs))
        columns = values.reshape(len(values), -1).T
        sums = np.column_stack([np.bincount(self.islands, weights * each) for each in columns])
        means = sums / np.bincount(self.islands, weights)[:, None]
        return np.asarray(means[self.islands].reshape(values.shape))

    @cached_property
    def flat(self) -> Floats:
        """(triangles, 3, 2): the chart at true scale, as nearly as that can be had.

        Each island is stretched evenly, and is turned over if it shows the surface's back. The
        middle of the largest lies at the origin.
        """
        squares, axes = np.linalg.eigh(self._by_island(self._metrics(self.uvs)))
        stretches = (axes * np.sqrt(squares)[:, None]) @ axes.swapaxes(1, 2)
        is_mirrored = self._by_island(np.sign(area(self.uvs))) < 0
        stretches[is_mirrored, :, 0] *= -1
        middles = self._by_island(self.uvs.mean(axis=1))
        local = (self.uvs - middles[:, None]) @ stretches
        sizes = np.bincount(self.islands, np.abs(area(local)))
        scale = np.sqrt(sizes.sum() / np.abs(area(self.uvs)).sum())
        origin = middles[self.islands == sizes.argmax()][0]
        return np.asarray(local + scale * (middles - origin)[:, None])

    @cached_property
    def stretch(self) -> float:
        """The greatest share by which a length on the surface differs from the flat one.

        The worst hundredth of the area does not count, since it may be a pole or a sliver.
        """
        factors = np.sqrt(np.linalg.eigvalsh(self._metrics(self.flat)).clip(0))
        errors = np.abs(factors - 1).max(axis=1)
        order = np.argsort(errors)
        covered = np.cumsum(np.linalg.norm(normals_of(self.corners), axis=1)[order])
        return float(errors[order][np.searchsorted(covered, 0.99 * covered[-1])])
