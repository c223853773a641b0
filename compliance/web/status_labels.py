"""A day's status as every page shows it. A day with a monitoring deviation never looks clean."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from coatings.records.lines import LineSettings
from compliance.results.open_days import OpenDays
from compliance.results.queries import OVER_SO_FAR, STALE, Freshness
from compliance.rules.book import Book
from compliance.rules.results import COMPLIANT, EXCEEDANCE, FLAGS, IDLE, RECORDED, UNDETERMINED
from vocledger.tags import status_icon, status_word

MONITORING_FLAGS = frozenset(
    ("low_temperature", "temperature_missing", "calibration_failed", "malfunction", "credit_withdrawn")
)
DEVIATION, RUNNING = "deviation", "running"
# What each flag means, for pages and PDFs. FLAGS keeps its words, as the deviation report's CSV has them.
FLAG_WORDS = FLAGS | {
    "within_rounding": "The result is just over the limit, and would equal it if rounded.",
    "no_composition": "A material has no usable data sheet figures for this day.",
    "recovery_missing": "The solvent recovered is not known, so the control efficiency (R) is unknown.",
    "recovery_exceeds_use": "More solvent was recovered than used, so the control efficiency (R) is unknown.",
    "no_valid_test": "No performance test is in force, so the control efficiency (R) is unknown.",
    "method24": "A Method 24 result is used in place of a data sheet.",
    "low_temperature": "The oxidizer ran colder than its test allows.",
    "cleanup_unknown": "A cleanup solvent has no data sheet figures, so monthly totals leave it out.",
}
_REWORDED = {FLAGS[flag]: words for flag, words in FLAG_WORDS.items()}


class Mark(NamedTuple):
    """How a status is shown. `look` names its colours; its icon and words say the same without them."""

    look: str
    icon: str
    words: str


def detail_in_words(detail: str) -> str:
    """Return a deviation's detail as pages and PDFs word it."""
    return _REWORDED.get(detail, detail)


def mark_of(status: str, flags: Iterable[str] = (), is_so_far: bool = False) -> Mark:
    given = set() if status == STALE else set(flags)
    is_running = status == UNDETERMINED and "period_running" in given
    plain = Mark(status, status_icon(status), status_word(status))
    if is_running:
        plain = Mark(RUNNING, "hourglass", "Period not over")
    if is_so_far and status == EXCEEDANCE:
        plain = plain._replace(words=OVER_SO_FAR)
    if not given & MONITORING_FLAGS:
        return plain
    words = f"{plain.words}, with a monitoring deviation"
    if is_running or status in (COMPLIANT, RECORDED, IDLE):
        return Mark(DEVIATION, "thermometer", words)
    return plain._replace(words=words)


def day_mark(days: OpenDays, line: str, day: date, status: str, flags: Iterable[str]) -> Mark:
    """Return the mark of a line's day. One that is over its limit and still open is only over so far."""
    return mark_of(status, flags, status == EXCEEDANCE and days.may_change(line, day))


def shown_mark(freshness: Freshness, line: str, day: date, status: str | None, flags: str) -> Mark | None:
    """Return the mark for a stored result's status and flags, or None if the line has no such day."""
    shown = freshness.shown_status(line, day, status)
    return day_mark(freshness.open_days, line, day, shown, flags.split(";")) if shown else None


_LEGEND = (
    mark_of(COMPLIANT),
    Mark(DEVIATION, "thermometer", "Monitoring deviation"),
    *map(mark_of, ("exceedance", UNDETERMINED, "missing", "open", IDLE)),
    mark_of(UNDETERMINED, ["period_running"]),
)


def legend_for(book: Book) -> list[Mark]:
    """Return the marks to explain. The one for a source with no limit is left out if the plant has none."""
    has_source = any(settings.is_totals_only for settings in book.every(LineSettings))
    return [*_LEGEND, *[mark_of(RECORDED)] * has_source]
