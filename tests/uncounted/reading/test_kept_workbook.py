"""The workbook that we write, read back.

`workbook-format-1.xlsx` was written by the release that introduced format 1, from the made-up
counts in its test. Never write it again: every later release must open it as it is.
"""

import io
from pathlib import Path

import openpyxl
import pytest

from tests.spreadsheets import FILES
from tests.uncounted.reading.driver import numbers, together, written
from tests.uncounted.reading.test_joining import BOTH, LAST, THIS, catches, said
from uncounted.reading import files
from uncounted.reading.examples import EXAMPLES
from uncounted.reading.kept_workbook import KeptSettings
from uncounted.reading.limits import FileError

FORMAT_1 = Path(__file__).with_name("workbook-format-1.xlsx")


def settings_of(data):
    _, settings = files.kept_settings(files.open_all([files.File("kept.xlsx", data)]))
    return settings


def edited(data, edit=lambda _: None):
    """Opened in another program, and saved again."""
    book, file = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    edit(book)
    book.save(file)
    return file.getvalue()


def surveys(verdict):
    return [
        (each.group, bool(each.problem) or str(numbers(each.counts)), each.size)
        for each in verdict.surveys()
    ]


def test_format_1_opens_whole():
    data = FORMAT_1.read_bytes()
    verdict = together({"kept.xlsx": data})
    assert catches(verdict) == {
        ("Ford", "Trout", "2024"): [90, 60, 40],
        ("Weir", "Trout", "2024"): [34, 13, 6],
        ("Ås", "Trout", "2024"): [52, 19],
        ("Ford", "Trout", "2025"): [50, 20, 9, 3],
        ("Weir", "Trout", "2025"): [30, 11, 2],
        ("Ås", "Trout", "2025"): [41, 17, 5],
    }
    assert [each.size for each in verdict.surveys()] == [(100, "m"), (80.5, "m"), (120, "m")] * 2
    assert verdict.trial.reading.roles == [
        *("label", "species", "pass", "pass", "pass", "pass", "length", "ignore", "label")
    ]
    assert settings_of(data) == KeptSettings(
        "carle-strub",
        level=0.9,
        falling=True,
        pool=True,
        within=("Species", "Year"),
        total=("*", "Year"),
        change="Year",
        whole="12 km",
        name="Hazel Beck",
    )


@pytest.mark.parametrize("key", EXAMPLES)
def test_each_example_reads_back_the_same(key):
    verdict = together({"a.csv": EXAMPLES[key][1]})
    assert surveys(together({"b.xlsx": edited(written(verdict))})) == surveys(verdict)


@pytest.mark.parametrize("name", ["percent.csv", "eggs.csv"])
def test_an_answered_question_is_not_asked_again(name):
    named = {name: (FILES / name).read_bytes()}
    for option in together(named).options:
        verdict = together(named, **vars(option.choices))
        assert surveys(together({"b.xlsx": written(verdict)})) == surveys(verdict)


def test_a_chosen_decimal_mark_is_kept():
    cells = "Tank;Count;Weight (g);Bulk (g)\nA;100;1,234;451,361\n"
    verdict = together({"a.csv": cells}, decimal=",")
    assert "1.234" in str(surveys(together({"b.xlsx": written(verdict)})))


def test_every_setting_comes_back_and_text_stays_text():
    names = ["=1+1", "<r>&</r>", "007", "1.10", "https://a.test/"]
    verdict = together({"a.csv": "Lake,t,n,k\n" + "".join(f"{name},20,30,7\n" for name in names)})
    settings = KeptSettings(
        "chapman",
        0.8,
        "release",
        0.5,
        "80 150",
        True,
        True,
        ("a,b", "2"),
        ("*",),
        "=A1",
        "5",
        "=B2",
    )
    data = written(verdict, **vars(settings))
    cells = (cell for sheet in openpyxl.load_workbook(io.BytesIO(data)) for cell in sheet["A:C"])
    assert all(cell.data_type != "f" and not cell.hyperlink for column in cells for cell in column)
    assert settings_of(data) == settings
    assert [each.group["Lake"] for each in together({"b.xlsx": data}).surveys()] == names


def test_a_workbook_takes_a_file_year_after_year():
    data = written(together({"trout_2024.csv": LAST}))
    data = written(together({"trout_2025.csv": THIS, "estimates.xlsx": edited(data)}))
    latest = "Station;Run 1;Run 2\nFord;40;10\n"
    data = written(together({"estimates.xlsx": edited(data), "2026.csv": latest}))
    assert catches(together({"estimates.xlsx": data})) == BOTH | {("Ford", "2026"): [40, 10]}
    again = together({"estimates.xlsx": data, "trout_2025.csv": THIS})
    assert len(again.surveys()) == 5
    assert "counted once" in said(again)


def test_files_with_one_name_and_no_year_stay_apart_year_after_year():
    data = written(together({"counts.csv": LAST}))
    for cells in (THIS, THIS.replace("50", "70")):
        data = written(together({"counts.csv": cells, "estimates.xlsx": data}))
    found = catches(together({"estimates.xlsx": data}))
    assert [found["Ford", f"counts{end}"][0] for end in ("", " (2)", " (3)")] == [90, 50, 70]


def test_next_seasons_rows_and_a_further_pass_can_be_typed_in():
    def type_in(book):
        sheet = book["Data"]
        sheet["G1"] = "Pass 4"
        sheet.append(["Ford", 50, 20, 9, 420.5, 2025, 3])
        sheet.insert_rows(1)
        sheet["A1"] = "Hazel Beck"

    typed = together({"a.xlsx": edited(written(together({"2024.csv": LAST})), type_in)})
    for verdict in (typed, together({"b.xlsx": written(typed)})):
        assert catches(verdict) == {
            ("Ford", "2024"): [90, 60, 40],
            ("Weir", "2024"): [34, 13, 6],
            ("Ford", "2025"): [50, 20, 9, 3],
        }


def test_next_season_can_be_a_sheet_of_its_own():
    def add_sheet(book):
        sheet = book.create_sheet("2025")
        for line in THIS.splitlines():
            sheet.append(line.split(","))

    data = edited(written(together({"2024.csv": LAST})), add_sheet)
    assert catches(together({"a.xlsx": data})) == BOTH


def test_titles_and_totals_are_set_aside_and_kept():
    data = written(together({"2024.csv": f"Hazel Beck\n\n{LAST}Total,124,73,46,\n"}))
    data = written(together({"a.xlsx": data, "2025.csv": THIS}))
    aside = openpyxl.load_workbook(io.BytesIO(data))["Set aside"]
    assert [row[0] for row in aside.values] == ["Hazel Beck", "Total"]


def put(sheet, **values):
    def edit(book):
        for address, value in values.items():
            book[sheet][address] = value

    return edit


def without(*names):
    return lambda book: [book.remove(book[name]) for name in names]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (put("Settings", B1=2, A2="Anything"), "format 2, from a later release"),
        (put("Settings", B1="one"), "“Settings” is damaged: row 1 gives “one”"),
        (put("Settings", A1=None), "“Settings” is missing, or lacks its first row"),
        (put("Settings", B3="magic"), "row 3 gives “magic” for “Method”, but it must be one of"),
        (put("Settings", B4=95), "row 4 gives “95” for “Level”"),
        (put("Settings", B7="big"), "row 7 gives “big” for “Size classes”"),
        (put("Settings", B9=None), "row 9 gives nothing for “Pool”"),
        (put("Settings", B13="#REF!"), "for “Whole”, but that is a spreadsheet's error"),
        (put("Settings", A40="Colour"), "row 40 has “Colour”, which is no setting"),
        (put("Settings", B21="thing"), "row 21 gives “thing” for “Column”"),
        (lambda book: book["Settings"].delete_rows(4), "no row for “Level”"),
        (lambda book: book["Settings"].delete_rows(22), "4 rows for columns, and not 5"),
        (put("Data", C1="Second"), "“Data” has no column “Pass 2”"),
        (put("Data", A4="Ford", B4=9, C4=3), "Row 4 of the sheet “Data” has nothing under “Year”"),
        (without("Settings"), "“Settings” is missing"),
        (without("Data"), "“Data”, which holds its counts, is missing"),
        (without("Data", "Settings"), "results from an earlier release"),
    ],
)
def test_a_workbook_that_cannot_be_trusted_is_refused(edit, message):
    data = edited(written(together({"2024.csv": LAST})), edit)
    with pytest.raises(FileError, match=message):
        together({"a.xlsx": data})
