"""The few changes with which a period's records stand by themselves, without the plant's other records."""

from collections.abc import Iterator
from datetime import date

from msgspec.structs import replace

from coatings.core.names import name_key
from coatings.core.record import Record, columns_of
from coatings.records.caps import Cap
from coatings.records.checks import CheckResult
from coatings.records.containers import Container
from coatings.records.ingredients import Ingredient
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.supply import FixedShares
from coatings.records.usage import Usage
from compliance.access.supporting_records import shared_span
from compliance.rules.book import Book
from compliance.rules.check_schedule import schedules
from compliance.validation import checks
from compliance.validation.names import known_names
from reports.inspection.selection import Selection


class RecordRestater:
    """Adjusts a period's records so that they can be checked without the plant's other records.

    `notes` tell of every change, for the package's README. None of them alters a verdict.
    """

    def __init__(self, selection: Selection) -> None:
        self._selection = selection
        self.notes: list[str] = []
        standing, today = selection.standing, selection.basis.today
        lines = Book((one for line in standing.lines() for one in self._settings(line)), today)
        mixes = filter(self._has_its_materials, standing.every(Mix))
        fixed = (one for shares in standing.every(FixedShares) for one in self._fed_from(shares, lines))
        others = (one for one in standing.records() if not isinstance(one, LineSettings | Mix | FixedShares))
        self.standing = Book([*lines.records(), *mixes, *fixed, *others], today)
        self._known, self._checks = known_names(self.standing), schedules(self.standing)

    def fitted(self, record: Record) -> Record | None:
        """Return the record as the package has it, or None if it names something that the package lacks."""
        if isinstance(record, Usage) and record.added_to and not self._is_known("use", record.added_to):
            self._note(record, "added_to is left blank, as it names a material that was not used")
            return replace(record, added_to="")
        if isinstance(record, Ingredient | Container) and not self._is_known("use", record.material):
            self._note(record, "left out, as its material was not used in this period")
            return None
        if isinstance(record, CheckResult) and not checks.fits(self._checks, record):
            self._note(record, "only in history/, as it does not fit its check's settings in this period")
            return None
        if isinstance(record, Cap) and not self._knows_all_of(record):
            self._note(record, "left out, as it names a line or a material that this period does not have")
            return None
        for name, column in columns_of(type(record)).items():
            value = getattr(record, name) if column.names in ("line", "system", "condition") else ""
            if not value or self._is_known(column.names, value):
                continue
            if column.names == "condition" and not column.required:
                self._note(record, "its condition is left blank, as that was not in force in this period")
                return self.fitted(replace(record, **{name: ""}))
            self._note(record, f"left out, as its {column.names} has no days in this period")
            return None
        return record

    def _knows_all_of(self, cap: Cap) -> bool:
        listed = ("line", cap.lines), ("material", cap.materials)
        return all(self._is_known(sort, name) for sort, given in listed if given for name in given.names)

    def _is_known(self, sort: str, name: str) -> bool:
        return name_key(name) in self._known[sort]

    def _settings(self, line: str) -> Iterator[LineSettings]:
        """Yield the line's settings, giving undated ones a start date.

        An undated line began with its first record, which may be long before the period.
        """
        selection, basis = self._selection, self._selection.basis
        earliest, *later = selection.standing.of(LineSettings, line)
        start = basis.starts.get(name_key(line))
        if earliest.effective is None and start and start < selection.first:
            start = max(start, shared_span(basis.store.standing, line, selection.first, selection.last)[0])
            if not self._holds_on(earliest, later, start):
                self._note(earliest, "left out, as these settings had ended before the period")
                yield from later
                return
            self._note(earliest, f"effective is given as {start}, as the line had begun by then")
            earliest = replace(earliest, effective=start)
        yield from (earliest, *later)

    @staticmethod
    def _holds_on(undated: LineSettings, later: list[LineSettings], day: date) -> bool:
        ends = [one.effective for one in later if one.effective]
        return day <= (undated.end or date.max) and day < min(ends, default=date.max)

    def _has_its_materials(self, mix: Mix) -> bool:
        if all(self._selection.standing.of(Material, name) for name in mix.recipe.shares):
            return True
        self._note(mix, "left out, as this recipe was not used in the period")
        return False

    def _fed_from(self, shares: FixedShares, lines: Book) -> Iterator[FixedShares]:
        """Yield fixed shares, dated from the first day on which all their lines have settings here."""
        changes = {one.effective for one in lines.every(LineSettings) if one.effective}
        for day in (shares.effective, *sorted(day for day in changes if day > shares.effective)):
            served = {name_key(one.line) for one in lines.served_by(shares.system, day)}
            if served.issuperset(map(name_key, shares.shares_pct.by_line)):
                if day != shares.effective:
                    self._note(shares, f"effective is given as {day}, where its lines' settings begin")
                yield replace(shares, effective=day)
                return
        self._note(shares, "left out, as the supply does not feed all of its lines in this period")

    def _note(self, record: Record, what: str) -> None:
        self.notes.append(f"Record {record.origin.number} ({record.NOUN}): {what}.")
