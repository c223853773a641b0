"""The demo's fifteen months as ledger entries: the daily log, and what went wrong."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from functools import partial
from random import Random

from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.core.schedule import days_from
from coatings.records.materials import Material
from coatings.records.usage import DayHours, Usage
from compliance.repository import Store, load
from compliance.services.changes import Change
from vocledger.demo import devices, duties, permit, plant, totals
from vocledger.demo.calendar import DemoCalendar, is_working_day, moment
from vocledger.demo.ordinary_days import SUPPLIES, DemoDay, batch_of, records_of
from vocledger.demo.plant import FOIL, GASKET, KITCHEN, PANEL, TAPE
from vocledger.demo.steps import MANAGER, SHIFT_LEAD, LedgerStep, Log, row

# Working days before the demo was built.
TOO_MUCH_SOLVENT = (251, 250, 118, 5)
LATE_STRIPPING = 290
SAMPLED, REPORTED = 37, 26
MISTYPED, CORRECTED = 12, 10
FORGOTTEN, REMEMBERED = 19, 13
NEVER_ENTERED = 7
SHORT_SHIFT = 30


class Story:
    def __init__(self, calendar: DemoCalendar) -> None:
        self.calendar = calendar
        self._unusual = _unusual_runs(calendar)
        ago = calendar.ago
        self._not_logged = {(ago(NEVER_ENTERED), PANEL), (ago(FORGOTTEN), FOIL)}
        self._not_logged |= {(day, FOIL) for day in days_from(*map(ago, devices.CATALYST_CHANGE))}

    def steps(self) -> list[LedgerStep]:
        """Return all the demo's ledger entries except the daily log."""
        calendar = self.calendar
        steps = [*plant.setting_up(calendar), *plant.later_settings(calendar), *devices.steps(calendar)]
        steps += (*totals.steps(calendar), *permit.steps(calendar), *duties.steps(calendar))
        return [*steps, *self._afterthoughts()]

    def records(self, day: date, supply: str) -> list[Record]:
        records = records_of(DemoDay(day, supply, self._unusual.get((day, supply), {})))
        return [*records, *duties.check_results(self.calendar, day, supply)]

    def daily_log(self) -> Iterator[Log]:
        """Yield each day's log, up to the day before the demo was built."""
        for day in days_from(self.calendar.start, self.calendar.built_on - timedelta(1)):
            logged = (supply for supply in SUPPLIES if (day, supply) not in self._not_logged)
            records = [record for supply in logged for record in self.records(day, supply)]
            if day == self.calendar.ago(MISTYPED):
                records = [_scaled(one, 10) if one.topic == plant.TOLUENE else one for one in records]
            if day == self.calendar.ago(SHORT_SHIFT):
                records.append(row(DayHours, date=day, line=GASKET, hours="06:00-15:00"))
            if records:
                yield Log(end_of_shift(day), records)

    def _afterthoughts(self) -> Iterator[LedgerStep]:
        ago = self.calendar.ago
        yield LedgerStep(moment(ago(REPORTED), "19:00"), MANAGER, _laboratory_result(ago(SAMPLED)), True)
        yield LedgerStep(
            moment(ago(CORRECTED), "19:00"), SHIFT_LEAD, partial(_correction, ago(MISTYPED)), True
        )
        late = Change(self.records(ago(FORGOTTEN), FOIL), reason="The log sheet was left in the press room.")
        yield LedgerStep(moment(ago(REMEMBERED), "19:00"), SHIFT_LEAD, late, True)


def end_of_shift(day: date) -> datetime:
    return moment(day, "18:05") + timedelta(minutes=45 * Random(str(day)).random() // 1)


def close_days(calendar: DemoCalendar) -> list[date]:
    """Return the sampled batch's first two days, which the laboratory's result pushes over the limit."""
    return _sampled_week(calendar)[:2]


def _sampled_week(calendar: DemoCalendar) -> list[date]:
    monday = calendar.ago(SAMPLED) - timedelta(calendar.ago(SAMPLED).weekday())
    return list(filter(is_working_day, days_from(monday, monday + timedelta(4))))


def _unusual_runs(calendar: DemoCalendar) -> dict[tuple[date, str], dict[str, float]]:
    ago = calendar.ago
    runs: dict[tuple[date, str], dict[str, float]] = defaultdict(dict)
    for day in days_from(calendar.start, calendar.month(plant.FIXED_SHARES_SINCE) - timedelta(1)):
        runs[day, KITCHEN]["day_shares"] = 1
    for day, share in zip(map(ago, TOO_MUCH_SOLVENT), (0.17, 0.19, 0.165, 0.18), strict=True):
        runs[day, PANEL]["solvent_share"] = share
    for day in _sampled_week(calendar):
        runs[day, PANEL]["solvent_share"] = 0.105 if day in close_days(calendar) else 0.065
    runs[ago(LATE_STRIPPING), TAPE]["recovered"] = 0.3
    runs[ago(LATE_STRIPPING - 1), TAPE]["recovered"] = 1.2
    runs[ago(devices.COLD_DECIDED), GASKET]["cold_from"] = 6
    runs[ago(devices.COLD_OPEN), GASKET]["cold_from"] = 12
    runs[ago(devices.RECORDER_GAP), FOIL].update(orders=1, blank_from=9)
    runs[ago(FORGOTTEN), FOIL]["orders"] = 1
    for day in calendar.days_ago(*devices.PAPER_CHARTS):
        runs[day, FOIL].update(orders=1, paper_chart=1)
    return runs


def _laboratory_result(sampled: date) -> Change:
    sample = {"source": "method24", "batch": batch_of(sampled), "effective": sampled, "sample_l": 1}
    found = {"density_lb_gal": 8.88, "volatile_wt_pct": 55.4, "water_wt_pct": 47.9}
    result = row(Material, material=plant.AQUA, **sample, **found)
    return plant.with_paper(f"Method 24 report, batch {result.batch}", result)


def _correction(day: date, store: Store) -> Change:
    (wrong,) = load(store.live(Usage).filter(day=day, topic=name_key(plant.TOLUENE)))
    reason = "The decimal point slipped. The mix room's sheet has a tenth of what was typed."
    return Change(correct={wrong.origin.number: _scaled(wrong, 0.1)}, reason=reason)


def _scaled(record: Record, factor: float) -> Record:
    assert isinstance(record, Usage)
    return replace(record, quantity=Figure(f"{float(record.quantity.value) * factor:.2f}"))
