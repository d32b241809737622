"""A season as a whole, from its file to its downloads."""

import csv
import io
import json

import openpyxl
import pytest

from estimators import InputError, change, removal, total
from tests.uncounted.reading.driver import work_up, written
from uncounted.cli import main
from uncounted.export import report, reports
from uncounted.reading.examples import EXAMPLES
from uncounted.reading.trial import Trial
from uncounted.reading.verdict import Verdict
from uncounted.season import changes, pools

SMALL, YEARS, WEIGHED = (EXAMPLES[name][1] for name in ("small-sites", "years", "weighed-fish"))
ROWS = list(csv.reader(SMALL.splitlines()))[1:]
TROUT = removal.pooled([[int(n) for n in row[2:] if n] for row in ROWS if row[1] == "trout"])


def codes(result):
    return [note.code for note in result.notes]


@pytest.fixture
def run(tmp_path, capsys):
    def estimate(text, *flags):
        (tmp_path / "season.csv").write_text(text, encoding="utf-8")
        with pytest.raises(SystemExit) as stop:
            main(["estimate", str(tmp_path / "season.csv"), "--format", "json", *flags])
        out, err = capsys.readouterr()
        return stop.value.code, json.loads(out or "[]"), err

    return estimate


def test_each_survey_alone_is_the_default_and_pooling_is_offered(run):
    _, rows, err = run(SMALL)
    assert {row["method"] for row in rows} == {"mle"}
    assert (
        "10 of 18 sites have no upper limit. Share catchability within each species? Use --pool"
        in err
    )


def test_pooling_and_totals_keep_species_apart(run):
    code, rows, err = run(SMALL, "--pool", "--total", "species")
    trout = [row for row in rows if row["group"]["Species"] == "trout"]
    assert [(row["value"], row["low"], row["high"]) for row in trout] == [
        (each.value, each.low, each.high) for each in (*TROUT.sites, TROUT.total)
    ]
    assert (trout[1]["alone"]["high"], trout[-1]["kind"], code) == (None, "total", 0)
    assert "among 9 sites (trout)" in trout[0]["notes"][0]["text"]
    assert "18 of 18 sites share catchability within each species" in err
    assert "among 18 sites." in run(SMALL, "--pool-across", "Species")[1][0]["notes"][0]["text"]


@pytest.mark.parametrize(
    "text",
    [
        SMALL.replace("Species", "Fisk").replace("trout", "öring").replace("salmon", "lax"),
        "Site,trout1,trout2,trout3,eel1,eel2,eel3\n"
        + "".join(f"S{n},9,5,3,8,{n},2\n" for n in range(4)),
    ],
)
def test_a_species_under_any_heading_is_not_pooled_across(text):
    found = work_up(text)
    assert len(found.labels.animal_groups) == 1
    assert (
        len({each.notes[0].text for each in found.pooled(found.labels.animal_groups).results}) == 2
    )


def test_a_bad_row_spoils_only_its_own_site(run):
    code, rows, err = run(SMALL + "\nJetty,trout,9,-4,1", "--pool", "--total", "Species")
    assert (code, rows[-2]["high"], rows[-2]["notes"][0]["code"]) == (
        1,
        TROUT.total.high,
        "parts-left-out",
    )
    assert "Left out of the pool: Jetty" in rows[0]["notes"][0]["text"]
    assert "1 with an error was left out" in err


def test_tanks_are_pooled_too():
    rows = [
        f"T{n},{bulk}\nT{n},50,{2000 + 60 * n}\nT{n},50,2090\nT{n},50,1950"
        for n, bulk in enumerate([",300000"] * 4)
    ]
    alone = work_up("\n".join(["Tank,Count,Weight", *rows]))
    assert pools.suggestion(alone.results, ()).startswith("4 of 4 tanks have too few netfuls")
    found = alone.pooled(()).results
    assert {each.estimate.method for each in found} == {"pooled"}
    assert sum(e.estimate.high - e.estimate.low - (e.alone.high - e.alone.low) for e in found) < 0


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (SMALL, ["--total", "Year"], "--total is 'Year', but it must be a label of the surveys"),
        (SMALL, ["--sizes", "80"], "needs a row for each fish, with its length"),
        (WEIGHED, ["--sizes", "80,x"], "--sizes, item 2 is 'x'"),
        (
            "Site,t,n,k\nA,20,30,7",
            ["--pool"],
            "only sites (removal) and tanks (count by weight) can be pooled",
        ),
        ("Site,t,n,k\nA,20,30,7", ["--change", "Site"], "no site has two surveys"),
    ],
)
def test_a_flag_that_cannot_apply_says_why(run, text, flags, message):
    code, _, err = run(text, *flags)
    assert code == 2
    assert message in err


def test_size_classes_are_estimated_apart_and_add_up_to_their_site():
    found = work_up(WEIGHED, sizes=[85]).added_up(["Site"])
    assert [(each.name, each.counts.catches) for each in found.results[:2]] == [
        ("Upper · trout · under 85 mm", [16, 9, 4]),
        ("Upper · trout · 85 mm and over", [15, 5, 1]),
    ]
    upper, parts = (
        found.totals[0],
        total([removal.estimate([16, 9, 4]), removal.estimate([15, 5, 1])]),
    )
    assert (upper.estimate.low, upper.estimate.high) == (parts.low, parts.high)
    assert upper.density.value == pytest.approx(parts.value / 3.1)
    assert upper.biomass.certain == pytest.approx(
        sum(float(row[-1]) for row in csv.reader(WEIGHED.splitlines()) if row[0] == "Upper")
    )
    assert upper.biomass_density.high == pytest.approx(upper.biomass.high / 3.1)
    assert found.labels.animal_groups == ("Species", "Size class")


def fish(*passes, heading="Length (mm),Weight (g)"):
    rows = [f"A,{at},trout,{each}" for at, caught in enumerate(passes, 1) for each in caught]
    return "\n".join([f"Site,Pass,Species,{heading}", *rows])


FIRST = [f"{length},{1e-5 * length**3:.1f}" for length in range(60, 180, 10)]


def test_fish_that_were_measured_only_on_the_first_pass_are_not_split():
    (found,) = work_up(fish(FIRST, [","] * 6, [","] * 2), sizes=[100]).results
    assert found.counts.catches == [12, 6, 2]
    assert {"not-split", "few-weighed"} <= set(codes(found))


@pytest.mark.parametrize(
    ("last", "reason"),
    [("90,lost", "“lost”"), ("90,730", "far too heavy for its length")],
)
def test_a_doubtful_weight_is_left_out_of_the_biomass(last, reason):
    (found,) = work_up(fish(FIRST, FIRST[:5], [last])).results
    (unweighed,) = work_up(fish(FIRST, FIRST[:5], ["90,"])).results
    assert (found.estimate.certain, found.biomass.value) == (18, unweighed.biomass.value)
    assert reason in found.notes[-1].text


def test_a_batch_has_its_total_weight():
    text = fish(["1,100", "20,60", "1,80"], ["1,120", "8,28"], ["3,12"], heading="Count,Weight (g)")
    (found,) = work_up(text, layout="fish-list").results
    assert found.biomass.certain == pytest.approx(400)
    assert "batch-weights" in codes(found)


def test_each_site_gets_its_trend(run):
    assert "use --change Year" in run(YEARS)[2]
    rows = [row for row in run(YEARS, "--change", "year")[1] if row["kind"] == "change"]
    counts = [row[2:] for row in csv.reader(YEARS.splitlines()) if row[0] == "Ash Ford"]
    trend = change.trend(range(5), [removal.estimate(map(int, each)) for each in counts])
    assert (rows[0]["value"], rows[0]["high"]) == pytest.approx((trend.ratio, trend.high))
    assert [row["direction"] for row in rows] == ["down", None, "up", None]


@pytest.mark.parametrize(
    ("heading", "earlier", "later"),
    [
        ("Year", "2023", "2024"),
        ("Date", "28/06/2023", "03/06/2024"),
        ("Season", "2023/24", "2024/25"),
        ("Year,Date,Crew", "2023,2023-06-28,North", "2024,2024-06-03,South"),
        ("Period", "Before", "After"),
    ],
)
def test_times_are_put_in_order_however_they_are_written(heading, earlier, later):
    rows = [
        f"S{n},{when},200,300,{k}" for n in range(6) for when, k in ((later, 120), (earlier, 60))
    ]
    found = work_up("\n".join([f"Site,{heading},Marked,Caught,Recaptured", *rows]))
    column = heading.split(",")[0]
    assert column in changes.comparable_times(found.results, found.labels)
    found = found.compared(column)
    assert [each.overall.ratio for each in found.changes] == [0.5] * 6
    assert "by luck alone: here, one or none" in found.remarks[0]


def test_times_in_doubt_are_errors():
    top = "Site,Date,Pass 1,Pass 2,Pass 3\nA,01/02/2024,20,9,7\n"
    with pytest.raises(InputError, match="day first or month first"):
        work_up(top + "A,02/01/2024,30,9,2").compared("Date")
    (twice,) = work_up(top + "A,01/02/2024,30,9,2\nA,01/02/2025,30,9,2").compared("Date").changes
    assert "has two surveys" in twice.problem


def test_different_sites_are_never_compared():
    found = work_up("Beck,Year,Marked,Caught,Recaptured\nA,2023,20,30,7\nB,2024,20,30,9")
    assert changes.comparable_times(found.results, found.labels) == []


def test_every_download_carries_all_of_it():
    text = YEARS.replace("Birks", "=<i>Birks")
    found = work_up(text).pooled(()).added_up([]).compared("Year")
    assert "several-times" in codes(found.totals[0])
    rows = list(csv.DictReader(io.StringIO(reports.to_csv(found, byte_order_mark=False).decode())))
    assert [row["kind"] for row in rows] == ["removal"] * 20 + ["total"] + ["change"] * 4
    assert (rows[0]["method"], rows[0]["alone_low"], rows[22]["Site"]) == (
        "pooled",
        "173",
        "'=<i>Birks",
    )
    trial = Trial(found.results[0].survey.reading)
    book = openpyxl.load_workbook(io.BytesIO(written(Verdict(trial.reading.table, trial), found)))
    assert book.sheetnames == ["Results", "Totals", "Changes", "About", "Data", "Settings"]
    page = report.to_html(found, []).decode()
    assert all(each in page for each in ("20 of 20 sites share", "Totals", "% a year", "<svg"))
    assert "<i>" not in page


def test_sites_are_added_up_only_where_both_years_have_them():
    rows = ["A,2024,80,0,0", "A,2025,40,0,0", "B,2024,120,0,0", "B,2025,60,0,0", "C,2025,900,0,0"]
    found = work_up("\n".join(["Site,Year,Pass 1,Pass 2,Pass 3", *rows])).compared("Year")
    (line,) = found.summed_changes
    assert line.startswith("2 sites together, 2024 to 2025. Down 50%.")
    assert line in found.remarks
