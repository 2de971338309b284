import json
from pathlib import Path

import pytest

from quasitile.core import QuasitileError
from quasitile.exporters.formats.output.job_folder import job_folder


def write(folder, files, force=False):
    with job_folder(folder, "job", force) as (stage, _):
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
