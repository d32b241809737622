"""`uncounted estimate`, on the field files. The right results are from separate computations."""

import csv
import io
import json
import shlex

import pytest

from estimators import histories, removal, repeated, weight
from tests.known_animals import HARES
from tests.spreadsheets import FILES, SAVINGS, cells
from uncounted.cli import main

TANK = weight.posterior(451_360, [(108, 4200), (101, 4300), (115, 4500)])


def removed(*series):
    return [round(removal.estimate(each).value, 2) for each in series]


EFFORTS = [412, 398, 405]
AGENCY = [round(removal.estimate(each, EFFORTS).value, 2) for each in ([20, 9, 4], [12, 4, 0])]
RIGHT = {
    "passes-wide.csv": (0, [265.26, 90.64, 144.35, 16, None]),
    "passes-two-species.csv": (0, [265.26, 16, 237.60, None]),
    "passes-european.csv": (0, [265.26, 237.60]),
    "catch-effort-long.csv": (0, [9968.41, 8543.93]),
    "two-sample.csv": (1, [85, 338, None, 100]),
    "repeated.tsv": (0, [75]),
    "tag-log.csv": (0, [85]),
    "histories.csv": (0, [85]),
    "weights.csv": (0, [TANK.mode]),
    "workbook.xlsx": (0, [265.26, 237.60]),
    "gap-in-passes.csv": (1, [265.26]),
    "ambiguous.csv": (0, [85]),
    "two-occasions.csv": (0, [85]),
    "history-dates.csv": (0, [histories.from_frequencies([2, 3, 1], 4).value]),
    "history-counts.csv": (0, [200]),
    "lost-zeros.csv": (0, [85]),
    "histories.inp": (0, [85, 225]),
    "frequencies.csv": (0, [histories.from_frequencies([59, 8, 1, 1, 1]).value]),
    "tag-once.csv": (0, [100]),
    "trials.csv": (0, [133]),
    "occasions-by-year.csv": (0, [75, 85]),
    "returned-marks.csv": (0, [133]),
    "returned-tagged.csv": (0, [133]),
    "fish-list.csv": (
        0,
        [*removed([20, 9, 4], [12, 4, 0]), None, *removed([14, 0, 2]), None, None],
    ),
    "fish-list-recaptures.csv": (0, [85]),
    "absent-rows.csv": (0, [*removed([20, 9, 4], [6, 3, 0], [5, 0, 1]), None, None, None]),
    "agency-export.csv": (0, AGENCY),
    "species-across.csv": (0, [9968.41, 8543.93]),
    "eggs.csv": (0, [3765, 3183]),
    "tare.csv": (0, [11_569]),
    "percent.csv": (2, []),
    "rounded-tags.csv": (2, []),
    "near-tags.csv": (0, [16]),
    "stray-occasion.csv": (1, []),
    "error-cells.xlsx": (1, [265.26]),
    "merged-hidden.xlsx": (0, [265.26, *removed([20, 9, 4])]),
    "not-a-survey.csv": (2, []),
}
# Saved in another format, these would be other files.
ONE_FORMAT = ("near-tags.csv", "histories.inp", "error-cells.xlsx", "merged-hidden.xlsx")


@pytest.fixture
def run(capsys):
    def run(path, *flags, form="json"):
        with pytest.raises(SystemExit) as stop:
            main(["estimate", str(path), "--format", form, *flags])
        out, errors = capsys.readouterr()
        rows = (
            json.loads(out or "[]")
            if form == "json"
            else list(csv.DictReader(io.StringIO(out)))
            if form == "csv"
            else out
        )
        return stop.value.code, rows, errors

    return run


@pytest.mark.parametrize(
    ("name", "saving"),
    [
        (name, each)
        for name in RIGHT
        for each in (None, *SAVINGS)
        if not (each and name in ONE_FORMAT)
    ],
)
def test_each_field_file_gives_its_right_result_however_it_is_saved(run, tmp_path, name, saving):
    path = FILES / name
    if saving:
        (path := tmp_path / "saved").write_bytes(SAVINGS[saving](cells(name)))
    code, rows, errors = run(path)
    assert (code, [row["value"] and round(row["value"], 2) for row in rows]) == RIGHT[name], errors
    if "european" in name:
        assert list(rows[0]["group"].values()) == ["Övre bäcken", "Öring"]


@pytest.mark.parametrize(
    ("name", "limits"),
    [
        ("repeated.tsv", (70, 84)),
        ("tag-log.csv", (55, 184)),
        ("histories.csv", (55, 184)),
        ("weights.csv", TANK.interval()),
        ("history-counts.csv", (130, 377)),
        ("tag-once.csv", (78, 143)),
        ("trials.csv", (96, 211)),
        ("returned-marks.csv", (110, 175)),
        ("returned-tagged.csv", (110, 175)),
        ("fish-list-recaptures.csv", (55, 184)),
    ],
)
def test_the_intervals_are_right(run, name, limits):
    (row,) = run(FILES / name)[1]
    assert (row["low"], row["high"]) == limits


def test_json_holds_the_promised_keys(run):
    _, rows, errors = run(FILES / "two-sample.csv")
    notes = rows[2].pop("notes")
    assert rows[2] == {
        "group": {"county": "West", "lake": "Mud Lake"},
        "kind": "recapture",
        "method": "mle",
        "value": None,
        "low": 188,
        "high": None,
    }
    assert notes[0]["code"] == "no-recaptures"
    assert rows[3]["group"]["lake"] == "=1+1 **Pond**"
    assert (
        "Deep Lake. Row 5, column “Recaps” is 25, but it cannot be more than the 20 tagged"
        in errors
    )


def test_notes_and_species_come_through(run):
    codes = [[note["code"] for note in row["notes"]] for row in run(FILES / "passes-wide.csv")[1]]
    assert codes == [[], ["poor-fit"], [], [], ["nothing-caught"]]
    assert run(FILES / "passes-two-species.csv")[1][1]["group"] == {
        "reach": "1",
        "habitat": "pool",
        "species": "salmon",
    }


@pytest.mark.parametrize(
    ("name", "densities"),
    [
        ("passes-wide.csv", [63.2]),
        ("passes-european.csv", [64.3, 19.0]),
        ("merged-hidden.xlsx", [66.3, 8.7]),
    ],
)
def test_an_area_gives_a_density(run, name, densities):
    rows = run(FILES / name, form="csv")[1][: len(densities)]
    assert [(round(float(row["density"]), 1), row["density_per"]) for row in rows] == [
        (each, "100 m²") for each in densities
    ]


def test_each_bad_cell_is_named(run):
    _, table, errors = run(FILES / "gap-in-passes.csv", form="table")
    assert "Row 2, column “pass2” is missing" in errors
    assert "Row 4, column “pass1” is 0.89" in errors
    assert [line.split()[:2] for line in table.splitlines()[1:]] == [
        ["A", "error"],
        ["B", "265"],
        ["C", "error"],
    ]


def test_every_field_file_is_tried():
    assert {path.name for path in FILES.iterdir()} == set(RIGHT)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("ambiguous.csv", "The numbers fit “m” as number tagged"),
        ("lost-zeros.csv", "1 was read as 01"),
        ("returned-marks.csv", "21 were not released with a tag"),
        ("fish-list.csv", "2 rows were left out"),
        ("absent-rows.csv", "no row for “pass” 2"),
        ("agency-export.csv", "Not used: “site_width_m”, “voltage”, “frequency”"),
        ("eggs.csv", "not added again"),
        ("rounded-tags.csv", "is 9.82E+14, but that is a long tag that a spreadsheet has rounded"),
        ("near-tags.csv", "“0506” and “506”; “A105” and “A1O5”"),
        ("stray-occasion.csv", "Row 5, column “night” is “#DIV/0!”"),
        ("error-cells.xlsx", "Row 3, column “Pass 3” is “#REF!”"),
        ("merged-hidden.xlsx", "counts on “old” (hidden)"),
        ("not-a-survey.csv", "a list of single animals"),
    ],
)
def test_what_was_assumed_or_is_wrong_is_said(run, name, words):
    _, rows, errors = run(FILES / name)
    assert words in errors + " ".join(note["text"] for row in rows for note in row["notes"])


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("percent.csv", [1000, 2000]),
        ("tag-once.csv", [130]),
        ("eggs.csv", [weight.posterior(1500, [(125, 50), (121, 48)]).mode]),
        (
            "returned-marks.csv",
            [repeated.estimate([30, 28, 35, 24], [0, 5, 11, 12], at_large=[0, 22, 37, 56]).value],
        ),
    ],
)
def test_the_flags_printed_for_each_other_reading_give_what_it_promised(run, name, values):
    lines = run(FILES / name)[2].splitlines()
    offered = [(lines[at - 1], line) for at, line in enumerate(lines) if line.startswith("    --")]
    assert [run(FILES / name, *shlex.split(flags))[1][0]["value"] for _, flags in offered] == values
    assert all(f"about {value:,}" in says for (says, _), value in zip(offered, values, strict=True))


def test_letters_are_settled_by_flags(run):
    flags = ["--column", "n=caught", "--column", "3=tagged", "--column", "r=recaptured"]
    (row,) = run(FILES / "ambiguous.csv", *flags, "--method", "chapman", "--level", "0.5")[1]
    assert row["value"] == 80.375
    assert 55 < row["low"] < row["high"] < 184


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--method", "chapman"], "--method is 'chapman', but it must be one of mle, mle-whole"),
        (["--level", "95"], "--level is 95"),
        (["--column", "Sight=label"], "the columns are “Site”"),
        (["--column", "Site=place"], "with a role among label"),
        (["--sheet", "Spring"], "The sheets are: Notes, Catches"),
        (["--layout", "weights"], "needs a column for “Number counted”"),
        (["--layout", "wide"], "one of two-sample"),
    ],
)
def test_a_bad_flag_is_named(run, flags, message):
    code, _, errors = run(FILES / "workbook.xlsx", *flags)
    assert code == 2
    assert message in errors


def test_a_missing_file_exits_with_2(run, tmp_path):
    code, _, errors = run(tmp_path / "absent.csv")
    assert code == 2
    assert "cannot be opened" in errors


@pytest.mark.parametrize("layout", ["histories", "log"])
def test_known_animals_get_varied_unless_mle_is_asked_for(run, tmp_path, layout):
    rows = [row for row, count in zip(*HARES, strict=True) for _ in range(count)]
    lines = ["ch", *rows]
    if layout == "log":
        lines = ["Day,Tag"] + [
            f"{day + 1},H{tag}" for day in range(6) for tag in range(68) if rows[tag][day] == "1"
        ]
    (path := tmp_path / "hares.csv").write_text("\n".join(lines))
    keys = ("kind", "method", "value", "low", "high")
    (usual,), (alike,) = run(path)[1], run(path, "--method", "mle")[1]
    assert [usual[key] for key in keys] == ["histories", "varied", 92, 70, 142]
    assert [alike[key] for key in keys] == ["repeated", "mle", 75, 70, 84]
    assert "/histories" in alike["notes"][0]["text"]
    assert run(path, "--method", "mb")[1][0]["value"] == pytest.approx(79.0577, abs=0.01)


def test_a_survey_of_two_occasions_among_longer_ones_is_taken_as_two_samples(run, tmp_path):
    nights = {"A": ("abc", "abd", "aef"), "B": ("ghi", "gj")}
    lines = [
        f"{site},{night + 1},T{tag}"
        for site, catches in nights.items()
        for night, tags in enumerate(catches)
        for tag in tags
    ]
    (path := tmp_path / "log.csv").write_text("\n".join(["Site,Night,Tag", *lines]))
    longer, short = run(path)[1]
    assert (longer["method"], short["method"], short["kind"]) == ("varied", "mle", "recapture")
    assert short["notes"][-1]["code"] == "two-occasions"


def test_jolly_seber_gives_a_row_for_each_occasion(run, tmp_path):
    seen = {"110": 6, "101": 4, "011": 9, "111": 5, "100": 20, "010": 10, "001": 12}
    rows = (f"{','.join(each)},{many}\n" for each, many in seen.items())
    (path := tmp_path / "open.csv").write_text("Night 1,Night 2,Night 3,Count\n" + "".join(rows))
    code, found, errors = run(path, "--method", "jolly-seber")
    assert (code, len(found)) == (0, 3), errors
    # n = R = 30, m = 11, r = 14 and z = 4.
    size = pytest.approx(31 * (11 + 31 * 4 / 15) / 12)
    assert [row["value"] for row in found] == [None, size, None]
