"""What ``quasitile puzzle`` prints about a set: its files, and what to do with them."""

from pathlib import Path
from typing import Any

from ..core.basics.errors import counted
from ..exporters import PuzzleOptions
from .terminal import file_table, numbered

_NEARLY_AN_HOUR = 55  # minutes; a longer time is given in hours


def _place(plates: list[dict[str, Any]]) -> str:
    """Return the folder that holds these plates, or the file if they have no folder."""
    folder, slash, _ = str(plates[0]["3mf"]).partition("/")
    return folder + slash


def _cost(plates: list[dict[str, Any]]) -> str:
    """Return the filament and the time that these plates take, in round figures."""
    grams = sum(plate["grams"] for plate in plates)
    minutes = sum(plate["minutes"] for plate in plates)
    weight = f"{max(grams, 1):.0f} g"
    if minutes < _NEARLY_AN_HOUR:
        return f"{weight}, {5 * round(minutes / 5)} min"
    return f"{weight}, {minutes / 60:.1f} h"


def _printer_files(options: PuzzleOptions, record: dict[str, Any]) -> dict[str, str]:
    if options.printer:
        bed = f"the {options.printer}"
    else:
        bed = "a {:g} x {:g} mm bed".format(*options.bed)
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


def file_lines(folder: Path, options: PuzzleOptions, record: dict[str, Any]) -> list[str]:
    """Return the lines that list the set's files, and what printing them will take."""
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


def next_steps(options: PuzzleOptions, record: dict[str, Any]) -> list[str]:
    """Return the numbered steps for printing the set, for cutting it, or for both."""
    lines = []
    if record["plates"]:
        lines += ["Next:", *numbered(_printing_steps(options, record))]
    if "sheets" in record:
        lines += [
            "Or, on a laser:" if lines else "Next:",
            *numbered(_cutting_steps(options, record)),
        ]
    return lines
