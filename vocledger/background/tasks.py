"""The Celery task that looks after background jobs."""

from vocledger.background import jobs
from vocledger.celery import app


@app.task(name="background.sweep")
def sweep() -> None:
    jobs.sweep()
