"""What is typed into cmd, and what is printed back."""

import json
from pathlib import Path

from support.shells import AWKWARD_WORDS, INCHES_SHOWN, inches_in_the_docs

from quasitile.exporters.inputs.shells import as_command
from quasitile.exporters.inputs.units import parse_length

QUASITILE = "python -m quasitile.cli"
ECHO = "import json, sys; print(json.dumps(sys.argv[1:]))"


def received(wine, typed, folder):
    (folder / "echo.py").write_text(ECHO)
    runs = wine.in_cmd([f"python echo.py {words}" for words in typed], folder)
    return [json.loads(printed) if status == 0 else printed for status, printed in runs]


def test_cmd_gives_back_every_word(wine, tmp_path):
    # The last word shows whether cmd was left inside quotes or outside them.
    commands = [[word, "a & b"] for word in AWKWARD_WORDS]
    assert received(wine, [as_command(words, "cmd") for words in commands], tmp_path) == commands


def test_inches_can_be_typed_as_the_docs_say(wine, tmp_path):
    words = received(wine, inches_in_the_docs("cmd, PowerShell"), tmp_path)
    assert [parse_length(word) for (word,) in words] == INCHES_SHOWN


def test_a_dropped_inch_mark_is_not_read_as_millimetres(wine, tmp_path):
    start = f'{QUASITILE} tiling chair --steps 1 -o "chair 2.svg" --edge'
    ((status, printed),) = wine.in_cmd([f'{start} 2"'], tmp_path)
    assert status == 2 and "write inches like 6in" in printed
    assert not Path("chair 2.svg").exists()
    ((status, printed),) = wine.in_cmd([f'{start} "2"'], tmp_path)
    assert status == 0, printed


def test_a_value_split_at_its_commas_gets_advice(wine, tmp_path):
    done = wine.call([*wine.quasitile, "floor", "--room", "2mx1m", "--door", 600, 0], tmp_path)
    assert done.returncode == 2 and 'in double quotes, like "600,500"' in done.stderr


def test_only_wildcards_and_the_home_folder_are_expanded(wine, tmp_path):
    for name in ("room 1.dxf", "room [1].dxf"):
        Path(name).touch()
    code = """
import os
from quasitile.cli.windows import typed_words
os.environ["USERPROFILE"] = "C:/home"
sys.argv[1:] = given
print(json.dumps(typed_words()))
"""
    kept = ["room [1].dxf", "$PATH", "%PATH%", "2400*1800", "~a"]
    words = wine.script(code, [*kept, "room [1].*", "~\\a.dxf"], tmp_path)
    assert words == [*kept, "room [1].dxf", "C:\\home\\a.dxf"]


def test_the_game_can_be_played_in_cp1252(wine, on_windows, tmp_path):
    assert wine.script("print(json.dumps(sys.stdout.encoding))", None, tmp_path) == "cp1252"
    printed = on_windows("play", "-o", "Zoë's game.json", typed="A F 1\n½\n")
    assert "2 tiles" in printed and "'½' is not a command" in printed
    assert printed.endswith('Go on with: quasitile play "Zoë\'s game.json"\n')


def test_help_can_be_printed_in_cp1252(wine, tmp_path):
    code = """
from quasitile.cli.app import COMMANDS, main
print(json.dumps([main([name, "--help"]) for name in COMMANDS]))
"""
    assert set(wine.script(code, None, tmp_path)) == {0}
