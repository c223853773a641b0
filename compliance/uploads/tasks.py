"""The Celery tasks of long imports."""

from compliance.uploads import jobs
from vocledger.celery import app


@app.task(name=jobs.TASK)
def run(upload_id: int) -> None:
    jobs.run(upload_id)


@app.task(name="uploads.sweep")
def sweep() -> None:
    jobs.sweep()
