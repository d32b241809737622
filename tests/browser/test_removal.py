import re

from playwright.sync_api import expect

from tests.browser.actions import PHONE, answer, chart, download, enter


def test_akamines_third_series_shows_its_answer_and_region(site, visit):
    page = visit(f"{site}/removal?catches=736,488,827,636,290&efforts=7,5,10,8,4")
    expect(answer(page)).to_contain_text("8,544 (6,983 to 11,523)")
    region = chart(page, "region")
    expect(region).to_contain_text("Best fit: 8,544")
    expect(region.locator("path.js-fill")).to_have_count(1)
    expect(region).to_be_in_viewport(ratio=1)

    page.get_by_text("Overlap", exact=True).click()
    expect(region.locator("path.js-fill")).to_have_count(2)
    page.get_by_text("Opened up").click()
    expect(region).to_contain_text("above or below curve A")
    expect(page).to_have_url(re.compile("view=opened&show=overlap"))


def test_a_pasted_column_is_estimated_and_downloaded(site, visit):
    page = visit(f"{site}/removal", width=390)
    enter(page, "catches", "77\n50\n37\n")
    expect(answer(page)).to_contain_text("About 238")
    page.get_by_text("Python and CSV").click()
    assert b"77 50 37,carle-strub,233," in download(page, "Download the results")


def test_the_line_leads_to_its_chart_and_tags_calibrate_the_answer(site, visit):
    page = visit(f"{site}/removal?catches=116,31,16", **PHONE)
    expect(answer(page)).to_contain_text("About 168")
    page.get_by_role("link", name="See why").click()
    expect(chart(page, "shares")).to_be_in_viewport()

    page.get_by_role("button", name="Options").click()
    page.get_by_text("Some were tagged before the first pass").click()
    page.keyboard.press("Escape")
    enter(page, "tagged", "30")
    enter(page, "recaptured", "17 5 2")
    expect(answer(page)).to_contain_text("About 200")
    expect(chart(page, "shares")).to_contain_text("The 30 tagged")
    page.reload()
    expect(answer(page)).to_contain_text("About 200")
