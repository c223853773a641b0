"""The Celery task that looks after the outbox. It never talks to the mail server itself."""

from vocledger.celery import app
from vocledger.mail import outbox


@app.task(name="mail.sweep")
def sweep() -> None:
    outbox.sweep()
