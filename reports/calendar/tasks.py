"""The plant's own tasks and its renewal application, and the completions that prove a duty done."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.urls import reverse

from coatings.core.columns import FIRST_DAY
from coatings.core.names import name_key
from coatings.core.phrases import counted
from coatings.core.record import Record
from coatings.records.tasks import COMPLETED_DUTIES, RENEWAL, REPEATS, TASK, Completion, Task
from compliance.repository import Store
from compliance.rules.certified_years import permit_in_force
from compliance.rules.task_dates import next_dates, renewal_date, task_dates
from compliance.web.links import add_url
from reports.calendar.entry import DueDate, is_or_was

# An application takes months to prepare.
_RENEWAL_REMINDER_DAYS = 120


def open_tasks(store: Store, completions: Sequence[Completion], last: date) -> Iterator[DueDate]:
    """Yield the tasks' dates that are not done: those through `last`, and each task's next one after it."""
    tasks, back = store.standing.every(Task), {"next": reverse("calendar", args=[store.plant.pk])}
    dates = [*task_dates(tasks, completions, FIRST_DAY, last), *next_dates(tasks, completions, last)]
    for task, due, _done in (one for one in dates if not one.done):
        yield DueDate(
            TASK, _key(TASK, task.task, due), task.task, due,
            form_url(store.plant.pk, Completion, task=task.task, due=due), "Mark as done",
            int(task.remind_days.value), f"{task.task}: this {is_or_was(due, store.today)} due on {due}.",
            source=". ".join(filter(None, (REPEATS[task.repeats], task.note))), owner=task.owner,
            owner_url=reverse("record-correct", args=[store.plant.pk, task.origin.number], query=back),
        )  # fmt: skip


def open_renewal(store: Store, completions: Sequence[Completion]) -> Iterator[DueDate]:
    """Yield the application to renew the permit that is in force, unless it is done."""
    permit = permit_in_force(store.standing, store.today)
    due = renewal_date(permit) if permit else None
    if permit and due and not is_completed(completions, RENEWAL, due):
        why = f"{counted(int(permit.renewal_months.value), 'month')} before the permit expires"
        why += f", on {permit.permit_expires}"
        yield DueDate(
            RENEWAL, _key(RENEWAL, "", due), "Apply to renew the permit", due,
            form_url(store.plant.pk, Completion, duty=RENEWAL, due=due), "Mark as done",
            _RENEWAL_REMINDER_DAYS,
            f"The application to renew the permit {is_or_was(due, store.today)} due on {due}, {why}.",
            source=why,
        )  # fmt: skip


def completed(store: Store, completions: Sequence[Completion]) -> Iterator[DueDate]:
    """Yield what was marked as done, even if its task has changed since."""
    owners = {name_key(one.task): one.owner for one in store.standing.every(Task)}
    for one in completions:
        url = reverse("record", args=[store.plant.pk, one.origin.number])
        title = one.task or COMPLETED_DUTIES[one.duty]
        yield DueDate(
            one.duty, _key(one.duty, one.task, one.due), title, one.due, url, "", 0,
            owner=owners.get(name_key(one.task), ""),
            source=f"Done by {one.done_by}" if one.done_by else "",
            done_on=one.done_on,
            proof=one.proof or "The record",
            proof_url=url,
        )  # fmt: skip


def form_url(plant_id: int, kind: type[Record], **filled_in: object) -> str:
    """Return the form for a new record, which leads back to the calendar."""
    return add_url(plant_id, kind.KIND, **filled_in, next=reverse("calendar", args=[plant_id]))


def is_completed(completions: Sequence[Completion], duty: str, due: date) -> bool:
    return any((one.duty, one.due) == (duty, due) for one in completions)


def _key(duty: str, task: str, due: date) -> str:
    return f"{duty}:{name_key(task)}:{due}"
