"""A phone's first screen, sharing, and the browser's own buttons."""

import io
import re

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.browser.actions import PHONE, answer, box, chart, download, enter, settle, start_class
from uncounted.kinds import WITH_OWN_PAGE


@pytest.mark.parametrize(
    "route",
    [
        "",
        *(kind.route for kind in WITH_OWN_PAGE),
        "histories?open=yes",
        "change",
        "planner",
        "designs",
    ],
)
def test_a_phone_shows_the_whole_answer_without_scrolling(site, visit, route):
    page = visit(f"{site}/{route}", **PHONE)
    expect(answer(page)).to_be_visible()
    settle(page)
    expect(answer(page).locator("h2")).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize(("key", "typed", "total"), [("t", 21, 90), ("n", 28, 80), ("k", 8, 75)])
def test_a_student_sees_the_answer_move(site, visit, key, typed, total):
    page = visit(f"{site}/recapture", **PHONE)
    enter(page, key, str(typed))
    expect(answer(page)).to_contain_text(f"About {total}")
    for part in (box(page, key), answer(page).locator("h2")):
        expect(part).to_be_in_viewport(ratio=1)


def test_the_start_pages_chart_follows_its_slider(site, visit):
    page = visit(site, **PHONE)
    expect(answer(page)).to_contain_text("about 265")
    before = chart(page, "region").inner_text()
    page.get_by_role("slider").press("ArrowLeft")
    expect(answer(page)).not_to_contain_text("about 265")
    expect(chart(page, "region")).not_to_have_text(before, use_inner_text=True)


def test_share_gives_the_link_its_code_and_a_chart_with_a_title(site, visit):
    link = f"{site}/recapture?design=collect&t=40&n=30&k=7"
    page = visit(link)
    expect(chart(page, "likelihood")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Share").click()
    expect(page.locator(".st-key-share_link code")).to_have_text(link)
    settle(page)
    picture = page.get_by_alt_text("A QR code of the link").screenshot(animations="disabled")
    assert zxingcpp.read_barcode(Image.open(io.BytesIO(picture))).text == link
    title = "How well each total fits what was seen"
    assert title.encode() in download(page, f"Save as SVG: {title}")
    assert Image.open(io.BytesIO(download(page, f"Save as PNG: {title}"))).size == (1920, 1080)


def test_each_press_of_back_goes_somewhere(site, visit):
    page = visit(site)
    page.get_by_role("link", name="Tag and recapture").click()
    expect(page).to_have_url(re.compile("k=7"))
    enter(page, "k", "8")
    expect(page).to_have_url(re.compile("k=8"))
    page.go_back()
    expect(answer(page)).to_contain_text("About 85")
    page.go_back()
    expect(page.get_by_role("slider")).to_be_visible()


def test_a_reload_keeps_the_ponds_samples(site, visit):
    page = visit(f"{site}/pond")
    for step in ("Tag 40 fish", "Let them mix", "Cast the net"):
        page.get_by_role("button", name=step).click()
    expect(answer(page)).to_contain_text("Of 40 caught")
    settle(page)
    sample = answer(page).inner_text()
    page.reload()
    expect(answer(page)).to_have_text(sample, use_inner_text=True)


def test_the_boards_link_can_be_copied_and_the_navigation_is_gone(site, visit):
    board = visit(f"{site}/classroom", width=1024, height=768)
    *_, public = start_class(board)
    assert board.locator(".st-key-invitation_large code").text_content() == public
    expect(board.get_by_role("link", name="Removal")).to_be_hidden()
