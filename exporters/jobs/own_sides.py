"""Refusing the user's own curves, with a picture of the fault beside their file."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ...core.basics.errors import Phrase, QuasitileError
from ...core.families import get_family
from ...core.generating.generation import generate
from ...core.model.family import Family
from ..appearance.style import Style, usual_edge
from ..drawings.drawing import Drawing
from ..drawings.side_faults import side_fault_figure
from ..drawings.tilings import tiling_figure
from ..formats.output.staging import single_file
from ..formats.writers import write_picture
from ..geometry.sides.faults import BadSides
from ..geometry.sides.notches import OwnSides, SideShape

# Tiles that are no puzzle pieces are judged as the kindest puzzle would be, in millimetres.
_LEAST_EDGE = 30.0
_CLEARANCE = 0.05
_WALL = 1.2

MEND = "change the curves there"


def check_own_sides(family: Family, notch: SideShape | None, edge: float) -> None:
    """Raise if the user's curves let a wrong join fit, or leave a wall too thin."""
    if not isinstance(notch, OwnSides):
        return
    from ..geometry.sides.checking import check_sides  # This loads shapely.

    edge = max(edge, usual_edge(family, _LEAST_EDGE))
    if fault := check_sides(family, notch, edge, _CLEARANCE, _WALL).fault:
        raise BadSides(notch, fault._replace(cause=f"{fault.cause}, at a {edge:g} mm edge"), MEND)


def _preview(notch: SideShape) -> Drawing:
    assert isinstance(notch, OwnSides)
    family = get_family(notch.tiling)
    patch = generate(family, radius=0.2 * family.measures.usual_radius)
    return tiling_figure(patch, Style(notch=notch))


@contextmanager
def drawing_side_faults() -> Iterator[None]:
    """If curves from a file are refused within, draw the place, and name the picture too."""
    try:
        yield
    except BadSides as error:
        source = error.notch.source if isinstance(error.notch, OwnSides) else None
        if source is None:
            raise
        cause = Phrase("{}: {}", source, error.cause)
        picture = source.with_name(f"{source.stem}-fault.svg")
        # If that cannot be written, the fault itself is still what matters.
        with suppress(QuasitileError):
            with single_file(picture) as stage:
                write_picture(
                    stage, picture.name, side_fault_figure(error.fault, _preview(error.notch))
                )
            cause = Phrase("{}, as {} shows", cause, picture)
        raise QuasitileError(cause, *error.mends) from error
