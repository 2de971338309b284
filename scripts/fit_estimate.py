"""Find the weights of the filament and time estimate, by slicing many different plates.

Needs scipy, and prusa-slicer with its own profiles. Takes a few minutes.
"""

import configparser
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from quasitile.exporters import PuzzleOptions
from quasitile.exporters.formats.meshes import threemf
from quasitile.exporters.jobs.puzzle.patch import block_patch, flat_patch
from quasitile.exporters.jobs.puzzle.pieces import make_pieces
from quasitile.exporters.jobs.puzzle.printer.estimate import Estimate, measures
from quasitile.exporters.jobs.puzzle.printer.plates import Plate
from quasitile.exporters.jobs.puzzle.printer.sets import block_set, flat_set

PRESETS = (
    "printer:Original Prusa i3 MK3S & MK3S+",
    "print:0.20mm QUALITY @MK3",
    "filament:Generic PLA",
)
SETS: list[dict[str, Any]] = [
    {"pieces": 16},
    {"pieces": 3, "thickness": 2, "marks": "none"},
    {"pieces": 4, "edge": 60, "thickness": 8, "relief": "engraved", "tray": False},
    {"pieces": 12, "edge": 18, "thickness": 3, "notch": "classic"},
    {"pieces": 7, "interlock": True, "tiling": "kite-dart"},
    {"pieces": 5, "edge": 40, "notched": False, "magnet": (6, 2), "thickness": 6},
    {"pieces": 9, "tiling": "hat"},
    {"pieces": 5, "tiling": "spectre", "edge": 15, "bed": (110, 110)},
    {"pieces": 5, "tiling": "icosahedral"},
    {"pieces": 3, "tiling": "icosahedral", "edge": 48, "magnet": (5, 5)},
    {"pieces": 9, "tiling": "icosahedral", "edge": 18},
]


def vendor_file(vendor: str) -> configparser.ConfigParser:
    """The presets that come with PrusaSlicer."""
    program = Path(shutil.which("prusa-slicer") or "").resolve()
    presets = configparser.ConfigParser(interpolation=None, strict=False, delimiters="=")
    presets.read(program.parents[1] / f"share/PrusaSlicer/profiles/{vendor}.ini", encoding="utf-8")
    return presets


def preset(presets: configparser.ConfigParser, section: str) -> dict[str, str]:
    """With all that it inherits."""
    own, settings = dict(presets[section]), dict[str, str]()
    for parent in filter(None, map(str.strip, own.pop("inherits", "").split(";"))):
        settings |= preset(presets, f"{section.partition(':')[0]}:{parent}")
    return settings | own


def sliced(path: Path) -> Estimate:
    """What PrusaSlicer says of a file."""
    presets = vendor_file("PrusaResearch")
    settings = {key: value for name in PRESETS for key, value in preset(presets, name).items()}
    # Aligning the seams takes most of the slicer's time, and hardly changes its figures.
    settings["seam_position"] = "rear"
    with tempfile.TemporaryDirectory() as scratch:
        profile, gcode = Path(scratch, "profile.ini"), Path(scratch, "out.gcode")
        profile.write_text("".join(f"{key} = {value}\n" for key, value in settings.items()))
        command = ["prusa-slicer", "--load", profile, "--export-gcode", "--dont-arrange"]
        subprocess.run([*map(str, command), "-o", gcode, path], check=True, capture_output=True)
        text = gcode.read_text()
    grams = re.findall(r"total filament used \[g\] = (\S+)", text)[0]
    time = re.findall(r"printing time \(normal mode\) = (.*)", text)[0]
    units = {"d": 1440, "h": 60, "m": 1, "s": 1 / 60}
    return Estimate(float(grams), sum(int(part[:-1]) * units[part[-1]] for part in time.split()))


def plates() -> list[Plate]:
    found = []
    for options in (PuzzleOptions(**settings) for settings in SETS):
        if options.family.space:
            printed = block_set(block_patch(options), options)
        else:
            printed = flat_set(flat_patch(options), make_pieces(options), options)
        found += [plates[0][1] for plates in printed.batches.values()]
        found += printed.extras.get("tray", [])[:1]
        if options.pieces in (16, 7):  # Coupons are much alike, so two will do.
            found += printed.extras["coupon"][:1]
    return found


def main() -> None:
    from scipy.optimize import nnls  # type: ignore[import-not-found, import-untyped, unused-ignore]

    rows, results = [], []
    with tempfile.TemporaryDirectory() as scratch:
        for plate in plates():
            with (path := Path(scratch, "plate.3mf")).open("wb") as stream:
                threemf.write(stream, plate)
            rows.append(measures(plate))
            results.append(sliced(path))
            print(plate[0].mesh.name, rows[-1].round().tolist(), *results[-1], flush=True)
    for name, values in zip(Estimate._fields, np.transpose(results), strict=True):
        # Divided through, so that a small plate's error counts as much as a large one's.
        shares = np.array(rows) / values[:, None]
        weights = nnls(shares, np.ones(len(rows)))[0]
        worst = np.abs(shares @ weights - 1).max()
        print(name, [float(f"{weight:.3g}") for weight in weights], f"worst error {worst:.0%}")


if __name__ == "__main__":
    main()
