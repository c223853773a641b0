"""The plant's reporting settings on a given day."""

from datetime import date

from coatings.records.reporting import ReportingSettings
from compliance.repository import Store

DEFAULT_SETTINGS = ReportingSettings("semiannual")


def settings_in_force(store: Store, day: date | None = None) -> ReportingSettings:
    begun = (one for one in store.standing.every(ReportingSettings) if one.day <= (day or store.today))
    return max(begun, key=lambda one: one.day, default=DEFAULT_SETTINGS)
