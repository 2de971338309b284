"""Quoting. Wine's cmd reads the Windows forms in ``tests/windows``."""

import io
import shlex

import pytest
from support.shells import AWKWARD_WORDS, POSIX_SHELLS, pasted

from quasitile.exporters.inputs.shells import as_command, quoted, users_shell


@pytest.mark.parametrize("shell", POSIX_SHELLS)
def test_a_real_shell_gives_back_every_word(shell, tmp_path):
    commands = [["quasitile", word, "next"] for word in AWKWARD_WORDS]
    lines = [as_command(words, "posix") for words in commands]
    assert pasted(shell, lines, ["quasitile"], tmp_path) == commands
    assert [shlex.split(line) for line in lines] == commands


@pytest.mark.parametrize("shell", ["posix", "cmd", "powershell"])
def test_ordinary_words_stay_bare(shell):
    line = "quasitile floor --room 2.4mx1.8m --rotation -1.5 --gamma 1/2 -o salle/d-été_2"
    assert as_command(line.split(), shell) == line


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        ("C:\\floors\\a.json", "C:\\floors\\a.json"),
        ("600,500", '"600,500"'),
        ("#c4553b", '"#c4553b"'),
        ("a;b", '"a;b"'),
        ("@home", '"@home"'),
        ("left=1800", '"left=1800"'),
        ("it's", '"it\'s"'),
        ("10%", '"10%"'),
        ("-a.b", '"-a.b"'),
        ("cost$5", 'cost"$"5'),
        ("a%PATH%", 'a"%"PATH"%"'),
        ("my floor\\", 'my" "floor\\'),
    ],
)
def test_cmd_and_powershell_share_a_form(word, typed):
    assert quoted(word, "cmd") == quoted(word, "powershell") == typed


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        ("", "'\"\"'"),
        ("$it's", "'$it''s'"),
        ("$it’s", "'$it’’s'"),
        ("a`b", "'a`b'"),
        ("“a”", "'“a”'"),
        ('6" x 2"', '\'"6"" x 2"""\''),
    ],
)
def test_other_words_follow_the_documented_rules_of_powershell(word, typed):
    assert quoted(word, "powershell") == typed


@pytest.mark.parametrize(
    ("platform", "variables", "shell"),
    [
        ("darwin", ["PROMPT"], "posix"),
        ("win32", [], "powershell"),
        ("win32", ["PROMPT"], "cmd"),
        ("win32", ["PROMPT", "MSYSTEM"], "posix"),
    ],
)
def test_the_shell_is_told_by_the_system_and_its_variables(monkeypatch, platform, variables, shell):
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", platform)
        patch.setattr("os.environ", dict.fromkeys(variables, "set"))
        assert users_shell() == shell


@pytest.mark.parametrize("shell", POSIX_SHELLS)
def test_the_commands_that_play_and_outline_print_can_be_pasted(run, tmp_path, monkeypatch, shell):
    monkeypatch.setattr("sys.stdin", io.StringIO(""))
    (tmp_path / "Ann's $5 room.txt").write_text("0 0\n240 0\n240 180\n0 180\n")
    printed = run("play", "-o", "my  game.json") + run(
        "outline", "Ann's $5 room.txt", "--unit", "cm"
    )
    lines = [
        line[line.index("quasitile ") :] for line in printed.splitlines() if "quasitile " in line
    ]
    assert pasted(shell, lines, ["quasitile"], tmp_path) == [
        ["quasitile", "play", "my  game.json"],
        ["quasitile", "floor", "Ann's $5 room.txt", "--unit", "cm", "--outline", "N"],
    ]


def test_the_lengths_that_an_error_suggests_need_no_quotes(run, refused):
    message = refused("tiling", "chair", "--edge", "big!", "-o", "a.svg")
    examples = message.partition("write it like ")[2].partition(". ")[0]
    lengths = examples.replace(" or ", ", ").split(", ")
    assert len(lengths) > 3
    for length in lengths:
        assert quoted(length, "posix") == quoted(length, "powershell") == length
        run("tiling", "chair", "--steps", 1, "--edge", length, "-o", "a.svg")
