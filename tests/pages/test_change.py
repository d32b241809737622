from urllib.parse import parse_qs, urlencode

import pytest

from tests.pages.driver import checked, in_full, open_page, plain, press, printed, text, unfold
from uncounted.kinds import WITH_OWN_PAGE
from uncounted.ui.change.inputs import LINK

TIGERS = "kind:recapture;t:20;n:30;k:7"


def compare(*surveys):
    return open_page("change", urlencode({"surveys": "|".join(surveys)}))


def links(app):
    return {each.proto.label: each.proto.query_string for each in app.get("page_link")}


def box(app, label, row):
    return [each for each in app.text_input if each.label.startswith(label)][row]


@pytest.mark.parametrize("example", LINK.examples, ids=lambda each: each.name)
def test_each_example_gives_what_its_python_prints(example):
    app = open_page("change")
    unfold(checked(app.pills(key="_example").set_value(example.name).run()))
    assert printed(app).startswith(plain(app.header))
    assert "no change" not in plain(app.header)


@pytest.mark.parametrize("kind", WITH_OWN_PAGE, ids=lambda each: each.route)
def test_each_page_brings_its_numbers_along(kind):
    query = links(open_page(kind.route))["Compare with another survey"]
    assert "for survey 2" in plain(open_page("change", query).info)
    (survey,) = parse_qs(query)["surveys"]
    app = unfold(compare(survey, survey))
    assert plain(app.header).startswith("These surveys cannot tell")
    row = app.table[0].value.iloc[0]
    own = open_page(*row["Survey"].split("(")[1].rstrip(")").split("?"))
    assert row["95% interval"] in in_full(own)


def test_typing_adding_and_removing_keep_the_link_in_step():
    app = compare(f"year:2020;{TIGERS}", f"year:2021;{TIGERS}")
    checked(box(app, "Of those", 1).set_value("15").run())
    assert plain(app.header) == "Down 53%. 95% interval: down 19% to down 79%."
    assert plain(press(app, "Add a survey").header).startswith("Down 53%")
    for label, value in (("Tagged", 20), ("Caught", 30), ("Of those", 19)):
        checked(box(app, label, 2).set_value(str(value)).run())
    assert "a year" in plain(app.header)
    press(app, "Remove survey 1")
    assert app.query_params["surveys"] == (
        "year:2021;kind:recapture;t:20;n:30;k:15|year:2022;kind:recapture;t:20;n:30;k:19"
    )


def test_a_year_for_only_one_survey_asks_for_the_other():
    app = compare("year:2025;kind:removal;catches:60,24,10", "kind:removal;catches:90,60,40")
    assert plain(app.info) == "Fill in “Year” for survey 2."
    assert not app.header


def test_surveys_that_cannot_tell_lead_to_a_plan():
    query = links(compare(TIGERS, TIGERS))["Plan surveys that could tell"]
    assert "both times. A 30% decline is then noticed 8" in plain(
        open_page("planner", query).header
    )


def test_years_set_the_order_and_mixed_kinds_are_noted():
    app = compare("year:2025;kind:removal;catches:20,6,2", f"year:2020;{TIGERS}")
    assert plain(app.header).startswith("Down")
    assert "different kinds" in plain(app.warning)


@pytest.mark.parametrize(
    ("surveys", "message"),
    [
        ([f"year:2020;{TIGERS}"] * 2, "Survey 1's year is 2020, but another survey has it too"),
        ([TIGERS] * 3, "Fill in “Year” for survey 1"),
        (
            [TIGERS, "kind:recapture;t:20;n:30;k:40"],
            "In survey 2, “Of those, with a tag (k)” is 40",
        ),
        (
            [TIGERS, "kind:removal;catches:9,x"],
            "In survey 2, “Catch in each pass (r)”, item 2 is 'x'",
        ),
        ([TIGERS, "kind:magic"], "for kind, it must be one of"),
        ([TIGERS, "kind:weight;bulk:900;counts:5,6;weights:20"], "In survey 2"),
    ],
)
def test_bad_surveys_are_named_and_kept(surveys, message):
    app = compare(*surveys)
    assert message in text(app)
    assert app.query_params["surveys"] == "|".join(surveys)


TAGGED = "kind:removal;catches:232,62,32;tagged:60;recaptured:35,9,5"


def test_tags_in_only_one_survey_show_no_false_rise():
    app = open_page("change", f"surveys=kind:removal;catches:232,62,32|{TAGGED}")
    assert "cannot tell" in plain(app.header)
    assert "The tags of survey 2 are left out" in text(app)
    assert "mostly cancels" in text(app)


def test_tags_in_every_survey_are_used():
    words = text(open_page("change", f"surveys={TAGGED}|{TAGGED}"))
    assert "60 tagged before the first pass (every survey)" in words
    assert "left out" not in words
    assert "mostly cancels" not in words


@pytest.mark.parametrize("good_years", [1, 2, 3])
def test_nothing_caught_after_good_years_is_a_fall(good_years):
    catches = [*["90,60,40"] * good_years, "0,0,0"]
    app = compare(
        *(f"year:{2020 + n};kind:removal;catches:{each}" for n, each in enumerate(catches))
    )
    assert plain(app.header).startswith("Down 100%")
    assert "to none caught in" in text(app)


def test_three_surveys_also_give_the_last_against_the_one_before():
    catches = ("200,90,45", "90,40,20", "90,40,20")
    app = compare(
        *(f"year:{2023 + n};kind:removal;catches:{each}" for n, each in enumerate(catches))
    )
    assert "2025 against 2024: These surveys cannot tell" in text(app)
