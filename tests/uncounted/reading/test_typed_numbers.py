import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import InputError
from uncounted.kinds.number_text import spell_number
from uncounted.reading import typed_numbers


def typed(text, *, is_count):
    return typed_numbers.value(
        "box", typed_numbers.tidy(text, is_count=is_count), is_count=is_count
    )


@pytest.mark.parametrize(
    ("text", "as_count", "as_measurement"),
    [
        ("2,5", 2.5, 2.5),
        ("0,125", 0.125, 0.125),
        ("2.500", 2500, 2.5),
        ("1 200", 1200, 1200),
        ("1,234,567", 1_234_567, 1_234_567),
        ("1.234,5", 1234.5, 1234.5),
        (" 1e6 ", 10**6, 10**6),
        ("−3", -3, -3),
        ("", None, None),
    ],
)
def test_a_number_is_read_however_it_is_written(text, as_count, as_measurement):
    assert (typed(text, is_count=True), typed(text, is_count=False)) == (as_count, as_measurement)


def test_a_comma_before_three_digits_is_thousands_in_a_count_and_a_question_otherwise():
    assert typed("1,000", is_count=True) == 1000
    with pytest.raises(InputError, match=r"could be 2500 or 2\.5"):
        typed("2,500", is_count=False)


@pytest.mark.parametrize("text", ["l08", "1O", "12 kg", "5 7", "inf", "1e999", "1,2,3"])
def test_a_slip_is_never_taken_for_a_number(text):
    with pytest.raises(InputError, match="box is"):
        typed(text, is_count=False)


@given(st.floats(allow_nan=False, allow_infinity=False), st.booleans())
def test_a_links_number_keeps_its_value(number, is_count):
    assert typed_numbers.value("box", spell_number(number), is_count=is_count) == number
