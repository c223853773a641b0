"""Gathers a plant's due dates from every source, and gives each its owner and reminder."""

from dataclasses import replace
from datetime import date
from functools import cached_property

from django.db.models import QuerySet

from coatings.core.names import name_key
from coatings.records.permit import ANNUAL, PERIODIC, Condition
from coatings.records.tasks import TASK, Completion, DutyOwner
from compliance.deviations.notices import Deadlines
from compliance.deviations.report_basis import Basis
from reports.calendar import devices, notices, report_dates, tasks
from reports.calendar.entry import DueDate
from reports.calendar.recent_totals import RecentTotals
from reports.deviations.index import indexed_events, notices_due, under_deadlines
from reports.models import IndexedEvent
from reports.periodic.status import ReportStatus, standings
from reports.permit.status import year_standings


class PlantCalendar:
    """A plant's due dates at one moment. Things to do, the Overview and the list of plants all read it.

    A closed plant can record nothing more, so only its reports and notices are left to do.
    """

    def __init__(self, basis: Basis) -> None:
        self.basis, self.plant, self.today = basis, basis.plant, basis.today

    @cached_property
    def standings(self) -> list[ReportStatus]:
        return standings(self.basis)

    @cached_property
    def year_standings(self) -> list[ReportStatus]:
        return year_standings(self.basis) if self.basis.store.standing.every(Condition) else []

    @cached_property
    def events(self) -> QuerySet[IndexedEvent]:
        return indexed_events(self.plant)

    @cached_property
    def recent(self) -> RecentTotals:
        return RecentTotals(self.basis)

    @cached_property
    def current(self) -> list[DueDate]:
        """What is overdue or due today, and the next date of everything else, the earliest first."""
        return self.to_do(self.today)

    def to_do(self, last: date) -> list[DueDate]:
        """Return what is not done: every date through `last`, and the next one after it of each duty."""
        store, found = self.basis.store, [*self._reporting, *report_dates.to_come(self.basis, last)]
        found += self._unsent_notices
        if not self.plant.closed:
            found += self._devices
            found += tasks.open_tasks(store, self._completions, last)
            found += tasks.open_renewal(store, self._completions)
        return sorted((self._owned(one) for one in found if not one.done_on), key=_by_date)

    def done(self) -> list[DueDate]:
        """Return what was done, the latest first."""
        found = [*self._reporting, *self._devices, *tasks.completed(self.basis.store, self._completions)]
        found += notices.of_deviations(self.basis, notices_due(self.plant))
        return sorted((self._owned(one) for one in found if one.done_on), key=_by_date, reverse=True)

    @cached_property
    def _completions(self) -> list[Completion]:
        return self.basis.store.every(Completion)

    @cached_property
    def _devices(self) -> list[DueDate]:
        return list(devices.due_dates(self.basis.store))

    @cached_property
    def _reporting(self) -> list[DueDate]:
        return [
            *report_dates.due_dates(self.basis, {PERIODIC: self.standings, ANNUAL: self.year_standings}),
            *notices.of_high_months(self.basis, self.recent, self._completions),
        ]

    @cached_property
    def _unsent_notices(self) -> list[DueDate]:
        deadlines = Deadlines(self.basis)
        events = under_deadlines(deadlines, self.events) if deadlines.kinds else []
        return list(notices.of_deviations(self.basis, deadlines.unsent(events)))

    @cached_property
    def _owners(self) -> dict[tuple[str, str], DutyOwner]:
        return {(one.duty, name_key(one.line)): one for one in self.basis.store.standing.every(DutyOwner)}

    def _owned(self, one: DueDate) -> DueDate:
        """Give a duty the owner that its line has for it, or else the plant's."""
        owner = self._owners.get((one.duty, name_key(one.line))) or self._owners.get((one.duty, ""))
        if one.duty == TASK:
            return one
        line = owner.line if owner else ""
        one = replace(one, owner_url=tasks.form_url(self.plant.pk, DutyOwner, duty=one.duty, line=line))
        if not owner:
            return one
        days = one.remind_days if owner.remind_days is None else int(owner.remind_days.value)
        return replace(one, owner=owner.owner, remind_days=days)


def _by_date(one: DueDate) -> tuple[date, str]:
    return one.due, one.title
