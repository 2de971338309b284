"""The built-in shapes of side. Each is one curve for each arrow, by the arrow's name.

People have printed these, so no number here may ever change. Lengths are in edges.

Except in ``knob``, every curve swings both ways, so each side has a tab and a socket. Two different
curves then cannot keep out of each other's way: wherever one yields, it must push somewhere else.
"""

from collections.abc import Mapping

from ....core.model.family import Lobes
from .curves import Classic, Curve, Deep, Jigsaw, Knob, Wave

Curves = Mapping[str, Curve]


def _on_a_30_mm_edge(*millimetres: float) -> tuple[float, ...]:
    return tuple(length / 30 for length in millimetres)


# This shape is shallow, and tells wrong joins only when they are laid corner to corner.
_CLASSIC: Curves = {
    "single": Classic(heads=1, crests=(0.47, 0.75)),
    "double": Classic(heads=2, crests=(0.47, 0.62)),
    "short": Classic(heads=1, crests=(0.455, 0.75)),
    "long": Classic(heads=2, crests=(0.465, 0.615)),
    "edge": Classic(heads=1, crests=(0.47, 0.75)),
    "side": Classic(heads=0, crests=(0.42, 0.76)),
}

# A hand slides a piece until it seats, so here a wrong join always has a tab that finds no socket.
# A single arrow swings left and then right, and a double one right and then left. Turning a curve
# end for end keeps that order, so no slide lines up a single with a double. And both lobes lie
# toward the head, so a curve is far from its own reversal.
#
# That also keeps the lobes away from the dart's 36° wings. They stop short of the kite's 72°
# corners, where two sockets would meet. A search found the places that leave the thickest walls.
_DEEP: Curves = {
    "single": Deep(heads=1, lobes=Lobes(first=0.587, second=0.75, crossing=0.75)),
    "double": Deep(heads=2, lobes=Lobes(first=0.517, second=0.637, crossing=0.75)),
    "short": Deep(heads=1, lobes=Lobes(first=0.329, second=0.431, crossing=0.431, size=1.209)),
    "long": Deep(heads=2, lobes=Lobes(first=0.602, second=0.712, crossing=0.59, size=1.032)),
    "edge": Deep(heads=1, lobes=Lobes(first=0.587, second=0.75, crossing=0.75)),
}

# A round knob enters only a socket that is exactly opposite. Their spacing tells the arrows apart.
_JIGSAW: Curves = {
    "single": Jigsaw(Lobes(first=0.52, second=0.75, crossing=0.75, size=1.15)),
    "double": Jigsaw(Lobes(first=0.5, second=0.647, crossing=0.75, size=1.15)),
    "short": Jigsaw(Lobes(first=0.33, second=0.463, crossing=0.463)),
    "long": Jigsaw(Lobes(first=0.55, second=0.76, crossing=0.55)),
}

# A search found curves that bend as little as they can, given the stand-off and sturdy tips.
_WAVE: Curves = {
    "single": Wave(_on_a_30_mm_edge(-0.06, -1.65, 1.18, -0.75)),
    "double": Wave(_on_a_30_mm_edge(-0.03, 0.71, -1.36, 0.13)),
    "short": Wave(_on_a_30_mm_edge(-0.06, -0.46, 2.49, -0.44, -0.46), arc=0.345),
    "long": Wave(_on_a_30_mm_edge(-0.45, 0.17, 0.95, 0.2, 0.51, 0.11)),
    "edge": Wave(_on_a_30_mm_edge(0.11, -0.7, 1.33, -0.32)),
    "side": Wave((0, 0.11)),
}

# One arrow's knob is wide, and cannot enter the other's socket. The other's is narrow enough to
# come straight out of the wide socket again. A dart's sockets lie where the dart is thickest.
_KNOB: Curves = {
    "single": Knob(place=0.5, head=0.16, neck=0.097, height=0.187, lean=0.27),
    "double": Knob(place=0.5, head=0.24, neck=0.18, height=0.117, lean=-0.2),
    "short": Knob(place=0.443, head=0.15, neck=0.1, height=0.117, lean=-0.24, arc=0.429),
    "long": Knob(place=0.627, head=0.22, neck=0.17, height=0.13, lean=-0.23, arc=0.612),
    "edge": Knob(place=0.5, head=0.173, neck=0.11, height=0.19, lean=0.25),
}

CATALOGUE: Mapping[str, Curves] = {
    "deep": _DEEP,
    "classic": _CLASSIC,
    "jigsaw": _JIGSAW,
    "wave": _WAVE,
    "knob": _KNOB,
}
