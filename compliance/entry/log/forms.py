"""The Daily log's two forms: what was used, and that the line did not run."""

from collections.abc import Iterable, Sequence
from functools import partial

from django.http import HttpRequest, QueryDict
from msgspec.structs import replace

from coatings.core.names import name_key
from coatings.core.problems import Problem, Refused
from coatings.core.record import Origin, Record
from coatings.records.checks import CheckResult
from coatings.records.materials import Material
from coatings.records.monitoring import PaperChart
from coatings.records.supply import Share
from coatings.records.usage import DayHours, Idle, Recovery, Usage
from compliance.entry.checks.forms import DayChecks
from compliance.entry.editors.base import Editor
from compliance.entry.log.log_day import LogDay
from compliance.entry.log.new_material import NewMaterialRow
from compliance.entry.log.rows import UseRow, UsualRow
from compliance.entry.record_forms import RecordForm, RecordRows, Texts
from compliance.repository import Store
from compliance.services.changes import Change, was_sent
from compliance.services.commit import Conflict
from compliance.services.idle_days import idle_in_the_way, replacing_idle
from vocledger.accounts.models import Membership
from vocledger.ledger.chain import Actor, File

_SPARE = {"unit": "gal"}
_CHART_HABIT_DAYS = 14


class _DayEditor(Editor):
    def __init__(self, request: HttpRequest, access: Membership, sheet: LogDay, is_sent: bool) -> None:
        super().__init__(request, access, sheet.store, is_sent)
        self.sheet, self.place = sheet, {"date": str(sheet.day), "line": sheet.name}

    def check_unchanged(self) -> None:
        """Refuse if somebody recorded something for the day while the page was open.

        Two equal rows are two uses, so nothing else would stop two people from entering one day twice.
        """
        if names := self.sheet.authors_since(self.seen):
            self.resend("seen", self.store.as_of)
            raise Conflict(
                f"{' and '.join(names)} recorded something for this day while you had the page open. It is"
                " listed here now, and nothing of yours was stored. Save again only what it still lacks."
            )


class IdleEditor(_DayEditor):
    def __init__(self, request: HttpRequest, access: Membership, sheet: LogDay, is_sent: bool) -> None:
        super().__init__(request, access, sheet, is_sent)
        self.signing.auto_id = "idle_%s"
        self.main = RecordForm(
            Idle, self.known, self.data, initial={"idle_reason": "Did not run"}, fixed=self.place
        )

    def parts(self) -> Sequence[RecordForm]:
        return [self.main]

    def build(self) -> Change:
        """Return the change that marks the line idle, or every line of a shared supply."""
        (idle,) = self.read(self.parts())
        return Change(add=[replace(idle, line=settings.line) for settings in self.sheet.lines] or [idle])


class UsageEditor(_DayEditor):
    _keeps_charts = False
    # The idle records that this form's use contradicts, once it has come back to ask about them.
    idle_to_replace: Sequence[Idle] = ()

    def __init__(self, request: HttpRequest, access: Membership, sheet: LogDay, is_sent: bool) -> None:
        super().__init__(request, access, sheet, is_sent)
        self.signing.fields["attachment"].label = "The chart"
        usual = sheet.usual_rows() if self.data is None else []
        self.usual = RecordRows("use", self.data, partial(UsualRow, sheet, self.known), usual)
        self.others = RecordRows("other", self.data, partial(UseRow, sheet, self.known), [_SPARE], _SPARE)
        own = sheet.own
        self.recovery = self._recovery() if own and own.control == "recovery" else None
        self.hours = self._single(DayHours, "hours", ["hours"]) if own and own.incinerates else None
        self.chart = self._chart() if own and own.incinerates else None
        self.shares = RecordRows(
            "share", self.data, self._share, self._lacking_shares() if sheet.is_supply else []
        )
        self._parts = [*self.usual, *self.others, *filter(None, (self.recovery, self.hours, self.chart))]
        self._parts += self.shares
        self.new_material = NewMaterialRow(sheet, self.known, self.data)
        self.new_material.take_photo(access, request.FILES.get("new-photo"))
        lines = [one.line for one in sheet.lines]
        self.checks = DayChecks(self, lines, sheet.day, bool(sheet.has(Idle)), sheet.is_blank)
        self._parts += [self.new_material, *self.checks.parts()]
        self._focus_first()

    def parts(self) -> Sequence[RecordForm]:
        return self._parts

    def read(self, parts: Iterable[RecordForm]) -> list[Record]:
        """Parse the forms into records, adding a new material if one is named."""
        records, row = super().read(parts), self.new_material
        is_repeat = not row.is_blank and was_sent(
            self.access.plant, Actor.of(self.access), self.sent("token")
        )
        return [*row.new_materials(self.origin_of(row), self.seen, is_repeat), *records]

    def build(self) -> Change:
        records, photo = self.read(self.parts()), self.new_material.held_photo(self.access)
        check_photos = self.checks.photos()
        has_file = "attachment" in self.request.FILES or self.sent("held")
        if has_file and self.chart and self.chart.is_blank:
            message = "A chart is attached. Read its lowest three-hour mean, and type it here."
            raise Refused([Problem(message, self.origin_of(self.chart), "lowest_mean")])
        if not records:
            raise Refused(
                "Nothing is filled in. Type the quantity of what was used, and leave the rest blank."
            )
        # A name that turns out to be known adds no material, so its photo stays with the day's use.
        holder = Material if isinstance(records[0], Material) else Usage
        others: dict[type[Record] | Origin, File] = {holder: photo} if photo else {}
        others.update(check_photos.items())
        return self._past_idle(Change(add=records, attach_to=(PaperChart,), other_attachments=others))

    def check_unchanged(self) -> None:
        """Checks alone cannot enter a day twice, so they are taken whatever came in meanwhile."""
        if any(not part.is_blank for part in self._parts if part.kind is not CheckResult):
            try:
                super().check_unchanged()
            except Conflict:
                self._open_at_last_closings()
                raise

    def _open_at_last_closings(self) -> None:
        """Give each untouched opening the closing that came in while the page was open."""
        for row in self.usual:
            last = self.sheet.last_reading(row.text("material"), row.text("unit"))
            if last and row.text("opening") == row.text("last_closing") != "":
                self.resend(row.add_prefix("opening"), last.closing)
                self.resend(row.add_prefix("last_closing"), last.closing)

    def _past_idle(self, change: Change) -> Change:
        """Return the change with "Did not run" replaced, if that was agreed to. Raises Refused, to ask."""
        is_repeat = was_sent(self.access.plant, Actor.of(self.access), self.sent("token"))
        store = Store(self.access.plant, self.seen) if is_repeat else self.store
        if self.sent("replace_idle"):
            return replacing_idle(store, change)
        if not is_repeat and (found := idle_in_the_way(store, change.add)):
            self.check_unchanged()
            self.idle_to_replace = [idle for idle, _days in found]
            raise Refused([])
        return change

    @property
    def shift(self) -> str:
        return self.sent("shift")

    @property
    def is_chart_open(self) -> bool:
        typed = any(part and (part.errors or not part.is_blank) for part in (self.chart, self.hours))
        return typed or self._keeps_charts or "attachment" in self.signing.errors

    def _single(
        self, kind: type[Record], prefix: str, needs: list[str], initial: Texts | None = None
    ) -> RecordForm | None:
        """Build the form for a record of which a day has only one.

        Returns None if the day has it already, unless this request is sending another.
        """
        if kind.IDENTITY and self.sheet.has(kind) and not self.sent(f"{prefix}-{needs[0]}"):
            return None
        part = RecordForm(
            kind, self.known, self.data, prefix=prefix, initial=initial, fixed=self.place, needs=needs
        )
        part.step(*needs)
        return part

    def _recovery(self) -> RecordForm | None:
        last = next((one.texts() for one in self.sheet.recent(Recovery)), {"unit": "gal"})
        return self._single(Recovery, "recovery", ["recovered"], {**last, "recovered": ""})

    def _chart(self) -> RecordForm | None:
        last = self.sheet.recent(PaperChart)
        self._keeps_charts = bool(last) and (self.sheet.day - last[0].date).days < _CHART_HABIT_DAYS
        initial = {"unit": last[0].unit} if last else {}
        part = self._single(PaperChart, "chart", ["lowest_mean", "lowest_rise"], initial)
        if part and self.sheet.own and self.sheet.own.control != "catalytic":
            part.hide("lowest_rise")
        return part

    def _share(self, data: QueryDict | None, prefix: str, initial: Texts) -> RecordForm:
        fixed = {"date": str(self.sheet.day), "system": self.sheet.name}
        row = RecordForm(
            Share, self.known, data, prefix=prefix, initial=initial, fixed=fixed, needs=["area_ft2"]
        )
        row.hide("line")
        row.step("area_ft2", "dry_weight_lb_ft2")
        return row

    def _lacking_shares(self) -> list[Texts]:
        """Return a starting row, with its last dry weight, for each line that has no share on this day."""
        shared = {name_key(share.line) for share in self.sheet.has(Share)}
        rows = self.sheet.share_rows([settings.line for settings in self.sheet.lines])
        return [row for row in rows if name_key(row["line"]) not in shared]

    def _focus_first(self) -> None:
        if self.sent("more") and self.others:
            list(self.others)[-1].attribute("material", "autofocus")
        elif self.data is None and not self.sheet.stored:
            first = next(iter(self.usual), None)
            self._parts[0].attribute(
                first.amount.name if isinstance(first, UseRow) else "material", "autofocus"
            )
