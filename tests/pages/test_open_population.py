"""Jolly-Seber on /histories. The capsids' figures are Jolly's (1965), with Seber's corrections."""

import pytest

from tests.pages.driver import checked, open_page, plain, press, printed, text, unfold

TURNOVER = "histories=11000:30,01100:30,00110:30,00011:30,10000:20,00001:20,01110:4,11100:4"


def test_the_capsids_have_their_textbook_figures_and_python():
    app = open_page("histories")
    unfold(checked(app.pills(key="_example").set_value("Capsids").run()))
    assert "capsids on occasion 12" in plain(app.header)
    textbook = next(each.value for each in app.table if "SE of N" in each.value)
    assert list(textbook.iloc[1][["n", "m", "R", "r", "z"]]) == ["146", "10", "143", "80", "14"]
    # M = 10 + 144 × 14 ÷ 81, and N = 147 M ÷ 11.
    assert textbook.iloc[1]["N"] == "466.2"
    assert len(printed(app).splitlines()) == 13


def test_the_note_that_it_is_not_closed_leads_here_with_the_same_data():
    app = open_page("histories", TURNOVER)
    held = app.query_params["histories"]
    press(app, "Let them come and go")
    assert dict(app.query_params) == {"histories": held, "open": "yes"}
    assert "on occasion 4" in plain(app.header)
    assert "cannot tell death from leaving" in text(unfold(app))


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("histories=10:5,01:4,11:3", "3"),
        ("frequencies=9,4,1", "who was seen when"),
        ("caught=9,9,9&table=20,1;2", "item"),
    ],
)
def test_data_that_cannot_show_turnover_are_refused(query, message):
    assert message in plain(open_page("histories", f"{query}&open=yes").error)


def test_no_recaptures_set_no_upper_limit():
    app = unfold(open_page("histories", "histories=100:5,010:6,001:7&open=yes"))
    assert "no upper limit" in plain(app.header)
