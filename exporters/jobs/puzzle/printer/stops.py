"""What happens part of the way through a plate: a change of filament, or a pause for magnets."""

from typing import Any

from ....appearance.palette import MARK
from ....formats.meshes.threemf import Slicing, Stop
from ..options import PuzzleOptions
from .plates import Plate, needs_tower, tower_place


def _layer_above(level: float, options: PuzzleOptions) -> dict[str, Any]:
    number = options.layers.first_above(level)
    return {"layer": number, "height": options.layers.top_of(number)}


def slicing_of(plate: Plate, options: PuzzleOptions) -> tuple[Slicing, dict[str, Any]]:
    """Return what the plate's 3MF tells a slicer, and the same as fields of the plate's record."""
    meshes = list(dict.fromkeys(copy.mesh for copy in plate))
    fields: dict[str, Any] = {}
    stops = []
    marked = [mesh for mesh in meshes if mesh.colour_level]
    if marked and options.filaments != "several":
        fields["change"] = _layer_above(max(mesh.colour_level or 0 for mesh in marked), options)
        if options.filaments == "change":
            # An engraved mark shows the colour underneath, so there the body's colour comes last.
            is_raised = marked[0].vertices[:, 2].max() > options.thickness
            stops.append(
                Stop(fields["change"]["height"], MARK if is_raised else marked[0].colours[0])
            )
    if tops := sorted({top for mesh in meshes for top in mesh.cavity_tops}):
        fields["pauses"] = [_layer_above(top, options) for top in tops]
        stops += [Stop(pause["height"], None, "Put in the magnets") for pause in fields["pauses"]]
    is_painted = needs_tower(meshes, options)
    if is_painted:
        fields["prime_tower"] = tower_place(plate, options)
    return Slicing(is_painted, stops), fields
