from urllib.parse import urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.pages.driver import checked, open_page, plain, text, unfold
from tests.strategies import cases, surveys


def test_the_page_opens_on_the_tigers_and_writes_them_to_the_address():
    app = open_page("recapture")
    assert "About 85 tigers. 95% interval: 55 to 184. At least 43 are certain." in text(app)
    assert "about 65 untagged (x)" in text(app)
    assert app.query_params == {
        "design": "collect",
        "t": "20",
        "n": "30",
        "k": "7",
        "what": "tigers",
    }


def test_each_example_gives_an_answer_and_lights_its_button():
    app = open_page("recapture", "t=1&n=x")
    for name in app.pills[0].options:
        checked(app.pills[0].set_value(name).run())
        assert (app.pills[0].value, len(app.error), len(app.get("plotly_chart"))) == (name, 0, 2)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        (
            "t=20&n=30&k=40",
            "“Of those, with a tag (k)” is 40, but it cannot be more than the 30 caught",
        ),
        ("t=20&n=30&k=25", "more than the 20 tagged"),
        ("t=-20&n=30&k=7", "“Tagged and released (t)” is -20, but it cannot be negative"),
        ("t=20&n=30.5&k=7", "is 30.5, but a count must be a whole number"),
        ("t=2000000000&n=30&k=7", "cannot be more than 1,000,000,000"),
        ("t=20&n=30&k=seven", "The link gives k as 'seven', but it must be a number"),
        ("t=20&n=30&k=1e999", "finite"),
        ("t=20&n=30&k=7&level=", "The link gives level as nothing"),
        ("t=20&n=30", "The link has no k"),
        ("t=20&n=30&k=7&k=8", "only one value"),
        ("t=20&n=30&k=7&design=keep", "one of release, collect"),
        ("t=20&n=30&k=7&level=95", "between 0 and 1"),
        ("t=20&n=30&k=7&method=x", "one of mle"),
        ("t=20&n=30&k=7&what=" + "x" * 41, "longer than 40"),
    ],
)
def test_bad_input_gets_a_message_and_stays_in_the_address(query, message):
    app = open_page("recapture", query)
    assert message in plain(app.error)
    assert not app.header
    for key, value in (pair.split("=") for pair in query.split("&")):
        assert value in app.query_params[key]
    assert message in plain(app.run().error)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("prior=uniform&high=40", "“No more than” is 40, but that excludes every possible total"),
        ("prior=uniform&low=90&high=80", "“No more than” is 80"),
        ("prior=gamma&mean=100&sd=0", "“Give or take” is 0"),
        ("prior=beta", "one of flat, uniform, gamma"),
        ("at_least=-1", "“Chance that there are at least” is -1"),
    ],
)
def test_a_bad_prior_leaves_the_answer_standing(query, message):
    app = open_page("recapture", f"t=20&n=30&k=7&{query}")
    assert message in plain(app.error)
    assert "55 to 184" in plain(app.header)


def test_a_link_with_only_unknown_parameters_says_that_it_shows_an_example():
    assert "what you see is an example" in plain(open_page("recapture", "M=50&C=40&R=9").warning)


def test_a_tracking_parameter_is_dropped_quietly():
    assert not open_page("recapture", "t=20&n=30&k=7&utm_source=mail").warning


def test_a_link_that_a_mail_program_escaped_still_opens():
    assert "55 to 184" in plain(open_page("recapture", "t=20&amp;n=30&amp;k=7").header)


def test_a_cleared_box_asks_to_be_filled():
    app = open_page("recapture")
    checked(app.text_input(key="n").set_value("").run())
    assert "Fill in “Caught later (n)”" in plain(app.info)
    assert "Fill in" in plain(open_page("recapture", urlencode(app.query_params)).info)


def test_a_stale_address_does_not_undo_an_edit():
    app = open_page("recapture", "t=20&n=30&k=7")
    app.text_input(key="k").set_value("6").run()
    app.query_params["k"] = "7"
    app.text_input(key="at_least").set_value("100").run()
    assert (app.text_input(key="k").value, app.query_params["k"]) == ("6", "6")


def test_the_python_call_gives_what_the_page_shows(capsys):
    query = "design=release&t=20&n=30&k=7&method=bailey&level=0.975&prior=gamma&mean=100&sd=30"
    app = unfold(open_page("recapture", query))
    exec(app.code[0].value)
    estimate, posterior = capsys.readouterr().out.splitlines()
    assert estimate.split(". ")[1] in plain(app.header)
    assert posterior.split("(")[1].rstrip(")").replace(",", " to") in plain(app.caption)


@cases(25)
@given(
    surveys(most=10**9),
    st.sampled_from(["", "prior=uniform&high=1e20", "prior=gamma&mean=500&sd=900"]),
)
def test_any_possible_survey_fills_the_whole_page(survey, prior):
    app = unfold(open_page("recapture", "design={}&t={}&n={}&k={}&".format(*survey) + prior))
    assert (len(app.header), len(app.table), len(app.error)) == (1, 3, 0)


@pytest.mark.parametrize(
    "query", ["t=0&n=0&k=0", "t=0&n=5&k=0&design=release", "t=1&n=1000&k=900&design=release"]
)
def test_surveys_that_say_little_still_get_an_answer(query):
    app = unfold(open_page("recapture", query))
    assert (len(app.header), len(app.error)) == (1, 0)
    assert app.warning
