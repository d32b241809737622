"""A season that allows for animals that get harder to catch, or says what that would give."""

import math

import pytest

from estimators import InputError, change, removal, total
from tests.uncounted.reading.driver import settled
from uncounted.export import fall_lines, report
from uncounted.kinds.kind import Settings
from uncounted.reading.examples import EXAMPLES
from uncounted.season import falls, pools
from uncounted.season.analysis import Season

CATCHES = [[118, 31, 17], [41, 12, 6], [66, 19, 9], [87, 22, 14]]
TAGS = {"tagged": [30, None, None, None], "recaptured": [[17, 5, 2], None, None, None]}


def sites(catches, tags=("30,17,5,2",)):
    back = [*tags, *[",,,"] * len(catches)]
    rows = [f"S{n},{','.join(map(str, each))},100,{back[n]}" for n, each in enumerate(catches)]
    return "\n".join(["Site,Pass 1,Pass 2,Pass 3,Area (m2),Tagged,R1,R2,R3", *rows])


PLAIN = "\n".join(line.rsplit(",", 4)[0] for line in sites(CATCHES).splitlines())


def season(data, *, falling=False, method="mle"):
    return Season.alone(settled(data), Settings(method, falling=falling))


def figures(estimate):
    return round(estimate.value, 6), estimate.low, estimate.high


def test_unasked_the_figures_are_classical_with_the_other_limit_beside_them():
    alone = season(PLAIN).added_up([])
    for result, catches in zip(alone.results, CATCHES, strict=True):
        assert figures(result.estimate) == figures(removal.estimate(catches))
        assert result.falling.high == removal.falling(catches).high
    (added,) = alone.totals
    assert figures(added.estimate) == figures(total(map(removal.estimate, CATCHES)))
    assert added.falling.high == removal.pooled(CATCHES, falling=True).total.high
    page = report.to_html(alone, []).decode()
    assert page.count("as they often do") == 3  # The first page, the total, and a site.
    assert f"up to {added.falling.high:,}<" in page


def test_a_pooled_site_gets_the_pooled_limit():
    pool = removal.pooled(CATCHES, falling=True)
    pooled = season(PLAIN).pooled([])
    assert [each.falling.high for each in pooled.results] == [each.high for each in pool.sites]


@pytest.mark.parametrize("is_pooled", [False, True])
def test_a_total_that_allows_for_a_fall_comes_from_the_pool(is_pooled):
    falling = season(PLAIN, falling=True)
    (added,) = (falling.pooled([]) if is_pooled else falling).added_up([]).totals
    expected = removal.pooled(CATCHES, falling=True).total
    assert figures(added.estimate) == figures(expected)
    assert added.density.high == pytest.approx(expected.high / 4)
    classical = removal.pooled(CATCHES).sites if is_pooled else map(removal.estimate, CATCHES)
    assert figures(added.steady) == figures(total(classical))
    assert ("allows-for-fall" in [note.code for note in added.notes]) != is_pooled


def test_sites_too_few_to_pool_add_their_limits_and_so_do_their_biomasses():
    falling = season(EXAMPLES["weighed-fish"][1], falling=True).added_up([])
    parts = [removal.falling(each) for each in ([31, 14, 5], [45, 18, 9])]
    (added,) = falling.totals
    assert added.estimate.high == sum(part.high for part in parts)
    masses = [result.biomass for result in falling.results]
    assert added.biomass.high == pytest.approx(sum(mass.high for mass in masses))
    assert masses[0].high / masses[0].value >= parts[0].high / parts[0].value


def test_tags_are_used_unasked_and_a_total_never_mixes_the_two_answers():
    alone = season(sites(CATCHES)).added_up([])
    calibrated = removal.falling(CATCHES[0], tagged=30, recaptured=[17, 5, 2])
    assert figures(alone.results[0].estimate) == figures(calibrated)
    assert figures(alone.results[0].steady) == figures(removal.estimate(CATCHES[0]))
    assert figures(alone.results[1].estimate) == figures(removal.estimate(CATCHES[1]))
    assert figures(alone.totals[0].estimate) == figures(removal.pooled(CATCHES, **TAGS).total)
    assert "those without tags too" in alone.totals[0].notes[0].text
    assert "1 of the 4 surveys allows" in fall_lines.of_surveys(alone)
    assert "so that the tags serve" in pools.suggestion(alone.results, [])


def test_pooling_calibrates_the_sites_without_tags():
    pooled = season(sites(CATCHES)).pooled([])
    expected = removal.pooled(CATCHES, **TAGS).sites
    assert [figures(each.estimate) for each in pooled.results] == list(map(figures, expected))
    steady = removal.pooled(CATCHES).sites
    assert [figures(each.steady) for each in pooled.results] == list(map(figures, steady))


def test_a_year_with_tags_is_compared_with_the_other_years_falling_answer():
    data = "Site,Year,Tagged,Pass 1,Pass 2,Pass 3,R1,R2,R3\nA,2023,,118,31,17,,,\n"
    (site,) = season(data + "A,2024,30,118,31,17,12,3,1").compared("Year").changes
    after = removal.falling(CATCHES[0], tagged=30, recaptured=[12, 3, 1])
    expected = change.between(removal.falling(CATCHES[0]), after)
    assert (site.overall.low, site.overall.high) == (expected.low, expected.high)
    assert site.overall.notes[0].code == "allows-for-fall"
    assert site.steady.overall.ratio == pytest.approx(1)


def test_a_fall_that_the_sites_show_together_is_told_once_and_before_pooling():
    # The shares are 0.58, 0.37 and 0.30 of those left.
    catches = [
        [round(size * share) for share in (0.58, 0.155, 0.079)] for size in range(200, 400, 20)
    ]
    alone = season(sites(catches, tags=()))
    for each in (alone, alone.pooled([])):
        (note,) = each.notes
        assert note.code == "catchability-falls"
        assert report.to_html(each, []).decode().count(note.text[:40]) == 1
    steady = [[size, size // 2, size // 4] for size in range(200, 400, 20)]
    assert not season(sites(steady, tags=())).notes


def test_a_large_file_gets_its_falling_limits_only_on_asking(monkeypatch):
    monkeypatch.setattr(falls, "MOST_SURVEYS_UNASKED", 3)
    alone = season(PLAIN).added_up([])
    assert not any(each.falling for each in (*alone.results, *alone.totals))
    assert "only if you ask" in fall_lines.of_surveys(alone)
    (added,) = season(sites(CATCHES)).added_up([]).totals
    assert figures(added.estimate) == figures(removal.pooled(CATCHES, **TAGS).total)


def test_the_other_limit_is_never_below_a_totals_own():
    (added,) = season(sites([*CATCHES, [10, 12, 15]], tags=())).added_up([]).totals
    assert added.falling.high == added.estimate.high == math.inf


def test_weights_get_no_line_and_cannot_ask_for_one():
    data = "Site,Pass 1,Pass 2,Pass 3\nA,90.5,60.2,40.1\nB,50,20,10"
    assert not fall_lines.of_surveys(season(data, method="leslie"))
    with pytest.raises(InputError, match="these catches are weights"):
        season(data, method="leslie", falling=True)
    slip, other = season(data, falling=True).results
    assert "90.5" in slip.problem
    assert other.estimate.method == "falling"


def test_a_total_has_the_warning_of_a_pool_that_is_not_shown():
    catches = [[300, 12, 11], [280, 10, 10], [320, 13, 12], [290, 11, 11]]
    warnings = [
        note for note in removal.pooled(catches, falling=True).notes if note.code == "poor-fit"
    ]
    (added,) = season(sites(catches, tags=()), falling=True).added_up([]).totals
    assert warnings
    assert set(warnings) <= set(added.notes)


def test_a_species_without_tags_stays_classical_until_it_is_added_to_one_with_them():
    rows = sites(CATCHES).splitlines()
    salmon = sites(CATCHES[::-1], tags=()).splitlines()[1:]
    lines = [f"Species,{rows[0]}", *(f"trout,{row}" for row in rows[1:])]
    pooled = season("\n".join([*lines, *(f"salmon,{row}" for row in salmon)])).pooled(["Species"])
    assert [each.allows_for_fall for each in pooled.added_up(["Species"]).totals] == [True, False]
    highs = [removal.pooled(CATCHES, **TAGS), removal.pooled(CATCHES[::-1], falling=True)]
    assert pooled.added_up([]).totals[0].estimate.high == sum(each.total.high for each in highs)
