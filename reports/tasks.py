"""The Celery task that finds the notices to mail."""

import logging

from django.conf import settings

from reports.notices.mail import queue_notices
from reports.todo.collect import things_to_do
from vocledger.accounts.models import Plant
from vocledger.celery import app
from vocledger.ledger import clock

_log = logging.getLogger(__name__)


@app.task(name="reports.sweep")
def sweep() -> None:
    """Make each open plant's list of things to do, and queue mail about the new ones.

    Making the list also brings its indexes up to date, so that a page seldom has to.
    """
    for plant in Plant.objects.filter(closed=False):
        try:
            items = things_to_do(plant)
            # By a wrong clock, days would be called missing and reports overdue.
            if settings.MAIL_ENABLED and not clock.doubt(plant):
                queue_notices(plant, items)
        except Exception:
            _log.exception("The notices of %s failed, and will be tried again.", plant)
