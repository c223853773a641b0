"""The demo's made-up permit: its conditions, their evidence, and the year that was certified."""

from collections.abc import Iterator
from datetime import date, timedelta

from coatings.core.record import Record
from coatings.records.notices import NoticeRule
from coatings.records.permit import Condition, ConditionAnswer, Evidence, Permit
from coatings.records.tasks import DutyOwner
from compliance.rules.monthly import month_of
from compliance.services.changes import Change
from vocledger.demo import duties, plant
from vocledger.demo.calendar import DemoCalendar, moment
from vocledger.demo.plant import BOOTH_A, BOOTH_B, FOIL, GASKET, PANEL, TAPE
from vocledger.demo.steps import MANAGER, CertificationStep, LedgerStep, row

_DUE_AFTER, _SIGNED_AFTER = timedelta(59), timedelta(45)
# Each condition's number, words and method, and then its evidence as (sort, name, line).
_CONDITIONS: tuple[tuple[str, str, str, list[tuple[str, str, str]]], ...] = (
    ("2.1", "The plant shall emit no more than 32 tons of VOC in any twelve months.",
     "Monthly totals from the daily records", [("cap", "", "")]),
    ("2.2", "The plant shall emit no more than 10 tons of one HAP, or 25 tons of all, in any twelve months.",
     "Monthly totals from the daily records and each material's ingredients",
     [("cap", "Single HAP", ""), ("cap", "All HAP", "")]),
    ("2.3", "No more than 80 gallons of wash solvent shall be used in a month.",
     "Daily records of cleanup solvent", [("cap", "Wash solvent", "")]),
    ("2.4", f"The {PANEL} shall emit no more than 100 lb of VOC in a day.",
     "Daily records of use", [("cap", "VOC a day", PANEL)]),
    ("3.1", f"The {PANEL} and the spray booths shall keep to the VOC limits for their adhesives.",
     "The daily calculation", [("limit", "", line) for line in (PANEL, BOOTH_A, BOOTH_B)]),
    ("3.2", f"The {GASKET} shall keep to its VOC limit, after control.",
     "The daily calculation, with the latest performance test", [("limit", "", GASKET)]),
    ("3.3", f"The {TAPE} shall keep to its VOC limit, after the solvent that it recovers.",
     "The calculation over each approved averaging period", [("limit", "", TAPE)]),
    ("3.4", f"The {FOIL} shall meet its overall control efficiency.",
     "The daily calculation, with the latest performance test", [("limit", "", FOIL)]),
    ("4.1", "Each oxidizer shall run whenever its line does, at the temperature of its last test.",
     "Three-hour means of the recorded temperatures",
     [("temperature", "", GASKET), ("temperature", "", FOIL)]),
    ("4.2", "Each oxidizer shall be tested, and tested again when its conditions change.",
     "Performance tests", [("test", "", GASKET), ("test", "", FOIL)]),
    ("5.1", f"The filters of {BOOTH_A} shall be inspected each week.",
     "A weekly inspection", [("check", duties.FILTERS, BOOTH_A)]),
    ("5.2", f"The pressure drop across the {GASKET}'s hood shall be read on each operating day.",
     "A daily reading of the gauge", [("check", duties.PRESSURE, GASKET)]),
    ("5.3", "Containers of adhesive and solvent shall be closed when they are not in use.",
     "A monthly walk through the plant", [("check", duties.CONTAINERS, "")]),
    ("6.1", "Periodic reports, notices of deviations and a yearly certification shall be sent in time.",
     "The dates on which they were sent",
     [("report", name, "") for name in ("periodic", "notices", "annual")]),
    ("7.1", "Operators shall be trained in these work practices every six months.",
     "Records of training", [("task", duties.TRAINING, "")]),
    ("7.2", "The agency's inspectors shall be let in at any reasonable time.", "The visitors' book", []),
)  # fmt: skip
_UNTESTED = "The line ran for two days between the fitting of a new hood and its test"
# For the conditions that the records cannot settle.
_ANSWERS = (
    ("3.2", "intermittent", f"It was over its limit on one day. {_UNTESTED}, which have no verdict."),
    ("3.3", "intermittent", "The carbon bed was stripped late: one day was over, the next has no verdict."),
    ("4.1", "intermittent", f"The oxidizer failed on one day. {_UNTESTED}, with no temperature to keep to."),
    ("4.2", "intermittent", f"{_UNTESTED}."),
    ("7.2", "continuous", "The visitors' book shows one visit by an inspector, who was let in at once."),
)


def steps(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    first, last = certified_year(calendar)
    eve = moment(first - timedelta(1), "13:00")
    permit = row(
        Permit, permit_issued=month_of(first, -36), permit_expires=month_of(first, 24) - timedelta(1),
        year_starts=f"{first:%m-%d}", certification_due=f"{last + _DUE_AFTER:%m-%d}", agency=duties.AGENCY,
    )  # fmt: skip
    yield LedgerStep(eve, MANAGER, plant.with_paper(f"Permit {plant.PERMIT}", permit))
    yield LedgerStep(eve, MANAGER, Change(add=[*duties.set_up(calendar), *_conditions(), *_deadlines(first)]))
    answers = [
        row(
            ConditionAnswer,
            condition=number,
            period_start=first,
            period_end=last,
            compliance=how,
            statement=why,
        )
        for number, how, why in _ANSWERS
    ]
    yield LedgerStep(moment(last + _SIGNED_AFTER, "19:30"), MANAGER, Change(add=answers))


def certified_year(calendar: DemoCalendar) -> tuple[date, date]:
    """Return the permit's own year, which begins with the demo's records so that one is always over."""
    return calendar.start, month_of(calendar.start, 12) - timedelta(1)


def signing(calendar: DemoCalendar) -> CertificationStep:
    first, last = certified_year(calendar)
    return CertificationStep(moment(last + _SIGNED_AFTER, "20:30"), first, last, is_annual=True)


def _conditions() -> Iterator[Record]:
    for number, text, method, evidence in _CONDITIONS:
        yield row(Condition, condition=number, condition_text=text, compliance_method=method)
        for sort, name, line in evidence:
            yield row(Evidence, condition=number, evidence=sort, evidence_name=name, line=line)


def _deadlines(first: date) -> Iterator[Record]:
    yield row(
        NoticeRule, deviation_kind="plant_found", within_days=7, counted_from="found", effective=first,
        send_to=duties.AGENCY,
    )  # fmt: skip
    yield row(DutyOwner, duty="calibration", owner="Maintenance")
    for duty in ("report", "annual", "notice", "renewal"):
        yield row(DutyOwner, duty=duty, owner=MANAGER.name)
