import numpy as np
import pytest

from tests.pages.driver import card, checked, open_page, plain, press, text, unfold
from tests.simulated import removal_passes
from uncounted.runtime import file_memory


def test_the_warden_with_money_for_20_sites_gets_a_plan_and_its_sheets():
    app = open_page("planner", "ask=river")
    assert "Fish 20 sites with 2 passes each, and tag fish at 8 of them." in card(app)
    assert "below the estimate" in card(app)
    assert len(app.get("download_button")) == 2
    assert "field_data?whole=60+km&pool=yes&falling=yes" in text(app)


def sites(app):
    return next(table.value for table in unfold(app).table if "From km" in table.value)


def test_the_start_in_the_link_repeats_the_draw(monkeypatch):
    monkeypatch.setattr("secrets.randbelow", lambda _: 4321)
    app = press(open_page("planner", "ask=river"), "Draw again")
    assert app.query_params["start"] == "4321"
    assert sites(app).equals(sites(open_page("planner", "ask=river&start=4321")))
    assert not sites(app).equals(sites(open_page("planner", "ask=river")))


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("aim=decline", "mostly cancels"),
        ("fall=0", "tags would buy nothing"),
        ("aim=precision&within=1", "No plan of up to 500 sites reaches ±1%"),
        ("sites=3", "does not buy 8 sites"),
        ("fish=0.1&p=1", "no upper limit"),
        ("km=0.8&sites=1e9&level=0.999", "Fish 8 sites"),
        ("km=0.5", "“Length of a site (m)” is 100, but the river holds only 5"),
        ("km=-1", "“River (km)” is -1"),
        ("p=100", "is 100, but it must be from 1 to 99"),
        ("patchiness=0", "is 0, but it must be from 5 to 300"),
        ("patchiness=lots", "it must be a number"),
        ("fish=0", "“Fish in an average site” is 0"),
        ("sites=-2", "“Money for (sites)” is -2"),
        ("site_pass_cost=-1", "“Cost of a pass at a site” is -1"),
        ("site_cost=0&site_pass_cost=0", "“Cost of reaching a site” is 0"),
        ("start=1.5", "“Start number” is 1.5"),
        ("aim=luck", "one of budget, precision, decline"),
    ],
)
def test_each_case_is_answered_in_words(query, words):
    assert words in text(open_page("planner", f"ask=river&{query}"))


def season(sites=30):
    """Trout are patchy and bullheads even, in two years."""
    rng = np.random.default_rng(0)
    lines = ["Site,Year,Species,Length (m),Pass 1,Pass 2,Pass 3"]
    for species, expected in (("Trout", rng.gamma(1, 100, sites)), ("Bullhead", [40] * sites)):
        for year in (2024, 2025):
            catches = removal_passes(rng, rng.poisson(expected), [0.6] * 3).tolist()
            lines += [
                f"S{n},{year},{species},80,{a},{b},{c}" for n, (a, b, c) in enumerate(catches)
            ]
    return "\n".join(lines).encode()


def upload(*contents):
    app = open_page("planner", "ask=river")
    opened = "_expander_Or start from last season's file"
    app.session_state[opened] = True
    app.run().file_uploader[0].set_value(
        [
            (name, data, "text/csv")
            for name, data in zip(("beck.csv", "earlier.csv"), contents, strict=False)
        ]
    )
    app.session_state[opened] = True
    return checked(app.run())


def test_last_seasons_figures_go_into_the_link_for_the_chosen_species():
    app = upload(season())
    assert "Taken from 30 sites (Trout, 2025)" in text(app)
    link = app.query_params
    assert (link["site_length"], link["swing"]) == ("80", "10")
    assert float(link["patchiness"]) == pytest.approx(100, abs=30)
    assert float(link["p"]) == pytest.approx(60, abs=6)
    assert not app.file_uploader[0].value

    app.session_state["_expander_Or start from last season's file"] = True
    link = checked(app.selectbox(key="_past_chosen").set_value(1).run()).query_params
    assert link["patchiness"] == "20"
    assert float(link["fish"]) == pytest.approx(40, abs=6)


def test_a_file_for_each_year_gives_what_one_file_of_both_does():
    heading, *lines = season().splitlines()
    years = [
        b"\n".join([heading, *(line for line in lines if year in line)])
        for year in (b",2025,", b",2024,")
    ]
    assert upload(*years).query_params == upload(season()).query_params


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (season(sites=4), "It has 4 sites to go on, but it takes 6"),
        (b"Name,Mark\nAnn,good\n", "Nothing was taken from beck.csv"),
        (bytes(range(256)), "Nothing was taken from beck.csv"),
    ],
    ids=["few sites", "no survey", "no table"],
)
def test_a_file_that_will_not_do_says_why_and_leaves_the_guess(data, message):
    app = upload(data)
    assert message in plain(app.error)
    assert "Fish 20 sites" in card(app)


def test_a_file_is_turned_away_when_the_memory_for_files_is_full(monkeypatch):
    monkeypatch.setattr(file_memory, "MOST", 1000)
    assert "this server allows" in plain(upload(season()).error)
