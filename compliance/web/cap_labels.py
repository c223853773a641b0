"""How a cap's period is named, marked and linked on every page."""

from datetime import date
from fractions import Fraction

from django.urls import reverse

from coatings.core.figures import readable
from coatings.records.caps import DAY, MONTH, TONS, YEAR, Cap
from compliance.rules.caps import EXCEEDED, UNDETERMINED, WITHIN, CapPeriod
from compliance.web.status_labels import Mark

_MARKS = {
    EXCEEDED: Mark("exceedance", "triangle-alert", "Exceeded"),
    UNDETERMINED: Mark("undetermined", "circle-question-mark", "Undetermined"),
    WITHIN: Mark("compliant", "check", "Within"),
}


def cap_mark(period: CapPeriod) -> Mark:
    """Return the status mark of a cap's period. One that is running or incomplete never gets the tick."""
    if period.status in _MARKS:
        return _MARKS[period.status]
    if period.flags:
        return Mark("undetermined", "circle-question-mark", "Incomplete so far")
    if (period.share or 0) > 1:  # A ratio, which may yet fall.
        return Mark("undetermined", "gauge", "Over so far")
    if period.is_near:
        return Mark("undetermined", "gauge", "Near the cap")
    return Mark("running", "hourglass", "Under so far")


def cap_title(cap: Cap) -> str:
    return (cap.name or "VOC in 12 months") + (f", {cap.line}" if cap.line else "")


def period_words(kind: str, last: date) -> str:
    """Name a cap's period, like "12 months to March 2025"."""
    words = {DAY: str(last), MONTH: f"{last:%B %Y}", YEAR: f"The year {last.year}"}
    return words.get(kind, f"12 months to {last:%B %Y}")


def in_cap_unit(value: Fraction | None, cap: Cap, apart_from: Fraction | None = None) -> str:
    """Format a value with enough decimals not to look equal to the cap, or to `apart_from`, unless it is."""
    if value is None:
        return "–"
    places = max(3 if cap.is_ratio else 2 if cap.unit == TONS else 1, cap.limit.decimals)
    return readable(value, places, beside=cap.limit.value if apart_from is None else apart_from)


def cap_url(plant_id: int, cap: Cap, last: date | None = None) -> str:
    query = {"name": cap.name, "line": cap.line, "end": str(last or "")}
    return reverse("cap-total", args=[plant_id], query={name: text for name, text in query.items() if text})
