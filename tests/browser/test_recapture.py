import csv
import io
import re
from urllib.parse import quote

from playwright.sync_api import expect

from tests import servers
from tests.browser.actions import answer, box, chart, download, enter, settle

TIGERS = "/recapture?design=collect&t=20&n=30&k=7"


def test_a_link_is_the_first_request_to_a_new_server(command, visit, tmp_path):
    with servers.serving(command, "--port", cwd=tmp_path) as address:
        page = visit(address + TIGERS)
        expect(answer(page)).to_contain_text("About 85 animals. 95% interval: 55 to 184.")
        expect(chart(page, "likelihood")).to_contain_text("Best fit: 85")
        expect(chart(page, "posterior")).to_contain_text("62 to 220")
        expect(chart(page, "likelihood")).to_be_in_viewport(ratio=1)
        expect(chart(page, "posterior")).to_be_in_viewport(ratio=1)

        enter(page, "k", "0")
        expect(answer(page)).to_contain_text("at least 188")
        expect(page).to_have_url(address + TIGERS.replace("k=7", "k=0"))

        navigation = page.get_by_test_id("stSidebar")
        navigation.get_by_role("link", name="Uncounted").click()
        expect(page.get_by_text("What do you want to do?")).to_be_visible()
        navigation.get_by_role("link", name="Tag and recapture").click()
        expect(box(page, "k")).to_have_value("0")


def test_the_back_button_restores_the_inputs(site, visit):
    page = visit(site + TIGERS)
    enter(page, "k", "6")
    expect(answer(page)).to_contain_text("60 to 240")
    settle(page)
    page.go_back()
    expect(answer(page)).to_contain_text("55 to 184")
    expect(box(page, "k")).to_have_value("7")


def test_a_typed_fraction_stays_and_is_named(site, visit):
    page = visit(site + TIGERS)
    enter(page, "k", "7.5")
    expect(page.get_by_role("alert")).to_contain_text("is 7.5, but a count must be a whole number")
    expect(box(page, "k")).to_have_value("7.5")


def test_a_garbled_link_is_mended_in_place(site, visit):
    page = visit(f"{site}/recapture?design=colect&t=109&n=177&k=5x7")
    expect(page.get_by_role("alert")).to_contain_text("'5x7'")
    expect(box(page, "k")).to_have_value("")
    enter(page, "k", "57")
    expect(page.get_by_role("alert")).not_to_contain_text("'5x7'")
    box(page, "design").click()
    page.get_by_role("option", name="Fixed catch, all kept aside").click()
    expect(answer(page)).to_contain_text("295 to 403")


def test_a_prior_goes_into_the_link_and_comes_back(site, visit):
    page = visit(site + TIGERS)
    page.get_by_text("A range").click()
    expect(box(page, "low")).to_have_value("0")
    enter(page, "high", "150")
    expect(chart(page, "posterior")).to_contain_text("61 to 145")
    page.get_by_text("Nothing", exact=True).click()
    expect(chart(page, "posterior")).to_contain_text("62 to 220")
    page.get_by_text("A range").click()
    expect(box(page, "high")).to_have_value("150")
    enter(page, "at_least", "100")
    expect(page).to_have_url(re.compile("at_least=100"))
    expect(visit(page.url).get_by_text("43% chance of at least 100")).to_be_visible()


def test_users_text_stays_text_on_the_page_and_in_the_csv(site, visit):
    for text in (
        "=1+1 <b>*a*</b> :smile: $x$ [a](b) -> c",
        ":material/home: www.a.test a@b.test `c`",
    ):
        page = visit(f"{site}{TIGERS}&what={quote(text)}")
        heading = answer(page).get_by_role("heading")
        expect(heading).to_contain_text("About 85")
        assert text in heading.inner_text()
        expect(heading.locator("a, b, em, code, img")).to_have_count(0)

        page.get_by_text("Python and CSV").click()
        rows = list(
            csv.DictReader(io.StringIO(download(page, "Download the results").decode("utf-8-sig")))
        )
        assert rows[0]["counting"] == "'" * text.startswith("=") + text
        assert [rows[0][column] for column in ("estimate", "low", "high")] == ["85", "55", "184"]


def test_a_phone_shows_the_answer_on_the_first_screen(site, visit):
    page = visit(site + TIGERS, width=390)
    expect(answer(page)).to_be_in_viewport(ratio=1)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
