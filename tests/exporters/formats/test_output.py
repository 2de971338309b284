import json
from pathlib import Path

import pytest

from quasitile.core import QuasitileError
from quasitile.exporters.formats.output.job_folder import job_folder


def write(folder, files, force=False):
    with job_folder(folder, "job", force) as job:
        stage = job.stage
        for name, text in files.items():
            with stage.open(name) as stream:
                stream.write(text.encode())


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_text() if path.is_file() else None
        for path in folder.rglob("*")
        if path.name != "job.json"
    }


def test_a_second_run_removes_only_its_own_stale_files(tmp_path):
    write(tmp_path, {"a/1": "x", "a/2": "x", "a/3": "x", "b/1": "x"})
    (tmp_path / "a/4").write_text("mine")
    (tmp_path / "a/3").write_text("edited")
    write(tmp_path, {"a/1": "y"})
    assert contents(tmp_path) == {"a": None, "a/1": "y", "a/3": "edited", "a/4": "mine"}


@pytest.mark.parametrize("name", ["a", "job.json"])
def test_a_users_file_is_replaced_only_by_force(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(QuasitileError, match="force=True"):
        write(tmp_path, {"a": "x"})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    write(tmp_path, {"a": "x"}, force=True)
    assert contents(tmp_path) == {"a": "x"}


def test_a_doctored_list_cannot_reach_outside(tmp_path):
    write(tmp_path / "job", {"a": "x"})
    (tmp_path / "precious").write_text("x")
    record = json.loads((tmp_path / "job/job.json").read_text())
    for name in ("../precious", str(tmp_path / "precious")):
        record["files"][name] = record["files"]["a"]
    (tmp_path / "job/job.json").write_text(json.dumps(record))
    write(tmp_path / "job", {})
    assert (tmp_path / "precious").exists()


@pytest.mark.parametrize("failing_move", range(6))
@pytest.mark.parametrize("fault", [PermissionError(13, "held open"), KeyboardInterrupt()])
def test_a_failure_while_moving_in_restores_everything(tmp_path, monkeypatch, failing_move, fault):
    write(tmp_path, {"a": "old", "b/stale": "old"})
    before, record = contents(tmp_path), (tmp_path / "job.json").read_text()
    rename, moves = Path.rename, iter(range(100))

    def flaky(source, target):
        if next(moves) == failing_move:
            raise fault
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", flaky)
    with pytest.raises((QuasitileError, KeyboardInterrupt)):
        write(tmp_path, {"a": "new", "c/new": "new"})
    assert contents(tmp_path) == before and (tmp_path / "job.json").read_text() == record


def test_earlier_files_survive_even_if_they_cannot_be_put_back(tmp_path, monkeypatch):
    write(tmp_path, {"a": "old"})
    rename, moves = Path.rename, iter(range(100))

    def locked_after_one(source, target):
        if next(moves):
            raise PermissionError(13, "held open")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", locked_after_one)
    with pytest.raises(QuasitileError):
        write(tmp_path, {"a": "new"})
    assert "old" in contents(tmp_path).values()


def test_a_run_leaves_alone_the_folder_of_one_that_is_still_working(tmp_path):
    with job_folder(tmp_path, "slow") as job:
        stage = job.stage
        with stage.open("a") as stream:
            stream.write(b"x")
        write(tmp_path, {"b": "y"})
    assert {path.name for path in tmp_path.iterdir()} == {"a", "b", "job.json", "slow.json"}


def test_a_folder_that_the_release_left_is_cleared_unless_it_holds_earlier_files(tmp_path):
    for name in (".quasitile-0000000a/new", ".quasitile-0000000b/old", ".quasitile-notes/new"):
        (tmp_path / name).mkdir(parents=True)
        (tmp_path / name / "a").write_text("x")
    write(tmp_path, {})
    assert {path.name for path in tmp_path.glob(".*")} == {
        ".quasitile-0000000b",
        ".quasitile-notes",
    }
