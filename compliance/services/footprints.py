"""What a plan changes, by name and day, to tell whether another change can have made it wrong."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta

import msgspec

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.containers import Container
from coatings.records.kinds import VERDICT_KINDS
from coatings.records.lines import LineSettings
from coatings.records.materials import Mix
from coatings.records.reporting import Certification
from coatings.records.usage import Usage
from compliance.repository import supplies
from compliance.results.affected_days import joined
from compliance.services.plan import WritePlan


class Footprint(msgspec.Struct):
    """The lines, days, names and kinds of record that a plan depends on or changes.

    All names are name keys. A line and the systems that feed it count as one subject.

    `days` are the days of each subject's daily records. `defined` are the subjects of standing records,
    `used` the materials and other names that records refer to, and `kinds` the kinds of record.
    """

    days: dict[str, list[tuple[date, date]]]
    defined: set[str]
    used: set[str]
    kinds: set[str]

    def meets(self, records: Iterable[Record]) -> bool:
        """Whether adding or superseding any of these could change the plan's checks or its days."""
        return any(map(self._meets, records))

    def _meets(self, record: Record) -> bool:
        subject, names = name_key(record.subject), _names_used(record)
        if subject in self.defined or names & self.defined:
            return True
        if isinstance(record, Container) and Usage.KIND in self.kinds:
            return True
        if not isinstance(record, VERDICT_KINDS):
            return isinstance(record, Certification) or record.KIND in self.kinds
        if record.STANDING:
            return subject in self.used or not self.days.keys().isdisjoint({subject, *names})
        first, last = record.day or FIRST_DAY, record.last_day or LAST_DAY
        return any(start <= last and first <= end for start, end in self.days.get(subject, ()))


def footprint_of(plan: WritePlan) -> Footprint:
    found, records = Footprint({}, set(), set(), set()), plan.changed()
    for record in records:
        if record.STANDING:
            found.defined |= {name_key(record.subject)} - {""}
            found.used |= _names_used(record)
    daily = {(one.subject, one.day, one.last_day) for one in records if not one.STANDING}
    found.used |= {name_key(topic) for topic in {record.topic for record in records} if topic}
    found.kinds = {record.KIND for record in records}
    spans = defaultdict(list)
    for subject, first, last in daily:
        spans[name_key(subject)].append((first or FIRST_DAY, last or LAST_DAY))
    defined = set(found.defined)
    for line in plan.standing.names(LineSettings):
        linked = supplies(plan.store.standing, line) | supplies(plan.standing, line)
        if linked & defined:
            found.defined |= linked
        if days := joined((span for subject in linked for span in spans.get(subject, ())), timedelta(1)):
            for subject in linked:
                found.days[subject] = joined([*found.days.get(subject, ()), *days], timedelta(1))
    return found


def _names_used(record: Record) -> set[str]:
    names = [record.topic, getattr(record, "system", ""), getattr(record, "mix", "")]
    if isinstance(record, Mix):
        names += record.recipe.shares
    return {name_key(name) for name in names if name}
