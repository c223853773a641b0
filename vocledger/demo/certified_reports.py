"""What the demo's manager wrote about its deviations, its cap, and the reports that were certified."""

from collections.abc import Iterator
from datetime import date, timedelta

from coatings.records.caps import Cap
from coatings.records.reporting import Explanation, ReportingSettings
from compliance.rules.monthly import month_of
from compliance.services.changes import Change
from reports.periodic.certification import Signature
from vocledger.demo import devices, story
from vocledger.demo.calendar import DemoCalendar, moment
from vocledger.demo.plant import FOIL, GASKET, PANEL, TAPE
from vocledger.demo.steps import MANAGER, CertificationStep, LedgerStep, row

SIGNATURE = Signature("Demo official (made up)", "Plant manager")
_SIGNED_AFTER = timedelta(40)

_OUTAGE = "The burner's flame sensor failed.", "Replaced it. A spare is now kept at the line."
_STRIPPING = "The carbon bed was stripped a day late.", "Asked the Director for a longer averaging period."
# The line, the kind, the first and last working day before the demo was built, the cause and the action.
# The newest deviations are left for a visitor to explain.
_EXPLAINED = (
    (TAPE, "exceedance", story.LATE_STRIPPING, story.LATE_STRIPPING, *_STRIPPING),
    (TAPE, "undetermined", story.LATE_STRIPPING - 1, story.LATE_STRIPPING - 1, *_STRIPPING),
    (PANEL, "exceedance", *story.TOO_MUCH_SOLVENT[:2],
     "The water-based adhesive dried too slowly, so more of the solvent-based one was used.",
     "Repaired the drying tunnel's heater."),
    (GASKET, "undetermined", devices.NEW_HOOD, devices.RETESTED + 1,
     "The line ran for two days between the fitting of a new oven hood and its test.",
     "The new test shows better capture than before. Tests are now booked before such work begins."),
    (GASKET, "exceedance", devices.LONG_OUTAGE, devices.LONG_OUTAGE, *_OUTAGE),
    (GASKET, "malfunction", devices.LONG_OUTAGE, devices.LONG_OUTAGE, *_OUTAGE),
    (PANEL, "exceedance", story.TOO_MUCH_SOLVENT[2], story.TOO_MUCH_SOLVENT[2],
     "A rush order of curved panels needed the solvent-based adhesive.",
     "Such orders are now tried in the planner, and spread over several days."),
    (GASKET, "low_temperature", devices.COLD_DECIDED, devices.COLD_DECIDED,
     "Coating began before the firebox was up to temperature.",
     "The coater is now interlocked with the firebox."),
    (GASKET, "calibration_failed", devices.FAILED_CALIBRATION, devices.FAILED_CALIBRATION,
     "The firebox thermocouple had drifted.", "Replaced it the next morning."),
    (GASKET, "malfunction", devices.BYPASS, devices.BYPASS,
     "A power dip opened the bypass damper.", "Its controller now has a battery."),
    (FOIL, "temperature_missing", devices.RECORDER_GAP, devices.RECORDER_GAP,
     "The recorder's memory card was full.", "Readings are now copied off it every week."),
)  # fmt: skip


def steps(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    cap = row(Cap, cap_tons=32, permit_condition="2.1")
    settings = row(ReportingSettings, report_frequency="semiannual", official_title=SIGNATURE.title)
    yield LedgerStep(moment(calendar.start - timedelta(1), "12:00"), MANAGER, Change(add=[cap, settings]))
    ago = calendar.ago
    for line, kind, first, last, cause, action in _EXPLAINED:
        yield _written(ago(last - 2), Explanation(ago(first), line, kind, cause, action, ago(last)))
    cause = "Method 24 found more VOC in this batch than its data sheet states."
    action = "The supplier now sends an analysis with every tote."
    since, until = story.close_days(calendar)
    yield _written(ago(story.REPORTED - 1), Explanation(since, PANEL, "exceedance", cause, action, until))


def signings(calendar: DemoCalendar) -> Iterator[CertificationStep]:
    """Yield a certification for each half-year that has been over long enough."""
    first = calendar.start
    while (following := month_of(first, 6 - (first.month - 1) % 6)) + _SIGNED_AFTER < calendar.built_on:
        yield CertificationStep(moment(following + _SIGNED_AFTER, "20:00"), first, following - timedelta(1))
        first = following


def _written(day: date, explanation: Explanation) -> LedgerStep:
    return LedgerStep(moment(day, "11:30"), MANAGER, Change(add=[explanation]))
