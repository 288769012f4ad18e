from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from laboratory.toolkit.numbers import parse_number, plain, show, show_scientific


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ("1.97040", "1.97040"),
        (" 1,97040 ", "1.97040"),
        ("100 840", "100840"),
        ("1.999\u202f63", "1.99963"),
        ("−0,5", "-0.5"),
        ("1.5e-6", "0.0000015"),
    ],
)
def test_a_typed_number_keeps_its_digits(typed, kept):
    assert plain(parse_number(typed)) == kept


@pytest.mark.parametrize(
    "typed", ["", "abc", "1.2.3", "100,840.5", "NaN", "inf", "1e999", "1_000", "20 5", "1.99963 1.99964", "٣"]
)
def test_what_is_not_one_number_is_refused(typed):
    with pytest.raises(ValueError, match="“"):
        parse_number(typed)


@given(st.integers(-(10**14), 10**14), st.integers(0, 12))
def test_a_number_copied_from_a_page_reads_back_the_same(digits, decimals):
    number = Decimal(digits).scaleb(-decimals)
    assert plain(parse_number(show(number))) == plain(number)


def test_small_numbers_get_a_power_of_ten():
    assert [show_scientific(x).replace("\u00a0", " ") for x in (4.68e-6, 0.2, 20)] == ["4.7 × 10⁻⁶", "0.20", "20"]
