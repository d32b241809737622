from playwright.sync_api import expect

import uncounted
from tests.browser.actions import answer, chart, download, settle
from tests.spreadsheets import FILES


def upload(page, files):
    page.locator("input[type=file]").set_input_files(files)


def test_a_workbook_is_uploaded_opened_site_by_site_and_reported(site, visit):
    page = visit(f"{site}/field_data")
    upload(page, FILES / "workbook.xlsx")
    expect(answer(page)).to_contain_text("2 surveys worked up")
    expect(page.get_by_text("Read as sheet “Catches”")).to_be_visible()

    with page.expect_popup() as opened:
        page.get_by_role("link", name="Lower").click()
    expect(answer(opened.value)).to_contain_text("About 238")

    settle(page)
    report = download(page, "Report").decode()
    assert all(
        words in report
        for words in (
            "Method: mle",
            "catches 90, 60, 40",
            "226 to 388",
            f"Uncounted {uncounted.__version__}",
        )
    )


def test_names_stay_text_on_the_page_and_in_the_chart(site, visit):
    names = ["=1+1 **Pond**", "<b>a</b> $x$", "[a](b) :smile: |"]
    cells = "lake,t,n,k\n" + "".join(f"{name},20,30,7\n" for name in names)
    page = visit(f"{site}/field_data")
    upload(page, {"name": "lakes.csv", "mimeType": "text/csv", "buffer": cells.encode()})
    expect(answer(page)).to_contain_text("3 surveys")
    for name in names:
        expect(chart(page, "sites")).to_contain_text(name)
    assert page.locator(".st-key-results_survey a").all_inner_texts() == names


def test_a_template_is_downloaded_without_losing_the_upload(site, visit):
    page = visit(f"{site}/field_data")
    upload(page, FILES / "workbook.xlsx")
    expect(answer(page)).to_contain_text("2 surveys worked up")
    page.get_by_role("button", name="Templates").click()
    template = download(page, "Tag and recapture, a row a survey").decode("utf-8-sig")
    assert template.startswith("Lake,Tagged,Caught,Recaptured")
    expect(answer(page)).to_contain_text("2 surveys worked up")


def test_the_workbook_comes_back_with_its_settings_and_takes_another_year(site, visit):
    def season(year, first):
        cells = f"Site,Pass 1,Pass 2\nFord,{first},20\nWeir,40,9\n"
        return {"name": f"{year}.csv", "mimeType": "text/csv", "buffer": cells.encode()}

    page = visit(f"{site}/field_data?level=0.8")
    upload(page, season(2023, 90))
    expect(answer(page)).to_contain_text("2 surveys")
    upload(page, season(2024, 70))
    expect(answer(page)).to_contain_text("4 surveys")
    settle(page)
    kept = {"name": "kept.xlsx", "mimeType": "application/zip", "buffer": download(page, "Excel")}

    page = visit(f"{site}/field_data")
    upload(page, [kept, season(2025, 50)])
    expect(answer(page)).to_contain_text("6 surveys")
    expect(answer(page)).to_contain_text("in 2025 (80% interval")
    page.get_by_role("button", name="Remove 2025.csv").click()
    expect(answer(page)).to_contain_text("in 2024 (80% interval")
