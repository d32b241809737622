import io
import os
import re
from contextlib import ExitStack

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests import servers
from tests.browser.actions import answer, download, return_to_class, settle, start_class
from tests.loopback import NGINX, proxy
from tests.spreadsheets import FILES


@pytest.fixture
def hall(command, tmp_path, monkeypatch):
    """The documented nginx file, on loopback, before two processes under a sub-path."""
    if NGINX is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx was not found.")
    monkeypatch.setenv("STREAMLIT_SERVER_BASE_URL_PATH", "uncounted")
    with ExitStack() as stack:
        first, second = (
            stack.enter_context(
                servers.serving(command, "--port", cwd=tmp_path, path="/uncounted")
            ).removeprefix("http://")
            for _ in range(2)
        )
        with proxy([first, second], tmp_path) as site:
            yield f"http://{site}", tmp_path / "uncounted.log"


def test_a_class_and_a_spreadsheet_work_across_processes_behind_nginx(hall, visit):
    site, log = hall
    board = visit(f"{site}/classroom")
    private, _ = start_class(board)
    settle(board)
    scanned = zxingcpp.read_barcode(
        Image.open(io.BytesIO(board.get_by_alt_text("A QR code").screenshot()))
    ).text
    assert scanned == f"{site}/classroom?code={private[:6]}"

    def processes():
        return set(re.findall(r"/classroom 200 (\S+)", log.read_text()))

    # Visitors are spread at random, so go on until both processes have one.
    for students in range(1, 25):
        student = visit(scanned)
        for step in ("Tag 50", "Let them mix", "Cast the net"):
            expect(student.get_by_role("button", name=step)).to_be_visible()
            settle(student)
            student.get_by_role("button", name=step).click()
        expect(student.get_by_role("textbox", name="(t)")).to_have_value("50")
        student.get_by_role("button", name="Send").click()
        expect(answer(board)).to_contain_text(f"{students} entr")
        student.close()
        if len(processes()) == 2:
            break
    assert len(processes()) == 2

    again, addresses = visit("about:blank"), []
    again.on("request", lambda request: addresses.append(request.url))
    again.on("framenavigated", lambda frame: addresses.append(frame.url))
    again.goto(f"{site}/classroom")
    return_to_class(again, private)
    expect(answer(again)).to_contain_text("Round 1")
    assert private[7:] not in "".join(addresses) + again.content() + log.read_text()

    page = visit(f"{site}/field_data")
    page.locator("input[type=file]").set_input_files(FILES / "workbook.xlsx")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Upper").click()
    expect(answer(opened.value)).to_contain_text("About 265")
    assert b"Upper" in download(page, "CSV")
