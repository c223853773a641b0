"""The fields in which checks are recorded beside a day's usage. Only those that were filled in get a form."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from django import forms
from django.http import HttpRequest, QueryDict
from django.urls import reverse

from coatings.core.problems import Refused
from coatings.core.record import Origin
from coatings.core.schedule import MINUTES_A_DAY, TimeOfDay
from coatings.records.checks import CheckResult
from compliance.entry import attachments
from compliance.entry.checks.rows import SOON, CheckRow, rows_by_day
from compliance.entry.editors.base import Editor
from compliance.rules.check_schedule import ONE_DAY
from vocledger.ledger.chain import File

# The time is not among them: a tap that was taken back may leave it behind.
_TYPED = ("result", "reading", "note", "photo_held")
# A template is slow to find that a key is missing.
_UNTYPED = dict.fromkeys((*_TYPED, "time_of_day"), "")
_RESULT_FIELD = re.compile(r"(check-\w+)-(?:result|reading)(?:_[0-6])?")


class CheckForm(attachments.PhotoForm):
    """The result that was typed for one row."""

    def __init__(self, row: CheckRow, data: QueryDict, prefix: str, checked_by: str) -> None:
        self.row, period = row, row.period
        fixed = {
            "date": str(_date_of(row, data.get(f"{prefix}-time_of_day", ""))),
            "check": period.settings.check,
            "line": row.schedule.line,
            "reading_unit": "",
            "shift": str(period.shift or ""),
            "checked_by": checked_by,
        }
        super().__init__(CheckResult, {}, data, prefix=prefix, fixed=fixed)
        self.percentages = row.percentages
        self.fields |= {name: forms.Field(required=False) for name in ("photo", "photo_held", "photo_name")}


def _date_of(row: CheckRow, clock: str) -> date:
    """Return the result's date. After midnight, a night shift's time is of the next day."""
    if not row.period.shift:
        return row.day
    with suppress(ValueError):
        if row.period.ends_on > row.period.last and (
            TimeOfDay(clock.strip()).minutes + MINUTES_A_DAY <= row.period.minutes[1]
        ):
            return row.period.first + ONE_DAY
    return row.period.first


@dataclass
class OfferedCheck:
    """A row as the log draws it. `typed` has its fields' texts by column."""

    row: CheckRow
    prefix: str
    typed: dict[str, str]
    errors: list[str]

    @property
    def is_disabled(self) -> bool:
        return not (self.row.has_begun or any(self.typed.values()))

    @property
    def has_details(self) -> bool:
        has_more = self.typed.get("note") or self.typed.get("photo_held") or self.errors
        return bool(has_more) or self.typed.get("result") == "not_running"


class DayChecks:
    """The checks in a day's log. The editor must list `parts` among its own."""

    def __init__(
        self, editor: Editor, lines: Collection[str], day: date, is_idle: bool, is_undated: bool = False
    ) -> None:
        self._editor, self.day, self._is_idle = editor, day, is_idle
        rows = rows_by_day(editor.store, lines, [day], is_undated)[day]
        self._rows = {f"check-{row.id}": row for row in rows}
        self.records_url = reverse("records", args=[editor.access.plant_id]) if rows else ""
        self.checked_by = editor.sent("checked_by")
        self._forms = {
            prefix: self._form(editor.request, editor.data, prefix, row)
            for prefix, row in self._rows.items()
            if editor.data is not None and _is_typed(editor, prefix)
        }

    def __bool__(self) -> bool:
        return bool(self._rows)

    def parts(self) -> list[CheckForm]:
        return list(self._forms.values())

    def photos(self) -> dict[Origin, File]:
        """Return each typed result's photo, by its record's origin. Raises Refused."""
        refuse_unknown(self._editor, self._rows)
        found = ((part, part.held_photo(self._editor.access)) for part in self.parts())
        return {self._editor.origin_of(part): photo for part, photo in found if photo}

    @property
    def groups(self) -> dict[str, list[OfferedCheck]]:
        """The rows that are `due`, those for `later`, those `done`, and last night's, once `over`."""
        groups: dict[str, list[OfferedCheck]] = {"due": [], "later": [], "done": [], "over": []}
        for prefix, row in self._rows.items():
            part = self._forms.get(prefix)
            typed = {name: part.text(name) for name in part.fields} if part else _UNTYPED
            errors = [str(text) for texts in part.errors.values() for text in texts] if part else []
            groups["due" if part else self._group_of(row)].append(OfferedCheck(row, prefix, typed, errors))
        return groups

    def _group_of(self, row: CheckRow) -> str:
        if row.is_undated:
            return "due"
        if row.is_last_night and row.now > row.minutes[1]:
            return "over"
        if row.is_settled:
            return "done"
        can_wait = self._is_idle if row.is_daily else row.period.last - self.day > SOON
        return "later" if not row.has_begun or (can_wait and not row.results) else "due"

    def _form(self, request: HttpRequest, data: QueryDict, prefix: str, row: CheckRow) -> CheckForm:
        user = self._editor.access.user
        part = CheckForm(row, data, prefix, self.checked_by or user.get_full_name())
        part.take_photo(self._editor.access, request.FILES.get(f"{prefix}-photo"))
        return part


def _is_typed(editor: Editor, prefix: str) -> bool:
    return f"{prefix}-photo" in editor.request.FILES or any(editor.sent(f"{prefix}-{one}") for one in _TYPED)


def refuse_unknown(editor: Editor, prefixes: Collection[str | None]) -> None:
    """Refuse results that were typed for a check that the form no longer has, so that none is lost unseen."""
    sent = filter(None, map(_RESULT_FIELD.fullmatch, editor.data or ()))
    lost = [editor.sent(found[0]) for found in sent if found[1] not in prefixes]
    if any(lost):
        raise Refused(
            f"You entered {', '.join(filter(None, lost))} for a check that has changed, or is not in force on"
            " this day. Nothing was saved. Look over the checks as they are now, and save again."
        )
