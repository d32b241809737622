from contextlib import suppress

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from estimators import InputError
from tests.strategies import cases
from uncounted.reading import pasted_tables

PIECES = [
    "0",
    "1",
    "01",
    "110",
    "7",
    ":",
    "-",
    ",",
    " ",
    "\t",
    "\n",
    "\n",
    "Tag",
    "Night",
    "A",
    "é",
]


@cases(400)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_is_read_or_refused_plainly_and_its_link_reads_the_same(text):
    counts = None
    with suppress(InputError):
        counts = pasted_tables.read(text).counts
        found = counts.fit().estimate()
    if hasattr(counts, "spelled"):
        assert pasted_tables.read(counts.spelled())[0].fit().estimate() == found


def test_those_lost_on_capture_stay_apart_in_the_link():
    counts = pasted_tables.read("110 2;\n110 -1;\n011 1;\n110 3;").counts
    assert counts.spelled() == "110:-1,110:5,011"
    assert np.array_equal(counts.animals, [2, -1, 1, 3])
