"""What ``quasitile puzzle`` prints about a set: its files, and what to do with them."""

from pathlib import Path
from typing import Any

from ..core.basics.errors import Phrase, Wording, counted, joined
from ..exporters import PuzzleOptions
from ..exporters.jobs.puzzle.printer.beds import TOWER
from .terminal import file_table, numbered

_NEARLY_AN_HOUR = 55  # minutes; a longer time is given in hours
_OPEN_PROJECT = (
    "PrusaSlicer reads that from the 3MF if you load it with File > Open Project.\n"
    "     In another slicer, add it on the slider beside the preview."
)


def _place(plates: list[dict[str, Any]]) -> str:
    """Return the folder that holds these plates, or the file if they have no folder."""
    folder, slash, _ = str(plates[0]["3mf"]).partition("/")
    return folder + slash


def _cost(plates: list[dict[str, Any]]) -> str:
    """Return the filament and the time that these plates take, in round figures."""
    grams = sum(plate["grams"] * plate.get("copies", 1) for plate in plates)
    minutes = sum(plate["minutes"] * plate.get("copies", 1) for plate in plates)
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
    tests = [] if options.family.space else ["test pairs at five clearances"]
    if options.magnet:
        tests.append("a test of the magnets' pockets")
    order = "in whole kits" if options.sets > 1 else "by kind"
    each = ", to print for each kit" if options.sets > 1 else ""
    what = {
        "coupon": ", and ".join(tests),
        "plates": f"{counted(len(record['plates']), 'plate')} for {bed}, "
        + ("by colour" if options.colours else order),
        "tray": (f"the tray, in {parts} numbered parts" if parts > 1 else "the tray") + each,
        "box": f"the box and its lid{each}",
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
        rows["sheets.png"] = "a picture of the sheets, whose own lines are too thin to see"
    if "pages" in record:
        rows["pieces.pdf"] = f"{counted(len(record['pages']), 'page')} of pieces to cut out"
    if options.booklet:
        rows["booklet.pdf"] = f"the rules, and {counted(len(record['challenges']), 'challenge')}"
    rows |= {
        "solution.png": "the finished puzzle",
        record["patch"]: "the finished puzzle as a patch, for the other commands",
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


def _layers(stops: list[dict[str, Any]]) -> str:
    """Return the layers before which a print stops, with the heights that a slicer shows."""
    words = [f"{stop['layer']} (at {stop['height']:g} mm)" for stop in stops]
    return f"layer {words[0]}" if len(words) == 1 else f"layers {', '.join(words)}"


def _slicing(options: PuzzleOptions) -> str:
    return (
        f"That is for layers of {options.layer_height:g} mm on a first layer of "
        f"{options.first_layer_height:g} mm. For others, give --layer-height."
    )


def _colour_step(options: PuzzleOptions, record: dict[str, Any]) -> str | None:
    plate = record["plates"][0]
    if "prime_tower" in plate:
        return (
            "Load a second filament for the marks, which the 3MF files paint with it. Drag the\n"
            f"     prime tower to the free corner of each plate, which is {TOWER:g} mm square."
        )
    if "change" not in plate:
        return None
    where = _layers([plate["change"]])
    if options.filaments == "change":
        start = f"The filament is changed before {where}.\n     {_OPEN_PROJECT}"
    else:
        start = f"For marks in a second colour, change filament before {where}."
    if options.relief == "engraved":
        start += "\n     Engraved marks show the lower colour, so start with theirs."
    return f"{start}\n     {_slicing(options)}"


def _magnet_step(options: PuzzleOptions, record: dict[str, Any]) -> str:
    if options.magnet_pockets == "open":
        if options.family.space:
            return "Press a magnet past the lip of each pocket."
        return "Glue a magnet into the underside of each piece."
    pauses = {plate["kind"]: _layers(plate["pauses"]) for plate in record["plates"]}
    lines = [f"Put the magnets in when the print pauses.\n     {_OPEN_PROJECT}"]
    if len(set(pauses.values())) == 1:
        lines.append(f"Every plate pauses before {pauses.popitem()[1]}.")
    else:
        lines += [f"The {kind} plates pause before {where}." for kind, where in pauses.items()]
    return "\n     ".join([*lines, _slicing(options)])


def _magnet_test(options: PuzzleOptions, record: dict[str, Any]) -> str:
    pauses = [pause for plate in record["coupon"] for pause in plate.get("pauses", ())]
    if pauses:
        return f"It pauses before {_layers(pauses)}. See that a magnet then drops into its pocket."
    if options.family.space:
        return "See that a magnet goes into the pocket of your clearance, and cannot be picked out."
    return "See that a magnet goes into the pocket with that number, too."


def _coupon_step(options: PuzzleOptions, record: dict[str, Any]) -> str:
    start = f"Print {_place(record['coupon'])}"
    lines = [f"{start}."]
    if not options.family.space:
        fits = "drops together" if options.holds_together else "closes"
        lines = [
            f"{start} and find the tightest pair that {fits} easily.",
            f"If that is not {options.clearance:g}, run again with it as --clearance.",
        ]
    if options.magnet:
        lines.append(_magnet_test(options, record))
    return "\n     ".join(lines)


def _printing_steps(options: PuzzleOptions, record: dict[str, Any]) -> list[str]:
    steps = [_coupon_step(options, record)] if record["coupon"] else []
    if options.family.space:
        steps.append("Print the plates. The flatter block leans far out, so it may need supports.")
    else:
        extras = [Phrase("the {}", group) for group in ("tray", "box") if record[group]]
        parts = Wording().phrase(joined([Phrase("the plates"), *extras], "and"))
        steps.append(f"Print {parts}, without supports.")
    if step := _colour_step(options, record):
        steps.append(step)
    if options.magnet:
        steps.append(_magnet_step(options, record))
    if options.family.space:
        steps.append("Stack the blocks as in assembled.obj.")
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
            "Turn each part of the tray over, so that its label is hidden underneath. Lay out the\n"
            "     base (B) as in solution.png, and glue the frame (F) on it."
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
    if "pages" in record:
        lines += [
            "Next:",
            *numbered(["Print pieces.pdf at 100%, on card if you can, and cut it up."]),
        ]
    return lines
