"""Browser tests run against the product as installed from its wheel."""

import os
import re

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import servers
from tests.browser import chromium

expect.set_options(timeout=30_000)

# As a pattern, this is matched without a trip to Python for every file of every page.
_ANOTHER_HOST = re.compile(r"^https?://(?!127\.0\.0\.1[:/])")
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = chromium.find(playwright)
        if path is None:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up("Chromium was not found. Install it, or set CHROMIUM to its path.")
        yield playwright.chromium.launch(executable_path=path, args=_QUIET)


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    return servers.build_wheel(tmp_path_factory.mktemp("wheel"))


@pytest.fixture(scope="session")
def command(wheel, tmp_path_factory):
    return servers.install(wheel, tmp_path_factory.mktemp("installed"))


@pytest.fixture(scope="session")
def site(command, tmp_path_factory):
    with servers.serving(command, "--port", cwd=tmp_path_factory.mktemp("elsewhere")) as address:
        yield address


@pytest.fixture
def visit(browser):
    """Open an address as a new visitor. The test fails if a page asks another host for anything."""
    contexts, outside = [], []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    def visit(address, *, width=1440, height=900, scheme="light", touch=False):
        size = {"width": width, "height": height}
        context = browser.new_context(viewport=size, color_scheme=scheme, has_touch=touch)
        contexts.append(context)
        context.route(_ANOTHER_HOST, refuse)
        page = context.new_page()
        page.goto(address)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert outside == []
