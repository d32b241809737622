"""Each species' total and change, for a file's sites and for the whole river."""

import json
import re

import pytest

from estimators import InputError, change, extrapolate, removal, total
from tests.uncounted.reading.driver import settled, work_up
from uncounted.cli import main
from uncounted.export import sentences
from uncounted.kinds.kind import Settings
from uncounted.season.analysis import Season

HEADINGS = "Site,Date,Species,Pass 1,Pass 2,Pass 3,Length (m)"
FIRST = [[40 + 6 * site, 18 + 3 * site, 8 + site] for site in range(12)]
# The first six sites lose their trout.
SECOND = [[0, 0, 0]] * 6 + FIRST[6:]


def rows(year, catches, species="Trout", length=100):
    return [
        f"Site {site + 1},{year}-08-{site + 13},{species},{','.join(map(str, each))},{length}"
        for site, each in enumerate(catches)
    ]


def file(*groups, headings=HEADINGS):
    return "\n".join([headings, *(row for group in groups for row in group)])


RIVER = file(rows(2024, FIRST), rows(2025, SECOND))


def summary_of(text, whole=""):
    (summary,) = work_up(text).summarised(whole).summaries
    return summary


def codes(noted):
    return [note.code for note in noted.notes]


def figures(estimate):
    return estimate.value, estimate.low, estimate.high


def test_dates_give_years_and_empty_sites_count_in_totals_and_densities():
    earlier, later = work_up(RIVER).added_up(["Year"]).totals
    kept = sum(each.value for each in removal.estimate_many(FIRST[6:]))
    assert (earlier.group, later.group) == ({"Year": "2024"}, {"Year": "2025"})
    assert later.estimate.value == pytest.approx(kept)
    assert later.estimate.high < 1.2 * kept
    assert later.density.value == pytest.approx(kept / 1.2)


@pytest.mark.parametrize("time", ["Year", "Date"])
@pytest.mark.parametrize("pooled", [False, True])
def test_a_loss_is_counted_and_named(time, pooled):
    season = work_up(RIVER)
    season = (season.pooled(["Species"]) if pooled else season).compared(time)
    assert "Of 12 compared, 6 went down and 0 went up" in " ".join(season.remarks)
    together, losses = season.summed_changes
    assert together.startswith("Trout, 12 sites together, 2024 to 2025. Down ")
    assert losses == "Trout: None caught in 2025 at 6 sites that had them in 2024."


def test_a_site_that_never_had_any_is_not_among_those_that_cannot_tell():
    text = file(rows(2024, [[0, 0, 0], *FIRST[:2]]), rows(2025, [[0, 0, 0], *FIRST[:2]]))
    tally = " ".join(work_up(text).compared("Year").remarks)
    assert "Of 2 compared" in tally
    assert "Another 1 had none at any time." in tally


def test_every_species_gets_its_line_however_many_there_are():
    names = ["Trout", "Salmon", "Eel", "Roach", "Dace", "Chub", "Perch"]
    text = file(*(rows(year, FIRST[:3], name) for year in (2024, 2025) for name in names))
    assert [line.split(",")[0] for line in work_up(text).compared("Year").summed_changes] == names


def test_the_whole_and_its_change_are_those_of_the_estimators():
    before, after = removal.estimate_many(FIRST), removal.estimate_many(SECOND)
    summary = summary_of(RIVER, "60 km")
    expected = extrapolate(before, [100] * 12, 60_000)
    assert figures(summary.periods[0].whole.estimate) == pytest.approx(figures(expected))
    assert summary.periods[0].whole.density.value == pytest.approx(expected.value / 60)
    moved = change.paired(before, after, [100] * 12, 60_000)
    found = summary.since_last.of_whole
    assert (found.ratio, found.low, found.high) == pytest.approx(
        (moved.ratio, moved.low, moved.high), rel=0.01
    )
    said = " ".join(sentences.all_of(summary))
    assert "in the whole 60 km in 2025" in said
    assert "None caught in 2025 at 6 sites that had them in 2024." in said


def test_without_a_whole_a_density_says_that_it_is_of_the_sites():
    assert "at those sites only" in sentences.density(summary_of(RIVER))


@pytest.mark.parametrize("whole", ["60km", "60000", "60 000 m", "60 Kilometres", "6e4", "60,0 km"])
def test_a_whole_may_be_written_in_many_ways(whole):
    expected = summary_of(RIVER, "60 km").latest.whole.estimate.value
    assert summary_of(RIVER, whole).latest.whole.estimate.value == pytest.approx(expected)


STRATIFIED = file(
    [f"{'Upper' if index < 4 else 'Lower'},{row}" for index, row in enumerate(rows(2024, FIRST))],
    headings=f"Zone,{HEADINGS}",
)


@pytest.mark.parametrize("whole", ["Upper=20 km, lower=40 km", "Upper=20km,Lower=40000m"])
def test_strata_are_found_by_their_names(whole):
    sites = removal.estimate_many(FIRST)
    expected = total(sites[:4]).value * 50 + total(sites[4:]).value * 50
    assert summary_of(STRATIFIED, whole).latest.whole.estimate.value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "whole", "message"),
    [
        (RIVER, "1 km", "The whole is 1 km, but the sites alone come to 1.2"),
        (file(rows(2024, FIRST[:1])), "9 km", "one site cannot show"),
        (STRATIFIED, "Upper=20km;Lower=9km;Tidal=5km", "“Tidal” is 5 km, but no site lies in it"),
        (STRATIFIED, "Upper=20km", "not given for “Lower”"),
    ],
)
def test_a_design_that_cannot_be_scaled_up_gets_a_reason_and_no_interval(text, whole, message):
    summary = summary_of(text, whole)
    assert summary.latest.whole.estimate is None
    assert message in summary.latest.whole.problem
    assert "whole" not in sentences.how_many(summary)


@pytest.mark.parametrize(
    ("text", "whole", "message"),
    [
        (RIVER, "5 ha", "does not give the sites' areas"),
        (RIVER, "long", "it must be a length or an area"),
        (RIVER, "-3 km", "cannot be negative"),
        (RIVER, "1,200 km", "could be 1200 or 1.2"),
        (RIVER, "North=3 km", "no column of the file has that name"),
        (STRATIFIED, "Upper=3 km; 9 km", "one size, or one for each stratum"),
        ("Site,Pass 1,Pass 2\nA,9,3\nB,8,2", "9 km", "needs each site's length or area"),
    ],
)
def test_a_whole_that_does_not_suit_the_file_is_refused(text, whole, message):
    with pytest.raises(InputError, match=message):
        work_up(text).summarised(whole)


def test_three_years_give_the_trend_and_the_change_since_last_year():
    doubled = [[2 * catch for catch in site] for site in FIRST]
    text = file(rows(2023, doubled), rows(2024, FIRST), rows(2025, FIRST))
    summary = summary_of(text)
    assert summary.since_last.at_sites.ratio == pytest.approx(1)
    assert summary.run.trend.ratio == pytest.approx(0.5**0.5, rel=0.05)
    season = work_up(text).compared("Year")
    assert season.changes[0].latest.ratio == pytest.approx(1)
    assert [line.split(". ")[0][-12:] for line in season.summed_changes] == [
        "2023 to 2025",
        "2024 to 2025",
    ]


def test_a_loss_in_the_third_year_is_not_hidden_by_an_unclear_trend():
    text = file(rows(2023, FIRST), rows(2024, FIRST), rows(2025, SECOND))
    assert "6 went down" in " ".join(work_up(text).compared("Year").remarks)


def test_a_species_with_no_row_in_the_last_year_is_not_passed_over():
    text = file(rows(2024, FIRST), *(rows(year, FIRST, "Salmon") for year in (2024, 2025)))
    summaries = work_up(text).summarised().summaries
    (note,) = sentences.notes(summaries)
    assert note.text.startswith("Trout: The file has no row for it in 2025")


def test_a_stratum_that_the_file_sizes_but_never_fished_stops_the_whole():
    sites = [f"Upper,20,{row}" for row in rows(2024, FIRST)]
    text = file(sites, ["Tidal,5,,,,,,,"], headings=f"Stratum,Stratum length (km),{HEADINGS}")
    assert "“Tidal” is 5 km, but no site lies in it" in summary_of(text).latest.whole.problem


def test_a_year_with_more_sites_is_not_a_rise():
    summary = summary_of(file(rows(2024, FIRST[:6]), rows(2025, FIRST)))
    assert (summary.since_last.sites, summary.since_last.at_sites.ratio) == (6, pytest.approx(1))
    assert summary.run.totals[0].value == summary.run.totals[1].value


def test_a_site_that_was_halved_is_not_a_fall():
    halved = rows(2025, [[20, 9, 4]], length=50)
    text = file(rows(2024, FIRST[:4]), halved, rows(2025, FIRST[:4])[1:])
    summary = summary_of(text)
    assert (summary.since_last.sites, codes(summary)) == (3, ["size-changed"])
    assert "size-changed" in codes(work_up(text).compared("Year").changes[0].verdict)


def test_a_site_fished_twice_in_a_year_counts_once():
    spring = [row.replace("-08-", "-04-") for row in rows(2025, FIRST[6:9])]
    summary = summary_of(file(rows(2024, FIRST[:3]), rows(2025, FIRST[:3]), spring))
    assert summary.latest.total.estimate.certain == sum(map(sum, FIRST[:3]))
    assert codes(summary) == ["last-visit"]


def test_tags_in_one_year_only_do_not_pass_for_a_rise():
    tags = "Site,Year,Tagged,Pass 1,Pass 2,Pass 3,Recaps 1,Recaps 2,Recaps 3"
    years = [f"{site},2024,,116,31,16,,," for site in "ABCD"]
    years += [f"{site},2025,30,116,31,16,17,5,2" for site in "ABCD"]
    moved = summary_of(file(years, headings=tags)).since_last.at_sites
    assert moved.ratio == pytest.approx(1, abs=0.05)


def test_a_change_that_allowing_for_a_fall_hides_is_still_mentioned():
    # Two passes say nothing of a fall.
    years = [
        f"{site},{year},{first},{first // 2},100"
        for year, first in ((2024, 100), (2025, 70))
        for site in range(20)
    ]
    trial = settled(file(years, headings="Site,Year,Pass 1,Pass 2,Length (m)"))
    season = Season.alone(trial, Settings("mle", falling=True)).pooled([])
    said = sentences.since_last(season.summarised("60 km").summaries[0])
    assert said.startswith("Cannot tell")
    assert re.search(r"in the same way both times, it is down (29|30|31)%", said)


def test_a_biomass_total_says_which_site_it_leaves_out():
    fish = [
        f"{site},{number},{60 + 7 * index},{weight and round(1e-5 * (60 + 7 * index) ** 3, 1)}"
        for site, weight in (("Ford", 1), ("Mill", 1), ("Weir", ""))
        for number, caught in ((1, 12), (2, 5), (3, 2))
        for index in range(caught)
    ]
    season = work_up(file(fish, headings="Site,Pass,Length (mm),Weight (g)")).added_up([])
    (added,) = season.totals
    assert added.biomass.value == pytest.approx(2 * season.results[0].biomass.value)
    assert "it leaves out Weir" in added.notes[0].text


def test_the_command_gives_the_whole_and_its_change(tmp_path, capsys):
    (path := tmp_path / "river.csv").write_text(RIVER)

    def run(*flags):
        with pytest.raises(SystemExit) as stop:
            main(["estimate", str(path), "--format", "json", *flags])
        return stop.value.code, *capsys.readouterr()

    code, out, err = run("--whole", "60km", "--pool")
    *_, earlier, later, moved = json.loads(out)
    expected = extrapolate(removal.pooled(FIRST + SECOND).sites[:12], [100] * 12, 60_000)
    assert (code, earlier["value"]) == (0, pytest.approx(expected.value))
    assert (later["kind"], later["group"]) == ("whole", {"Species": "Trout", "Year": "2025"})
    assert moved["kind"] == "whole-change"
    assert "only if the sites were chosen fairly" in err
    assert run("--whole", "1km")[0] == 1
    code, _, err = run("--whole")
    assert (code, "no column of the file gives" in err) == (2, True)
