"""The Celery tasks of long imports."""

from compliance.uploads import running
from vocledger.celery import app


@app.task(name=running.TASK)
def run(upload_id: int) -> None:
    running.run(upload_id)


@app.task(name="uploads.sweep")
def sweep() -> None:
    running.sweep()
