"""Where each year's certification stands: running, due, certified, or in need of an amendment."""

from coatings.records.kinds import FILE_KINDS, VERDICT_KINDS
from coatings.records.permit import AnnualCertification
from compliance.deviations.report_basis import Basis
from compliance.deviations.report_settings import settings_in_force
from compliance.rules.certified_years import CertifiedYear, year_name, years
from reports.periodic.amendments import comparisons_of
from reports.periodic.status import ReportStatus, certified_state, uncertified_state
from reports.permit.content import AnnualReport

# Any of these may be evidence. Those that the daily calculation reads are known by the days that they touch.
_OTHER_KINDS = sorted(FILE_KINDS.keys() - {kind.KIND for kind in VERDICT_KINDS})


def plant_years(basis: Basis) -> list[CertifiedYear]:
    """Return the years from the plant's first record to the one that is running."""
    return list(years(basis.store.standing, min(basis.starts.values(), default=basis.today)))


def year_standings(basis: Basis) -> list[ReportStatus]:
    """Return the state of every year's certification, newest first. A plant with no conditions has none."""
    usual = {(year.first, year.last): year for year in plant_years(basis)}
    certified = basis.store.every(AnnualCertification)
    compared = comparisons_of(basis.plant, certified, AnnualReport, _OTHER_KINDS)
    # A plant that brings years of history is not asked for certifications that it sent long ago.
    firsts = [*(one.day for one in certified), *(first for first, _last in list(usual)[-2:])]
    since = settings_in_force(basis.store).reports_from or min(firsts, default=basis.today)
    found = []
    for one in certified:
        year = usual.pop((one.day, one.last_day), None)
        name, state = year_name(one.day, one.last_day), certified_state(compared[one.origin.number])
        found.append(ReportStatus(one.day, one.last_day, name, state, year.due if year else None, one))
    found += (
        ReportStatus(year.first, year.last, year.name, uncertified_state(year, since, basis.today), year.due)
        for year in usual.values()
        if not any(
            one.day <= max(year.first, min(basis.starts.values(), default=year.first))
            and year.last <= one.last_day
            for one in certified
        )
    )
    return sorted(found, key=lambda standing: (standing.last, standing.first), reverse=True)
