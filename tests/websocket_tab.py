"""Just enough of a browser to drive a page over Streamlit's websocket."""

import asyncio
import time
import uuid
from contextlib import closing
from dataclasses import dataclass, field
from http.client import HTTPConnection
from typing import Self

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Origin, Subprotocol

Value = bool | float | str | list[float]

_PATIENCE = 120
_FIELDS = {bool: "trigger_value", float: "double_value", str: "string_value"}


@dataclass
class Response:
    seconds: float = 0
    size: int = 0
    answered: bool = False
    errors: int = 0
    dropped: int = 0
    told_busy: bool = False
    text: str = ""


@dataclass
class Tab:
    socket: ClientConnection
    site: str
    cookie: str
    page: str
    query: str
    first: Response = field(default_factory=Response)
    poll: tuple[str, float] | None = None
    _asked: float = 0
    _session: str = ""
    _script: str = ""
    _fragment: str = ""
    _widgets: dict[str, str] = field(default_factory=dict)
    _types: dict[str, str] = field(default_factory=dict)
    _states: dict[str, WidgetState] = field(default_factory=dict)

    @classmethod
    async def open(cls, site: str, link: str) -> Self:
        start, cookie = time.perf_counter(), f"uncounted_route={uuid.uuid4().hex}"
        socket = await connect(
            f"ws://{site}/_stcore/stream",
            origin=Origin(f"http://{site.split('/')[0]}"),
            additional_headers={"Cookie": cookie},
            subprotocols=[Subprotocol("streamlit")],
            proxy=None,
            max_size=None,
            max_queue=None,
            open_timeout=_PATIENCE,
            ping_interval=None,
        )
        page, _, query = link.partition("?")
        tab = cls(socket, site, cookie, page, query)
        tab.first = await tab.rerun()
        tab.first.seconds = time.perf_counter() - start
        return tab

    async def set(self, **values: Value) -> Response:
        """Change widgets, by the start of their keys, and wait for the page. True presses one."""
        await self.change(**values)
        return await self.response()

    async def change(self, **values: Value) -> None:
        for name, value in values.items():
            key = name if name in self._widgets else self._newest(name)
            state = self._states[key] = WidgetState(id=self._widgets[key])
            if isinstance(value, list):
                state.double_array_value.data.extend(value)
            elif self._types[key] == "text_input":
                state.string_value = str(value)
            elif self._types[key] == "bidi_component":
                state.json_value = str(value)
            else:
                setattr(state, _FIELDS[type(value)], value)
        await self._request(self._fragment)

    def _newest(self, start: str) -> str:
        return next(key for key in reversed(self._widgets) if key.startswith(start))

    async def upload(self, name: str, data: bytes) -> Response:
        """Give the page's uploader a file."""
        start, message = time.perf_counter(), BackMsg()
        message.file_urls_request.file_names.append(name)
        message.file_urls_request.session_id = self._session
        await self.socket.send(message.SerializeToString())
        reply = ForwardMsg()
        while not reply.HasField("file_urls_response"):
            reply = ForwardMsg.FromString(await self.socket.recv(decode=False))
        (urls,) = reply.file_urls_response.file_urls
        await asyncio.to_thread(self._put, urls.upload_url, name, data)
        key = self._newest("upload")
        state = self._states[key] = WidgetState(id=self._widgets[key])
        state.file_uploader_state_value.uploaded_file_info.add(
            name=name, size=len(data), file_id=urls.file_id, file_urls=urls
        )
        response = await self.rerun(self._fragment)
        response.seconds = time.perf_counter() - start
        return response

    def _put(self, url: str, name: str, data: bytes) -> None:
        host, token = self.site.split("/")[0], uuid.uuid4().hex
        part = f'--{token}\r\nContent-Disposition: form-data; name="f"; filename="{name}"\r\n\r\n'
        headers = {
            "Cookie": f"{self.cookie}; _streamlit_xsrf={token}",
            "X-Xsrftoken": token,
            "Content-Type": f"multipart/form-data; boundary={token}",
        }
        body = b"".join((part.encode(), data, f"\r\n--{token}--\r\n".encode()))
        with closing(HTTPConnection(host, timeout=_PATIENCE)) as connection:
            connection.request("PUT", self.site.removeprefix(host) + url, body, headers)
            if (status := connection.getresponse().status) != 204:
                raise ConnectionError(f"The upload got status {status}.")

    async def wait(self, seconds: float) -> Response | None:
        """Idle as a browser does, running the page's poll when it is due. Gives the last redraw."""
        end, latest = time.perf_counter() + seconds, None
        while self.poll and time.perf_counter() + self.poll[1] < end:
            await asyncio.sleep(self.poll[1])
            response = await self.rerun(self.poll[0], polling=True)
            latest = response if response.answered else latest
        await asyncio.sleep(max(end - time.perf_counter(), 0))
        return latest

    async def rerun(self, fragment: str = "", *, polling: bool = False) -> Response:
        await self._request(fragment, polling=polling)
        return await self.response()

    async def _request(self, fragment: str, *, polling: bool = False) -> None:
        message, self._asked = BackMsg(), time.perf_counter()
        request = message.rerun_script
        request.page_name, request.page_script_hash, request.query_string = (
            self.page,
            self._script,
            self.query,
        )
        request.fragment_id, request.is_auto_rerun = fragment, polling
        request.widget_states.widgets.extend(self._states.values())
        self._states = {
            key: state for key, state in self._states.items() if not state.trigger_value
        }
        await self.socket.send(message.SerializeToString())

    async def response(self) -> Response:
        """Of the next run that finishes, timed from the last request."""
        response = Response()
        async with asyncio.timeout(_PATIENCE):
            while not self._take(await self.socket.recv(decode=False), response):
                continue
        response.seconds = time.perf_counter() - self._asked
        return response

    def _take(self, frame: bytes, response: Response) -> bool:
        """Note what a message says. Returns whether the run is over."""
        message = ForwardMsg.FromString(frame)
        response.size += len(frame)
        kind = message.WhichOneof("type")
        if kind == "new_session":
            self._session = message.new_session.initialize.session_id
        elif kind == "script_finished":
            response.dropped += message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
        elif kind == "navigation":
            self._script = message.navigation.page_script_hash
        elif kind == "page_info_changed":
            self.query = message.page_info_changed.query_string
        elif kind == "auto_rerun":
            self.poll = message.auto_rerun.fragment_id, message.auto_rerun.interval
        elif kind == "delta" and (name := message.delta.new_element.WhichOneof("type")):
            element = getattr(message.delta.new_element, name)
            if identity := getattr(element, "id", ""):
                key = identity.split("-", 2)[-1]
                self._widgets[key] = identity
                self._types[key] = name
                self._fragment = message.delta.fragment_id
            response.told_busy |= name == "toast"
            if name in ("heading", "alert"):
                response.text += element.body
            response.answered |= name == "plotly_chart" or (
                name == "heading" and element.tag == "h2"
            )
            response.errors += name == "exception" or (
                name == "alert" and element.format == Alert.ERROR
            )
        return bool(
            kind == "script_finished"
            and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
        )
