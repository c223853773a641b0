"""A month's pounds: its days' emissions and its cleanup solvent.

Stripping a carbon bed lags its use, so a recovery line's balance is struck over the month and not day by day.
"""

import calendar
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from fractions import Fraction

import msgspec

from coatings.core.names import name_key
from compliance.rules.results import MISSING, UNDETERMINED, ZERO, Day


class Pounds(msgspec.Struct, omit_defaults=True, gc=False):
    """A line's month. `balance_lb` is its recovery days' VOC less all recovered, and may be under 0.

    `unsplit` is shared supply that was not divided, by day and system: several lines may carry the same.
    """

    voc_lb: Fraction = ZERO
    cleanup_lb: Fraction = ZERO
    daily_emitted_lb: Fraction = ZERO
    balance_lb: Fraction = ZERO
    missing_days: int = 0
    undetermined_days: int = 0
    lacks_cleanup: bool = False
    unsplit: dict[str, Fraction] = {}

    @property
    def emitted_lb(self) -> Fraction:
        return self.daily_emitted_lb + max(self.balance_lb, ZERO) + self.cleanup_lb

    def add(self, day: Day, today: date) -> None:
        if day.cleanup_lb:
            self.cleanup_lb += day.cleanup_lb
        self.voc_lb += day.voc_lb
        if day.control == "recovery":
            self.balance_lb += day.voc_lb - day.recovered_lb
        else:
            self.daily_emitted_lb += day.emitted_lb
        if day.unsplit_lb:
            self.unsplit[f"{day.date} {name_key(day.system)}"] = day.unsplit_lb
        statuses = {verdict.status for verdict in day.verdicts}
        self.missing_days += MISSING in statuses and day.date < today
        self.undetermined_days += UNDETERMINED in statuses
        self.lacks_cleanup |= any("cleanup_unknown" in verdict.flags for verdict in day.verdicts)


# By the month's first day, and then the line's name.
Months = Mapping[date, Mapping[str, Pounds]]


def month_of(day: date, offset: int = 0) -> date:
    """The first day of this day's month, or of one so many months later."""
    year, month = divmod(day.year * 12 + day.month - 1 + offset, 12)
    return date(year, month + 1, 1)


def month_end(day: date) -> date:
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def months_from(first: date, last: date) -> list[date]:
    """The first day of each month from that of `first` to that of `last`."""
    count = 12 * (last.year - first.year) + last.month - first.month + 1
    return [month_of(first, offset) for offset in range(count)]


def sum_months(days: Iterable[Day], today: date) -> Months:
    months: dict[date, dict[str, Pounds]] = defaultdict(lambda: defaultdict(Pounds))
    for day in days:
        months[day.date.replace(day=1)][day.line].add(day, today)
    return months


def unsplit_lb(lines: Mapping[str, Pounds]) -> Fraction:
    """Counted once. Nobody knows which line's device it passed, so it earns no credit."""
    by_day = {key: lb for line in sorted(lines) for key, lb in lines[line].unsplit.items()}
    return sum(by_day.values(), ZERO)
