"""When tasks fall due. The expected dates are read off a wall calendar."""

from datetime import date

import pytest

from coatings.core.figures import Figure
from coatings.records.permit import Permit
from coatings.records.tasks import Completion, Task
from compliance.rules.task_dates import next_dates, renewal_date, task_dates

day = date.fromisoformat


def dates(*tasks, last="2040-12-31"):
    return [str(one.due) for one in task_dates(tasks, (), date.min, day(last))]


@pytest.mark.parametrize(
    ("repeats", "expected"),
    [
        ("monthly", "2023-12-31 2024-01-31 2024-02-29 2024-03-31 2024-04-30 2024-05-31"),
        ("monthly", "2025-01-30 2025-02-28 2025-03-30"),
        ("monthly", "2025-02-28 2025-03-28"),
        ("month_end", "2025-02-28 2025-03-31 2025-04-30"),
        ("month_end", "2024-01-31 2024-02-29 2024-03-31"),
        ("quarterly", "2023-08-31 2023-11-30 2024-02-29 2024-05-31"),
        ("semiannual", "2024-08-31 2025-02-28 2025-08-31"),
        ("yearly", "2024-02-29 2025-02-28 2026-02-28 2027-02-28 2028-02-29"),
        ("two_years", "2096-02-29 2098-02-28 2100-02-28 2102-02-28 2104-02-29"),
        ("three_years", "2024-02-29 2027-02-28"),
        ("five_years", "2023-02-28 2028-02-28"),
        ("weekly", "2024-02-22 2024-02-29 2024-03-07 2024-03-14"),
    ],
)
def test_a_task_repeats_over_month_ends_and_leap_days(repeats, expected):
    first, *_others, last = expected.split()
    assert dates(Task("Fee", day(first), repeats), last=last) == expected.split()


def test_a_task_ends_on_its_last_day_or_where_a_later_record_takes_over():
    monthly = Task("Fee", day("2025-01-15"), "monthly")
    quarterly = Task("FEE", day("2025-03-15"), "quarterly", end=day("2025-06-15"))
    assert dates(quarterly, monthly) == ["2025-01-15", "2025-02-15", "2025-03-15", "2025-06-15"]
    assert dates(Task("Audit", day("2025-01-15"))) == ["2025-01-15"]


def test_a_date_is_missed_when_it_is_done_late_or_has_passed():
    task = Task("Fee", day("2025-01-15"), "monthly")
    done = [
        Completion(day(due), day(on), "fee")
        for due, on in (("2025-01-15",) * 2, ("2025-02-15", "2025-02-16"), ("2025-05-15", "2025-04-10"))
    ]
    today = day("2025-04-15")
    found = task_dates([task], done, date.min, today)
    assert [one.is_missed(today) for one in found] == [False, True, True, False]
    assert [one.due for one in next_dates([task], done, today)] == [day("2025-06-15")]


@pytest.mark.parametrize(
    ("expires", "months", "due"),
    [
        ("2028-08-31", "6", "2028-02-29"),
        ("2027-08-31", "6", "2027-02-28"),
        ("2027-03-15", "18", "2025-09-15"),
    ],
)
def test_the_renewal_is_due_so_many_months_before_expiry(expires, months, due):
    assert renewal_date(Permit(day("2023-01-01"), day(expires), Figure(months))) == day(due)
