"""``quasitile puzzle``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from .. import exporters
from ..core.basics.errors import counted
from ..core.basics.options import chosen, declared
from ..core.generating.choosing import choice_of
from ..exporters import CutOptions, PuzzleOptions
from ..exporters.formats.tiling_json import read_fields
from ..exporters.inputs.patches import patch_in
from .help import COMMON
from .notes import cautions, facts
from .options import Flags, Force, output_option, with_options
from .terminal import file_table, numbered, progress_bar


@with_options(PuzzleOptions, CutOptions)
def puzzle(
    patch: Annotated[
        Path | None,
        Argument(help="A saved patch or game. If you give one, the set has exactly its tiles."),
    ] = None,
    *,
    like: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="Make pieces that match an earlier set, by taking the family, the sizes, the "
            "notch and the marks from its puzzle.json.",
            rich_help_panel=COMMON,
        ),
    ] = None,
    output: Annotated[
        Path | None, output_option("DIR", "The folder to write the files to.", "FAMILY-puzzle")
    ] = None,
    force: Force = False,
    **given: Any,
) -> None:
    """Write a puzzle to print or cut, with a tray and the solution.

    The pieces fit together only as the matching rules allow. A length can have a unit, as in 30mm
    or 1.25in. If you give --sheet or another option about the cut, a set to print also gets sheets
    for a laser.
    """
    saved = patch_in(patch, read_fields(patch)).tiling if patch else None
    if saved is not None:
        given |= choice_of(saved.family)
    options = chosen(PuzzleOptions, given)
    cutting = any(given[name] is not None for name in declared(CutOptions))
    cut = chosen(CutOptions, given) if cutting else None
    # More pieces go beside the earlier set, never in its place.
    folder = output or Path(
        f"{patch.stem if patch else 'more' if like else options.family.name}-puzzle"
    )
    with progress_bar():
        record = exporters.write_puzzle(folder, options, cut, patch=saved, like=like, force=force)
    options = chosen(PuzzleOptions, record["options"])
    wording = Flags(puzzle)
    print(
        *facts(record.notes, wording),
        *_files(folder, options, record),
        *_next_steps(options, record),
        *cautions(record.notes, wording),
        sep="\n",
    )


def _place(plates: list[dict[str, Any]]) -> str:
    name: str = plates[0]["3mf"]
    return name.split("/")[0] + "/" if "/" in name else name


def _cost(plates: list[dict[str, Any]]) -> str:
    grams, minutes = (sum(plate[name] for plate in plates) for name in ("grams", "minutes"))
    time = f"{5 * round(minutes / 5)} min" if minutes < 55 else f"{minutes / 60:.1f} h"
    return f"{max(grams, 1):.0f} g, {time}"


def _printer_files(options: PuzzleOptions, record: dict[str, Any]) -> dict[str, str]:
    bed = (
        f"the {options.printer}" if options.printer else "a {:g} x {:g} mm bed".format(*options.bed)
    )
    parts = len(record["tray"])
    what = {
        "coupon": "test pairs at five clearances",
        "plates": f"{counted(len(record['plates']), 'plate')} for {bed}, by kind",
        "tray": f"the tray, in {parts} numbered parts" if parts > 1 else "the tray",
    }
    rows = {
        _place(record[group]): f"{text} ({_cost(record[group])})"
        for group, text in what.items()
        if record[group]
    }
    return rows | {
        "pieces/": "one piece of each kind",
        "assembled.obj": "the finished puzzle in 3D",
    }


def _files(folder: Path, options: PuzzleOptions, record: dict[str, Any]) -> list[str]:
    printed = record["plates"]
    rows = _printer_files(options, record) if printed else {}
    if "sheets" in record:
        size = "{:g} x {:g} mm".format(*record["options"]["sheet"])
        rows["test-cut.svg"] = "a check square and a kerf test, to cut first"
        rows["sheets/"] = f"{counted(len(record['sheets']), 'sheet')} of {size}, as SVG and DXF"
    rows |= {
        "solution.png": "the finished puzzle",
        "puzzle.json": "the settings and the list of files",
    }
    heading = (
        f"Wrote {folder}, with every plate as 3MF and as STL:" if printed else f"Wrote {folder}:"
    )
    lines = [heading, *file_table(rows)]
    if printed:
        total = record["estimate"]
        lines.append(f"In all about {_cost([total])}, with {total['profile']}.")
    return lines


def _printing_steps(options: PuzzleOptions, record: dict[str, Any]) -> list[str]:
    if options.family.space:
        steps = ["Print the plates. The flatter block leans far out, so it may need supports."]
        if options.magnet:
            steps.append("Press a magnet past the lip of each pocket.")
        return [*steps, "Stack them as in assembled.obj."]
    steps = []
    if record["coupon"]:
        fits = "drops together" if options.interlock else "closes"
        steps.append(
            f"Print {_place(record['coupon'])} and find the tightest pair that {fits} easily.\n"
            f"     If that is not {options.clearance:g}, run again with it as --clearance."
        )
    parts = "the plates and the tray" if options.tray else "the plates"
    steps.append(f"Print {parts}, without supports.")
    if options.mark_level > options.thickness:
        steps.append(
            f"For marks in a second colour, change filament above {options.thickness:g} mm."
        )
    if options.magnet:
        steps.append("Glue a magnet into the underside of each piece.")
    return steps


def _cutting_steps(options: PuzzleOptions, record: dict[str, Any]) -> list[str]:
    steps = [
        "Cut test-cut.svg, push its ten strips together and measure them. The kerf is a tenth\n"
        f"     of what they lack of 100 mm. If that is not {record['options']['kerf']:g}, run "
        "again with it as --kerf.",
        "Cut sheets/: mark the blue lines first, then cut the red ones.",
    ]
    if options.tray:
        steps.append(
            "Lay out the tray's base (B) as in solution.png, and glue the frame (F) on it."
        )
    return steps


def _next_steps(options: PuzzleOptions, record: dict[str, Any]) -> list[str]:
    lines = []
    if record["plates"]:
        lines += ["Next:", *numbered(_printing_steps(options, record))]
    if "sheets" in record:
        lines += [
            "Or, on a laser:" if lines else "Next:",
            *numbered(_cutting_steps(options, record)),
        ]
    return lines
