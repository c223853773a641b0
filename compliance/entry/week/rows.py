"""A row of the week: what holds for all of its days, and a record for each day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django import forms
from django.http import QueryDict

from coatings.core.figures import Figure
from coatings.core.record import Record, columns_of
from coatings.records.containers import with_unit
from coatings.records.usage import Usage
from compliance.entry.record_forms import RecordForm, Texts
from compliance.entry.week.days import WeekDay
from compliance.entry.widgets import Known

_DASHES = ("-", "–", "—")


class DayPart(RecordForm):
    """A row's record on one day. Only the columns in `names` are typed, and the others are `given`."""

    # Whether the day has this already, so that it is shown and cannot be typed.
    is_locked = False
    # False on a day when the row asks for nothing, as before a check begins.
    is_in_force = True
    # The last closing, which stands for an opening that is left blank.
    carried = ""

    def __init__(
        self,
        kind: type[Record],
        known: Known,
        data: QueryDict | None,
        prefix: str,
        day: WeekDay,
        names: Sequence[str],
        given: Texts,
    ) -> None:
        self.day = day
        self.stored: list[Record] = []
        self.faulty: set[str] = set()
        texts = {**given, "date": str(day.day)}
        fixed = {name: texts.get(name, "") for name in columns_of(kind) if name not in names}
        super().__init__(kind, known, data, prefix=prefix, fixed=fixed, needs=names)

    def add_prefix(self, field_name: str) -> str:
        return f"{self.prefix}-{field_name}_{self.day.day.weekday()}"

    def text(self, name: str) -> str:
        """Return what was typed. A dash, as on paper, is a blank."""
        text = super().text(name)
        return "" if text in _DASHES and name in self.needs else text

    @property
    def amounts(self) -> list[Figure]:
        """Each shift's quantity, if the box has several, like `20 + 22`."""
        typed = self.text("quantity").split("+") if "quantity" in self.needs else []
        try:
            amounts = [Figure(self.plain("quantity", one.strip())) for one in typed]
        except ValueError:
            return []
        return amounts if len(amounts) > 1 and all(one.value >= 0 for one in amounts) else []

    @property
    def used(self) -> str:
        """What the stored or typed readings come to, in words. Blank until both readings can be read."""
        if self.is_locked:
            uses = [one for one in self.stored if isinstance(one, Usage) and one.closing]
            amounts = " + ".join(with_unit(one.quantity, one.unit) for one in uses)
            return f"{amounts} used" if uses else ""
        texts = self.texts()
        try:
            opening, added, closing = (
                Figure(self.plain(name, texts[name] or blank)).value
                for name, blank in (("opening", ""), ("added", "0"), ("closing", ""))
            )
        except ValueError:
            return ""
        used = opening + added - closing
        return "Was some added?" if used < 0 else f"{with_unit(Figure.of(used), texts['unit'])} used"

    def texts(self) -> dict[str, str]:
        texts = super().texts()
        if amounts := self.amounts:
            texts["quantity"] = amounts[0].text
        return texts | {"opening": texts["opening"] or self.carried} if self.carried else texts

    def stored_text(self, column: str) -> str:
        between = ", then " if column in ("opening", "closing") else " + "
        return between.join(filter(None, (_stored_text(record, column) for record in self.stored)))


@dataclass
class GridCell:
    """One box of the grid. `stored` is what the day has there already."""

    part: DayPart
    name: str
    typed: str
    stored: str
    placeholder: str
    is_faulty: bool


@dataclass
class GridLine:
    """One line of boxes. A row by readings has three."""

    column: str
    label: str
    cells: list[GridCell]

    @property
    def is_figure(self) -> bool:
        return self.column not in ("batch", "note", "idle_reason", "result")


@dataclass
class GridRow:
    """`head` has the fields that hold for the whole week, `shown` beside the title and `folded` under it.

    `labels` names each column that is typed for each day. A spare row has no title.
    """

    title: str
    labels: Mapping[str, str]
    parts: list[DayPart]
    head: RecordForm | None = None
    shown: Sequence[str] = ()
    folded: Sequence[str] = ()
    note: str = ""
    hidden: list[forms.BoundField] = field(init=False, default_factory=list)

    def __post_init__(self) -> None:
        if self.head:
            self.hidden = [one for one in self.head.hidden_fields() if one.value() or one.name == "recovered"]

    @property
    def name(self) -> str:
        return self.title or (self.head.text("material") if self.head else "") or "A spare row"

    @property
    def unit(self) -> str:
        return self.head.text("unit") if self.title and self.head and "unit" in self.head.fields else ""

    @property
    def shown_fields(self) -> list[forms.BoundField]:
        return self._fields(self.shown)

    @property
    def folded_fields(self) -> list[forms.BoundField]:
        return self._fields(self.folded)

    @property
    def lines(self) -> list[GridLine]:
        return [
            GridLine(column, label, [_cell(part, column) for part in self.parts])
            for column, label in self.labels.items()
        ]

    def _fields(self, names: Sequence[str]) -> list[forms.BoundField]:
        return [self.head[name] for name in names if self.head.shows(name)] if self.head else []


def _cell(part: DayPart, column: str) -> GridCell:
    stored = part.stored_text(column)
    placeholder = part.carried if column == "opening" else ""
    bound = part[column]
    return GridCell(part, bound.html_name, bound.value() or "", stored, placeholder, column in part.faulty)


def _stored_text(record: Record, column: str) -> str:
    texts = record.texts()
    if isinstance(record, Usage) and column == "closing" and not record.closing:
        return f"{with_unit(record.quantity, record.unit)} used"
    if isinstance(record, Usage) and column == "quantity":
        return with_unit(record.quantity, record.unit)
    return f"{texts[column]} {texts['unit']}" if column == "recovered" else texts[column]
