"""``quasitile cutter``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from .. import exporters
from ..core.basics.errors import listed
from ..core.basics.options import chosen
from ..core.families import PLANE_NAMES
from ..exporters import CutterOptions
from .notes import cautions, facts
from .options import Flags, Force, family_named, output_option, with_options
from .terminal import file_table


@with_options(CutterOptions, without=["tiling"])
def cutter(
    name: Annotated[
        str | None,
        Argument(
            help=f"The family of tiles: {listed(PLANE_NAMES)}, or a substitution file of your own. "
            "Without one, it is the family of your own curves, or else penrose."
        ),
    ] = None,
    *,
    output: Annotated[
        Path | None, output_option("DIR", "The folder to write the files to.", "FAMILY-cutters")
    ] = None,
    force: Force = False,
    **given: Any,
) -> None:
    """Write cookie or clay cutters to print, one for each kind of tile."""
    options = chosen(CutterOptions, given | {"tiling": family_named(name) if name else None})
    folder = output or Path(f"{options.family.name}-cutters")
    record = exporters.write_cutter(folder, options, force=force)
    files = {
        each["3mf"]: "{:.0f} x {:.0f} mm, for {:.0%} of the tiles".format(
            *each["size"][:2], each["share"]
        )
        for each in record["cutters"]
    }
    wording = Flags(cutter)
    print(
        *facts(record.notes, wording),
        f"Wrote {folder}, with every cutter as 3MF and as STL:",
        *file_table(files),
        "Print each as it lies, and turn it over to cut. The top of the slab is the tile's face.",
        *cautions(record.notes, wording),
        sep="\n",
    )
