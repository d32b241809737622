"""What stands around the pages when we start the server. Plain `streamlit run app.py` has none."""

import importlib
import pkgutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware
from streamlit import cli_util
from streamlit.web.server import server_util

from uncounted.runtime.assets import ChartsEarly, Compressed
from uncounted.runtime.uploads import Paced

MIDDLEWARE = (Middleware(Compressed), Middleware(ChartsEarly), Middleware(Paced))


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # A class that arrives together would otherwise all wait for these.
    ui = importlib.import_module("uncounted.ui")
    for module in pkgutil.walk_packages(ui.__path__, f"{ui.__name__}."):
        importlib.import_module(module.name)
    if not st.get_option("server.headless"):
        cli_util.open_browser(server_util.get_url(_shown_address()))
    yield


def _shown_address() -> str:
    bound = st.get_option("server.address")
    return str(
        st.get_option("browser.serverAddress") if bound in (None, "0.0.0.0", "::") else bound
    )
