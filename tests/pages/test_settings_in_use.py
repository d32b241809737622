"""A setting that changes the answer is never out of sight: the answer's card names it."""

import importlib

import pytest

from tests.pages.driver import card, open_page, press
from tests.servers import ROOT
from uncounted.kinds import FORMS

TIGERS = "t=20&n=30&k=7"
HARES = "caught=16,28,20&recaptured=0,4,11"
HISTORIES = "histories=1100:6,0110:5,0011:4,1011:3,1110:2,0101:3,1000:9,0100:7,0010:6,0001:8"
TABLE = "open=yes&caught=39,48,51,40&table=15,4,1;21,3;17"
OVERLAPS = "overlaps=100:69,010:55,001:63,110:21,101:17,011:18,111:28"
CATCHES = "catches=90,60,40"
TANK = "bulk=2500&counts=500,500,500&weights=101,98,103"
SURVEYS = "surveys=year:2024;kind:removal;catches:90,60,40|year:2025;kind:removal;catches:60,24,10"
GUESS = "low=60&high=120"
CHECK = f"{GUESS}&ask=check&t=20&n=30"
PASSES = f"{GUESS}&ask=removal"
DECLINE = "low=600&high=1000&ask=decline"

# By page: the link before, the settings then added to it, and what the card must come to say.
NAMED = {
    "recapture": [
        (TIGERS, "design=release-until", "until enough tags, each put back"),
        (TIGERS, "method=chapman", "the method “Chapman”"),
        (TIGERS, "level=0.9", "90% interval"),
        ("t=20&n=30&k=0", "level=0.9", "90%"),
    ],
    "repeated": [
        (HARES, "released=15,26,20", "released 15, 26, 20"),
        (HARES, "at_large=60&tagging=once", "tags out 60 each time"),
        (HARES, "method=schnabel", "the method “Schnabel”"),
        (HARES, "level=0.9", "90% interval"),
    ],
    "histories": [
        (HISTORIES, "method=chao", "Chao's bound"),
        (HISTORIES, "level=0.9", "90% interval"),
        (HISTORIES, "open=yes", "Jolly-Seber"),
        ("frequencies=43,16,8", "occasions=18", "18 occasions"),
        (TABLE, "released=38,45,51,40", "released 38, 45, 51, 40"),
        (TABLE, "level=0.9", "90% interval"),
    ],
    "lists": [
        (OVERLAPS, "pairs=none", "lists taken as independent"),
        (f"{OVERLAPS}&names=GP,*Lab*,Ward", "pairs=12,23", "only GP + *Lab*, *Lab* + Ward going"),
        (OVERLAPS, "level=0.9", "90% interval"),
    ],
    "removal": [
        (CATCHES, "efforts=1,2,1.5", "efforts 1, 2, 1.5"),
        (CATCHES, "tagged=30&recaptured=14,9,4", "30 tagged before the first pass; of which 14, 9"),
        (CATCHES, "measure=weight", "catches as weights; the method “Leslie”"),
        (CATCHES, "method=zippin", "the method “Zippin”"),
        (CATCHES, "size=120", "from 120 m²"),
        (f"{CATCHES}&size=120", "unit=m", "from 120 m of stream"),
        (CATCHES, "level=0.9", "90% interval"),
    ],
    "weight": [
        (TANK, "weighed=all", "the bulk weighed with the subsamples"),
        (TANK, "scale_sd=10", "scale error ±10 g"),
        (f"{TANK}&scale_sd=0.5", "unit=kg", "scale error ±0.5 kg"),
        (TANK, "family=normal", "Normal curve"),
        (TANK, "at_least=14000", "chance of at least 14,000"),
        (TANK, "level=0.9", "90% interval"),
        (TANK, "count_about=13000&count_sd=900", "your prior on count."),
        (TANK, "mean_about=0.2&mean_sd=0.05", "your prior on mean weight."),
        (TANK, "cv_about=20&cv_sd=5", "your prior on spread."),
        (TANK, "count_min=9000&mean_min=0.1&cv_min=5", "priors on count, mean weight and spread."),
        (TANK, "count_max=20000&mean_max=1&cv_max=50", "priors on count, mean weight and spread."),
    ],
    "change": [(SURVEYS, "level=0.9", "90%")],
    "planner": [
        (GUESS, "within=40", "within 40%"),
        (GUESS, "level=0.9", "90 times in 100"),
        (GUESS, "tag_cost=3", "a cost of 3 a tag"),
        (GUESS, "catch_cost=2.5", "a cost of 2.5 a catch"),
        (GUESS, "ask=budget&budget=85", "a budget of 85"),
        (GUESS, "ask=check&t=21&n=33", "Tag 21 and catch 33"),
        (CHECK, "tag_cost=3", "a cost of 3 a tag"),
        (CHECK, "level=0.9", "90% confidence"),
        (PASSES, "p=55", "55% caught in each pass"),
        (PASSES, "pass_cost=60&catch_cost=0.5", "a cost of 60 a pass; a cost of 0.5 a catch"),
        (PASSES, "fall=30&tags=20&tagging_passes=2", "30% a pass; up to 20 tags; 2 passes' work"),
        (PASSES, "level=0.9", "90% confidence"),
        (DECLINE, "decline=40", "A 40% decline"),
        (DECLINE, "notice=70", "noticing it 70 times in 100"),
        (DECLINE, "level=0.9&tag_cost=3", "a cost of 3 a tag; 90% confidence"),
        (DECLINE, "by=removal", "passes, both times"),
        ("ask=river", "km=30&sites=15", "money for 15 sites; 30 km of river"),
        ("ask=river", "spend=80", "a budget of 80"),
        ("ask=river", "aim=precision&within=50", "a goal of ±50%"),
        (
            "ask=river",
            "patchiness=50&fish=30&site_length=80&swing=20",
            "differ by 50%; 30 fish in a site; sites of 80 m; ups and downs of 20%",
        ),
        (
            "ask=river",
            "site_cost=3&site_pass_cost=2&tagging_cost=4",
            "a cost of 3 a site; a cost of 2 a pass; a cost of 4 to tag at a site",
        ),
    ],
    "designs": [],
    "field_data": [
        ("example=passes-across", "method=zippin", "the method “Zippin”"),
        ("example=passes-across", "level=0.9", "90% confidence"),
        ("example=two-sample", "design=release", "fixed catch, each put back"),
        ("example=weights", "scale_sd=2", "scale error ±2"),
        ("example=weighed-fish", "sizes=80", "size classes split at 80"),
        ("example=passes-across", "whole=12 ha&pool=yes", "in the whole 12 ha"),
        ("example=years", "falling=yes", "allows for animals that get harder to catch"),
        ("example=small-sites", "pool=yes", "catchability"),
        ("example=small-sites&pool=yes", "within=Site", "within each site"),
    ],
    "pond": [
        ("", "pond=7&size=large", "pond number 7; a large pond"),
        ("", "design=release", "fixed catch, each put back"),
        ("", "t=37&n=33", "Of 33 caught"),
        ("", "t=37", "of the 37 tags"),
        ("design=collect-until", "k=5", "5 had one of"),
        ("", "method=chapman", "the method “Chapman”"),
        ("", "level=0.9", "90%"),
        ("", "break=lost-tags&by=45", "a broken assumption (tags fall off, 45%)"),
        ("design=removal", "p=55", "55% caught in each pass"),
        ("design=histories", "occasions=5&share=30", "30% caught on each of 5 occasions"),
    ],
}

PRIOR_PANEL = "prior low high mean sd at_least"
# By page: the counts themselves, and the settings that change no figure in the card.
NOT_AFFECTING = {
    "recapture": f"t n k what {PRIOR_PANEL}",
    "repeated": f"caught recaptured what {PRIOR_PANEL}",
    "histories": "histories frequencies caught table have names what at_least",
    "lists": "overlaps names what",
    "removal": f"catches what view show {PRIOR_PANEL}",
    "weight": "bulk counts weights what show",
    "change": "surveys what",
    "planner": "low high pins start",
    "designs": "t x n compare level",
    "field_data": "source example total change name",
    # The card lists the catch of each pass that has been made so far.
    "pond": "passes",
}
# Their cards, where they have one, rest on nothing in their links.
NO_SETTINGS = {"classroom", "worksheets"}

# For /change: a survey of each form, what its More may add, and what the card must then say.
ROWS = [
    ("recapture;t:20;n:30;k:7", "design:release", "fixed catch, each put back"),
    ("repeated;caught:16,28,20;recaptured:0,4,11", "released:15,26,20", "released 15, 26, 20"),
    ("repeated;caught:16,28,20;recaptured:0,4,11", "at_large:60", "tags out 60 each time"),
    ("frequencies;frequencies:43,16,8", "occasions:18", "18 occasions"),
    ("removal;catches:90,60,40", "efforts:1,2,1", "efforts 1, 2, 1"),
    ("removal;catches:90.5,60,40", "measure:weight", "catches as weights"),
    ("weight;bulk:2500;counts:50,50;weights:11,9", "weighed:all", "with the subsamples"),
    ("weight;bulk:2500;counts:50,50;weights:11,9", "scale_sd:0.5", "scale error ±0.5"),
]


def answer(page, query):
    app = open_page(page, query)
    assert not app.error
    if page == "pond":
        for _ in range(3):
            press(app, app.button(key="step").label)
    return card(app)


@pytest.mark.parametrize(
    ("page", "before", "settings", "words"),
    [
        pytest.param(page, *case, id=f"{page} {case[1]}")
        for page, cases in NAMED.items()
        for case in cases
    ],
)
def test_the_card_names_a_setting_only_once_it_is_changed(page, before, settings, words):
    assert answer(page, f"{before}&{settings}").count(words) == 1
    assert words not in answer(page, before)


@pytest.mark.parametrize(("survey", "more", "words"), ROWS, ids=[row[1] for row in ROWS])
def test_a_comparison_names_what_is_under_more_and_for_which_survey(survey, more, words):
    link = f"surveys=year:2024;kind:{survey}|year:2025;kind:{survey}"
    (using,) = answer("change", f"{link};{more}").splitlines()[2:]
    assert words in using
    assert using.endswith("(2025).")
    assert "Using" not in answer("change", link)


def test_a_comparison_names_the_tags_of_its_surveys():
    # Tags are used only if every survey has them, and they need both of their boxes.
    survey = "kind:removal;catches:116,31,16;tagged:30;recaptured:17,5,2"
    said = answer("change", f"surveys={survey}|{survey}")
    assert "30 tagged before the first pass" in said
    assert "of which 17, 5, 2 were caught again" in said


def test_what_all_surveys_share_is_said_once():
    survey = "kind:removal;catches:90,60,40;efforts:1,2,1"
    said = answer("change", f"surveys={survey}|{survey}")
    assert said.endswith("Using: efforts 1, 2, 1 (every survey).")


def test_a_long_list_is_cut_short():
    efforts = ",".join(map(str, range(101, 131)))
    said = answer("removal", f"catches={','.join(map(str, range(60, 30, -1)))}&efforts={efforts}")
    assert said.endswith("Using: efforts 101, 102, 103, 104, 105, 106, 107 …")


@pytest.mark.parametrize("page", NAMED)
def test_a_newcomer_sees_nothing_added(page):
    # The first example of weighing has a scale error and priors.
    assert "Using" not in answer(page, TANK if page == "weight" else "")


def test_the_first_weighing_says_what_it_uses_and_offers_to_clear_the_priors():
    app = open_page("weight")
    assert card(app).endswith(
        "Using: scale error ±10 g; your priors on count, mean weight and spread."
    )
    assert card(press(app, "Clear the priors")).endswith("Using: scale error ±10 g.")


def test_every_page_is_listed():
    assert {*NAMED, *NO_SETTINGS} == {script.stem for script in (ROOT / "pages").glob("*.py")}


@pytest.mark.parametrize("page", NAMED)
def test_every_setting_is_tested_or_listed_as_not_affecting_the_answer(page):
    module = "source" if page == "field_data" else "inputs"
    link = importlib.import_module(f"uncounted.ui.{page}.{module}").LINK
    tested = {part.split("=")[0] for _, settings, _ in NAMED[page] for part in settings.split("&")}
    keys = {field.key for field in (*link.always, *link.data, *link.settings)}
    assert keys - tested == set(NOT_AFFECTING[page].split())


def test_everything_under_more_is_tested():
    tested = {(survey.split(";")[0], more.split(":")[0]) for survey, more, _ in ROWS}
    tested |= {("removal", "tagged"), ("removal", "recaptured")}
    assert tested == {(key, each.key) for key, (_, form) in FORMS.items() for each in form.optional}
