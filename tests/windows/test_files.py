"""Files on Windows, where one that is open cannot be moved and many names are not allowed."""

import json
from pathlib import Path

import pytest
from support.pieces import NOTES

CHAIR = ["tiling", "chair", "--steps", "1", "-o"]
FLOOR = ["floor", "--room", "700x600", "--rotation", "0", "--centre", "350,300", "-o"]

# Each command runs in a process of its own, while this one holds the file. Python's own open()
# lets others read it, as a viewer does. A spreadsheet lets them do nothing.
HOLDING = """
import _winapi, subprocess
name, sharing, words = given
_winapi.CreateFile(name, _winapi.GENERIC_READ, sharing, 0, _winapi.OPEN_EXISTING, 0, 0)
command = [sys.executable, "-m", "quasitile.cli", *words]
run = subprocess.run(command, capture_output=True, text=True)
print(json.dumps([run.returncode, run.stderr]))
"""
OTHERS_MAY_READ, NOT_SHARED = 1, 0

ERRORS = """
import contextlib, io
from quasitile.cli import main
errors = []
for words in given:
    with contextlib.redirect_stderr(io.StringIO()) as stream:
        errors.append([main(words), stream.getvalue()])
print(json.dumps(errors))
"""


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def test_a_job_with_a_file_held_open_is_left_whole_until_that_is_closed(
    wine, run, on_windows, tmp_path
):
    run(*FLOOR, "job")
    before, changed = contents(), [*FLOOR, "job", "--grout", "4"]
    status, message = wine.script(HOLDING, ["job/plan.pdf", OTHERS_MAY_READ, changed], tmp_path)
    assert status == 2 and "job\\plan.pdf is open in another program; close it" in message
    assert contents() == before
    on_windows(*changed)
    assert json.loads(Path("job/floor.json").read_bytes())["options"]["grout"] == 4
    assert not list(Path("job").glob(".*"))


@pytest.mark.parametrize("words", [[*CHAIR, "a.svg"], ["outline", "a.svg"]])
def test_a_locked_file_is_not_blamed_on_permissions_alone(wine, run, tmp_path, words):
    run("tiling", "hat", "--steps", 1, "-o", "a.svg")
    before = contents()
    status, message = wine.script(HOLDING, ["a.svg", NOT_SHARED, words], tmp_path)
    assert status == 2 and "; close " in message
    assert contents() == before


def test_replacing_a_read_only_file_leaves_no_hidden_folder(run, on_windows):
    run(*CHAIR, "a.svg")
    Path("a.svg").chmod(0o444)
    on_windows(*CHAIR, "a.svg")
    assert list(contents()) == [Path("a.svg")]


def test_a_long_path_with_spaces_and_accents(run, on_windows):
    folder = Path(*["a folder with a rather long name, as a synced drive has"] * 5, "été à Łódź")
    assert len(str(folder)) > 260
    folder.mkdir(parents=True)
    notes = folder / "pièce n° 1.txt"
    notes.write_text(NOTES)
    printed = on_windows("outline", notes, "-o", folder / "pièce.svg")
    assert "été à \\u0141ód\\u017a\\pièce.svg" in printed
    run("outline", notes, "-o", "linux.svg")
    assert (folder / "pièce.svg").read_bytes() == Path("linux.svg").read_bytes()


def test_a_name_that_windows_cannot_have_is_refused_with_the_reason(wine, tmp_path):
    reasons = {
        "plan:2.svg": "does not allow ':'",
        "why?/a.svg": "does not allow '?'",
        '6".svg': "does not allow '\"'",
        "con.svg": "for a device",
        "NUL/a.svg": "for a device",
        "job /a.svg": "the space at the end",
        "x" * 300 + ".svg": "too long for Windows",
    }
    errors = wine.script(ERRORS, [[*CHAIR, name] for name in reasons], tmp_path)
    for (status, message), reason in zip(errors, reasons.values(), strict=True):
        assert status == 2 and reason in message
    assert not contents()
