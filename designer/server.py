"""The web server. It answers only on this machine, and only under its random token."""

import json
import secrets
import socket
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..core.basics.errors import Phrase, QuasitileError, about_file
from ..exporters.inputs.rooms.sketch import MAX_BYTES, read_bytes, too_much
from .design import Json
from .session import Session

HOST = "127.0.0.1"
_PAGE, _MOST_JSON = Path(__file__).parent / "page", 5_000_000
# Windows takes these from its registry, where they are often wrong.
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
_HEADERS = [
    (
        b"content-security-policy",
        b"default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
    (b"cache-control", b"no-store"),
]


def _guarded(app: ASGIApp, token: str, port: int) -> ASGIApp:
    """Another site can send requests to this port, or point a name of its own at it."""
    hosts = {f"{name}:{port}".removesuffix(":80").encode() for name in (HOST, "localhost")}

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            await send(
                {**message, "headers": [*message["headers"], *_HEADERS]}
                if "headers" in message
                else message
            )

        headers, given = dict(scope["headers"]), scope["path"].encode().split(b"/")[1:2]
        host = headers.get(b"host", b"")
        is_own = host in hosts and headers.get(b"origin", b"http://" + host) == b"http://" + host
        if is_own and secrets.compare_digest(b"".join(given), token.encode()):
            await app(scope, receive, with_headers)
        else:
            refusal = PlainTextResponse("Open the address that quasitile design printed.", 403)
            await refusal(scope, receive, with_headers)

    return guard


async def _body(request: Request, most: int) -> bytes:
    data, refusal = bytearray(), too_much(f"{most // 10**6} MB")
    if int(request.headers.get("content-length", 0)) > most:
        raise refusal
    async for chunk in request.stream():
        data += chunk
        if len(data) > most:
            raise refusal
    return bytes(data)


def application(session: Session, token: str, port: int) -> ASGIApp:
    files = {file.relative_to(_PAGE).as_posix(): file for file in _PAGE.rglob("*.*")}

    async def answer(request: Request) -> Response:
        name, asked = request.path_params["name"], Json()
        try:
            if name == "upload":
                data = await _body(request, MAX_BYTES)
                return JSONResponse(
                    await run_in_threadpool(session.upload, request.query_params["name"], data)
                )
            asked = dict(json.loads(await _body(request, _MOST_JSON)))
            return JSONResponse(await run_in_threadpool(session.answers[name], asked))
        except QuasitileError as error:
            # An ordinary answer, since most are to something that is only half typed.
            return JSONResponse({"error": session.labels(asked).fault(error)})
        except (
            LookupError,
            TypeError,
            ValueError,
            AttributeError,
            ArithmeticError,
            RecursionError,
            ClientDisconnect,
        ) as error:
            fault = {"message": f"That request makes no sense ({error!s:.80}).", "fields": []}
            return JSONResponse({"error": fault}, 400)

    def sent(file: Path | None, kind: str, **more: Any) -> Response:
        is_there = file is not None and file.is_file()
        return (
            FileResponse(str(file), media_type=kind, **more)
            if is_there
            else Response(status_code=404)
        )

    async def page(request: Request) -> Response:
        file = files.get(request.path_params["name"] or "index.html")
        return sent(file, _TYPES.get(file.suffix, "text/plain") if file else "")

    async def photo(request: Request) -> Response:
        try:
            upload = session.uploads[request.path_params["key"]]
        except QuasitileError:
            return sent(None, "")
        return sent(upload.path if upload.kind == "photo" else None, "image/jpeg")

    async def download(request: Request) -> Response:
        job = session.jobs.latest
        is_ready = job and job.key == request.path_params["key"] and "download" in job.state
        return sent(
            job.folder / "floor.zip" if job and is_ready else None,
            "application/zip",
            filename="floor.zip",
        )

    routes = [
        Route("/api/{name}", answer, methods=["POST"]),
        Route("/photo/{key}", photo),
        Route("/download/{key}", download),
        Route("/{name:path}", page),
    ]
    return _guarded(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token, port)


def serve(file: Path | None, port: int, ready: Callable[[str], None]) -> None:
    """Until it is interrupted. ``ready`` is given the address; a ``port`` of 0 is any free one."""
    with tempfile.TemporaryDirectory(prefix="quasitile-", ignore_cleanup_errors=True) as folder:
        session, token = Session(Path(folder)), secrets.token_urlsafe(18)
        if file:
            with about_file(file):
                session.first_file = session.upload(file.name, read_bytes(file))
        try:
            listener = socket.create_server((HOST, port))
        except OSError as error:
            raise QuasitileError(
                f"Port {port} is in use, or not allowed",
                Phrase("give another {port}"),
                "leave it out",
            ) from error
        with listener:
            # Without this, each small answer would wait 40 ms for the browser's acknowledgement.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            port = listener.getsockname()[1]
            config = uvicorn.Config(
                application(session, token, port),
                log_level="error",
                lifespan="off",
                ws="none",
                proxy_headers=False,
                timeout_graceful_shutdown=1,
            )
            ready(f"http://{HOST}:{port}/{token}/")
            try:
                uvicorn.Server(config).run([listener])
            finally:
                session.jobs.cancel()
                if session.jobs.latest:
                    session.jobs.latest.thread.join(5)
