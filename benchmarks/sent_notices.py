"""Gives the environment's store a deadline for notices, and records every notice and report as sent."""

from datetime import timedelta

from benchmarks import data
from coatings.core.figures import Figure
from coatings.records.notices import ANY_KIND, NoticeRule, SentNotice, Submission
from coatings.records.reporting import LATE_REPORT
from vocledger.cli.common import choose_plant

_HOW = "portal", "A made-up agency"


def main() -> None:
    """One entry holds them all, so that no notice is ever late."""
    plant = choose_plant(None)
    from compliance.deviations.late_reports import reports_due
    from compliance.deviations.notices import Deadlines
    from compliance.deviations.report_basis import Basis
    from compliance.services.changes import Change, record
    from reports.deviations.index import indexed_events
    from vocledger.ledger.chain import COMMAND_LINE

    basis, rule = Basis.stored(plant), NoticeRule(ANY_KIND, Figure("7"), data.days_of(data.USUAL)[0])
    submissions = [
        Submission(one.report, one.first, one.last, one.last + timedelta(1), *_HOW)
        for one in reports_due(basis)
        if one.last < basis.today
    ]
    deadlines = Deadlines(basis)
    deadlines.rules = [rule]
    notices = [
        SentNotice(one.first, one.kind, one.first, *_HOW, one.line, one.name)
        for one in deadlines.due(row.event for row in indexed_events(plant).exclude(kind=LATE_REPORT))
    ]
    record(plant, COMMAND_LINE, Change(add=[rule, *notices, *submissions]))
    print(len(notices))


if __name__ == "__main__":
    main()
