"""`uncounted estimate --falling`, and files with tags."""

import csv
import io
import json

import pytest

from estimators import removal
from uncounted.cli import main

PASSES = "Site,Pass 1,Pass 2,Pass 3\nFord,90,60,40\n"


@pytest.fixture
def run(tmp_path, capsys):
    def run(data, *flags):
        (file := tmp_path / "counts.csv").write_text(data)
        with pytest.raises(SystemExit) as stop:
            main(["estimate", str(file), *flags])
        return stop.value.code, *capsys.readouterr()

    return run


def test_unasked_the_csv_has_no_new_column_and_the_line_goes_beside_it(run):
    _, out, err = run(PASSES, "--format", "csv")
    assert out.splitlines()[0].endswith(",catchability,notes,inputs")
    assert "as they often do, there could be up to" in err
    assert "--falling" in err
    assert f"up to {removal.falling([90, 60, 40]).high:,}" in run(PASSES)[1]


def test_the_flag_gives_both_answers(run):
    falling = removal.falling([90, 60, 40], level=0.9)
    steady = removal.estimate([90, 60, 40], method="carle-strub", level=0.9)
    flags = ("--falling", "--method", "carle-strub", "--level", "0.9", "--format")
    (row,) = csv.DictReader(io.StringIO(run(PASSES, *flags, "csv")[1]))
    assert (row["method"], float(row["high"])) == ("falling", falling.high)
    assert (float(row["steady"]), float(row["steady_high"])) == (steady.value, steady.high)
    (survey,) = json.loads(run(PASSES, *flags, "json")[1])
    assert (survey["value"], survey["low"]) == (falling.value, falling.low)
    assert survey["steady"] == {"value": steady.value, "low": steady.low, "high": steady.high}


def test_the_flag_is_refused_for_another_kind_of_survey(run):
    code, out, err = run("Tagged,Caught,Recaptured\n20,30,7\n", "--falling")
    assert (code, out) == (2, "")
    assert "--falling is given, but that is only for removal surveys" in err


def test_columns_of_tags_can_be_named_and_too_many_back_names_the_site_and_pass(run):
    data = "Site,Out,Pass 1,Pass 2,x,y\nFord,30,90,60,17,5\nWeir,10,34,13,8,3\n"
    flags = [f"--column={pair}" for pair in ("Out=tagged", "x=recaptured", "y=recaptured")]
    code, out, err = run(data, *flags, "--format", "json")
    (ford,) = json.loads(out)
    assert ford["high"] == removal.falling([90, 60], tagged=30, recaptured=[17, 5]).high
    assert code == 1
    assert "Error in Weir. Row 3, column “y” is 3" in err
    assert "pass 2" in err
