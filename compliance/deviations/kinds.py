"""Which deviations a day has, and how large each is."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Protocol

import msgspec

from coatings.core.figures import Figure
from coatings.core.record import Record
from coatings.records.monitoring import EVENTS, SENSORS, Calibration, Malfunction
from coatings.records.reporting import DEVIATION_KINDS
from compliance.rules import calibration, minutes
from compliance.rules.results import EXCEEDANCE, FLAGS, MISSING, ZERO, Day, Verdict
from compliance.rules.workings import Monitoring, Workings

LOW_TEMPERATURE, TEMPERATURE_MISSING = "low_temperature", "temperature_missing"
CALIBRATION_FAILED, MALFUNCTION = "calibration_failed", "malfunction"
MONITORING_KINDS = (LOW_TEMPERATURE, TEMPERATURE_MISSING, CALIBRATION_FAILED, MALFUNCTION)
LB_GAL, CELSIUS, HOURS = "lb/gal", "°C", "h"
WHOLE_PLANT = "Whole plant"
# The first detail of a low temperature says what its figure is: this, or else a mean temperature.
SMALL_RISE = "A three-hour rise across the catalyst was too small."

# Flags that do not help to say why a day failed or has no verdict.
_BESIDE_THE_POINT = {
    "within_rounding",
    "exempt_in_volume",
    "cleanup_unknown",
    "calibration_failed",
    "temperature_missing",
}
_ORDER = {kind: place for place, kind in enumerate(DEVIATION_KINDS)}


class Deviation(msgspec.Struct, omit_defaults=True, gc=False):
    """One deviation on one date. `value` is held against `limit`, both in `unit`.

    `line` is "" for the whole plant. A passed cap has its name, if any, in `cap`, and a `period_number` that
    is one more than that of the cap's period before. `outages` are the numbers of its malfunction records.

    `explanation` is the number of the record that explains it, or 0. One that a correction has cleared has
    the numbers of the ledger entries that did so in `cleared_by`. `opened_on` is when a later change made it,
    or when the plant found it.

    One of `DUTY_KINDS` says in `about` which check, notice or report it is, and may name a `condition`.
    `topic` is the name by which conditions are linked to it. `record` is the number of the record behind it.
    One that the plant found has `first_record`, the number of that record before any correction.
    `is_so_far` marks one with no explanation on a day that is still open, for which none is asked yet.
    """

    date: datetime.date
    line: str
    kind: str
    value: Fraction | None = None
    limit: Figure | None = None
    unit: str = ""
    excess_lb: Fraction | None = None
    details: tuple[str, ...] = ()
    cause: str = ""
    corrective_action: str = ""
    explanation: int = 0
    cleared_by: tuple[int, ...] = ()
    opened_on: datetime.date | None = None
    cap: str = ""
    period_number: int | None = None
    outages: tuple[int, ...] = ()
    about: str = ""
    condition: str = ""
    topic: str = ""
    record: int = 0
    first_record: int = 0
    preventive_measure: str = ""

    @property
    def evidence_name(self) -> str:
        return self.cap or self.topic

    is_so_far: bool = False


@dataclass
class FoundDeviations:
    """The deviations that still stand in some days, and those that corrections cleared.

    Both lists are by date, line and kind. `idle` has each idle day with its line's name key.
    """

    standing: list[Deviation] = field(default_factory=list)
    cleared: list[Deviation] = field(default_factory=list)
    idle: set[tuple[str, datetime.date]] = field(default_factory=set)


class JudgedDay(Protocol):
    @property
    def status(self) -> str: ...
    @property
    def flags(self) -> tuple[str, ...]: ...


def place_of(one: Deviation) -> tuple[datetime.date, str, int, str]:
    """Return the key by which deviations are listed: by date, line and kind."""
    return one.date, one.line, _ORDER[one.kind], one.cap or one.about


def kinds_of(verdicts: Sequence[JudgedDay], is_over: bool = True) -> list[str]:
    """Return the kinds of deviation that a day's verdicts show.

    A day that is not over may still get its records, and a running period has no verdict yet.
    """
    found = {flag for verdict in verdicts for flag in verdict.flags if flag in MONITORING_KINDS}
    found |= {verdict.status for verdict in verdicts if "period_running" not in verdict.flags}
    if not is_over:
        found -= {MISSING, TEMPERATURE_MISSING}
    return [kind for kind in DEVIATION_KINDS if kind in found]


def measure(day: Day, kind: str, workings: Workings | None, records: Mapping[int, Record]) -> Deviation:
    """Build a day's deviation of this kind, with its value, limit and details.

    `records` has malfunctions and calibrations by number. Monitoring has no size without `workings`.
    """
    deviation = Deviation(day.date, day.line, kind)
    if kind not in MONITORING_KINDS:
        _by_verdicts(deviation, [verdict for verdict in day.verdicts if verdict.status == kind])
    elif workings and kind in (MALFUNCTION, CALIBRATION_FAILED):
        used = [records[number] for number in workings.other_records if number in records]
        (_by_outages if kind == MALFUNCTION else _by_calibrations)(deviation, used)
    elif workings and workings.monitoring:
        (_by_temperature if kind == LOW_TEMPERATURE else _by_gaps)(deviation, workings.monitoring)
    return deviation


def _by_verdicts(deviation: Deviation, verdicts: list[Verdict]) -> None:
    """Fill in a deviation from the verdicts that show it.

    Of several limits it takes the one that is exceeded furthest, and the excess pounds of them all.
    """
    worst = max(verdicts, key=lambda verdict: verdict.share_of_limit)
    deviation.limit, deviation.unit = worst.limit, LB_GAL if worst.limit else ""
    if deviation.kind == EXCEEDANCE:
        deviation.value = worst.judged
        deviation.excess_lb = sum((verdict.excess_lb or ZERO for verdict in verdicts), ZERO)
    if deviation.kind != MISSING:
        flags = dict.fromkeys(flag for verdict in verdicts for flag in verdict.flags)
        deviation.details = tuple(FLAGS[flag] for flag in flags if flag not in _BESIDE_THE_POINT)
    if len(verdicts) > 1:
        limits = ", ".join(str(verdict.limit) for verdict in verdicts)
        deviation.details += (f"It concerns several limits: {limits} lb/gal.",)


def _by_temperature(deviation: Deviation, monitoring: Monitoring) -> None:
    lows = list(_lows(monitoring))
    deviation.value, floor, _what = lows[0]
    deviation.limit, deviation.unit = Figure.of(floor), CELSIUS
    deviation.details = tuple(what for _value, _floor, what in lows)


def _lows(monitoring: Monitoring) -> Iterator[tuple[Fraction, Fraction, str]]:
    means = [block.mean_c for block in monitoring.blocks if block.mean_c is not None]
    rises = [block.rise_c for block in monitoring.blocks if block.rise_c is not None]
    for values, floor, what in (
        (means, monitoring.lowest_temp_c, "A three-hour mean temperature was too low."),
        (rises, monitoring.lowest_rise_c, SMALL_RISE),
    ):
        if values and floor is not None and min(values) < floor:
            yield min(values), floor, what


def _by_gaps(deviation: Deviation, monitoring: Monitoring) -> None:
    deviation.value = Fraction(sum(block.missing_minutes for block in monitoring.blocks), 60)
    deviation.unit = HOURS


def _by_outages(deviation: Deviation, records: list[Record]) -> None:
    outages = [record for record in records if isinstance(record, Malfunction)]
    down = minutes.union(minutes.of_outage(outage, deviation.date) for outage in outages)
    deviation.value, deviation.unit = Fraction(down.bit_count(), 60), HOURS
    deviation.cause = "; ".join(dict.fromkeys(outage.cause for outage in outages))
    deviation.details = tuple(map(_outage_in_words, outages))
    deviation.outages = tuple(outage.origin.number for outage in outages)


def _outage_in_words(outage: Malfunction) -> str:
    until = f" to {outage.end:%Y-%m-%d %H:%M}" if outage.end else ", not yet ended"
    notice = f" Notice sent {outage.notice_sent}." if outage.notice_sent else ""
    return f"{EVENTS[outage.event]} from {outage.start:%Y-%m-%d %H:%M}{until}.{notice}"


def _by_calibrations(deviation: Deviation, records: list[Record]) -> None:
    failed = [record for record in records if isinstance(record, Calibration)]
    if worst := max(failed, key=calibration.error_c, default=None):
        deviation.value, deviation.unit = calibration.error_c(worst), CELSIUS
        deviation.limit = Figure.of(calibration.allowed_error_c(worst))
    deviation.details = tuple(f"{SENSORS[one.sensor]} sensor, calibrated {one.date}." for one in failed)
