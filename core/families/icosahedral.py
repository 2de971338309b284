"""The tiling of space by two golden rhombohedra, from six families of planes.

The directions are the five-fold axes of an icosahedron. Any three span a cell: prolate if they can
be signed to make acute angles with one another, and oblate if obtuse.
"""

from ..model.family import GOLDEN_RATIO, Family, Prototile, Space


def _axes(tau: float) -> tuple[tuple[float, float, float], ...]:
    return ((1, tau, 0), (-1, tau, 0), (0, 1, tau), (0, -1, tau), (tau, 0, 1), (tau, 0, -1))


ICOSAHEDRAL = Family(
    "icosahedral",
    "Golden rhombohedra",
    order=20,
    prototiles=(
        Prototile("prolate", (), frequency=GOLDEN_RATIO),
        Prototile("oblate", (), frequency=1),
    ),
    # Internal space sees the other root of τ² = τ + 1.
    space=Space(axes=_axes(GOLDEN_RATIO), internal_axes=_axes(1 - GOLDEN_RATIO)),
    caveat="The blocks carry no matching rules, so they also stack periodically.",
)
