import http.client
import json
import os
import socket
import subprocess
import sys
import time
from urllib.parse import urlsplit

import pytest
from support.designer import served

from quasitile.designer.design import EXAMPLE

DESIGN = EXAMPLE | {"inInches": False}


def fetch(address, path="", body=None, **headers):
    """The path is sent as it is, after the token unless it starts with a slash."""
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc, timeout=300)
    data = json.dumps(body).encode() if isinstance(body, dict) else body
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request(
        "GET" if body is None else "POST",
        path if path[:1] == "/" else parts.path + path,
        data,
        headers,
    )
    with connection.getresponse() as answer:
        return answer.status, answer.read()


def ask(address, name, body):
    return json.loads(fetch(address, f"api/{name}", body)[1])


def test_nothing_is_served_without_the_token_or_to_another_site(address):
    own = f"http://{urlsplit(address).netloc}"
    assert own.startswith("http://127.0.0.1:") and len(urlsplit(address).path) > 22
    assert fetch(address, Origin=own)[0] == fetch(address, "main.js")[0] == 200
    for path in ("/", "/main.js", "/wrong/", "/api/start", urlsplit(address).path[:-2] + "/"):
        assert fetch(address, path)[0] == fetch(address, path, {})[0] == 403
    for header in (
        {"Host": "example.invalid"},
        {"Origin": "http://example.invalid"},
        {"Origin": "null"},
    ):
        assert fetch(address, **header)[0] == fetch(address, "api/start", {}, **header)[0] == 403


def test_no_request_names_a_path(tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    (tmp_path / "room.txt").write_text("right 900\nup 900\nleft 900\ndown 900")
    with served(tmp_path, env=os.environ | {"TMPDIR": str(scratch)}) as address:
        for path in ("../server.py", "%2e%2e/server.py", "photo/..%2f..%2froom.txt", "download/x"):
            assert fetch(address, path)[0] == 404
        for name in ("plan", "reopen"):
            assert (
                "no longer here"
                in ask(address, name, {"key": str(tmp_path / "room.txt"), "reading": {}})["error"][
                    "message"
                ]
            )
        upload = ask(address, "upload?name=../../a.svg", b"<svg/>")
        assert fetch(address, f"photo/{upload['key']}")[0] == 404
        message = ask(address, "plan", {"key": upload["key"], "reading": {}})["error"]["message"]
        assert "a.svg" in message and str(scratch) not in message
        assert len(list(scratch.glob("*/*"))) == 1
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["room.txt", "scratch"]


def test_an_upload_past_the_limit_is_refused_before_it_is_read(address):
    _, answer = fetch(address, "api/upload?name=a.dxf", b"", Content_Length=str(10**9))
    assert b"more than 50 MB" in answer


@pytest.mark.parametrize(
    "body",
    [
        b"[",
        b"7",
        {},
        DESIGN | {"picks": [[0, 0, 9]]},
        DESIGN | {"options": {"edge": []}},
        DESIGN | {"room": {"corners": [[0, 0]], "holes": [], "door": None}},
    ],
)
def test_a_senseless_request_gets_an_error(address, body):
    assert ask(address, "floor", body)["error"]["message"]


def test_a_newer_job_cancels_an_older_one(address):
    hall = DESIGN | {
        "room": {"corners": [[0, 0], [9000, 0], [9000, 9000], [0, 9000]], "holes": [], "door": None}
    }
    older, newer = ask(address, "nest", hall), ask(address, "nest", hall)
    assert ask(address, "progress", older) == {"isCancelled": True}
    while (state := ask(address, "progress", newer))["task"] == "Laying out":
        time.sleep(0.05)
    assert ask(address, "floor", DESIGN)["counts"]["whole"] > 100
    while not {"isCancelled", "download"} & set(state):
        state = ask(address, "progress", newer)
    assert "download" not in state


def test_the_port_is_the_one_given_and_one_in_use_is_refused(tmp_path, refused):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert "another --port" in refused("design", "--port", port, "--no-browser")
    with served(tmp_path, "--port", port) as address:
        assert urlsplit(address).port == port and fetch(address)[0] == 200
    assert "no such file" in refused("design", "missing.dxf", "--no-browser")


def test_no_other_command_loads_the_server():
    code = "import sys; from quasitile.cli import main; main(['design', '-h']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "typer" in loaded and not {"starlette", "uvicorn"} & set(loaded)


def test_a_substitution_without_its_format_is_told_so(address):
    upload = ask(address, "upload?name=own.json", b'{"factor": 2, "tiles": {}}')
    told = ask(address, "reopen", {"key": upload["key"]})["error"]["message"]
    assert "quasitile-substitution" in told
