import csv
import io

from hypothesis import example, given
from hypothesis import strategies as st

from estimators import recapture
from uncounted.export.csv_rows import estimate_row, to_csv


def read(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_no_estimate_and_no_upper_limit_are_blank():
    (row,) = read(to_csv([estimate_row(recapture.estimate(20, 30, 0))]))
    assert (row["estimate"], row["low"], row["high"]) == ("", "188", "")


def test_text_that_looks_like_a_formula_is_marked_as_text():
    texts = ["=1+1", "+1", "-1", "@a", "\t=1", 'Å, "b"\nc']
    assert [row["'=name"] for row in read(to_csv([{"=name": text} for text in texts]))] == [
        *(f"'{text}" for text in texts[:-2]),
        "'\t'=1",
        texts[-1],
    ]


@given(st.text(alphabet='x;\t\r\n ",=+-@1', max_size=12), st.sampled_from(",;\t"))
@example("x;=1+1;", ";")
def test_no_cell_is_a_formula_whatever_the_separator(name, separator):
    written = to_csv([{"round": 1, "name": name, "n": 3}], byte_order_mark=False).decode()
    rows = csv.reader(io.StringIO(written, newline=""), delimiter=separator)
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for row in rows for cell in row)
