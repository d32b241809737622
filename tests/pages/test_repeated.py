import pytest
from hypothesis import given

from tests.pages.driver import checked, open_page, plain, press, text, unfold
from tests.strategies import cases, put_back_samples, repeated_samples


def test_each_example_fills_the_whole_page():
    app = open_page("repeated")
    for name in app.pills(key="_example").options:
        unfold(app.pills(key="_example").set_value(name).run())
        assert (app.pills(key="_example").value, len(app.error), len(app.get("plotly_chart"))) == (
            name,
            0,
            4,
        )
    assert "later samples have fewer tags" in plain(checked(app).warning)


def test_the_python_call_gives_the_answer_on_the_page(capsys):
    app = unfold(open_page("repeated", "caught=20,30,25&recaptured=,7,12&released=18,30"))
    exec(app.code[0].value, {})
    point, interval = capsys.readouterr().out.splitlines()[0].split(" (mle). ")
    interval, notes = interval.split(" Notes: ")
    assert notes == "lost-on-capture."
    assert f"{point} animals. {interval}" in plain(app.header)


def test_no_recaptures_gives_a_lower_limit():
    assert "at least 188 animals; no upper limit" in plain(
        unfold(open_page("repeated", "caught=20,0,30&recaptured=0,0,0")).header
    )


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("caught=10,30&recaptured=0,11", "“Had a tag”, occasion 2 is 11, but only 10"),
        ("caught=10,30&recaptured=0,1&released=11,30", "“Released”, occasion 1 is 11"),
        ("caught=10,30,5&recaptured=0,1", "“Had a tag”, occasion 3 is missing"),
        ("caught=9,9&recaptured=1,1&at_large=5,-5", "“Tags out”, occasion 2 is -5"),
        ("caught=9,9&recaptured=1,1&at_large=5&released=9,9", "“Released” is given too"),
        ("caught=10,x&recaptured=0,1", "“Caught”, occasion 2 is 'x'"),
    ],
)
def test_bad_input_names_the_occasion(query, message):
    assert message in plain(open_page("repeated", query).error)


@cases(25)
@given(repeated_samples(most=10**9, occasions=6))
def test_any_possible_counts_get_an_answer(counts):
    query = "&".join(
        f"{key}={','.join(map(str, column))}"
        for key, column in zip(("caught", "recaptured", "released"), counts, strict=True)
    )
    app = unfold(open_page("repeated", query))
    assert (len(app.header), len(app.error)) == (1, 0)


BEANS = "caught=50,50&recaptured=10,10&at_large=20"
LOSSES = "caught=30,30,30&recaptured=0,5,9&released=20,19,0"


@pytest.mark.parametrize("query", [BEANS, "caught=20,50,50&recaptured=0,10,10&at_large=0,20,20"])
def test_tags_at_large_need_no_other_parameter_and_reach_the_python_call(query, capsys):
    app = unfold(open_page("repeated", query))
    assert "About 100 animals. 95% interval: 78 to 143. At least 60 are" in plain(app.header)
    assert (app.button_group(key="tagging").value, len(app.get("plotly_chart"))) == ("once", 4)
    assert "different ones" not in text(app)
    exec(app.code[0].value, {})
    assert "About 100 (mle). 95% interval: 78 to 143." in capsys.readouterr().out


def test_a_first_recapture_raises_a_question_whose_reply_asks_for_the_tags():
    app = open_page("repeated", "caught=50,50&recaptured=10,10")
    assert "Were the unmarked ones marked" in text(app)
    press(app, "No, they went back unmarked")
    assert "Fill in “Tags out”" in plain(app.info)


def test_switching_away_and_back_keeps_the_tags():
    app = open_page("repeated", BEANS)
    app.button_group(key="tagging").set_value("each").run()
    assert "at_large" not in app.query_params
    assert "About 100" in plain(app.button_group(key="tagging").set_value("once").run().header)


def test_an_example_brings_its_own_way_of_tagging():
    app = open_page("repeated", BEANS).pills(key="_example").set_value("Hares").run()
    assert app.button_group(key="tagging").value == "each"
    assert "About 75 hares" in plain(app.header)


def test_losses_are_counted_once_and_can_be_put_back_in_one_click():
    app = open_page("repeated", LOSSES)
    assert "21 were not released with a tag" in plain(app.info)
    assert text(app).count("lost on capture") == 1
    press(app, "Not lost")
    # 20 tags went out, and then 19 less the 5 that had one already.
    assert (app.query_params["at_large"], app.query_params.get("released")) == ("0,20,34", None)
    assert "lost on capture" not in text(app)


@cases(15)
@given(put_back_samples(most=10**9, occasions=6))
def test_any_possible_tags_at_large_get_an_answer(counts):
    query = "&".join(
        f"{key}={','.join(map(str, column))}"
        for key, column in zip(("caught", "recaptured", "at_large"), counts, strict=True)
    )
    app = unfold(open_page("repeated", query))
    assert (len(app.header), len(app.error)) == (1, 0)
