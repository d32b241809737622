import re

from playwright.sync_api import expect

from tests.browser.actions import answer, chart, download, enter, settle


def test_a_guess_becomes_a_plan_that_prints_on_one_page(site, visit):
    page = visit(f"{site}/planner?low=600&high=1000&within=50")
    for key, value in (("low", "60"), ("high", "120"), ("within", "25")):
        enter(page, key, value)
    expect(answer(page)).to_contain_text("Tag 48 and catch 53. That lands within 25% of the truth")
    expect(chart(page, "map")).to_contain_text("Your plan")
    settle(page)

    page.set_content(download(page, "Download the plan").decode())
    expect(page.locator(".answer")).to_contain_text("Tag 48 and catch 53.")
    expect(page.locator(".sheet")).to_contain_text("Of those, with a tag (k)")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1


def a_year(year):
    rows = [f"S{n},{year},75,{20 * n},{9 * n},{4 * n}" for n in range(1, 9)]
    data = "\n".join(["Site,Year,Length (m),Pass 1,Pass 2,Pass 3", *rows]).encode()
    return {"name": f"{year}.csv", "mimeType": "text/csv", "buffer": data}


def test_a_river_is_planned_from_last_seasons_file_and_prints_on_two_pages(site, visit):
    page = visit(f"{site}/planner?ask=river")
    expect(chart(page, "river_sites")).to_contain_text("Site with tags")
    settle(page)
    printed = download(page, "Download the plan").decode()

    page.get_by_text("Or start from last season's file").click()
    page.locator("input[type=file]").set_input_files([a_year(2024), a_year(2025)])
    expect(answer(page)).to_contain_text("sites of 75 m")
    expect(answer(page)).to_contain_text("ups and downs of 10%")
    expect(page).to_have_url(re.compile("site_length=75"))

    page.set_content(printed)
    expect(page.locator(".stop")).to_contain_text("Most in pass 2")
    pdf = page.pdf(format="A4", prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 2
