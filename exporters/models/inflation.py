"""The generations of an inflation, each enlarged to lie over the last. Lengths are in edges."""

from dataclasses import replace

import numpy as np

from ...core.engines.parts import substitution_of
from ...core.generation import build
from ...core.request import Request
from .surface import Surface, joined
from .tiles import Look, tiling_surface


def generations(request: Request, look: Look) -> list[Surface]:
    """From the seed to the last step. All have the same thickness."""
    assert request.steps is not None
    surfaces = []
    for step in range(request.steps + 1):
        scale = substitution_of(request.family).scale ** (request.steps - step)
        # Gaps grow more slowly than the tiles, to stay visible without looking coarse.
        scaled = replace(
            look,
            thickness=look.thickness / scale,
            bevel=look.bevel / scale,
            gap=look.gap / scale**0.3,
        )
        surface = tiling_surface(build(replace(request, steps=step)), scaled).placed(scale)
        numbers = np.full(len(surface.sizes), step, np.int32)
        surfaces.append(replace(surface, attributes=surface.attributes | {"generation": numbers}))
    return surfaces


def stack(layers: list[Surface], spacing: float) -> Surface:
    """Each generation above the one before, ``spacing`` times the patch's radius apart."""
    rise = spacing * float(np.ptp(layers[-1].vertices[:, :2], axis=0).max()) / 2
    colours = max((layer.colours for layer in layers), key=len)
    return joined(
        [
            replace(layer.placed(1, (0, 0, n * rise)), colours=colours)
            for n, layer in enumerate(layers)
        ]
    )
