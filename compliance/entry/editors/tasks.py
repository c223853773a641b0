"""The forms for a duty's owner, and for marking something as done."""

from coatings.core.names import name_key
from coatings.records.tasks import COMPLETED_DUTIES, TASK, DutyOwner, Task
from compliance.entry.editors.generic import RecordEditor


class OwnerEditor(RecordEditor):
    def instead(self) -> int | None:
        wanted = self.given.get("duty"), name_key(self.given.get("line", ""))
        owners = self.store.standing.every(DutyOwner)
        return next((one.origin.number for one in owners if (one.duty, name_key(one.line)) == wanted), None)


class CompletionEditor(RecordEditor):
    """Opened from the calendar, it asks only when it was done, by whom, and for the proof."""

    def obvious(self) -> dict[str, str]:
        return {"done_on": str(self.store.today), "done_by": self.access.user.get_full_name()}

    @property
    def _is_named(self) -> bool:
        return not self.stored and "due" in self.given and bool({"task", "duty"} & set(self.given))

    def set_up(self) -> None:
        self.signing.fields["attachment"].label = "The proof, as a file"
        names = sorted(self.store.standing.names(Task).values())
        self.main.offer("task", [("", "None"), *((name, name) for name in names)])
        if self._is_named:
            self.main.hide("task", "duty", "due")

    @property
    def title(self) -> str:
        if not self._is_named:
            return super().title if self.stored else "Mark as done"
        what = self.given.get("task") or COMPLETED_DUTIES.get(self.given.get("duty", TASK), "")
        return f"Mark as done: {what}, due on {self.given['due']}"
