import contextlib
import datetime
import io
import json
import zipfile

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from tests import spreadsheets
from tests.strategies import cases
from tests.uncounted.reading.driver import estimate, judge, read, settled, work_up, written
from uncounted.export import report, reports
from uncounted.reading.layouts import LAYOUTS
from uncounted.reading.limits import FileError
from uncounted.reading.table import cells

EXAMPLES = {key: layout.template for key, layout in LAYOUTS.items()}


@pytest.mark.parametrize("layout", EXAMPLES)
def test_each_template_is_read_as_its_own_layout(layout):
    assert settled(EXAMPLES[layout]).reading.layout.key == layout
    assert all(result.estimate for result in estimate(EXAMPLES[layout]))


@pytest.mark.parametrize(
    "headings",
    [
        "Tagged (t),Caught (n),Recaptured (k)",
        "M,C,R",
        "M,n,m",
        "n1,n2,m2",
        "t,n,k",
        "No. marked,# examined,No. of recaps",
        "NUM_TAGGED,TOTAL_CATCH,RE-CAPTURES",
        "numMarked,numCaught,numRecaptured",
        "Released,Captured,With tags",
    ],
)
def test_the_usual_names_for_two_samples_are_known(headings):
    assert read(f"Lake,{headings}\nA,20,30,7") == [
        (("A",), {"tagged": 20, "caught": 30, "recaptured": 7})
    ]


@pytest.mark.parametrize(
    "headings",
    [
        "P1,P2,P3",
        "1st pass,2nd pass,3rd pass",
        "RUN_1,RUN_2,RUN_3",
        "1,2,3",
        "C1,C2,C3",
        "Pass I,Pass II,Pass III",
        "Catch 1 (n),Catch 2 (n),Catch 3 (n)",
        "Fiske 1,Fiske 2,Fiske 3",
    ],
)
def test_the_usual_names_for_passes_are_known_beside_other_numbers(headings):
    assert read(f"Site,{headings},Width 1,Width 2,Temp,Total\nA,9,6,4,3.5,3,11,19") == [
        (("A",), {"catches": [9, 6, 4]})
    ]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (
            ",Trout,,Salmon,\nSite,1,2,1,2\nA,9,4,7,2",
            [(("A", "Trout"), {"catches": [9, 4]}), (("A", "Salmon"), {"catches": [7, 2]})],
        ),
        (
            "Site,Pass 2,Pass 1,Effort 1,Effort 2\nA,4,9,30,20",
            [(("A",), {"catches": [9, 4], "efforts": [30, 20]})],
        ),
        (
            "Site,Pass,Catch\nA,2,4\n,1,9\nB,1,5\n,2,",
            [(("A",), {"catches": [9, 4]}), (("B",), {"catches": [5]})],
        ),
        (
            "Site,Date,Pass,Count\nA,1 May,1,9\nA,1 May,2,4\nA,9 May,1,5",
            [(("A", "1 May"), {"catches": [9, 4]}), (("A", "9 May"), {"catches": [5]})],
        ),
        (
            "Site,P1,P2\nA,9,4\nB,5,1\n,14,5",
            [(("A",), {"catches": [9, 4]}), (("B",), {"catches": [5, 1]})],
        ),
        (
            "Day,Caught,Recaps,Marked at large\n1,20,0,0\n2,30,7,20\n3,9,5,41",
            [((), {"caught": [20, 30, 9], "recaptured": [0, 7, 5], "released": [20, 28, None]})],
        ),
        (
            "Day,Caught,Recaps,Newly marked\n1,20,0,20\n2,30,7,21",
            [((), {"caught": [20, 30], "recaptured": [0, 7], "released": [20, 28]})],
        ),
        (
            "Tank,Bulk (kg),N,Weight (g)\nA,4.5,10,400\nA,,12,470",
            [(("A",), {"bulk": 4500, "subsamples": [(10, 400), (12, 470)]})],
        ),
        (
            "Site,Day,Catch\n-,-,(n)\nÉtang,1.0,9\nE\u0301TANG.,2.0,4",
            [(("Étang",), {"catches": [9, 4]})],
        ),
        (
            "Night,Traps set,Caught\nMon,50,40\nTue,100,45",
            [((), {"catches": [40, 45], "efforts": [50, 100]})],
        ),
        (
            "Pond,Marked,Unmarked later,Recaptured\nA,100,60,20",
            [(("A",), {"tagged": 100, "caught": 80, "recaptured": 20})],
        ),
        (
            "Day,New,Recaps,Deaths\n1,40,0,0\n2,30,8,12",
            [((), {"caught": [40, 38], "recaptured": [0, 8], "released": [40, 26]})],
        ),
        ("site pass1 pass2\nA 9 4", [(("A",), {"catches": [9, 4]})]),
    ],
)
def test_other_shapes_that_people_use(data, expected):
    assert read(data) == expected


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d",
        "%d/%m/%Y",
        "%m/%d/%y",
        "%d.%m.%Y",
        "%d %b %Y",
        "%B %d %Y",
        "%Y%m%d",
        "%a %d-%b-%y %H:%M",
    ],
)
@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
def test_rows_are_put_in_date_order_in_any_spelling(spelling, order):
    days = [datetime.date(2026, 6, 29) + datetime.timedelta(2 * index) for index in range(3)]
    rows = "".join(f"{days[index]:{spelling}},{90 - 20 * index}\n" for index in order)
    assert read(f"Date,Catch\n{rows}") == [((), {"catches": [90, 70, 50]})]


def test_web_addresses_are_tags_and_count_once_an_occasion():
    pages = [
        "1,https://a.test/?q=1;2",
        "1,https://b.test/",
        "1,https://b.test/",
        "2,https://b.test/",
        "2,https://c.test/",
    ]
    (result,) = estimate("\n".join(["Crawl,URL", *pages]))
    assert (result.link, result.estimate.notes[-1].code) == (
        "recapture?t=2&n=2&k=1",
        "repeats-in-occasion",
    )


def test_histories_may_be_strings_with_a_frequency():
    assert estimate("ch,freq\n11,7\n10,13\n01,23")[0].link == "recapture?t=20&n=30&k=7"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("Site,P1,P2\nA,nine,4", "Row 2, column “P1” is “nine”, but it must be a number"),
        ("Site,P1,P2\nA,1,200,400", "Row 2 has more numbers than there are headings"),
        ("Site,Pass,Catch\nA,1,9\nA,3,4", "no row for 2"),
        ("Site,Pass,Catch\nA,1,9\nA,1,4", "Row 3, column “Pass” is 1, but that is there twice"),
        ("Date,Catch\n02/01/2026,9\n01/03/2026,5\n03/02/2026,4", "day first or month first"),
        ("Day,Caught,Recaps\n1,5,0\n2,9,6", "Row 3, column “Recaps” is 6, but only 5"),
        ("Day,Tag\n1,A1\n1,Lost\n2,lost", "Row 3, column “Tag” is “Lost”, but that is not a tag"),
        ("id,t1,t2\na,1,0\nb,1,", "Row 3, column “t2” is missing"),
        ("Count,Weight\n10,400\n10.5,400\n,9000", "Row 3, column “Count” is 10.5"),
        ("Count,Weight\n10,400\n,800\n,9000", "Rows 3, 4 could each be the bulk"),
    ],
)
def test_a_bad_row_is_named(data, message):
    assert message in estimate(data)[0].problem


def test_a_bad_area_costs_only_the_density():
    results = estimate("Site,P1,P2,Area (ha)\nA,9,1,0\nB,9,1,wide\nC,9,1,2\nD,9,1,2")
    assert [(bool(each.density), each.estimate.value) for each in results] == [
        (False, 10),
        (False, 10),
        (True, 10),
        (True, 10),
    ]
    assert "Row 2, column “Area (ha)” is 0" in results[0].estimate.notes[-1].text


def test_a_number_that_could_be_read_two_ways_is_asked_about():
    data = "Count;Weight\n10;1,234\n;51,234"
    with pytest.raises(FileError, match="Row 3, column “Weight”: 51,234 could be 51234"):
        read(data)
    assert [read(data, decimal=mark)[0][1]["bulk"] for mark in ".,"] == [51234, 51.234]


@given(
    st.integers(0, 10**12),
    st.integers(0, 4),
    st.sampled_from([(".", ","), (".", ""), (",", "."), (",", " "), (",", "\u202f"), (".", "'")]),
)
def test_any_written_number_reads_back_or_is_asked_about(digits, places, style):
    (mark, group), value = style, digits / 10**places
    written = f"{value:,.{places}f}".translate({ord(","): group, ord("."): mark})
    assert cells.number(written, mark, whole=False, plain_neighbours=False) == value
    assert cells.decimal_mark([written]) in (mark, None)
    with contextlib.suppress(FileError):
        assert cells.number(written, None, whole=False, plain_neighbours=False) == value


NAMES = st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), max_size=12).map(
    lambda name: f"x{name}x"
)


@given(
    st.lists(
        st.tuples(NAMES, st.integers(0, 10**6), st.integers(0, 10**6)), min_size=1, max_size=6
    ),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-16"]),
)
def test_any_names_and_counts_survive_any_dialect(rows, delimiter, encoding):
    data = spreadsheets.text([("Site", "Pass 1", "Pass 2"), *rows], delimiter).encode(encoding)
    assert read(data, layout="passes-across") == [
        ((name,), {"catches": catches}) for name, *catches in rows
    ]


@cases(300)
@given(st.data(), st.sampled_from(list(EXAMPLES.values())))
def test_any_damage_to_a_file_gives_results_or_a_plain_refusal(data, text):
    scraps = st.sampled_from(
        [
            "",
            ",",
            "\n",
            '"',
            "0",
            "-1",
            "1e99",
            "²",
            "NA",
            "Total",
            ";",
            ".5",
            "Pass",
            "Date",
            "Weight",
            "Area",
            "9" * 30,
            "\x00",
        ]
    ) | st.text(max_size=3)
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(text)))
        text = text[:at] + data.draw(scraps) + text[at + data.draw(st.integers(0, 8)) :]
    with contextlib.suppress(FileError):
        results = work_up(text).added_up([])
        assert all(bool(each.estimate) != bool(each.problem) for each in results.results)
        assert all(row["low"] >= 0 for row in json.loads(reports.to_json(results)))
        assert report.to_html(results, [])


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Łódź, Żywiec i Świętokrzyska", "cp1250"),
        ("Верхний ручей", "cp1251"),
        ("Rivière à l'Écluse", "cp1252"),
    ],
)
def test_names_survive_a_windows_code_page(name, encoding):
    assert read(f"Site;P1;P2\n{name};9;4".encode(encoding))[0][0] == (name,)


def stray_cell():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "Site")
        sheet.write("XFD1048576", 1)
    return file.getvalue()


def padded_zip():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(151 * 2**20))
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"", "is empty"),
        (lambda: b" \n,,\n", "is empty"),
        (lambda: b"%PDF-1.7", "is a PDF"),
        (lambda: b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a spreadsheet"),
        (lambda: (spreadsheets.FILES / "workbook.xlsx").read_bytes()[:3000], "cannot be opened"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(900), "cannot be opened"),
        (stray_cell, "far from the data"),
        (padded_zip, "unpacks to more than 150 MB"),
        (lambda: bytes(10 * 2**20 + 1), "larger than 10 MB"),
        (lambda: "Sample,Tag\n" + "1,a\n" * 200_001, "more than 200,000 rows"),
        (lambda: "Site,P1,P2\n" + "a,2,1\n" * 10_001, "more than 10,000 surveys"),
        (lambda: "Site,P1,P2\n", "no rows"),
        (lambda: 'Site,P1,P2\n"A,9,4\nB,9,4\n', "Row 2 opens a quotation mark"),
        (lambda: "Site,P1,P3\nA,9,4", "skip or repeat a number"),
        (lambda: "Sample,Count,Vikt\n1,108,4200\n2,101,4300", "Say which column is which"),
        (lambda: "9,4,1\n8,3,1", "Say which column is which"),
    ],
)
def test_a_file_that_cannot_be_read_gets_a_plain_message(make, message):
    with pytest.raises(FileError, match=message):
        read(make())


def test_names_stay_text_in_every_download():
    names = ["=1+1 **Pond**", "<script>alert(1)</script>", "{=A1}", "https://a.test/"]
    lakes = "estimate,t,n,k\n" + "".join(f"{name},20,30,7\n" for name in names)
    results = work_up(lakes)
    book = openpyxl.load_workbook(io.BytesIO(written(judge(lakes), about=["=about"])))
    column = book["Results"]["A"]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in column] == [
        (name, "s", None) for name in ["estimate (label)", *names]
    ]
    page = report.to_html(results, ["<b>"]).decode()
    assert "&lt;script&gt;" in page
    assert "<script" not in page
    assert "<b>" not in page
