"""A result is a value: a copy, however it was made, behaves exactly as the original does."""

import copy
import dataclasses
import inspect
import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import estimators
from estimators import (
    Estimate,
    InputError,
    Note,
    Posterior,
    biomass,
    change,
    extrapolate,
    histories,
    lists,
    planning,
    priors,
    recapture,
    records,
    removal,
    repeated,
    total,
    weight,
)
from tests.strategies import cases, surveys, wild_removals

BECK = [[12, 6, 3], [4, 3, 3], [25, 10, 6], [7, 2, 2], [40, 22, 9], [9, 5, 1], [8]]
ROWS = ["100", "010", "001", "110", "011", "101", "111"]
COUNTS = [14, 12, 15, 5, 4, 5, 6]
HEPATITIS = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
TANK = (9000, [(100, 450), (100, 430), (100, 470)])
WEIGHTS = [31.0, 44.0, 28.0, 52.0]


def jolly_seber(level=0.95):
    return histories.jolly_seber_from_table(
        [39, 48, 51, 20], [[15, 4, 0], [21, 3], [17]], level=level
    )


def beck(level):
    return removal.pooled(BECK, level=level)


# Each makes one sort of estimate at the level that it is given.
ESTIMATES = {
    "recapture": lambda level: recapture.estimate(20, 30, 7, method="chapman", level=level),
    "repeated": lambda level: repeated.estimate([16, 28, 20], [0, 4, 11], level=level),
    "from_histories": lambda level: repeated.from_histories(ROWS, counts=COUNTS, level=level),
    "histories": lambda level: histories.estimate(ROWS, COUNTS, method="mt", level=level),
    "frequencies": lambda level: histories.from_frequencies([43, 16, 8, 6], level=level),
    "if_alike": lambda level: histories.fit_frequencies([43, 16, 8, 6], 9).if_alike(level),
    "jolly_seber": lambda level: jolly_seber(level).sizes[1],
    "lists": lambda level: lists.estimate(HEPATITIS, level=level),
    "independent": lambda level: lists.estimate(HEPATITIS, method="independent", level=level),
    "removal": lambda level: removal.estimate([90, 60, 40], [2, 2, 3], level=level),
    "falling": lambda level: removal.falling([90], tagged=30, recaptured=[17], level=level),
    "many": lambda level: removal.estimate_many([[90, 60, 40]], level=level)[0],
    "pooled site": lambda level: beck(level).sites[4],
    "lone site": lambda level: removal.pooled(BECK[:1], level=level).sites[0],
    "pool's total": lambda level: beck(level).total,
    "river": lambda level: extrapolate(beck(level).sites, [1] * len(BECK), 90, level=level),
    "weight": lambda level: weight.estimate(*TANK, level=level),
    "tanks": lambda level: weight.pooled([TANK, TANK], level=level).total,
    "biomass": lambda level: biomass(beck(level).sites[4], WEIGHTS),
    "total of totals": lambda level: total(
        [beck(level).total, total([recapture.posterior(20, 30, 7)], level=level)], level=level
    ),
}


@pytest.fixture(scope="module")
def results():
    """At least one of every public class of result."""
    tank = weight.posterior(*TANK)
    newts = [recapture.estimate(200, 200, k) for k in (40, 47, 52)]
    river_plan = planning.river_for_budget(planning.River(60_000), 100)
    return [
        *(make(0.9) for make in ESTIMATES.values()),
        recapture.posterior(20, 30, 7, prior=priors.Gamma(100, 50)),
        repeated.posterior([16, 28, 20], [0, 4, 11]),
        removal.posterior([90, 60, 40], prior=priors.Uniform(0, 1000)),
        histories.fit(ROWS, COUNTS).posterior(),
        *(tank, tank.cv, tank.outlook(), tank.bars(), weight.pooled([TANK, TANK])),
        *(beck(0.9), removal.region([90, 60, 40]), removal.region([90, 60, 40], kind="bands")),
        removal.outlook([90, 60, 40]),
        *(removal.fit([90, 60, 40]), removal.fit([90, 60, 40]).line()),
        *(recapture.fit(20, 30, 7), recapture.compare(20, 66, 30)),
        recapture.sampling_distribution(86, 20, design="collect", method="chapman", caught=30),
        repeated.fit_histories(ROWS),
        *(histories.fit(ROWS), histories.fit(ROWS).checks),
        *(jolly_seber(), jolly_seber().textbook[1], jolly_seber().survivals[0]),
        *(lists.fit(HEPATITIS), lists.estimate(HEPATITIS).model),
        *(change.between(*newts[:2]), change.trend([1, 2, 3], newts)),
        *(estimators.density(newts[0], 5, "ha"), estimators.Estimates.of(newts)),
        planning.cheapest((60, 120), tag_cost=1, catch_cost=1),
        planning.review((60, 120), tagged=20, caught=30),
        planning.review((60, 120), tagged=20, caught=30).until,
        planning.pair_by_tagging(1000, tag_cost=1, catch_cost=1, ratio=0.7),
        planning.pair_by_removal(100, 0.4, rng=np.random.default_rng(0)),
        planning.passes(200, 0.4, rng=np.random.default_rng(0))[0],
        planning.under_fall(200, 0.4)[0],
        *(river_plan, river_plan.river, river_plan.draw(1)[0], planning.RiverCosts()),
        planning.past_season(beck(0.9).sites),
    ]


def pickled(result):
    return pickle.loads(pickle.dumps(result))


COPIERS = pytest.mark.parametrize("copier", [pickled, copy.deepcopy, copy.copy])


def public_classes(module=estimators):
    for name in module.__all__:
        member = getattr(module, name)
        if inspect.ismodule(member):
            yield from public_classes(member)
        elif inspect.isclass(member):
            yield member


def derived_from(part, level):
    return total([part, part], level=level), change.between(part, part, level=level)


def test_every_public_class_but_the_inputs_is_among_these_results(results):
    others = {kind for kind in public_classes() if kind not in map(type, results)}
    homes = ("estimators.priors", "estimators.pond")
    names = {kind.__name__ for kind in others if not kind.__module__.startswith(homes)}
    assert names == {"InputError", "Description", "Note", "Design"}


def test_every_result_has_a_row_and_a_table(results):
    for result, row in zip(results, records(results), strict=True):
        assert row, type(result)
        assert result._repr_html_().count("<tr>") >= len(row) - 1, type(result)
    assert len(pd.DataFrame(records(results))) == len(results)


@COPIERS
def test_a_copy_equals_its_original_and_has_its_hash(results, copier):
    for result in results:
        assert copier(result) == result, type(result)
        assert hash(copier(result)) == hash(result), type(result)


@COPIERS
def test_a_copy_of_a_pair_gives_the_same_power_at_other_ratios(results, copier):
    tagging, removing = (result for result in results if isinstance(result, planning.Pair))
    for pair in (tagging, removing):
        assert copier(pair).chances([0.7, 2]).tolist() == [pair.chance, *pair.chances([2])]


def test_results_that_hold_arrays_differ_when_their_data_do():
    assert removal.region([90, 60, 40]) != removal.region([90, 60, 41])
    assert removal.fit([90, 60, 40]) != removal.fit([90, 40, 60])
    assert histories.fit(ROWS) != histories.fit(ROWS, COUNTS)


@COPIERS
@pytest.mark.parametrize("make", ESTIMATES.values(), ids=ESTIMATES)
def test_a_copy_at_another_level_gives_what_that_level_gives(make, copier):
    assert derived_from(copier(make(0.8)), 0.95) == derived_from(make(0.95), 0.95)


def test_results_come_back_the_same_from_another_process(results):
    parts = [result for result in results if isinstance(result, Estimate | Posterior)]
    sites = beck(0.95).sites
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as worker:
        returned = list(worker.map(copy.copy, parts))
        made_there = worker.submit(removal.pooled, BECK).result()
    assert [derived_from(part, 0.7) for part in returned] == [
        derived_from(part, 0.7) for part in parts
    ]
    assert total([*sites[:3], *made_there.sites[3:]]) == total(sites)


@COPIERS
@pytest.mark.parametrize("level", [0.95, 0.8])
def test_sites_copied_one_by_one_are_still_one_pool(copier, level):
    sites = beck(0.95).sites
    assert total(map(copier, sites), level=level) == total(beck(level).sites, level=level)
    weighed = [biomass(site, WEIGHTS) for site in sites]
    assert total(map(copier, weighed), level=level) == total(weighed, level=level)


def test_pools_are_told_apart_by_their_data():
    first, twin, other = beck(0.95), beck(0.95), removal.pooled([*BECK[:-1], [9]])
    assert total([*first.sites[:3], *twin.sites[3:]]) == total(first.sites)
    mixed = total([*first.sites, *other.sites])
    as_independent = total([first.total, other.total])
    assert (mixed.low, mixed.high) == (as_independent.low, as_independent.high)


def test_a_site_of_a_large_pool_pickles_as_small_as_one_of_a_small_pool():
    small, large = (len(pickle.dumps(removal.pooled(BECK * n).sites[0])) for n in (1, 100))
    assert large < 1.1 * small


def test_new_notes_or_a_new_method_keep_a_site_in_its_pool():
    warning = Note("near-tags", "Check the tags.")
    edited = [replace(site, notes=(warning,), method="mine") for site in beck(0.95).sites]
    found, wanted = total(edited, level=0.8), beck(0.8).total
    assert (found.low, found.high) == (wanted.low, wanted.high)
    assert found.notes[0].code == "doubtful-parts"


@pytest.mark.parametrize("name", ["value", "low", "high", "level"])
@pytest.mark.parametrize("sort", ["recapture", "pooled site", "biomass", "pool's total"])
def test_edited_figures_are_never_worked_out_again(sort, name):
    original = ESTIMATES[sort](0.9)
    edited = replace(original, **{name: getattr(original, name) * 0.99})
    with pytest.raises(InputError, match="changed by hand"):
        total([pickled(edited)])


def test_an_edited_site_counts_with_its_own_figures():
    first, second = beck(0.95).sites[:2]
    assert total([first, replace(second, value=500, high=600)]).value == first.value + 500


def test_an_estimate_works_with_vars_asdict_and_pandas():
    tigers = recapture.estimate(20, 30, 3, level=0.9)
    columns = ["value", "low", "high", "se", "level", "method", "certain", "notes"]
    assert Estimate(**vars(tigers)) == tigers
    assert list(vars(tigers)) == [each.name for each in dataclasses.fields(tigers)]
    assert list(json.loads(json.dumps(dataclasses.asdict(tigers)))) == columns
    assert list(pd.DataFrame([tigers])) == list(records([tigers])[0]) == columns
    assert json.loads(json.dumps(dataclasses.asdict(beck(0.9))))["total"]["level"] == 0.9


def test_changing_an_argument_afterwards_changes_nothing():
    rows = np.array([[mark == "1" for mark in row] for row in ROWS])
    counts, catches, weights = (np.array(each, float) for each in (COUNTS, BECK[4], WEIGHTS))
    fits = histories.fit(rows, counts), removal.fit(catches), repeated.fit_histories(rows)
    parts = [fits[0].estimate(), fits[1].estimate(), fits[2].so_far()[2]]
    parts += [repeated.from_histories(rows, counts=counts), biomass(parts[1], weights)]
    summed = parts[:2]
    parts.append(total(summed))
    before = copy.deepcopy(parts)
    for array in (rows, counts, catches, weights):
        array[:] = 1
    for array in (fits[0].frequencies, fits[1].catches, fits[2].caught):
        array[:] = 1
    summed.clear()
    for part, original in zip(parts, before, strict=True):
        assert derived_from(part, 0.8) == derived_from(original, 0.8)


@cases(25)
@given(surveys(10**5), wild_removals(), st.floats(0.5, 0.999), st.floats(0.5, 0.999))
def test_any_survey_adds_up_the_same_once_copied(tagged, removed, made_at, level):
    parts = [
        recapture.estimate(*tagged[1:], design=tagged[0], level=made_at),
        removal.estimate(*removed, level=made_at),
    ]
    copies = [pickled(part) for part in parts]
    assert copies == parts
    assert total(copies, level=level) == total(parts, level=level)
    assert change.between(*copies, level=level) == change.between(*parts, level=level)


@cases(15)
@given(st.lists(st.lists(st.integers(0, 60), min_size=1, max_size=4), max_size=4), st.data())
def test_any_sites_of_any_pool_add_up_the_same_once_copied(more_sites, data):
    sites = removal.pooled([*BECK, *more_sites]).sites
    chosen = data.draw(st.lists(st.sampled_from(sites), min_size=1, max_size=6))
    level = data.draw(st.sampled_from([0.8, 0.95]))
    assert total(map(pickled, chosen), level=level) == total(chosen, level=level)
