"""The Celery task that looks after uploads."""

from compliance.uploads import jobs
from vocledger.celery import app


@app.task(name="uploads.sweep")
def sweep() -> None:
    jobs.sweep()
