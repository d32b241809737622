import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import InputError, planning, removal
from tests.simulated import FALLING_WORLDS, removal_passes


def test_the_margins_are_those_of_simulated_surveys():
    plan = planning.under_fall(200, 0.5)[1]
    rng = np.random.default_rng(0)
    back, rest = (removal_passes(rng, [n] * 80, FALLING_WORLDS["Falls 25%"]) for n in (30, 170))
    plain = [removal.falling(each) for each in back + rest]
    tagged = [
        removal.falling(tags + others, tagged=30, recaptured=tags)
        for tags, others in zip(back, rest, strict=True)
    ]
    for found, promised in ((plain, plan.margin), (tagged, plan.margin_with_tags)):
        widths = [each.high - each.low for each in found]
        assert np.median(widths) / 400 == pytest.approx(promised, rel=0.2)


def test_the_shortfall_is_that_of_sebers_formula():
    # Two passes catch 5,000 and 1,875.
    expected = 1 - 5000**2 / (5000 - 1875) / 10_000
    assert planning.under_fall(10_000, 0.5)[0].runs_low == pytest.approx(expected, abs=0.001)


def test_tags_cost_their_passes_and_each_animal():
    plan = planning.under_fall(200, 0.5, pass_cost=60, tag_cost=2, tagging_passes=0.5)[0]
    assert (plan.cost, plan.cost_with_tags) == (120, 120 + 30 + 60)


def test_no_more_are_tagged_than_a_pass_would_catch():
    assert planning.under_fall(40, 0.3)[0].tagged == 12


@pytest.mark.parametrize("bad", [{"fall": 1}, {"tags": 0}, {"tagging_passes": -1}])
def test_bad_settings_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        planning.under_fall(100, 0.4, **bad)


@given(st.sampled_from([1, 3, 50, 10**7]), st.floats(0.01, 0.99), st.floats(0, 0.99))
def test_every_plan_has_margins_and_rising_costs(total, catchability, fall):
    plans = planning.under_fall(total, catchability, fall=fall, pass_cost=1)
    assert all(min(plan.margin, plan.margin_with_tags) >= 0 for plan in plans)
    assert [plan.cost_with_tags for plan in plans] == [3, 4, 5, 6, 7]
