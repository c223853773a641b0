from datetime import date

from compliance.rules.certified_years import years
from tests.factories import book

CONDITION = "condition,condition_text\n1,Keep lids on."


def spans(*files, since=date(2024, 5, 1)):
    return [tuple(map(str, year)) for year in years(book(*files, today=date(2026, 1, 15)), since)]


def test_with_no_permit_it_is_the_calendar_year_with_no_due_date_and_with_no_conditions_none():
    assert spans(CONDITION, since=date(2026, 1, 2)) == [("2026-01-01", "2026-12-31", "None")]
    assert spans("permit_issued\n2020-01-01") == []


def test_a_renewal_with_another_year_leaves_no_day_out():
    permits = "permit_issued,year_starts,certification_due\n2020-01-01,01-01,02-29\n2025-03-10,07-01,08-30"
    assert spans(CONDITION, permits) == [
        ("2024-01-01", "2024-12-31", "2025-02-28"),
        ("2025-01-01", "2025-06-30", "2025-08-30"),
        ("2025-07-01", "2026-06-30", "2026-08-30"),
    ]
