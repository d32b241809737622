"""Uploads on their way in. Each is held in memory several times over until it has arrived."""

import asyncio

from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import DeletedFile

from uncounted.reading.limits import MOST_BYTES

# How many large uploads may be on their way in, which bounds the memory that they take.
AT_ONCE = 4
# The seconds that one may wait for its place, or stall once it has it.
PATIENCE = 60
# An upload under this many bytes takes too little memory to be worth holding back.
_SMALL = MOST_BYTES // 40


def keep_off_the_disk() -> None:
    """Starlette would otherwise put any upload over 1 MB in a temporary file on its way in."""
    MultiPartParser.spool_max_size = 2 * MOST_BYTES


def forget_this_visitors() -> None:
    """Free the uploads that Streamlit holds for the visitor whose page is running."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_session_files(context.session_id)


class Paced:
    """Large uploads come in a few at a time. The rest wait on the network, at no cost."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._places = asyncio.Semaphore(AT_ONCE)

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
    return length.isdecimal() and int(length) < _SMALL


def is_deleted(file: object) -> bool:
    """Whether an uploader's value is what Streamlit leaves in place of a file that it freed."""
    return isinstance(file, DeletedFile)
