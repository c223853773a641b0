"""What the preview page shows. A job works it out, and it waits as JSON."""

from datetime import date
from typing import Literal

from msgspec import Struct, field

from coatings.reading.layout_schema import ColumnLayout, TableLayout
from coatings.records.display import FieldDifference

Sort = Literal["material", "line"]


class ColumnSeen(Struct):
    """One column of a file, as the preview shows it.

    `target` is as in `TableLayout`, or "" where the user must say.
    """

    index: int
    header: str
    samples: list[str]
    target: str
    layout: ColumnLayout | None = None
    unit_in_header: str = ""
    holds_figures: bool = False

    @property
    def details(self) -> str:
        """The column's layout in words, apart from its target and unit."""
        if not self.layout:
            return ""
        said = [f"{name.replace('_', ' ')}: {text}" for name, text in self.layout.fixed.items()]
        said += ["less water"] * self.layout.less_water + [f"zone: {self.layout.zone}"] * bool(
            self.layout.zone
        )
        return ", ".join(said)


class SheetSeen(Struct):
    source: str
    records: int
    line: str
    needs_line: bool
    left_out: str
    needs_day: bool = False
    day: str = ""
    header_rows: tuple[int, int] = (1, 1)


class TableSeen(Struct):
    """A table in an upload's preview: its columns, and all the sheets that share its header."""

    signature: str
    kind: str
    columns: list[ColumnSeen]
    sheets: list[SheetSeen]
    needs_unit: bool
    unit: str
    needs_attention: bool
    layout: TableLayout = field(default_factory=TableLayout)
    doubted_title: str = ""

    @property
    def records(self) -> int:
        return sum(sheet.records for sheet in self.sheets)

    @property
    def is_left_out(self) -> bool:
        return all(sheet.left_out for sheet in self.sheets)


class UnknownName(Struct):
    sort: Sort
    name: str
    nearest: list[str]


class SampleRecords(Struct):
    """The first records of one kind, as they were understood."""

    title: str
    count: int
    labels: list[str]
    rows: list[list[str]]


class DaySeen(Struct, array_like=True):
    """One day that an import would change, as the preview shows it.

    A status is "" where there is no such day. The figures are in lb/gal, and written for reading.
    """

    date: date
    line: str
    old_status: str
    new_status: str
    old_figure: str
    new_figure: str
    limit: str


class DifferenceSeen(Struct, array_like=True):
    what: str
    values: str
    note: str
    place: str
    number: int
    changes: list[FieldDifference] = []

    @property
    def details(self) -> str:
        return "; ".join(filter(None, [*map(str, self.changes), self.note]))


class DifferencesSeen(Struct):
    """How the files differ from the stored rows. `follows` are the imports of which they are a version."""

    follows: list[int] = []
    counts: dict[str, int] = {}
    rows: list[DifferenceSeen] = []
    is_partial: bool = False

    @property
    def is_cut_short(self) -> bool:
        return len(self.rows) < sum(self.counts.values())


class Preview(Struct):
    """Everything that the preview page shows of an upload.

    `head` is the number of the ledger's last entry at the time. `unclear` are days that need a mode.
    """

    head: int = 0
    problems: list[str] = []
    warnings: list[str] = []
    unclear: list[str] = []
    tables: list[TableSeen] = []
    # The whole layout, as a layout file has it.
    layout_json: str = ""
    unknown: list[UnknownName] = []
    lines: list[str] = []
    materials: list[str] = []
    samples: list[SampleRecords] = []
    blank_dates: int = 0
    questions: list[str] = []
    added: int = 0
    skipped: int = 0
    superseded: int = 0
    why_a_reason: str = ""
    days: list[DaySeen] = []
    differences: DifferencesSeen = field(default_factory=DifferencesSeen)
    # Stands for the records and effects that are shown. Nothing else is stored on confirming.
    confirmation: str = ""
    # Whether it was confirmed, and worked out again because the records had changed meanwhile.
    is_renewed: bool = False

    @property
    def can_import(self) -> bool:
        return not (self.problems or self.unclear) and bool(self.added or self.superseded)
