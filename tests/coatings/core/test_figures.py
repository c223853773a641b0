from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from coatings.core.figures import Figure, Range, fixed, readable, sum_of_products


@pytest.mark.parametrize(
    ("text", "value"), [("12.50", "25/2"), (".5", "1/2"), ("7.", "7"), ("1 1/3", "4/3"), ("-3/4", "-3/4")]
)
def test_a_figure_is_exact_and_keeps_its_text(text, value):
    assert (Figure(text).value, str(Figure(text))) == (Fraction(value), text)


@pytest.mark.parametrize("text", ["", "NaN", "inf", "1e3", "1/0", "1_000", "١٢", "1.2.3", "9" * 101])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(ValueError, match="number"):
        Figure(text)


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("12", 12, 12),
        ("10-20", 10, 20),
        ("<50", 0, 50),
        (">30", 30, None),
        ("68 ± 2", 66, 70),
        ("1 +/- 2", 0, 3),
    ],
)
def test_a_range_has_two_ends(text, low, high):
    assert (Range(text).low, Range(text).high) == (low, high)


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [
        ("2.15", 1, "2.2"),
        ("2.149999", 1, "2.1"),
        ("1/3", 6, "0.333333"),
        ("-0.004", 2, "0.00"),
        ("2.5", 0, "3"),
    ],
)
def test_rounding_is_half_up(value, places, text):
    assert fixed(Fraction(value), places) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [("2.1", "2.10"), ("2.100004", "2.100004"), ("2.0999", "2.0999"), ("1234.567", "1,234.57")],
)
def test_a_figure_never_looks_equal_to_a_limit_that_it_is_not(value, text):
    assert readable(Fraction(value), beside=Fraction("2.1")) == text


@given(st.fractions(min_value=0, max_value=10**6, max_denominator=10**15))
def test_any_value_can_be_written_without_loss(value):
    assert Figure(Figure.of(value).text).value == value


@given(st.lists(st.tuples(st.fractions(), st.fractions()), max_size=60))
def test_the_quick_sum_equals_the_plain_one(pairs):
    assert sum_of_products(pairs) == sum(a * b for a, b in pairs)
