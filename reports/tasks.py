"""The Celery task that finds the notices to mail."""

from django.conf import settings

from compliance.deviations.report_basis import Basis
from compliance.results.queries import Freshness
from reports.calendar.plant_calendar import PlantCalendar
from reports.notices.mail import queue_notices
from reports.plants.summary_cache import renew_summary
from reports.todo.collect import things_to_do
from vocledger.accounts.models import Plant
from vocledger.celery import app, by_itself
from vocledger.ledger import clock


@app.task(name="reports.sweep")
def sweep() -> None:
    """Make each open plant's list of things to do, and queue mail about the new ones.

    Making the list also brings its indexes and its summary up to date, so that a page seldom has to.
    """
    for plant in Plant.objects.filter(closed=False):
        with by_itself(f"The notices of {plant}"):
            calendar, was_current = PlantCalendar(Basis.stored(plant)), Freshness(plant).is_current
            items = things_to_do(plant, calendar)
            # By a wrong clock, days would be called missing and reports overdue.
            if settings.MAIL_ENABLED and not clock.doubt(plant):
                queue_notices(plant, items)
            renew_summary(calendar, items, was_current)
