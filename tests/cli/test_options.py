import io
import re
import shlex
import sys

import pytest
import typer

from quasitile.cli.app import COMMANDS, app
from quasitile.core.basics.options import Switch
from quasitile.exporters.inputs.flags import as_text, flag, parser_of


@pytest.mark.parametrize(
    ("arguments", "said"),
    {
        "floor --room 1mx1m --tiling hat --seed 1": "--seed is for grid or projection, and hat is "
        "made only by inflation; leave it out.",
        "puzzle --start sun --seed 1": "does not go with --start; leave it out, or leave",
        "tiling penrose --method inflation --seed 1 -o a.svg": "not go with --method inflation",
        "tiling penrose --steps 99 -o a.svg": "the largest that works is --steps 13.",
        "tiling hat --view window -o a.svg": "--view window needs projection",
        "puzzle --pieces 0": "--pieces must be a whole number from 1 to 5,000, not 0.",
        "floor --room 1mx1m --rotation nan": "--rotation must be a number from -360 to 360 degrees",
        "tiling multigrid --lines 1 --trim -o x.svg": "empty",
        "tiling multigrid --lines 1 --trim --view grid -o x.svg": "empty",
        "tiling penrose --view grid --lines 3 --notched -o a.svg": "leave out --notched.",
    }.items(),
)
def test_errors_are_in_the_commands_own_flags(refused, arguments, said):
    message, command = refused(*arguments.split()), arguments.split()[0]
    parameters = typer.main.get_command(app).commands[command].params
    flags = {flag for p in parameters for flag in p.opts + p.secondary_opts}
    assert said in message and set(re.findall("--[a-z-]+", message)) <= flags


def test_a_files_name_is_not_taken_for_a_flag(refused):
    assert "my--plan{edge}.csv: There is no such" in refused("floor", "my--plan{edge}.csv")


def test_every_default_can_be_typed_as_the_help_shows_it():
    for command in COMMANDS.values():
        for option in getattr(command, "options", {}).values():
            if option.default and not isinstance(option, Switch):
                parse = parser_of(option) or type(option.default)
                assert parse(as_text(option, option.default)) == option.default


@pytest.mark.parametrize("typed", ["--slope 1/tau", "--offset 0", "--letters 13", "--wavelength 9"])
def test_so_can_those_of_a_chain(run, typed):
    assert f"[default: {typed.split()[1]}]" in " ".join(run("chain", "--help").split())
    assert run("chain", *typed.split()) == run("chain", "--method", "strip")


def test_a_chain_says_when_a_figure_does_not_exist(run):
    assert "Interval lengths: a 1.61803399, b 1\n" in run("chain", "a=ab,b=a,c=ccc")
    assert "Frequencies in the limit: none" in run("chain", "a=bb,b=a")
    assert '"lengths": null' in run("chain", "a=ab,b=b", "--json")


@pytest.mark.parametrize("name", COMMANDS)
def test_a_help_is_whole_sentences_in_groups_and_ends_with_examples(run, name):
    text = run(name, "--help")
    headings = re.findall(r"^(\w[^:\n]*):$", text, re.MULTILINE)
    assert headings[-1] == "Examples" and 2 <= text.count(f"    quasitile {name}") <= 3
    command = typer.main.get_command(app).commands[name]
    for parameter in command.params:
        words = re.sub(r" \[default: .*", "", parameter.help)
        assert re.fullmatch(r"(?!Of |For )[A-Z].* .* .*\.", words), parameter.name
    for option in getattr(COMMANDS[name], "options", {}).values():
        heading = "Common options" if option.is_common else option.role.value
        group = text.partition(f"\n{heading}:\n")[2].partition("\n\n")[0]
        assert re.search(rf"^  {flag(option.name)}\b", group, re.MULTILINE), option.name
        assert not option.is_common or headings.index(heading) <= 1


def test_the_examples_in_the_help_run(run, tmp_path, monkeypatch):
    (tmp_path / "room.txt").write_text("x (mm); y (mm)\n0;0\n700;0\n700;600\n0;600\n")
    monkeypatch.setattr("quasitile.designer.server.serve", lambda *_: sys.stdout.write("served"))
    for name in COMMANDS:
        for line in re.findall("^    quasitile (.*)", run(name, "--help"), re.MULTILINE):
            monkeypatch.setattr("sys.stdin", io.StringIO("A F 1\n"))
            assert run(*shlex.split(line))
