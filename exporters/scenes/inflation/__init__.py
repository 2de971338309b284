"""Ways to show an inflation: stacked, filmed, or with earlier generations outlined."""

from ....core.generating.generation import build
from ....core.generating.request import Request
from ....core.model.family import Clusters
from ..films import Morph
from ..polygon_mesh import PolygonMesh
from ..tiles import SceneStyle, laid_tiles
from .assembling import assembling
from .outlines import earlier_outlines
from .splitting import splitting
from .stacks import generations, numbered, stack

__all__ = ["earlier_outlines", "film", "generations", "stack"]


def film(request: Request, style: SceneStyle, length: int) -> tuple[PolygonMesh, Morph]:
    """Show the rule at work, in ``length`` frames a step. Flips are no part of it.

    Every generation has tiles of the true size, so the patch grows. The mesh has all the tiles
    that ever appear, and those that are not on show are specks.
    """
    if not request.steps:
        return numbered(laid_tiles(build(request), style).mesh(), 0), Morph({}, [(1, None)])
    if isinstance(request.family.substitution, Clusters):
        return assembling(request, style, length)
    return splitting(request, style, length)
