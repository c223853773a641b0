"""The periodic Celery task that restarts lost upload jobs and deletes abandoned uploads."""

from compliance.uploads import jobs
from vocledger.celery import app


@app.task(name="uploads.sweep")
def sweep() -> None:
    jobs.sweep()
