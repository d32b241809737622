"""What stands around the pages when we start the server. Plain `streamlit run app.py` has none."""

import importlib
import pkgutil
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from functools import cache
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from streamlit import cli_util, net_util
from streamlit.web import cli
from streamlit.web.server import server_util

from uncounted.runtime.assets import ChartsEarly, Compressed
from uncounted.runtime.uploads import Paced

MIDDLEWARE = (Middleware(Compressed), Middleware(ChartsEarly), Middleware(Paced))


def run(script: Path, flags: Sequence[str], own_address: Callable[[], str | None]) -> None:
    """Start Streamlit. `own_address` gives this machine's address on its network."""
    # Streamlit would ask the internet for these at start-up, and for any websocket from an origin
    # that it does not know.
    net_util.get_internal_ip = own_address
    net_util.get_external_ip = cache(lambda: None)
    cli.main(["run", str(script), *flags], prog_name="streamlit")


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    """Before the first visitor: import every page's pieces, and open the browser if wanted."""
    # A class that arrives together would otherwise all wait for these.
    ui = importlib.import_module("uncounted.ui")
    for module in pkgutil.walk_packages(ui.__path__, f"{ui.__name__}."):
        importlib.import_module(module.name)
    if not st.get_option("server.headless"):
        cli_util.open_browser(server_util.get_url(_shown_address()))
    yield


def _shown_address() -> str:
    bound = st.get_option("server.address")
    is_wildcard = bound in (None, "0.0.0.0", "::")
    return str(st.get_option("browser.serverAddress") if is_wildcard else bound)
