"""The web server. It answers only on this machine, and only under its random token."""

import json
import secrets
import socket
import tempfile
from collections.abc import Callable
from pathlib import Path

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
_PAGE = Path(__file__).parent / "page"
_MOST_JSON = 5_000_000  # bytes, which is enough for the most intricate room
_LAST_WAIT = 5  # seconds for a job to stop, before its folder is deleted
# These are raised by a request that lacks the shape which the page gives it.
_MALFORMED = (
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    ArithmeticError,
    RecursionError,
    ClientDisconnect,
)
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
    """Return the app behind a check of each request's host, origin and token.

    Without it, another site could send requests to this port, or point a name of its own at it.
    """
    hosts = {f"{name}:{port}".removesuffix(":80").encode() for name in (HOST, "localhost")}

    def is_from_the_page(scope: Scope) -> bool:
        headers = dict(scope["headers"])
        host = headers.get(b"host", b"")
        own_origin = b"http://" + host
        if host not in hosts or headers.get(b"origin", own_origin) != own_origin:
            return False
        segments = scope["path"].encode().split(b"/")
        return len(segments) > 1 and secrets.compare_digest(segments[1], token.encode())

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if "headers" in message:
                message = {**message, "headers": [*message["headers"], *_HEADERS]}
            await send(message)

        if is_from_the_page(scope):
            await app(scope, receive, with_headers)
        else:
            refusal = PlainTextResponse("Open the address that quasitile design printed.", 403)
            await refusal(scope, receive, with_headers)

    return guard


async def _body(request: Request, most: int) -> bytes:
    """Return the request's body, or refuse it as soon as it has more than ``most`` bytes."""
    data = bytearray()
    refusal = too_much(f"{most // 10**6} MB")
    if int(request.headers.get("content-length", 0)) > most:
        raise refusal
    async for chunk in request.stream():
        data += chunk
        if len(data) > most:
            raise refusal
    return bytes(data)


def _file_response(file: Path, media_type: str, filename: str | None = None) -> Response:
    if not file.is_file():
        return Response(status_code=404)
    return FileResponse(str(file), media_type=media_type, filename=filename)


class _Endpoints:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._page = {file.relative_to(_PAGE).as_posix(): file for file in _PAGE.rglob("*.*")}

    async def answer(self, request: Request) -> Response:
        name = request.path_params["name"]
        asked: Json = {}
        try:
            if name == "upload":
                data = await _body(request, MAX_BYTES)
                file_name = request.query_params["name"]
                return JSONResponse(await run_in_threadpool(self._session.upload, file_name, data))
            asked = dict(json.loads(await _body(request, _MOST_JSON)))
            return JSONResponse(await run_in_threadpool(self._session.answers[name], asked))
        except QuasitileError as error:
            # This is an ordinary answer, since most errors are about text that is half typed.
            return JSONResponse({"error": self._session.labels(asked).fault(error)})
        except _MALFORMED as error:
            message = f"The designer did not understand that request ({error!s:.80})."
            return JSONResponse({"error": {"message": message, "fields": []}}, 400)

    async def page(self, request: Request) -> Response:
        file = self._page.get(request.path_params["name"] or "index.html")
        if file is None:
            return Response(status_code=404)
        return _file_response(file, _TYPES.get(file.suffix, "text/plain"))

    async def photo(self, request: Request) -> Response:
        try:
            upload = self._session.uploads[request.path_params["key"]]
        except QuasitileError:
            return Response(status_code=404)
        if upload.kind != "photo":
            return Response(status_code=404)
        return _file_response(upload.path, "image/jpeg")

    async def download(self, request: Request) -> Response:
        job = self._session.jobs.latest
        if job is None or job.key != request.path_params["key"] or "download" not in job.state:
            return Response(status_code=404)
        return _file_response(job.archive, "application/zip", filename=job.archive.name)


def application(session: Session, token: str, port: int) -> ASGIApp:
    endpoints = _Endpoints(session)
    routes = [
        Route("/api/{name}", endpoints.answer, methods=["POST"]),
        Route("/photo/{key}", endpoints.photo),
        Route("/download/{key}", endpoints.download),
        Route("/{name:path}", endpoints.page),
    ]
    return _guarded(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token, port)


def serve(file: Path | None, port: int, ready: Callable[[str], None]) -> None:
    """Serve the page until the program is interrupted.

    ``ready`` is called with the page's address. A ``port`` of 0 stands for any free one.
    """
    with tempfile.TemporaryDirectory(prefix="quasitile-", ignore_cleanup_errors=True) as folder:
        session = Session(Path(folder))
        token = secrets.token_urlsafe(18)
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
                    session.jobs.latest.thread.join(_LAST_WAIT)
