from datetime import date
from fractions import Fraction

import pytest

from coatings.core.json_codec import decode, encode_record
from coatings.core.limits import EDITIONS, read_category
from coatings.core.problems import Refused
from coatings.core.record import columns_of
from coatings.core.record_parser import parse_record
from coatings.core.schedule import Averaging, Hours, Weekdays
from coatings.records.kinds import STORED_KINDS
from coatings.records.lines import LineSettings
from coatings.records.materials import Recipe
from coatings.records.monitoring import Decision
from coatings.records.usage import Usage

ROW = {"date": "2025-03-04", "line": "A", "material": "Glue", "quantity": "1.40", "unit": "gal"}


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("Mon-Fri", {0, 1, 2, 3, 4}),
        ("sun to tues", {6, 0, 1}),
        ("Mon, Wed; Sat", {0, 2, 5}),
        ("all", set(range(7))),
    ],
)
def test_weekdays(text, numbers):
    assert Weekdays(text).numbers == numbers


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("07:00-15:30", ((420, 930),)),
        ("22:00-06:00", ((0, 360), (1320, 1440))),
        ("7am – 3:30 PM", ((420, 930),)),
        ("16:00-00:00", ((960, 1440),)),
        ("00:00-24:00", ((0, 1440),)),
    ],
)
def test_hours_wrap_within_the_calendar_day(text, spans):
    assert Hours(text).spans == spans


def test_periods():
    day = date(2024, 2, 10)
    assert Averaging("month").period(day) == (date(2024, 2, 1), date(2024, 2, 29))
    assert Averaging("7 days").period(day) == (date(2024, 2, 4), day)
    assert Averaging("7 days").holders(day) == (day, date(2024, 2, 16))


def test_a_percentage_in_a_recipe_goes_on_top_of_the_parts():
    shares = Recipe("Glue=4; Catalyst=1; Thinner=10%").shares
    assert shares == {"Glue": Fraction(8, 11), "Catalyst": Fraction(2, 11), "Thinner": Fraction(1, 11)}


def test_the_table_has_29_limits_found_by_key_or_name():
    categories = EDITIONS["1"].categories
    assert len(categories) == 29
    assert read_category(" Plastic solvent  welding (ABS)") == "plastic-welding-abs"
    assert categories[read_category("CONTACT ADHESIVE")].lb_gal.value == Fraction("2.1")


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        ("quantity", "", "blank"),
        ("quantity", "-1", "negative"),
        ("unit", "oz", "weight or a volume"),
        ("unit", "55", "not a unit"),
        ("date", "2025-02-30", "not a date"),
        ("date", "0025-03-04", "year"),
        ("category", "ruber", 'Nearest: "rubber"'),
        ("note", "a\x00b", "control character"),
        ("material", "x" * 121, "longer"),
    ],
)
def test_a_bad_cell_is_refused_with_its_column_and_cause(column, text, cause):
    with pytest.raises(Refused, match=cause) as refusal:
        parse_record(Usage, ROW | {column: text})
    assert [problem.column for problem in refusal.value.problems] == [column]


@pytest.mark.parametrize(
    "departure",
    [{"rounding": "yes"}, {"averaging": "7 days"}, {"option": "overall_control", "control": "thermal"}],
)
def test_a_departure_needs_an_approval(departure):
    settings = {"line": "A", "category": "rubber", **departure}
    with pytest.raises(Refused, match="approval"):
        parse_record(LineSettings, settings)
    assert parse_record(LineSettings, settings | {"approval": "Permit 3.1"}).approval == "Permit 3.1"


def test_a_stored_figure_comes_back_as_typed():
    text = encode_record(parse_record(Usage, ROW))
    assert text == '{"date":"2025-03-04","line":"A","material":"Glue","quantity":"1.40","unit":"gal"}'
    assert decode(Usage, text).quantity.text == "1.40"


def test_spelling_does_not_change_a_records_meaning():
    other = ROW | {"material": " g L ue", "quantity": "1.4", "unit": "Gallons"}
    assert parse_record(Usage, other).meaning() == parse_record(Usage, ROW).meaning()


@pytest.mark.parametrize("kind", STORED_KINDS.values())
def test_a_kinds_columns_come_first_and_in_order(kind):
    """The parser hands a row's values over by position."""
    names = tuple(columns_of(kind))
    assert kind.__struct_fields__[: len(names)] == names


@pytest.mark.parametrize("device", ["oxidizer", "incinerator"])
@pytest.mark.parametrize("control", ["thermal", "catalytic"])
def test_a_control_device_is_read_by_its_label_and_by_its_former_label(control, device):
    assert columns_of(LineSettings)["control"].read(f"{control.title()} {device}") == control


def test_a_decision_is_read_by_its_former_label():
    column = columns_of(Decision)["decision"]
    assert (column.read("The credit stands"), column.read("The credit is withdrawn")) == (
        "stands",
        "withdrawn",
    )
