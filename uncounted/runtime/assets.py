"""Getting Streamlit's scripts and styles to a first visitor sooner."""

import asyncio
import gzip
from pathlib import Path

import streamlit
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_FOLDER = Path(streamlit.__file__).with_name("static") / "static"
_TYPES = {".js": "text/javascript", ".css": "text/css"}
_WITHOUT_CHARTS = ("/classroom", "/worksheets")
# A file's name holds a hash of its contents.
_HEADERS = {
    "Content-Encoding": "gzip",
    "Vary": "Accept-Encoding",
    "Cache-Control": "public, immutable, max-age=31536000",
}


class Compressed:
    """Each file is compressed once, for all visitors. Streamlit itself sends them whole."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._files = {
            path.relative_to(_FOLDER).as_posix(): path
            for path in _FOLDER.rglob("*")
            if path.suffix in _TYPES
        }
        self._compressed: dict[Path, asyncio.Future[bytes]] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = self._files.get(scope.get("path", "").rpartition("/static/")[2])
        if path is None or scope.get("method") != "GET" or not _takes_gzip(Headers(scope=scope)):
            return await self._app(scope, receive, send)
        if path not in self._compressed:
            self._compressed[path] = asyncio.ensure_future(asyncio.to_thread(_compress, path))
        # A visitor who leaves must not cancel it for the others.
        body = await asyncio.shield(self._compressed[path])
        return await Response(body, headers=_HEADERS, media_type=_TYPES[path.suffix])(
            scope, receive, send
        )


class ChartsEarly:
    """A browser would ask for Plotly, the largest file, only once the page has reached a chart."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._hints = [
            f"<./static/js/{path.name}>; rel=modulepreload; fetchpriority=low"
            for path in _FOLDER.glob("js/PlotlyChart.*.js")
        ]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_hints(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("content-type", "").startswith("text/html"):
                    for hint in self._hints:
                        headers.append("Link", hint)
            await send(message)

        may_have_charts = scope["type"] == "http" and not scope["path"].endswith(_WITHOUT_CHARTS)
        await self._app(scope, receive, send_with_hints if may_have_charts else send)


def _compress(path: Path) -> bytes:
    return gzip.compress(path.read_bytes(), compresslevel=6, mtime=0)


def _takes_gzip(headers: Headers) -> bool:
    for offer in headers.get("accept-encoding", "").replace(" ", "").split(","):
        encoding, has_weight, weight = offer.partition(";q=")
        is_refused = has_weight and not weight.strip("0.")
        if encoding == "gzip" and not is_refused:
            return True
    return False
