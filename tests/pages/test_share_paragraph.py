"""Share's paragraph gives every input needed to redo the sum, and each chart has its own title."""

import pytest

from tests.pages.driver import checked, open_page, plain, press, unfold
from uncounted.kinds import WITH_OWN_PAGE


def paragraph_of(app):
    """Without its last sentence, whose link would hold every input anyway."""
    app.session_state["_share"] = True
    _, paragraph, _ = (each.value for each in checked(app.run()).code)
    return paragraph.partition(" Source: ")[0]


def paragraph(page, query):
    return paragraph_of(open_page(page, query))


@pytest.mark.parametrize(
    ("page", "query", "parts"),
    [
        (
            "recapture",
            "t=20&n=30&k=7&design=release&method=bailey&level=0.9",
            ["20 tagged", "30 caught", "7 of those", "each put back", "Bailey", "90%"],
        ),
        ("recapture", "t=20&n=30&k=0", ["fixed catch, all kept aside", "95%"]),
        ("repeated", "caught=48,55&recaptured=7,9&at_large=60", ["48, 55", "7, 9", "tags out 60"]),
        (
            "repeated",
            "caught=16,28,20&recaptured=0,4,11&released=15,26,20",
            ["released 15, 26, 20"],
        ),
        (
            "histories",
            "histories=110:4,011:3,100:9&method=mt",
            ["110:4, 100:9, 011:3", "(Mt)", "3 occasions: 9, 7 of them"],
        ),
        ("histories", "frequencies=43,16,8&occasions=18", ["43, 16, 8", "18 occasions"]),
        (
            "histories",
            "open=yes&caught=39,48,51,40&released=38,45,51,40&table=15,4,1;21,3;17",
            ["39, 48, 51, 40", "15, 4, 1 / 21, 3 / 17", "released 38, 45, 51, 40"],
        ),
        ("histories", "open=yes&histories=111:9,110:4,101:5,011:3", ["111:9, 110:4, 101:5, 011:3"]),
        (
            "lists",
            "overlaps=100:69,010:55,001:63,110:21,101:17,011:18,111:28&names=GP,*Lab*,Ward&pairs=12",
            ["001:63, 010:55, 011:18, 100:69, 101:17, 110:21, 111:28", "each other: GP + *Lab*."],
        ),
        ("removal", "catches=90,60,40", ["catches 90, 60, 40", "equal efforts"]),
        (
            "removal",
            "catches=1200,600,400&efforts=1,1.25,1&size=120.5&unit=m",
            ["1200, 600, 400", "efforts 1, 1.25, 1", "Density per km", "120.5 m of stream"],
        ),
        (
            "weight",
            "bulk=2500.25&counts=500,490&weights=101,98.5&scale_sd=0.5&unit=oz&weighed=all"
            "&family=normal&cv_about=20&cv_sd=5",
            [
                "2,500.25 oz",
                "counts 500, 490",
                "weights 101, 98.5 oz",
                "scale error ±0.5 oz",
                "with the subsamples",
                "Normal curve",
                "about 20, give or take 5",
                "any count is as likely as any other",
            ],
        ),
        (
            "weight",
            "bulk=2500&counts=500&weights=101",
            ["without the subsamples", "no scale error", "Gamma curve"],
        ),
        (
            "change",
            "level=0.9&surveys=year:2024;kind:recapture;t:20;n:30;k:7;design:release"
            "|year:2025;kind:removal;catches:60,24,10;efforts:1,2,1",
            ["20 tagged", "30 caught", "7 of those", "put back", "60, 24, 10", "1, 2, 1", "90%"],
        ),
    ],
)
def test_the_paragraph_gives_every_input(page, query, parts):
    said = paragraph(page, query)
    assert [part for part in parts if part not in said] == []


def histories(animals):
    return [f"{number:020b}" for number in range(1001, 1001 + animals)]


def test_of_long_data_it_gives_the_start_and_says_that_the_link_has_the_rest():
    said = paragraph("histories", f"histories={','.join(histories(60))}")
    assert "and so on (the link holds them all)" in said
    assert 0 < sum(history in said for history in histories(60)) < 60


def test_it_does_not_say_that_the_link_holds_what_is_too_long_for_it():
    app = open_page("histories", "histories=110:4,011:3")
    checked(app.text_area(key="histories").set_value("\n".join(histories(1500))).run())
    said = paragraph_of(app)
    assert "too long to give here or in the link" in said
    assert "the link holds" not in said


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("recapture", "t=20&n=30&k=7&prior=uniform&low=0&high=60"),
        ("repeated", "caught=16,28,20&recaptured=0,4,11&prior=uniform&low=0&high=60"),
        ("removal", "catches=90,60,40&prior=uniform&low=0&high=230"),
        ("removal", "catches=100,20,60,5&show=overlap"),
    ],
)
def test_warnings_about_a_posterior_or_a_region_stay_out(page, query):
    app = open_page(page, query)
    below_the_card = plain(app.warning[-1:])
    assert below_the_card
    said = paragraph_of(app)
    assert below_the_card not in said
    assert "prior" not in said


def test_a_warning_about_the_answer_goes_in():
    app = open_page("removal", "catches=10,12,15")
    assert plain(app.warning[:1]) in paragraph_of(app)


@pytest.mark.parametrize(
    ("page", "query"),
    [
        *((kind.route, "") for kind in WITH_OWN_PAGE),
        ("change", ""),
        ("designs", ""),
        ("planner", ""),
        ("field_data", "example=years&change=Year"),
        ("field_data", "example=small-sites&pool=yes"),
        ("pond", ""),
        ("pond", "design=histories"),
    ],
)
def test_each_chart_has_a_title_of_its_own(page, query):
    app = unfold(open_page(page, query))
    if page == "pond":
        press(app, "Repeat 10")
    titles = set(app.session_state["_shown"].chart_titles.values())
    assert len(titles) == len(app.get("plotly_chart")) > 1
