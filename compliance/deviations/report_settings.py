"""The plant's reporting settings on a given day."""

from datetime import date

from coatings.core.record import last_begun
from coatings.records.reporting import ReportingSettings
from compliance.repository import Store

DEFAULT_SETTINGS = ReportingSettings("semiannual")


def settings_in_force(store: Store, day: date | None = None) -> ReportingSettings:
    return last_begun(store.standing.every(ReportingSettings), day or store.today) or DEFAULT_SETTINGS
