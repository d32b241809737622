"""Logs, lists and a bean lab, entered as a user would."""

import re

from playwright.sync_api import expect

from estimators import histories
from estimators.formatting import count
from tests.browser.actions import (
    answer,
    cells,
    enter,
    on_both_screens,
    paste,
    settle,
    start_afresh,
    type_rows,
)
from tests.capture_logs import HISTORIES, MONTHS, at_night, ids, log

FIFTH_SIZE = count(histories.jolly_seber(HISTORIES).sizes[4].value)


def question(page):
    return page.locator(".st-key-question")


@on_both_screens
def test_a_log_is_read_in_order_under_its_own_names(site, visit, screen):
    page = visit(f"{site}/histories?histories=110&open=yes", **screen)
    for text, when in (
        (log(MONTHS, "Month\tTag\tSex", more=lambda animal, _: ["MF"[animal % 2]]), "in Jul"),
        (log(at_night, "Date\tTag"), "on 2026-05-05"),
        (log([1, 2, 3, 5, 6, 7], "Night\tTag"), "on night 6"),
    ):
        paste(page, "histories", text)
        expect(answer(page)).to_contain_text(f"About {FIFTH_SIZE} animals {when}.")
    page.wait_for_url(re.compile("names=night"))
    expect(answer(visit(page.url, **screen))).to_contain_text("on night 6")


@on_both_screens
def test_a_refused_log_stays_out_of_the_address(site, visit, screen):
    for link, key in (
        ("histories", "histories"),
        ("change?surveys=kind:histories;histories:110,011|kind:histories", "histories_1"),
    ):
        page = visit(f"{site}/{link}", **screen)
        paste(page, key, log(MONTHS) + "\nAug\t?")
        expect(page.get_by_text("that is not a tag")).to_be_visible()
        page.wait_for_url(re.compile("not-read"))
        assert "ZQ" not in page.url


@on_both_screens
def test_headings_are_no_cases_and_ids_are_no_names(site, visit, screen):
    page = visit(f"{site}/lists?overlaps=10:1,01:1,11:1", **screen)
    page.get_by_text("Paste the lists").click()
    paste(page, "_ids_0", ids(1, 20, "Case ID"))
    paste(page, "_ids_1", ids(11, 34, "Case ID"))
    expect(answer(page)).to_contain_text("At least 34")
    expect(page.get_by_text("Left out as headings")).to_contain_text("Case ID")

    paste(page, "_name_0", ids(1, 20))
    page.keyboard.press("Enter")
    expect(page.get_by_text("not taken as a name")).to_be_visible()
    expect(page.get_by_role("textbox", name="Name of list 1")).to_have_value("A")
    assert "ZQ" not in page.url


@on_both_screens
def test_a_bean_lab_gets_its_hundred_with_or_without_the_tagging_row(site, visit, screen):
    for rows in ([(50, 10), (50, 10)], [(20, 0), (50, 10), (50, 10)]):
        page = visit(f"{site}/repeated", **screen)
        start_afresh(page)
        type_rows(page, "occasions", rows)
        expect(question(page)).to_contain_text("Were the unmarked ones marked")
        settle(page)
        expect(answer(page)).to_have_count(0)
        if len(rows) == 2:
            enter(page, "_tagged_before", "20")
        page.get_by_role("button", name="No, they went back unmarked").click()
        expect(answer(page)).to_contain_text("About 100 animals")
        assert cells(page, "samples") == [["50", "10", "20"], ["50", "10", ""]]
