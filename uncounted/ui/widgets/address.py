"""The address at which others can reach the dashboard."""

from urllib.parse import urlsplit

import streamlit as st


def of_page() -> str:
    """This page as the visitor's browser reached it, which is right behind any proxy."""
    url = st.context.url or "http://127.0.0.1:8501/"
    shared_host = st.get_option("browser.serverAddress")
    parts = urlsplit(url)
    if is_local(url) and not is_local(f"//{shared_host}"):
        return parts._replace(netloc=f"{shared_host}:{parts.port or 80}").geturl()
    return url


def of_site() -> str:
    """What a page's route follows. Call it from any page but the first."""
    return of_page().rpartition("/")[0] + "/"


def is_local(url: str) -> bool:
    return urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1", "0.0.0.0")
