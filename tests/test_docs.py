"""The commands and snippets in the docs run, and their links lead somewhere."""

import io
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
import typer
from support.shells import INCHES_SHOWN, POSIX_SHELLS, inches_in_the_docs, pasted
from support.tilings import assert_disc

from quasitile.cli.app import COMMANDS, app
from quasitile.core import families, generate
from quasitile.exporters import read_room
from quasitile.exporters.inputs.shells import quoted
from quasitile.exporters.inputs.units import parse_length

ROOT = Path(__file__).parents[1]
PAGES = {
    page.name: page
    for page in (ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md")))
}
FLAGS_OF_OTHER_PROGRAMS = {"CONTRIBUTING.md": {"--prefix"}}  # git archive
COMMAND_OF_TABLES = {
    "TypedRoom RoomOptions": "floor",
    "FloorOptions CutOptions": "floor",
    "PuzzleOptions": "puzzle",
    "CutterOptions": "cutter",
    "Request": "tiling",
    "ViewOptions Style": "tiling",
    "ChainOptions": "chain",
}


def blocks(name, language):
    text = PAGES[name].read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "room.txt").write_text(blocks("rooms.md", "text")[0])


def test_the_rooms_in_the_docs(tmp_path):
    for text, area in zip(blocks("rooms.md", "text"), (3.85e6, 4.43e6), strict=True):
        (tmp_path / "a.txt").write_text(text)
        assert read_room(tmp_path / "a.txt").area == pytest.approx(area, abs=0.005e6)


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "sh")])
def test_commands(name, run, monkeypatch):
    for line in "".join(blocks(name, "sh")).splitlines():
        piped, _, command = line.rpartition(" | ")
        monkeypatch.setattr("sys.stdin", io.StringIO(piped.removeprefix("echo ")))
        program, *arguments = shlex.split(command)
        assert program == "quasitile" and run(*arguments)


def lines_to_paste(name):
    return "".join(blocks(name, "sh") + blocks(name, "console")).splitlines()


@pytest.mark.parametrize("shell", POSIX_SHELLS)
@pytest.mark.parametrize("name", [name for name in PAGES if lines_to_paste(name)])
def test_pasted_commands_arrive_word_for_word(name, shell, tmp_path):
    lines = lines_to_paste(name)
    commands = [part for line in lines for part in line.rpartition(" | ")[2].split(" && ")]
    expected = [shlex.split(command, comments=True) for command in commands]
    programs = {words[0] for words in expected}
    assert pasted(shell, lines, programs, tmp_path) == expected


@pytest.mark.parametrize("name", [name for name in PAGES if lines_to_paste(name)])
def test_commands_are_quoted_as_cmd_and_powershell_need(name):
    for line in lines_to_paste(name):
        if line.startswith("python3 -m venv"):
            continue  # Windows has lines of its own.
        for typed in re.findall(r'(?:"[^"]*"|\S)+', line.replace(" | ", " ")):
            word = typed.strip('"')
            assert typed == quoted(word, "cmd") == quoted(word, "powershell"), line


def test_windows_has_the_same_two_lines_in_its_own_words():
    (windows,), (posix,) = blocks("README.md", "powershell"), blocks("README.md", "console")
    for theirs, ours in (("python3", "py"), (" &&", ";"), (".venv/bin/", ".\\.venv\\Scripts\\")):
        posix = posix.replace(theirs, ours)
    assert windows == posix


@pytest.mark.parametrize("shell", POSIX_SHELLS)
def test_inches_can_be_typed_as_the_docs_say(shell, tmp_path):
    lines = [f"quasitile {typed}" for typed in inches_in_the_docs("bash, zsh")]
    received = pasted(shell, lines, ["quasitile"], tmp_path)
    assert [parse_length(word) for _, word in received] == INCHES_SHOWN


def test_the_examples_shown_are_the_ones_shipped():
    assert blocks("substitutions.md", "json") == [(ROOT / "examples/sphinx.json").read_text()]
    assert blocks("sides.md", "json") == [(ROOT / "examples/zigzag.json").read_text()]


def test_python_snippets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for snippet in blocks("python.md", "python"):
        exec(snippet, {})
    assert (tmp_path / "corner/plan.pdf").exists()


def test_a_family_in_python_needs_no_registry():
    exec(blocks("CONTRIBUTING.md", "python")[0], module := {})
    assert generate(module["TABLE"], steps=3).counts == {"domino": 64}


def test_a_new_family_needs_only_its_module_and_a_registry_line(run, tmp_path, monkeypatch):
    exec(blocks("CONTRIBUTING.md", "python")[0], module := {})
    monkeypatch.setitem(families._REGISTRY, "table", module["TABLE"])
    assert assert_disc(generate("table", radius=9)).area > 3.14 * 81
    assert "periodically" in run("puzzle", "--tiling", "table", "--pieces", 8)
    assert "Table tiles" in run("floor", "--tiling", "table", "--room", "1mx0.8m", "--edge", 80)


@pytest.mark.parametrize("name", PAGES)
def test_links_and_pictures(name):
    text = PAGES[name].read_text(encoding="utf-8")
    for target, anchor in re.findall(r'(?:\]\(|src=")([\w./-]+)#?([\w-]*)', text):
        path = PAGES[name].parent / target
        assert path.exists() and path.stat().st_size < 200_000, target
        if anchor:
            headings = re.findall(
                "^#+ (.*)", path.read_text(encoding="utf-8").lower(), re.MULTILINE
            )
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings
            ]


def test_the_tables_of_options_are_current_and_leave_none_out():
    with_tables = runpy.run_path(str(ROOT / "scripts/option_tables.py"))["with_tables"]
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES.values())
    assert with_tables(text) == text, "run scripts/option_tables.py"
    for command in COMMANDS.values():
        for name, option in getattr(command, "options", {}).items():
            assert re.search(rf"`--{name.replace('_', '-')}\b.* {re.escape(option.help)} ", text)


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z0-9-]*", text))


def flags_by_command():
    """Return the flags that each command accepts. Those of the program itself are under ""."""
    program = typer.main.get_command(app)
    found = {}
    for name, command in {"": program, **program.commands}.items():
        found[name] = {"--help"}
        for parameter in command.params:
            found[name].update(parameter.opts, parameter.secondary_opts)
    return found


@pytest.mark.parametrize("name", PAGES)
def test_every_flag_in_the_docs_exists(name):
    ours = set().union(*flags_by_command().values())
    mentioned = flags_in(PAGES[name].read_text(encoding="utf-8"))
    assert mentioned - ours == FLAGS_OF_OTHER_PROGRAMS.get(name, set())


def tables_of_options():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES.values())
    return dict(re.findall(r"<!-- options: ([\w ]+) -->(.*?)<!-- end -->", text, re.DOTALL))


def test_a_table_of_options_lists_only_flags_of_its_own_command():
    accepted, tables = flags_by_command(), tables_of_options()
    assert tables.keys() == COMMAND_OF_TABLES.keys()
    for classes, command in COMMAND_OF_TABLES.items():
        assert flags_in(tables[classes]) - accepted[command] == set(), classes


def test_the_tables_are_grouped_as_the_help_is(run):
    groups = re.split(r"\*\*(.+)\*\*", tables_of_options()["PuzzleOptions"])[1:]
    tables = dict(zip(groups[::2], groups[1::2], strict=True))
    sections = re.findall(r"^(\S.*):\n((?: .*\n)+)", run("puzzle", "--help"), re.MULTILINE)
    in_help = {heading: rows for heading, rows in sections if heading in tables}
    assert list(tables) == list(in_help) and groups[0] == "Common options"
    for heading, table in tables.items():
        assert flags_in(table) <= flags_in(in_help[heading]), heading
