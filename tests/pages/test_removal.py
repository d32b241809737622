import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.pages.driver import checked, in_full, open_page, plain, text, unfold
from tests.strategies import cases, wild_removals

DETAIL = "show=curves,bands,overlap"


def test_each_example_fills_the_whole_page():
    app = open_page("removal")
    assert "About 265 fish. 95% interval: 226 to 388." in plain(app.header)
    for name in app.pills(key="_example").options:
        unfold(app.pills(key="_example").set_value(name).run())
        assert (app.pills(key="_example").value, len(app.error), len(app.get("plotly_chart"))) == (
            name,
            0,
            # Without depletion there is no posterior to draw, and no fall.
            5 if name == "No depletion" else 7,
        )


def test_a_pasted_column_goes_into_the_address_with_commas():
    app = open_page("removal")
    checked(app.text_input(key="catches").set_value("77↵50↵37").run())
    assert (app.query_params["catches"], app.text_input(key="catches").value) == (
        "77,50,37",
        "77 50 37",
    )
    assert "About 238" in plain(app.header)


@pytest.mark.parametrize(
    ("site", "density"),
    [
        ("size=420", "100 m²: 63.2 (53.8 to 92.4)"),
        ("size=2&unit=ha", "hectare: 133 (113 to 194)"),
        ("size=500&unit=m", "km: 531 (452 to 776)"),
        ("size=0.5&unit=km", "km: 531 (452 to 776)"),
    ],
)
def test_a_size_gives_a_density_with_its_interval(site, density):
    assert f"Density per {density}" in text(open_page("removal", f"catches=90,60,40&{site}"))


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("catches=90,60,40&efforts=1,1", "“Effort, if it varied (x)” is 2 items long"),
        ("catches=90,-60", "“Catch in each pass (r)”, item 2 is -60"),
        ("catches=90,60.5", "item 2 is 60.5"),
        ("catches=90,60&efforts=1,0", "item 2 is 0, but that pass caught 60"),
        ("catches=90,**six**", "item 2 is '"),
        ("catches=" + ",".join(["1"] * 1001), "the most allowed is 1,000"),
        ("efforts=1,1", "The link has no catches"),
        ("catches=90,60&size=0", "“Site size, for density” is 0"),
        ("catches=90,60&show=all", "one of curves"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_names_the_item_and_stays_in_the_address(query, message):
    app = unfold(open_page("removal", query))
    assert message in plain(app.error)
    assert all(
        app.query_params[key] == value
        for key, value in (pair.split("=") for pair in query.split("&"))
    )


@pytest.mark.parametrize(
    ("catches", "answer"),
    [
        ("0,0,0", "nothing was caught"),
        ("40", "at least 40 animals; no upper limit"),
        ("12,4,0", "16 to 18"),
        ("5,0,0", "5 to 7"),
        ("10,12,15", "at least 70"),
        ("10,10,10", "no upper limit"),
        ("225000000,150000000,100000000", "About 674,999,995"),
    ],
    ids=lambda value: value[:30],
)
def test_hard_series_get_an_honest_answer(catches, answer):
    app = unfold(open_page("removal", f"catches={catches}&{DETAIL}&prior=uniform&high=1e9"))
    assert answer in in_full(app)
    assert not app.error


def test_a_year_of_daily_catches_fills_the_whole_page():
    # Just what 80,000 would give at 0.5% a day.
    catches = ",".join(str(round(400 * 0.995**day)) for day in range(365))
    app = unfold(open_page("removal", f"catches={catches}&{DETAIL}"))
    assert int(plain(app.header).split()[1].replace(",", "")) == pytest.approx(80_000, rel=1e-3)


def test_an_empty_overlap_is_explained():
    assert "The region is empty" in plain(
        open_page("removal", f"catches=45,11,18,8&{DETAIL}").warning
    )


def test_an_unbounded_region_runs_off_the_chart():
    assert (
        "no upper limit"
        in open_page("removal", "catches=30,16,22").get("plotly_chart")[0].proto.spec
    )


def test_the_bands_say_what_they_cover_together():
    assert "only about 77%" in text(open_page("removal", "catches=90,60,40,27,18&show=bands"))


def test_posterior_bars_are_drawn_under_a_stated_default_until_a_prior_is_given():
    usual = open_page("removal", "catches=90,60,40")
    own = open_page("removal", "catches=90,60,40&prior=uniform&high=1000")
    assert len(usual.get("plotly_chart")) == len(own.get("plotly_chart")) == 5
    assert "is taken as equally likely. Here that cap hardly matters." in text(usual)
    assert "equally likely" not in text(own)
    assert "give a range or a rough guess" in text(open_page("removal", "catches=30,26,22"))


@pytest.mark.parametrize(
    "query",
    [
        "catches=90,60,40&efforts=2,2,2&method=zippin&prior=gamma&mean=300&sd=90",
        "catches=1.31,0.99,0.78,0.56,0.49&measure=weight&what=kg",
        "catches=1.31,0.99,0.78,0.56,0.49&method=delury",
    ],
)
def test_the_python_call_gives_what_the_page_shows(query, capsys):
    app = unfold(open_page("removal", query))
    exec(app.code[0].value)
    assert capsys.readouterr().out.splitlines()[0].split(". ")[1] in plain(app.header)


@cases(25)
@given(
    wild_removals(), st.sampled_from(["", DETAIL, f"{DETAIL},joint&view=opened", "measure=weight"])
)
def test_any_possible_series_fills_the_whole_page(data, options):
    catches, efforts = (
        ",".join(f"{value:.12g}".replace("+", "") for value in values or []) for values in data
    )
    app = unfold(open_page("removal", f"catches={catches}&efforts={efforts}&{options}"))
    assert (len(app.header), len(app.error)) == (1, 0)


@pytest.mark.parametrize("query", ["catches=51,50,50", "catches=50,50,51&method=carle-strub"])
def test_a_number_that_we_advise_against_quoting_is_not_the_headline(query):
    app = open_page("removal", query)
    assert plain(app.header).startswith("There are at least")
    assert "but do not rely on it" in text(app)
