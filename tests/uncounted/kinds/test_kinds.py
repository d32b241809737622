import ast
import importlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import estimators
from tests.servers import ROOT
from uncounted.kinds import FORMS, KINDS, WITH_OWN_PAGE, jolly_seber
from uncounted.kinds.call import literal
from uncounted.kinds.histories import Captures, Frequencies
from uncounted.kinds.kind import Settings
from uncounted.kinds.lists import Overlaps
from uncounted.kinds.recapture import TwoSamples
from uncounted.kinds.removal import Passes
from uncounted.kinds.repeated import Samples
from uncounted.kinds.weight import Weighing

SEEN = np.array([[1, 1, 0, 0], [0, 1, 1, 0], [1, 0, 0, 0], [0, 0, 0, 1], [1, 0, 1, 1]], dtype=bool)
ANIMALS = np.array([3.0, 2, 9, -7, 4])
HEPATITIS = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
SURVEYS = [
    ("recapture", TwoSamples(20, 30, 7), Settings("bailey", 0.9, design="release")),
    ("repeated", Samples([16, 28, 20], [None, 4, 11], [15, 25, None]), Settings("schnabel")),
    ("repeated", Samples([50, 50], [10, 8], at_large=[20, 18]), Settings("mle", 0.8)),
    ("histories", Captures(SEEN, ANIMALS), Settings("chao")),
    ("frequencies", Frequencies([43, 16, 8], 18), Settings("varied", 0.9)),
    ("removal", Passes([90, 60, 40], [2, 2, 3]), Settings("mle")),
    ("removal", Passes([95, 61, 42], weighed=True), Settings("delury", 0.9)),
    ("weight", Weighing(1500, [(125, 50), (121, 48)], True), Settings("posterior", scale_sd=0.5)),
    ("lists", Overlaps(HEPATITIS, ["A, B", '"); 1/0', "{}"], ((0, 1),)), Settings("log-linear")),
]


def run_as_python(call):
    return eval(call.python(), {name: getattr(estimators, name) for name in call.imports})


@pytest.mark.parametrize("kind", WITH_OWN_PAGE, ids=lambda kind: kind.route)
def test_every_method_has_a_label(kind):
    assert tuple(kind.methods) == importlib.import_module(f"estimators.{kind.route}").METHODS


def test_every_kind_has_its_page():
    assert all((ROOT / kind.page.script).is_file() for kind in KINDS)


def test_every_form_is_tried_here():
    assert {key for key, *_ in SURVEYS} == set(FORMS)


@pytest.mark.parametrize(("key", "counts", "settings"), SURVEYS)
def test_a_surveys_link_gives_the_survey_back(key, counts, settings):
    kind, form = FORMS[key]
    address = counts.address(settings)
    inputs = address.inputs
    method = inputs.get("method", kind.default_method)
    assert address.route == kind.route
    assert kind.settings_from(inputs, method, float(inputs.get("level", 0.95))) == settings
    assert form.read(inputs).estimate(settings) == counts.estimate(settings)


@pytest.mark.parametrize(("key", "counts", "settings"), SURVEYS)
def test_the_python_that_is_shown_gives_what_a_file_and_a_page_get(key, counts, settings):
    kind, _ = FORMS[key]
    assert run_as_python(counts.call(settings)) == counts.estimate(settings)
    if not counts.required_method:
        ((of_batch,),) = kind.estimate_batch([counts], settings)
        assert str(of_batch) == str(counts.estimate(settings))


def test_an_open_populations_table_survives_its_link():
    table = jolly_seber.RecaptureTable([39, 48, 51, 20], [[15, 4, 0], [21, 3], [17]])
    address = table.address(Settings("jolly-seber"))
    assert address.inputs["table"] == "15,4,0;21,3;17"
    assert jolly_seber.RecaptureTable.from_link(address.inputs) == table


def test_an_open_population_gives_an_estimate_for_each_occasion():
    settings = Settings("jolly-seber", 0.9)
    counts = jolly_seber.KIND.convert(Captures(SEEN, ANIMALS), settings)
    (occasions,) = jolly_seber.KIND.estimate_batch([counts], settings)
    study = run_as_python(counts.call(settings))
    assert [each.survival for each in occasions] == list(study.survivals)
    assert [each.low for each in occasions[1:-1]] == [each.low for each in study.sizes[1:-1]]


@given(st.text(st.characters(exclude_categories=["Cs"])))
def test_users_text_stays_text_in_python(text):
    assert ast.literal_eval(literal(text)) == text
