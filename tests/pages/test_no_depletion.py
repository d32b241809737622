"""No page shows a number that it says not to quote, or a posterior that its own cap made."""

from urllib.parse import urlencode

import pytest

from tests.pages.driver import checked, open_page, plain, text, unfold

ASKS_FOR_A_PRIOR = "give a range or a rough guess"


def charts(app):
    return " ".join(chart.proto.spec + chart.proto.alt for chart in app.get("plotly_chart"))


@pytest.mark.parametrize(
    "query",
    [
        "catches=50,50,51",
        "catches=20,21",
        "catches=20,40&efforts=1,2",
        "catches=10,30,10",
        "catches=1.5,4.5,1.5&measure=weight",
    ],
)
def test_removal_shows_only_a_lower_limit(query):
    app = unfold(open_page("removal", f"{query}&size=100&show=curves"))
    assert plain(app.header).startswith("There are at least")
    assert "Do not quote a single number" in plain(app.warning)
    assert "Density per 100 m²: at least" in text(app)
    assert "Close enough" not in text(app)
    assert "Each pass caught" not in text(app)
    assert "the best fit" not in text(app).lower()
    for words in ("Best fit", "peaks at", "Nothing left at", "gives a total of"):
        assert words not in charts(app)


def test_a_method_that_gives_a_number_anyway_says_what_it_is_worth():
    chosen = open_page("removal", "catches=50,50,51&method=carle-strub")
    assert "comes from the formula, not from your catches" in plain(chosen.warning)
    side_by_side = unfold(open_page("removal", "catches=50,50,51"))
    assert "comes from the formula, not from your catches" in plain(side_by_side.markdown)


@pytest.mark.parametrize("catches", ["50,50,51", "30,26,22", "20,12,8"])
def test_a_posterior_that_the_default_cap_would_shape_is_not_given(catches):
    app = unfold(open_page("removal", f"catches={catches}&at_least=300"))
    assert ASKS_FOR_A_PRIOR in plain(app.info)
    for words in ("credible", "median", "chance of at least", "equally likely"):
        assert words not in text(app)
    assert "posterior" not in charts(app) + app.code[0].value


def test_the_users_own_cap_gives_a_posterior_with_its_note():
    app = unfold(open_page("removal", "catches=50,50,51&prior=uniform&high=5000&at_least=300"))
    assert ASKS_FOR_A_PRIOR not in text(app)
    assert "upper limit of 5,000 sets the posterior" in plain(app.warning)
    assert "credible interval" in text(app)
    assert "chance of at least 300" in text(app)
    assert "removal.posterior" in app.code[0].value


def test_a_value_outside_its_interval_is_explained():
    app = open_page("removal", "catches=72,45,31&method=delury")
    assert "The single number lies below its interval" in plain(app.warning)


def test_change_gives_no_size_for_the_survey_or_for_the_change():
    surveys = "kind:removal;catches:60,24,10|kind:removal;catches:50,50,51"
    app = unfold(open_page("change", urlencode({"surveys": surveys})))
    assert "or more" in plain(app.header)
    assert app.table[0].value["Estimate"][1] == "none"


def test_a_file_gives_no_estimate_density_or_total():
    cells = "Site,Area (m2),Pass 1,Pass 2,Pass 3\nUpper,100,90,60,40\nLower,100,50,50,51\n"
    app = open_page("field_data", "source=paste&total=*")
    checked(app.text_area(key="_pasted").set_value(cells).run())
    sites, totals = (table.value for table in app.table)
    assert [*sites["Estimate"], *totals["Estimate"]] == ["265", "no estimate", "no estimate"]
    assert "10,2" not in text(app)
