"""The periodic Celery task that restarts lost background jobs and deletes old ones."""

from vocledger.background import jobs
from vocledger.celery import app


@app.task(name="background.sweep")
def sweep() -> None:
    jobs.sweep()
