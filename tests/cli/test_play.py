import io
import json
import re

import numpy as np
import pytest
from PIL import Image

DOOMED, ILLEGAL = "A T 1\nA T 6\n", "A F 5"


@pytest.fixture
def play(run, monkeypatch):
    def play(script, *arguments):
        monkeypatch.setattr("sys.stdin", io.StringIO(script) if isinstance(script, str) else script)
        return run("play", *arguments)

    return play


def kinds(path):
    return json.loads(path.read_text())["kinds"]


def test_the_papers_commands_in_any_case_and_spacing_and_typos(play, tmp_path):
    printed = play("A F 1\n  at2 \nbogus\nA F 99\nr2\nundo\nhint\nhelp\nsave my copy\n")
    assert "not a command" in printed and "from 1 to 8" in printed and "is safe at edge" in printed
    assert "⇗" in printed or "⇘" in printed or "⇙" in printed
    assert (
        kinds(tmp_path / "penrose-game.json")
        == kinds(tmp_path / "my copy.json")
        == ["fat", "fat", "thin"]
    )


def test_a_new_game_spares_the_last_and_a_saved_one_goes_on(play, tmp_path):
    play("A F 1")
    first = (tmp_path / "penrose-game.png").read_bytes()
    play("A T 1")
    play("A T 2", "penrose-game.json")
    assert kinds(tmp_path / "penrose-game-2.json") == ["fat", "thin"]
    assert kinds(tmp_path / "penrose-game.json") == ["fat", "fat", "thin"]
    assert (tmp_path / "penrose-game.png").read_bytes() != first


def test_another_patch_is_only_read(run, play, tmp_path):
    run("tiling", "penrose", "--steps", 0, "--start", "star", "-o", "star.json")
    assert "forced tiles" in play("force", "star.json")
    assert len(kinds(tmp_path / "star.json")) == 5 < len(kinds(tmp_path / "star-game.json"))


def test_ctrl_c_loses_nothing(play, tmp_path):
    class Interrupted(io.StringIO):
        def readline(self):
            if line := super().readline():
                return line
            raise KeyboardInterrupt

    assert "The game is in" in play(Interrupted("A F 1\n"))
    assert kinds(tmp_path / "penrose-game.json") == ["fat", "fat"]


def test_doom_is_told_drawn_and_printable(play, run, tmp_path):
    assert "Move 2 did it" in play(DOOMED + "force\n", "-o", "g.json")
    verdict = json.loads(run("check", "g.json", "--json", "-o", "c.png"))
    assert (verdict["legal"], verdict["correct"], verdict["move"]) == (True, False, 2)
    assert (np.array(Image.open(tmp_path / "c.png")) == (0xD9, 0x2B, 0x2B)).all(
        axis=2
    ).mean() > 0.05
    assert (
        "3 pieces" in run("puzzle", "g.json", "-o", "set") and (tmp_path / "set/tray.stl").exists()
    )


def test_the_player_may_insist(play, run, refused, tmp_path):
    assert "anyway" in play(DOOMED + ILLEGAL + "\nn\n" + ILLEGAL + "\nhint\n", "-o", "g.json")
    assert len(kinds(tmp_path / "g.json")) == 3
    play(ILLEGAL + "\nY\n", "g.json")
    assert not json.loads(run("check", "g.json", "--json"))["legal"]
    assert "illegal" in refused("puzzle", "g.json")


def test_files_that_cannot_be_judged(run, refused, tmp_path):
    run("tiling", "chair", "--steps", 1, "-o", "chair.json")
    assert "penrose rhombs" in refused("check", "chair.json")
    text = (tmp_path / "chair.json").read_text()
    for content, cause in (
        (text[:200], "damaged"),
        (text.replace('"version": 1', '"version": 7'), "newer"),
    ):
        (tmp_path / "bad.json").write_text(content)
        assert cause in refused("check", "bad.json") and cause in refused("play", "bad.json")


def test_the_goal_is_stated_and_a_tile_is_added_by_its_name(play, tmp_path):
    assert "Your goal is" in play("fat 1\nThin 2\nf3!\n")
    assert kinds(tmp_path / "penrose-game.json") == ["fat", "fat", "thin", "fat"]


def test_every_tile_that_is_blamed_shows_its_number(play):
    after_the_move = play(DOOMED).split("> A T 6")[1]
    blamed = re.search(r"has tiles (.*) as they lie", after_the_move)[1]
    assert set(re.findall(r"#(\d+)", after_the_move)) == set(re.findall(r"\d+", blamed))
    moves = [f"{kind} {edge}\nn\nundo\nredo" for edge in range(1, 9) for kind in ("fat", "thin")]
    refusals = [part for part in play("\n".join(moves)).split("> ") if "does not fit" in part]
    assert len(refusals) > 2
    for refusal in refusals:
        tile = re.search(r"does not fit.* tile (\d+)\.", refusal)[1]
        assert re.search(rf"#{tile}\b", refusal)
