"""Each chart is saved under a title of its own, and the answer names the settings that it uses."""

import html
import re

import pytest
from playwright.sync_api import expect

from tests.browser.actions import answer, download, on_both_screens, settle

# A link to each page that has charts, and what its card says of a setting in that link.
LINKS = {
    "": "",
    "recapture?t=20&n=30&k=7&design=release": "Using: the design “fixed catch, each put back”.",
    "repeated?caught=48,55,51&recaptured=7,9,6&at_large=60": "Using: tags out 60 each time.",
    "histories?frequencies=43,16,8&occasions=18": "Using: 18 occasions.",
    "lists?names=*GP*,<b>Lab,Ward&pairs=12": "Using: only *GP* + <b>Lab going together.",
    "removal?catches=34,13,6&size=120&unit=m": "from 120 m of stream",
    "weight": "Using: scale error ±10 g; your priors on count, mean weight and spread.",
    "change?surveys=kind:removal;catches:90,60,40|kind:removal;catches:60,24,10;efforts:2,1,1": (
        "Using: efforts 2, 1, 1 (survey 2)."
    ),
    "planner?low=60&high=120&tag_cost=3": "Using: a cost of 3 a tag.",
    "designs": "",
    "field_data?example=years&change=Year&method=zippin": "Using: the method “Zippin”.",
    "pond?break=lost-tags": "Using: a broken assumption (tags fall off, 30%).",
}


@on_both_screens
@pytest.mark.parametrize("link", LINKS, ids=lambda link: link.partition("?")[0] or "start")
def test_the_card_names_a_setting_and_each_chart_is_saved_with_its_title(site, visit, link, screen):
    page = visit(f"{site}/{link}", **screen)
    expect(answer(page)).to_contain_text(LINKS[link])
    settle(page)
    if link.startswith("pond"):
        page.get_by_role("button", name="Repeat 10", exact=True).click()
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    settle(page)

    page.get_by_role("button", name="Share").click()
    buttons = page.get_by_role("button", name="Save as SVG")
    expect(buttons.first).to_be_visible()
    settle(page)
    expect(page.locator(".js-plotly-plot")).to_have_count(buttons.count())
    expect(buttons.first.locator("..")).to_have_css("display", "flex")
    labels = [button.get_attribute("aria-label") for button in buttons.all()]
    titles = [label.removeprefix("Save as SVG: ") for label in labels]
    assert len(set(titles)) == len(titles)
    assert page.locator("h1").inner_text() not in titles

    drawings = set()
    for label, title in zip(labels, titles, strict=True):
        svg = download(page, label).decode()
        heading = re.search(r'<text class="gtitle".*?>(.*?)</text>', svg)
        assert html.unescape(heading[1]) == title
        drawings.add(tuple(re.findall(r' d="(.*?)"', svg)))
    assert len(drawings) == len(titles)
