"""The designer's server on Windows."""

import http.client
import io
import json
import subprocess
import sys
import time
import zipfile
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from support import pieces

from quasitile.designer.design import EXAMPLE

ROOM = {"corners": [[0, 0], [900, 0], [900, 400], [600, 700], [0, 700]], "holes": [], "door": None}
DESIGN = EXAMPLE | {"room": ROOM, "inInches": False}


@contextmanager
def served(program, environment=None):
    with subprocess.Popen(
        [*program, "design", "--no-browser", "salle d'été.txt"],
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as server:
        try:
            address = server.stdout.readline().decode().strip()
            assert address.startswith("http://127.0.0.1:"), address
            yield urlsplit(address)
        finally:
            server.terminate()


def fetch(address, path, body=None):
    with closing(http.client.HTTPConnection(address.netloc, timeout=300)) as connection:
        if body is None:
            connection.request("GET", address.path + path)
        else:
            connection.request("POST", address.path + path, json.dumps(body))
        answer = connection.getresponse()
        assert answer.status == 200, path
        return answer.getheader("content-type"), answer.read()


def ask(address, name, body):
    answer = json.loads(fetch(address, f"api/{name}", body)[1])
    assert "error" not in answer
    return answer


def use(address, folder):
    """Do what the page does, unpack the job in the folder, and return what the page was given."""
    seen = [fetch(address, path) for path in ("", "main.js", "stage/view.js", "layout.css")]
    file = ask(address, "start", {})["file"]
    seen.append(file["name"])
    seen.append(ask(address, "choose", {"key": file["key"], "reading": {}})["room"])
    seen.append(ask(address, "notes", {"text": pieces.NOTES, "inInches": False})["room"])
    seen.append(ask(address, "floor", DESIGN)["counts"])
    job = {"key": ask(address, "nest", DESIGN)["key"]}
    for _ in range(1500):
        if "download" in ask(address, "progress", job):
            break
        time.sleep(0.2)
    _, archive = fetch(address, f"download/{job['key']}")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return seen


def test_it_serves_the_same_page_and_floor_and_its_command_repeats_the_job(wine, tmp_path):
    Path("salle d'été.txt").write_text(pieces.NOTES)
    with served([sys.executable, "-m", "quasitile.cli"]) as address:
        expected = use(address, "linux")
    with served(wine.quasitile, wine.environment) as address:
        assert use(address, "windows") == expected
    floor = pieces.pieces_in(Path("windows"))
    pieces.assert_same(floor, pieces.pieces_in(Path("linux")))

    command = Path("windows/command.txt").read_text(encoding="utf-8").strip()
    line = command.replace("quasitile", "python -m quasitile.cli", 1)
    ((status, printed),) = wine.in_cmd([line], tmp_path / "windows")
    assert status == 0, printed
    assert pieces.pieces_in(Path("windows/again")) == floor
