import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import InputError
from uncounted.kinds.number_text import read_list, spell_number


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("90 60  40", [90, 60, 40]),
        ("90, 60 ,40,", [90, 60, 40]),
        ("[90,60,40]", [90, 60, 40]),
        ("90\r\n60\r\n40\r\n", [90, 60, 40]),
        ("90\t60\t40", [90, 60, 40]),
        ("736,488,827", [736, 488, 827]),
        ("1,200 800", [1200, 800]),
        ("1,200, 800", [1200, 800]),
        ("1\u00a0200\n800", [1200, 800]),
        ("1,5; 0,125; 2", [1.5, 0.125, 2]),
        ("1e8 −3", [1e8, -3]),
        (" \n", []),
    ],
)
def test_a_list_is_read_as_it_was_meant(text, numbers):
    assert read_list("catches", text) == numbers


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("90,,40", "item 2 is blank"),
        ("90\n\n40", "item 2 is blank"),
        ("Catch\n90", "item 1 is 'Catch'"),
        ("90\t1\n60\t1", "item 2 is '1"),
        ("1,000,500", "item 2 is '000'"),
        ("90 nan", "item 2 is 'nan'"),
        ("1e999", "item 1"),
        ("1 " * 20_000, "40,000 characters long"),
    ],
    ids=lambda value: value[:20],
)
def test_an_item_that_is_not_one_number_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read_list("catches", text)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False)),
    st.sampled_from([" ", ",", ", ", "\n", "\t", ";"]),
)
def test_what_is_spelled_reads_back(numbers, separator):
    assert read_list("catches", separator.join(map(spell_number, numbers))) == numbers
