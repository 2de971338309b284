"""The diffraction pattern of a tiling's vertices.

The amplitude at k is the sum of exp(i k·x) over the vertices x, each weighted by a Gaussian about
the patch's middle. That hides the border, and makes every peak an exact Gaussian too. So three
samples each way give its place and its height, however it lies between them.

The sums at all samples come from one FFT, by Gaussian gridding (Dutt and Rokhlin): each vertex is
spread over a fine grid as a narrow Gaussian, whose own transform is divided out afterwards.
"""

import math
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats, blocks, runs, turning
from ..basics.errors import QuasitileError
from ..model.family import Family
from ..model.regions import segment_distances
from ..model.tiling import Tiling, tiling_of
from ..model.topology import border_sides, loops

FAINTEST = 1e-3
# The pattern reaches this many radians per mean spacing, which shows a few rings of peaks.
_REACH = 18.2
_INNER_REACH = 60  # No peak that we show has a larger image, in radians per edge.
# This many widths of the Gaussian lie between the middle and the border, where it is 4e-5.
_WIDTHS = 4.5
_WIDEST = 35  # A Gaussian that is wider than this many mean spacings would only cost memory.
# These are the narrow Gaussian's width, and how far it is followed, in grid steps.
_SPREAD = 1.2
_HALF = 6
_FEWEST_VERTICES = 30  # Fewer than this show no peaks.
_EQUAL_LOGS = 1e-9  # Samples whose logarithms are this close are equally high.
_OFF_THE_BORDER = 0.123456  # This moves a cell's border to where no vertex lies.


class Peaks(NamedTuple):
    """These are the peaks of a pattern, with the strongest first."""

    places: Floats
    """(peaks, 2): the wave vectors k, in radians to the edge."""
    intensities: Floats
    """(peaks,): as shares of the central peak's."""
    reach: float
    """They are all that lie within this of the centre, and have a thousandth of its intensity."""


def _points(tiling: Tiling, spacing: float) -> tuple[Floats, float]:
    """Return the vertices from the middle, and the distance from there to the border."""
    points = tiling.vertices - tiling.centres.mean(axis=0)
    if tiling.periods is not None:
        shares = (points @ np.linalg.inv(tiling.periods) + _OFF_THE_BORDER) % 1
        shares = shares[np.unique(shares.round(7), axis=0, return_index=True)[1]]
        radius = _WIDTHS * _WIDEST * spacing
        counts = np.ceil(radius / np.hypot(*tiling.periods.T)).astype(int)
        cells = np.argwhere(np.ones(2 * counts)) - counts
        return (cells[:, None] + shares).reshape(-1, 2) @ tiling.periods, radius
    rings = loops(tiling)
    border = points[border_sides(rings)]
    return points, float(segment_distances(border[:, 0], border[:, 1]).min())


def _transform(points: Floats, weights: Floats, step: float, size: int) -> Floats:
    """Return (size, size): |Σ w exp(i k·x)| at k = 2π m / (size · step), centred on m = 0."""
    grid = np.zeros(size * size)
    offsets = np.arange(1 - _HALF, _HALF + 1)
    for block in blocks(len(points)):
        cells = np.floor(points[block] / step)[..., None] + offsets
        shares = np.exp(-0.5 * ((cells - points[block, :, None] / step) / _SPREAD) ** 2)
        # A point beyond the grid wraps round, which changes no phase at these k.
        x, y = (cells.astype(int) % size).transpose(1, 0, 2)
        values = (weights[block, None] * shares[:, 0])[:, :, None] * shares[:, 1, None]
        grid += np.bincount(
            (x[:, :, None] * size + y[:, None]).ravel(), values.ravel(), size * size
        )
    numbers = np.arange(-(size // 4) - 1, size // 4 + 2)
    sums = np.fft.fft(np.fft.fft(grid.reshape(size, size))[:, numbers], axis=0)[numbers]
    undone = np.exp(0.5 * (2 * np.pi * numbers / size * _SPREAD) ** 2)
    return np.asarray(np.abs(sums) * undone * undone[:, None])


def _on_module(tiling: Tiling, places: Floats, reach: float, within: float) -> Floats:
    """Move each place to the exact one near it, in a projection from four dimensions.

    The peaks then lie at the sums of whole multiples of 4π/n times the n edge directions: the
    Fourier module. The strong ones have a small image in internal space. Those that are fainter
    than we show lie so close that they tilt a measured top.
    """
    ring = tiling.family.ring
    conjugate = next(k for k in range(2, ring) if math.gcd(k, ring) == 1)
    # Each pair of numbers here is a value in physical space and its image.
    turn = turning(2 * np.pi / ring * np.array([1, conjugate]))
    unit = 4 * np.pi / (ring if ring % 2 else ring // 2)
    # The module is every a + b·turn, where a and b are unit · (p + q · 2 cos turn).
    bounds = np.array([reach + within, _INNER_REACH]) / np.abs(turn.imag)
    most = math.ceil(bounds.sum() / unit)
    p, q = (np.argwhere(np.ones((2 * most + 1,) * 2)) - most).T[..., None]
    reals = unit * (p + q * 2 * turn.real)
    reals = reals[(np.abs(reals) < bounds).all(axis=1)]
    shadows, images = (reals[:, None] + reals * turn).reshape(-1, 2).T
    shadows = shadows / complex(*tiling.basis[0]).conjugate()
    near = np.flatnonzero((np.abs(shadows) < reach + within) & (np.abs(images) < _INNER_REACH))
    near = near[np.argsort(shadows.real[near])]
    shadows = shadows[near]
    images = np.abs(images[near])
    found = places @ np.array([1, 1j])
    first, stop = np.searchsorted(shadows.real, [found.real - within, found.real + within])
    peak = np.repeat(np.arange(len(found)), stop - first)
    shadow = runs(first, stop - first)
    close = np.flatnonzero(np.abs(found[peak] - shadows[shadow]) < within)
    # Of several near one peak, that with the smallest image is the strongest.
    close = close[np.argsort(images[shadow[close]], kind="stable")]
    close = close[np.unique(peak[close], return_index=True)[1]]
    found[peak[close]] = shadows[shadow[close]]
    return np.column_stack([found.real, found.imag])


def _spacing(family: Family) -> float:
    """Return the mean spacing of the family's vertices, in edges."""
    corners = [len(tile.corners) for tile in family.prototiles]
    shares = [tile.frequency for tile in family.prototiles]
    # By Euler's formula, a tile with n corners brings about (n - 2) / 2 vertices.
    return math.sqrt(family.mean_area / (np.average(corners, weights=shares) / 2 - 1))


def _tops(heights: Floats) -> tuple[Floats, Floats]:
    """Return the places (tops, 2) and the intensities (tops,) of the tops of sampled amplitudes.

    Places are measured in samples from the middle, and intensities as shares of the highest.
    """
    logs = np.log(np.maximum(heights / heights.max(), 1e-300))
    middle = logs[1:-1, 1:-1]
    count = len(middle)
    is_top = middle > math.log(FAINTEST) / 2 - 0.5
    for row, column in np.ndindex(3, 3):
        other = logs[row : row + count, column : column + count]
        # Of two equal samples, only the later counts.
        if (row, column) > (1, 1):
            is_top &= middle > other + _EQUAL_LOGS
        else:
            is_top &= middle >= other - _EQUAL_LOGS
    x, y = np.array(np.nonzero(is_top)) + 1
    # The logarithm of a Gaussian is a parabola, so three samples each way give its top.
    before = np.array([logs[x - 1, y], logs[x, y - 1]])
    after = np.array([logs[x + 1, y], logs[x, y + 1]])
    moves = (after - before) / (4 * logs[x, y] - 2 * (before + after))
    tops = logs[x, y] + ((after - before) * moves / 4).sum(axis=0)
    return (np.array([x, y]) + moves - len(logs) // 2).T, np.exp(2 * tops).clip(max=1)


def diffraction(tiling: Tiling) -> Peaks:
    """Return the peaks of equal scatterers at a tiling's vertices.

    A larger patch parts closer ones.
    """
    tiling = tiling_of("tiling", tiling)
    family = tiling.family
    if family.space or not len(tiling):
        raise QuasitileError("Diffraction needs a patch of the plane; choose another tiling.")
    spacing = _spacing(family)
    points, radius = _points(tiling, spacing)
    reach = float(f"{_REACH / spacing:.2g}")
    width = min(radius / _WIDTHS, _WIDEST * spacing)
    points = points[np.hypot(*points.T) < _WIDTHS * width]
    if width < spacing or len(points) < _FEWEST_VERTICES:
        raise QuasitileError(
            "The patch is too small or too ragged to show peaks",
            "use a round one of a few hundred tiles or more",
        )
    # The grid is twice as fine as the furthest peak needs, and a peak is a sample or more wide.
    step = np.pi / (2 * reach)
    size = 64 * math.ceil(2 * np.pi * width / step / 64)
    weights = np.exp(-0.5 * (points**2).sum(axis=1) / width**2)
    samples, intensities = _tops(_transform(points, weights, step, size))
    places = samples * (2 * np.pi / (size * step))
    if (family.grid or family.star_map) and len(family.basis) == 4 and tiling.periods is None:
        places = _on_module(tiling, places, reach, 0.3 / width)
    kept = np.flatnonzero((intensities >= FAINTEST) & (np.hypot(*places.T) <= reach))
    kept = kept[np.lexsort((np.hypot(*places[kept].T).round(4), -intensities[kept].round(6)))]
    return Peaks(places[kept], intensities[kept], reach)
