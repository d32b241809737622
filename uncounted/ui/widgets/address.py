"""The address at which others can reach the dashboard."""

from urllib.parse import urlsplit

import streamlit as st


def of_page() -> str:
    """This page as the visitor's browser reached it, which is right behind any proxy."""
    seen = st.context.url or "http://127.0.0.1:8501/"
    shared, parts = st.get_option("browser.serverAddress"), urlsplit(seen)
    if is_local(seen) and not is_local(f"//{shared}"):
        return parts._replace(netloc=f"{shared}:{parts.port or 80}").geturl()
    return seen


def of_site() -> str:
    """What a page's route follows. Call it from any page but the first."""
    return of_page().rpartition("/")[0] + "/"


def is_local(url: str) -> bool:
    return urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1", "0.0.0.0")
