"""`uncounted estimate` with several files, several sheets, or a workbook that we wrote."""

import json

import pytest

from estimators import removal
from tests.uncounted.reading.driver import together, written
from tests.uncounted.reading.test_joining import BOTH, LAST, THIS, book
from uncounted.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for year, cells in ((2024, LAST), (2025, THIS)):
        (tmp_path / f"{year}.csv").write_text(cells, encoding="utf-8")
    (tmp_path / "years.xlsx").write_bytes(book(_2024=LAST, _2025=THIS))

    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(["estimate", "--format", "json", *line.split()])
        out, errors = capsys.readouterr()
        return stop.value.code, json.loads(out or "[]"), errors

    return run


@pytest.mark.parametrize(
    "line", ["2024.csv 2025.csv", "2025.csv --level 0.95 2024.csv", "years.xlsx --all-sheets"]
)
def test_the_years_are_one_table(run, line):
    code, rows, errors = run(line)
    assert code == 0
    assert {tuple(row["group"].values()): row["value"] for row in rows} == {
        key: pytest.approx(removal.estimate(catches).value) for key, catches in BOTH.items()
    }
    assert "--change Year" in errors


def test_a_lone_workbook_is_read_by_one_sheet_and_says_how_to_get_the_rest(run):
    _, rows, errors = run("years.xlsx")
    assert [row["group"] for row in rows] == [{"Site": "Ford"}, {"Site": "Weir"}]
    assert "counts on “2025”" in errors
    assert "--all-sheets" in errors


def test_a_file_that_cannot_be_opened_is_named(run):
    code, _, errors = run("2024.csv 2026.csv")
    assert (code, errors.split()[0]) == (2, "2026.csv")


def test_a_workbook_brings_its_settings_and_flags_override_them(run, tmp_path):
    verdict = together({"2024.csv": LAST, "2025.csv": THIS})
    settings = {"level": 0.8, "pool": True, "total": ("Year",), "change": "Year", "whole": "2ha"}
    (tmp_path / "kept.xlsx").write_bytes(written(verdict, method="zippin", **settings))
    flags = "2024.csv 2025.csv --method zippin --total Year --change Year --whole 2ha"

    code, rows, errors = run("kept.xlsx")
    assert (code, rows) == run(f"{flags} --level 0.8 --pool")[:2]
    assert rows[0]["method"] == "pooled"
    assert "Settings were taken from “kept.xlsx”" in errors
    assert run("kept.xlsx --level 0.95 --no-pool")[1] == run(flags)[1]
