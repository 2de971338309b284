"""The cutters as solids, and their files. Lengths are in millimetres.

A cutter is printed with its blade up, and turned over to be used. So it is the tile's mirror image.
"""

from os import PathLike

import numpy as np
from shapely import Polygon

from ....core.basics.arrays import Floats
from ....core.basics.errors import Phrase, QuasitileError
from ....core.basics.notes import Note, info, warning
from ....core.basics.options import data_of, declared, or_default
from ...appearance.palette import TRAY
from ...disk.paths import path_of
from ...formats.output.job_folder import Record, job_folder
from ...formats.writers import write_meshes
from ...geometry.insets import tile_rings
from ...geometry.polygons import offset, ring_of
from ...geometry.sides.checking import check_sides
from ...inputs.flags import FlagWording
from ...meshes.mesh import PlacedMesh, TriangleMesh
from ...meshes.solids import Relief, solid
from ..own_sides import check_own_sides, drawing_side_faults
from ..unused import about_the_family, given_in, warn_of_unused
from .options import CutterOptions

_BLADE = 0.8  # two lines from a 0.4 mm nozzle
_WALL = 1.6  # A stiffer wall carries the blade.
_BLADE_SHARE = 0.6  # of the depth
_FLANGE_WIDTH = 5.0  # The hand presses on this.
_FLANGE_HEIGHT = 2.0
_BED_MARGIN = 5.0
_LEAST_TILE_WALL = 1.2


def _cutter(name: str, ring: Floats, options: CutterOptions) -> TriangleMesh:
    """Make a cutter whose inside is the ring (points, 2), once it is turned over."""
    mirrored = ring * (-1, 1)
    inside = Polygon(mirrored - mirrored.min(axis=0) + _FLANGE_WIDTH + _BED_MARGIN)
    flange = ring_of(offset(inside, _FLANGE_WIDTH))
    top = _FLANGE_HEIGHT + options.depth
    steps = [
        Relief(offset(inside, _BLADE), top),
        Relief(offset(inside, _WALL), round(top - _BLADE_SHARE * options.depth, 3)),
    ]
    outline = Polygon(flange, [inside.exterior])
    return solid(name, outline, _FLANGE_HEIGHT, chamfer=0, reliefs=steps, colours=(TRAY, TRAY))


def _check_notches(options: CutterOptions) -> list[Note]:
    """Raise if the joint wears a notched tile too thin, and warn if it defeats the notches."""
    with drawing_side_faults():
        check_own_sides(options.family, options.sides, options.edge)
    if options.sides is None:
        return []
    check = check_sides(
        options.family, options.sides, options.edge, options.grout, _LEAST_TILE_WALL
    )
    if check.thin_wall:
        raise QuasitileError(check.thin_wall.cause, Phrase("raise {edge}"), Phrase("lower {grout}"))
    if check.fault:
        text = Phrase("With this {edge} and {grout}, the notches let some wrong joins fit.")
        return [warning("rules", text)]
    return []


def write_cutter(
    folder: str | PathLike[str], options: CutterOptions | None = None, *, force: bool = False
) -> Record:
    """Write a cutter for each kind of tile, and return their ``cutter.json``.

    ``force`` also replaces files of the same names that Quasitile did not write.
    """
    folder = path_of("folder", folder)
    options = or_default("options", options, CutterOptions)
    family = options.family
    cautions = _check_notches(options)
    enlargement = 1 / (1 - options.shrinkage / 100)
    rings = tile_rings(family, options.edge, options.grout, options.sides, option="grout")
    with job_folder(folder, "cutter", force) as job:
        record = job.record
        record["options"] = data_of(options)
        record["cutters"] = []
        for tile, ring in zip(family.prototiles, rings, strict=True):
            mesh = _cutter(tile.name, ring * enlargement, options)
            files = {suffix: f"{tile.name}.{suffix}" for suffix in ("stl", "3mf")}
            for file in files.values():
                write_meshes(job.stage, file, [PlacedMesh(mesh)])
            share = tile.frequency / sum(each.frequency for each in family.prototiles)
            size = np.ptp(mesh.vertices, axis=0).round(1).tolist()
            record["cutters"].append(
                {"kind": tile.name, "share": round(share, 4), "size": size, **files}
            )
        fit = f"{family.title}: the cutters have an edge of {options.edge * enlargement:.4g} mm"
        if options.shrinkage:
            fit += f", which is {options.edge:g} mm after {options.shrinkage:g}% of shrinkage"
        cautions += warn_of_unused(given_in(options), about_the_family(family, options.sides))
        record.set_notes([info("fit", f"{fit}."), *cautions], FlagWording(declared(CutterOptions)))
    return record
