"""Leaving a page by any link, and pressing Back once, restores it."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.actions import LAPTOP, answer, box, enter, on_both_screens, settle

LINK = "a[data-testid=stPageLink-NavLink]"


def typing(key, text):
    return lambda page: enter(page, key, text)


def pressing(*labels):
    def press(page):
        for label in labels:
            page.get_by_text(label, exact=True).click()

    return press


# For each page: an edit to make, and what the address then holds.
EDITS = {
    "": (pressing("Find out how many there are", "Weigh them"), "want=estimate&can=weigh"),
    "recapture": (typing("t", "50"), "t=50"),
    "repeated?caught=40,42,38,45,41,44,43&recaptured=0,16,19,20,15,14,12": (
        lambda page: (box(page, "occasions").first.fill("41"), page.keyboard.press("Enter")),
        "caught=41",
    ),
    "histories": (typing("histories", "1100:3 0110:2 1000:9 0001:7 1011"), "histories=1100%3A3"),
    "removal": (typing("catches", "50 30 10"), "catches=50"),
    "weight": (typing("bulk", "400000"), "bulk=400000"),
    "lists": (typing("overlap_100", "70"), "overlaps=100%3A70"),
    "change?surveys=t:20;n:30;k:7|t:20;n:30;k:9": (typing("k_1", "8"), "k%3A8"),
    "planner": (typing("high", "150"), "high=150"),
    "field_data?example=small-sites": (pressing("Everything"), "total="),
    "pond": (typing("t", "55"), "t=55"),
    "classroom": (lambda page: None, "classroom$"),
    "worksheets": (typing("students", "12"), "students=12"),
    "designs": (typing("x", "90"), "x=90"),
}


def on_screen(page):
    """The page's question, its answer, any message, and what its boxes hold."""
    return page.evaluate("""() => [...document.querySelectorAll(
        ".stMain :is(h1, .st-key-answer h2, .stAlert, input[type=text], textarea, :checked)"
    )].map(each => each.value ?? each.textContent)""")


def links(page, screen):
    """Those in the page, and those in the navigation: on a phone, where it is closed, just one."""
    in_page = page.locator(f".stMain {LINK}")
    navigation = page.locator(f"[data-testid=stSidebar] {LINK}")
    yield from (in_page.nth(index) for index in range(in_page.count()))
    here = page.evaluate("location.pathname")
    paths = navigation.evaluate_all("links => links.map(link => `/${link.getAttribute('href')}`)")
    others = [index for index, path in enumerate(paths) if path != here]
    assert len(others) == len(EDITS) - 1
    if screen is not LAPTOP:
        others = others[:1]
        page.get_by_test_id("stExpandSidebarButton").click()
    yield from map(navigation.nth, others)


@on_both_screens
@pytest.mark.parametrize("link", EDITS, ids=lambda link: link.partition("?")[0] or "start")
def test_back_restores_the_page_after_any_link(site, visit, link, screen):
    edit, holds = EDITS[link]
    page = visit(f"{site}/{link}", **screen)
    title = page.locator(".stMain h1")
    question = title.inner_text()
    settle(page)
    edit(page)
    expect(page).to_have_url(re.compile(holds))
    settle(page)
    address = page.url
    before = on_screen(page)

    for way_out in links(page, screen):
        way_out.click()
        expect(title).not_to_have_text(question)
        settle(page)
        page.go_back()
        expect(title).to_have_text(question)
        expect(page.locator("[data-stale=true]")).to_have_count(0)
        settle(page)
        assert (page.url, on_screen(page)) == (address, before)


@on_both_screens
def test_the_start_pages_answers_and_slider_are_in_its_address(site, visit, screen):
    page = visit(site, **screen)
    page.get_by_role("slider").press("ArrowLeft")
    expect(page).to_have_url(re.compile("third=35"))
    pressing("Teach a class", "Work problems on paper")(page)
    expect(page).to_have_url(f"{site}/?third=35&want=teach&class=worksheets")
    sentence = answer(page).inner_text()

    another = visit(page.url, **screen)
    expect(another.get_by_text("Each student gets their own numbers.")).to_be_visible()
    expect(answer(another)).to_have_text(sentence, use_inner_text=True)

    for _ in range(3):
        settle(page)
        page.go_back()
    expect(answer(page)).to_contain_text("about 265")
    expect(page.get_by_role("radio", checked=True)).to_have_count(0)


@on_both_screens
@pytest.mark.parametrize(
    ("do", "undo", "shown"),
    [("Repeat 100", "Clear", "had no recapture"), ("Reveal", "Hide", "The pond held")],
)
def test_a_reload_does_not_undo_clear_or_hide(site, visit, screen, do, undo, shown):
    page = visit(f"{site}/pond", **screen)
    settle(page)
    page.get_by_role("button", name=do).first.click()
    expect(page.get_by_text(shown).first).to_be_visible()
    settle(page)
    page.get_by_role("button", name=undo).click()
    expect(page.get_by_text(shown)).to_have_count(0)
    settle(page)
    page.reload()
    settle(page)
    page.get_by_role("button", name="Tag 40 fish").click()
    expect(page.get_by_role("button", name="Let them mix")).to_be_visible()
    expect(page.get_by_text(shown)).to_have_count(0)
