"""The Celery tasks that keep results up to date."""

from django.conf import settings
from django.utils import timezone

from compliance.models import Heartbeat
from compliance.results import jobs, totals
from vocledger.accounts.models import Plant
from vocledger.celery import app, by_itself


@app.task(name="compliance.catch_up_line")
def catch_up_line(plant_id: int, line: str) -> None:
    plant = Plant.objects.get(pk=plant_id)
    jobs.catch_up_line(plant, line)
    jobs.work_done.send_robust(None, plant=plant)
    totals.catch_up(plant, [line])


@app.task(name="compliance.sweep")
def sweep() -> None:
    """Pick up work whose task was lost, and close each plant's day once its own midnight has passed."""
    for plant in Plant.objects.all():
        with by_itself(f"The sweep of {plant}"):
            _sweep_plant(plant)
            jobs.work_done.send_robust(None, plant=plant)
    Heartbeat.objects.update_or_create(pk=1, defaults={"at": timezone.now()})


def _sweep_plant(plant: Plant) -> None:
    lines = jobs.stale_lines(plant)
    if settings.REDIS_URL:
        jobs.send_lines(plant, sorted({*lines, *totals.stale_stamps(plant)}))
        return
    for line in lines:
        with by_itself(f'Computing "{line}" of {plant}'):
            jobs.catch_up_line(plant, line)
    for line in totals.stale_stamps(plant):
        with by_itself(f'Totalling "{line}" of {plant}'):
            totals.catch_up(plant, [line])
