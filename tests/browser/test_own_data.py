"""The answer on the screen is for the user's own data, whatever the page showed before."""

import re

import pytest
from playwright.sync_api import expect

from estimators import change, histories, lists, planning, recapture, removal, repeated, weight
from estimators.formatting import count
from tests.browser.actions import (
    PHONE,
    answer,
    box,
    cells,
    choose_example,
    download,
    enter,
    on_both_screens,
    paste,
    settle,
    start_afresh,
    type_rows,
)

SUBSAMPLES = [(500, 101), (500, 98), (500, 103)]
TANK = weight.estimate(2500, SUBSAMPLES)
HISTORIES = "1100:3 0110:2 1000:9 0001:7 1011:4"
OVERLAPS = {"100": 40, "010": 35, "001": 30, "110": 12, "101": 9, "011": 14, "111": 8}


def enter_all(page, **values):
    for key, value in values.items():
        enter(page, key, str(value))


def own_tank(page):
    enter(page, "bulk", "2500")
    type_rows(page, "subsamples", SUBSAMPLES)


def own_change(page):
    boxes = page.locator("[class*=st-key-survey_]").get_by_role("textbox")
    for field, value in zip(boxes.all(), (2023, 50, 60, 10, 2024, 50, 60, 25), strict=True):
        field.fill(str(value))
        field.blur()


def figures(estimate):
    """As the card has them in full, whether in its headline or under it."""
    value, low, high = map(count, (estimate.value, estimate.low, estimate.high))
    return re.compile(rf"\b{value}(?![\d,]\d).*\b{low} to {high}\b", re.DOTALL)


PLAN = planning.cheapest((200, 300), tag_cost=1, catch_cost=1)
# For each page: how own data are entered, what the plain call gives, and all that the link holds.
OWN = {
    "recapture": (
        lambda page: enter_all(page, t=50, n=60, k=12),
        figures(recapture.estimate(50, 60, 12)),
        "design=collect&t=50&n=60&k=12",
    ),
    "repeated": (
        lambda page: type_rows(page, "occasions", [(30, 0), (25, 5), (28, 11)]),
        figures(repeated.estimate([30, 25, 28], [0, 5, 11])),
        "caught=30%2C25%2C28&recaptured=0%2C5%2C11",
    ),
    "histories": (
        lambda page: enter(page, "histories", HISTORIES),
        figures(histories.estimate(["1100", "0110", "1000", "0001", "1011"], [3, 2, 9, 7, 4])),
        "histories=1100%3A3%2C1011%3A4%2C1000%3A9%2C0110%3A2%2C0001%3A7",
    ),
    "removal": (
        lambda page: enter(page, "catches", "50 30 10"),
        figures(removal.estimate([50, 30, 10])),
        "catches=50%2C30%2C10",
    ),
    "weight": (own_tank, figures(TANK), "bulk=2500&counts=500%2C500%2C500&weights=101%2C98%2C103"),
    "lists": (
        lambda page: enter_all(page, **{f"overlap_{key}": n for key, n in OVERLAPS.items()}),
        figures(lists.estimate(OVERLAPS)),
        "overlaps=" + "%2C".join(f"{key}%3A{n}" for key, n in OVERLAPS.items()),
    ),
    "change": (
        own_change,
        change.between(recapture.estimate(50, 60, 10), recapture.estimate(50, 60, 25)).sentence,
        "surveys=year%3A2023%3Bkind%3Arecapture%3Bt%3A50%3Bn%3A60%3Bk%3A10%7C"
        "year%3A2024%3Bkind%3Arecapture%3Bt%3A50%3Bn%3A60%3Bk%3A25",
    ),
    "planner": (
        lambda page: enter_all(page, low=200, high=300),
        re.compile(rf"\b{PLAN.tagged}\b.*\b{PLAN.caught}\b"),
        "low=200&high=300",
    ),
    "designs": (lambda page: enter_all(page, t=30, x=70, n=40), "100", "t=30&x=70&n=40"),
}


@on_both_screens
@pytest.mark.parametrize("route", OWN)
def test_from_each_example_ones_own_data_give_what_the_plain_call_gives(site, visit, route, screen):
    enter_own, expected, query = OWN[route]
    page = visit(f"{site}/{route}", **screen)
    expect(answer(page)).to_be_visible()
    examples = page.locator(".st-key-_example button p")
    expect(examples.nth(2)).to_be_attached()
    for name in reversed(examples.all_inner_texts()):
        choose_example(page, name)
        start_afresh(page)
        expect(answer(page)).to_have_count(0)
        enter_own(page)
        expect(page).to_have_url(f"{site}/{route}?{query}")
        expect(answer(page)).to_contain_text(expected)

    # A page that was started afresh is still blank after a reload.
    start_afresh(page)
    expect(page).not_to_have_url(f"{site}/{route}?{query}")
    page.reload()
    expect(page.get_by_text("Fill in").first).to_be_visible()
    expect(answer(page)).to_have_count(0)


@on_both_screens
def test_typing_over_the_salmon_leaves_none_of_their_settings(site, visit, screen):
    page = visit(f"{site}/weight", **screen)
    expect(answer(page)).to_contain_text("smolts")
    enter(page, "bulk", "2500")
    expect(page.get_by_text("do not use the example's priors or scale error")).to_be_visible()
    type_rows(page, "subsamples", SUBSAMPLES)
    expect(page).to_have_url(f"{site}/weight?{OWN['weight'][2]}")
    expect(answer(page)).to_contain_text("About 13,920 animals. 95% interval: 13,560 to 14,280")


@on_both_screens
@pytest.mark.parametrize(
    ("route", "example", "key", "typed", "gone"),
    [
        ("removal", "Small stream", "catches", "50 30 10", "Density|trout"),
        ("recapture", "A pond", "k", "50", "fish"),
        ("histories", "Hares", "histories", HISTORIES, "hares"),
        ("lists", "Search engines", "overlap_100", "200", "pages"),
    ],
)
def test_an_edited_example_loses_what_was_out_of_sight(
    site, visit, screen, route, example, key, typed, gone
):
    page = visit(f"{site}/{route}", **screen)
    choose_example(page, example)
    expect(answer(page)).to_contain_text(re.compile(gone))
    enter(page, key, typed)
    expect(answer(page)).not_to_contain_text(re.compile(gone))
    expect(answer(page)).to_contain_text("About")


@on_both_screens
@pytest.mark.parametrize(
    ("route", "table", "text", "rows"),
    [
        ("repeated", "occasions", "16\t0\n28\t4\n20\t11", ["16 0", "28 4", "20 11"]),
        (
            "repeated",
            "occasions",
            "Day\tRecaptures\tCaught\n1\t0\t30\n2\t5\t25\n3\t11\t28",
            ["30 0", "25 5", "28 11"],
        ),
        ("weight", "subsamples", "108\t4200\n101\t4300", ["108 4200", "101 4300"]),
        ("weight", "subsamples", "Weight (g)\tCount\n2,5\t50\n2,75\t55", ["50 2.5", "55 2.75"]),
        ("weight", "subsamples", "l08\t4200\n101\t4300", ["l08 4200", "101 4300"]),
    ],
)
def test_a_paste_replaces_an_examples_table_whole(site, visit, screen, route, table, text, rows):
    page = visit(f"{site}/{route}", **screen)
    expect(answer(page)).to_be_visible()
    paste(page, table, text)
    expect(page.get_by_text("Pasted")).to_be_visible()
    settle(page)
    assert [" ".join(row).strip() for row in cells(page, table)] == rows


@on_both_screens
@pytest.mark.parametrize(("route", "key"), [("repeated", "occasions"), ("removal", "catches")])
def test_a_refused_paste_gets_no_answer_and_stays_out_of_the_link(site, visit, screen, route, key):
    page = visit(f"{site}/{route}", **screen)
    paste(page, key, "Night\tTag\n1\tSECRET\n1\tB\n2\tSECRET\n3\tC\n3\tB")
    expect(page.get_by_role("alert")).to_contain_text("What was pasted is")
    expect(answer(page)).to_have_count(0)
    assert "SECRET" not in page.url


@on_both_screens
def test_pasted_columns_of_catch_and_effort_fill_both_boxes(site, visit, screen):
    page = visit(f"{site}/removal", **screen)
    paste(page, "catches", "736\t7\r\n488\t5\r\n827\t10\r\n636\t8\r\n290\t4\r\n")
    expect(answer(page)).to_contain_text("8,544 (6,983 to 11,523)")
    expect(box(page, "catches")).to_have_value("736 488 827 636 290")
    expect(box(page, "efforts")).to_have_value("7 5 10 8 4")


@on_both_screens
@pytest.mark.parametrize(
    ("link", "label", "typed", "expected"),
    [
        ("removal", "Catch in each pass", "50 30 10", figures(removal.estimate([50, 30, 10]))),
        ("change", "Catch in each pass", "60 24 10", "cannot tell"),
        ("histories?frequencies=43,16,8", "seen once", "40 20 9", "At least 69"),
        ("recapture", "Tagged and released", "40", "About 171"),
        (
            "repeated",
            "Caught, occasion 6",
            "40",
            figures(repeated.estimate([16, 28, 20, 26, 23, 40], [0, 4, 11, 17, 17, 28])),
        ),
        ("weight?bulk=9&counts=500,500,500&weights=101,98,103", "uncounted bulk", "2500", "13,920"),
    ],
)
def test_the_old_answer_fades_while_typing_and_enter_brings_the_new(
    site, visit, screen, link, label, typed, expected
):
    page = visit(f"{site}/{link}", **screen)
    field = page.get_by_role("textbox", name=label).first
    expect(answer(page)).to_be_visible()
    settle(page)
    expect(field).to_have_attribute("inputmode", "decimal")
    field.fill(typed)
    expect(answer(page)).to_have_css("opacity", "0.3")
    field.press("Enter")
    expect(answer(page)).to_contain_text(expected, ignore_case=True)
    expect(answer(page)).to_have_css("opacity", "1")


def test_a_number_pad_gets_a_key_to_part_the_numbers(site, visit):
    page = visit(f"{site}/removal?catches=", **PHONE, touch=True)
    box(page, "catches").tap()
    for catch in ("50", "30", "10"):
        page.keyboard.type(catch)
        page.get_by_role("button", name="Next number").tap()
    box(page, "catches").blur()
    expect(page).to_have_url(re.compile("catches=50%2C30%2C10$"))


@on_both_screens
@pytest.mark.parametrize(
    ("typed", "shown", "message"),
    [("2,5", "2.5", None), ("2,500", "2,500", "could be 2500 or 2.5"), ("l08", "l08", "'l08'")],
)
def test_a_box_shows_what_it_understood_or_asks(site, visit, screen, typed, shown, message):
    page = visit(f"{site}/weight?bulk=9&counts=50,50&weights=0.1,0.11", **screen)
    box(page, "bulk").fill("")
    box(page, "bulk").press_sequentially(typed)
    box(page, "bulk").press("Enter")
    settle(page)
    expect(box(page, "bulk")).to_have_value(shown)
    if message:
        expect(page.get_by_role("alert").first).to_contain_text(message)
        expect(answer(page)).to_have_count(0)
    else:
        expect(page).to_have_url(re.compile(r"bulk=2\.5&"))


def test_the_arrow_keys_step_a_count(site, visit):
    page = visit(f"{site}/recapture")
    expect(answer(page)).to_be_visible()
    box(page, "k").press("ArrowUp")
    expect(answer(page)).to_contain_text("About 75")


@on_both_screens
def test_a_download_straight_after_typing_is_of_what_was_typed(site, visit, screen):
    page = visit(f"{site}/worksheets?students=1", **screen)
    expect(answer(page)).to_be_visible()
    for number, label in ((71, "The sheets"), (72, "The answer key"), (73, "The sheets")):
        box(page, "set").fill(str(number))
        assert f"set {number}" in download(page, label).decode().lower()


@on_both_screens
def test_a_link_followed_straight_after_typing_takes_what_was_typed(site, visit, screen):
    page = visit(f"{site}/removal", **screen)
    expect(answer(page)).to_be_visible()
    settle(page)
    box(page, "catches").fill("50 30 10")
    page.get_by_role("link", name="Compare with another survey").click()
    expect(page).to_have_url(re.compile("/change.*catches%3A50%2C30%2C10"))


@on_both_screens
@pytest.mark.parametrize(("route", "table"), [("repeated", "occasions"), ("weight", "subsamples")])
def test_a_cleared_table_has_numbered_rows_that_grow_and_covers_nothing(
    site, visit, screen, route, table
):
    page = visit(f"{site}/{route}", **screen, touch=True)
    start_afresh(page)
    numbers = page.locator(f".st-key-{table} tbody th")
    expect(numbers).to_have_text(["1", "2", "3"])
    type_rows(page, table, [(20, 0)] * 5)
    expect(numbers).to_have_text(["1", "2", "3", "4", "5", "6"])
    expect(numbers.nth(4)).to_be_in_viewport(ratio=0.9)
    box(page, table).first.tap()
    # A trial click fails if anything lies over its button.
    buttons = page.locator(".stMain :is(.st-key-own_data, .stPopover, .st-key-weighed) button")
    for button in buttons.filter(visible=True).all():
        button.click(trial=True, timeout=2000)
