"""``quasitile puzzle``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from .. import exporters
from ..core.options import chosen, declared
from ..exporters import CutOptions, PuzzleOptions
from .options import Force, with_options
from .terminal import counted, file_table, mix, progress_bar


@with_options(PuzzleOptions, CutOptions)
def puzzle(
    patch: Annotated[Path | None, Argument(help="A saved patch or game to print.")] = None,
    *,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="DIR", show_default="NAME-puzzle")
    ] = None,
    force: Force = False,
    **given: Any,
) -> None:
    """Write a puzzle to 3D-print: pieces that only fit the right way, a tray and the solution.

    With --sheet, or any other option of the cutter, there are laser sheets too.
    """
    saved = exporters.read_tiling(patch) if patch else None
    if saved is not None:
        given |= {"tiling": saved.family.name, "directions": saved.family.directions}
    options = chosen(PuzzleOptions, given)
    cutting = any(given[name] is not None for name in declared(CutOptions))
    cut = chosen(CutOptions, given) if cutting else None
    folder = output or Path(f"{patch.stem if patch else options.tiling}-puzzle")
    with progress_bar():
        record = exporters.write_puzzle(folder, options, cut, patch=saved, force=force)
    options = chosen(PuzzleOptions, record["options"])
    print("\n".join(_summary(folder, options, record) + _next_steps(options, record)))


def _place(plates: list[dict[str, Any]]) -> str:
    name: str = plates[0]["3mf"]
    return name.split("/")[0] + "/" if "/" in name else name


def _summary(folder: Path, options: PuzzleOptions, record: dict[str, Any]) -> list[str]:
    counts = {piece["kind"]: piece["count"] for piece in record["pieces"]}
    bed = f"a {options.bed[0]:g} x {options.bed[1]:g} mm bed"
    rows = {"plates/": f"{counted(len(record['plates']), 'plate')} for {bed}, by kind"}
    if record["coupon"]:
        rows = {_place(record["coupon"]): "test pairs at five clearances", **rows}
    if parts := len(record["tray"]):
        rows[_place(record["tray"])] = "the tray" + (f", in {parts} parts" if parts > 1 else "")
    if "sheets" in record:
        rows["sheets/"] = f"{counted(len(record['sheets']), 'laser sheet')}, as SVG and DXF"
        rows["test-cut.svg"] = "a check square and a kerf test, to cut first"
    rows |= {
        "pieces/": "one piece of each kind",
        "solution.png": "the finished puzzle (in 3D: assembled.obj)",
        "puzzle.json": "the settings and the list of files",
    }
    return [
        f"{options.family.title}: {counted(options.pieces, 'piece')} ({mix(counts)}), "
        f"{options.edge:g} mm edge, {options.clearance:g} mm clearance; "
        f"{max(record['size']):.0f} mm across.",
        f"Wrote {folder}, with every plate as 3MF and as STL:",
        *file_table(rows),
    ]


def _next_steps(options: PuzzleOptions, record: dict[str, Any]) -> list[str]:
    steps = [
        "Print the plates" + (" and the tray" if record["tray"] else "") + ", without supports."
    ]
    if options.family.space:
        steps = ["Print the plates. The flatter block leans far out, so it may need supports."]
        steps.append("Stack them as in assembled.obj, with putty, tape or loose magnets.")
    if options.mark_level > options.thickness:
        steps.append(
            f"For marks in a second colour, change filament above {options.thickness:g} mm."
        )
    if record["coupon"]:
        steps.insert(
            0,
            f"Print {_place(record['coupon'])} and find the tightest pair that closes easily.\n"
            f"     If that is not {options.clearance:g}, run again with it as --clearance.",
        )
    if "sheets" in record:
        steps.append(
            "Or, on a laser: cut test-cut.svg, and run again if its kerf is not "
            f"{record['options']['kerf']:g}.\n     Then cut sheets/, and glue the tray's "
            "frame to its base."
        )
    lines = ["Next:", *(f"  {number}. {step}" for number, step in enumerate(steps, 1))]
    return lines + ([f"Note: {options.caveat}"] if options.caveat else [])
