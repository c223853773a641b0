import pytest

from coatings.core.record import columns_of
from coatings.core.typed_numbers import plain_number
from coatings.records.materials import Material
from coatings.records.usage import Usage

QUANTITY = columns_of(Usage)["quantity"]
SHARE, GRAMS = (columns_of(Material)[name] for name in ("voc_wt_pct", "voc_g_l"))


def read(column, text):
    return column.read(plain_number(column, text)).text


@pytest.mark.parametrize(
    ("column", "typed", "plain"),
    [
        (QUANTITY, "1,250", "1250"),
        (QUANTITY, " 12,345,678.50 ", "12345678.50"),
        (GRAMS, "1,000-1,200", "1000-1200"),
        (SHARE, "4%", "4"),
        (SHARE, "0.5 %", "0.5"),
        (SHARE, "10% - 20%", "10 - 20"),
        (SHARE, "<5%", "<5"),
    ],
)
def test_separators_and_a_percentages_sign_are_taken(column, typed, plain):
    assert read(column, typed) == plain


@pytest.mark.parametrize("typed", ["1,25", "0,250", "1,2500", "1250,000", "1.250,000", "1,250,00", ",250"])
def test_a_comma_that_may_be_a_decimal_one_is_never_guessed_at(typed):
    with pytest.raises(ValueError, match=f'"{typed}" is not a number. Write decimals with a point'):
        read(QUANTITY, typed)


@pytest.mark.parametrize(("column", "typed"), [(QUANTITY, "4%"), (GRAMS, "4 %"), (SHARE, "4%5")])
def test_a_percent_sign_is_refused_where_it_does_not_belong(column, typed):
    with pytest.raises(ValueError, match=typed):
        read(column, typed)
