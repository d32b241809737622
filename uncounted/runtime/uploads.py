"""Uploads on their way in. Each is held in memory several times over until it has arrived."""

import asyncio

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from uncounted.reading.limits import MOST_BYTES

AT_ONCE, PATIENCE = 4, 60


class Paced:
    """Large uploads come in a few at a time. The rest wait on the network, at no cost."""

    def __init__(self, app: ASGIApp) -> None:
        self._app, self._places = app, asyncio.Semaphore(AT_ONCE)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "PUT" or _is_small(Headers(scope=scope)):
            return await self._app(scope, receive, send)
        try:
            await asyncio.wait_for(self._places.acquire(), PATIENCE)
        except TimeoutError:
            return await PlainTextResponse("The server is busy.", 503)(scope, receive, send)
        try:
            # One that stalls loses its place.
            return await self._app(scope, lambda: asyncio.wait_for(receive(), PATIENCE), send)
        finally:
            self._places.release()


def _is_small(headers: Headers) -> bool:
    length = headers.get("content-length", "")
    return length.isdecimal() and int(length) < MOST_BYTES // 40
