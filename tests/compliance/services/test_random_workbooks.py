"""Workbooks are edited, imported and voided at random, beside entries by hand, against a simple model.

The model: what stands is the latest unvoided version of each workbook, plus what was done by hand.
"""

import random
from collections import Counter
from datetime import UTC, date, datetime, timedelta

import pytest
from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.services.changes import Change, record
from compliance.services.imports.store import Import, store_import
from compliance.services.imports.void import void_import
from compliance.uploads.saved_choices import read_for
from tests import factories
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.ledger.verify import findings

FIRST, NOW = date(2025, 3, 1), datetime(2025, 6, 1, tzinfo=UTC)
# Each workbook has one row that its edits leave alone, and that is corrected on the site.
PINNED = 77


def as_csv(rows):
    lines = (f"{FIRST + timedelta(day)},{line},{material},{gal},gal" for day, line, material, gal in rows)
    return "date,line,material,quantity,unit\n" + "\n".join(lines)


class Workbook:
    def __init__(self, material, chance):
        self.material, self.chance = material, chance
        self.pinned = (3, "A", material, PINNED)
        self.rows = [self.row(day) for day in range(8) for _twice in range(2)]
        self.versions = {}
        self.corrected_to = PINNED

    def row(self, day):
        return day, self.chance.choice("AB"), self.material, self.chance.randint(1, 4)

    def edit(self):
        pick, rows = self.chance.choice, self.rows
        at = self.chance.randrange(len(rows))
        day, line, material, gal = rows[at]
        last = max(row[0] for row in rows)
        rows[at : at + 1] = pick([
            [(day, line, material, gal + 1)],
            [(self.chance.randint(0, last + 1), line, material, gal)],
            [(day, "B" if line == "A" else "A", material, gal)],
            [],
            [rows[at], rows[at]],
            [rows[at], self.row(last + 1), self.row(last + 1)],
        ])  # fmt: skip

    def latest(self):
        return list(self.versions[max(self.versions)]) if self.versions else []

    def expected(self):
        return [*self.latest(), (*self.pinned[:3], self.corrected_to)] if self.versions else []

    def mode(self):
        """A file that lacks days at either end is said to be the whole workbook."""
        if not self.versions:
            return "add"
        old, new = ([row[0] for row in rows] for rows in (self.latest(), self.rows))
        return "replace" if min(new) <= min(old) and max(new) >= max(old) else "whole"


class Model:
    def __init__(self, plant, chance):
        self.plant, self.chance, self.by_hand = plant, chance, []
        self.books = [Workbook("Hot 12", chance), Workbook("Toluene", chance)]

    def import_version(self, book):
        for _edit in range(self.chance.randint(1, 3)):
            book.edit()
        self._import(book)

    def go_back(self, book):
        if book.versions:
            book.rows = list(self.chance.choice(list(book.versions.values())))
            self._import(book)

    def void(self, book):
        if book.versions:
            number = self.chance.choice(list(book.versions))
            void_import(self.plant, COMMAND_LINE, number, "Wrong file")
            del book.versions[number]
            book.rows = book.latest() or book.rows
            book.corrected_to = book.corrected_to if book.versions else PINNED

    def enter(self, _book):
        self.by_hand.append((self.chance.randint(0, 9), self.chance.choice("AB"), "Solvent 88", 5))
        record(self.plant, COMMAND_LINE, Change(add=factories.rows(as_csv(self.by_hand[-1:]))), NOW)

    def correct(self, book):
        for old in Store(self.plant).every(Usage):
            if old.material == book.material and old.quantity.value >= PINNED:
                book.corrected_to += 1
                new = replace(old, quantity=Figure(str(book.corrected_to)))
                change = Change(correct={old.origin.number: new}, reason="Recounted")
                record(self.plant, COMMAND_LINE, change, NOW)

    def _import(self, book):
        files = factories.files(as_csv([*book.rows, book.pinned]))
        asked = Import(files, read_for(self.plant, files), book.mode(), "Mended")
        if entry := store_import(self.plant, COMMAND_LINE, asked, NOW)[0].entry:
            book.versions[entry.number] = list(book.rows)

    def expected(self):
        return Counter([*self.by_hand, *(row for book in self.books for row in book.expected())])

    def stored(self):
        rows = Store(self.plant).every(Usage)
        return Counter(((r.date - FIRST).days, r.line, r.material, r.quantity.value) for r in rows)


@pytest.mark.parametrize("seed", range(4))
def test_the_records_equal_the_latest_files_and_what_was_done_by_hand(plant, seed):
    chance = random.Random(seed)
    factories.store(
        plant, "line,category,end\nA,rubber,2025-04-30\nB,rubber,2025-04-30", factories.MATERIALS, at=NOW
    )
    model, done = Model(plant, chance), []
    steps = [model.import_version, model.go_back, model.void, model.enter, model.correct]
    for step in chance.choices(steps, [6, 1, 4, 1, 1], k=40):
        book = chance.choices(model.books, [3, 1])[0]
        step(book)
        done.append((step.__name__, book.material, list(book.versions)))
        stored, expected = model.stored(), model.expected()
        assert (stored - expected, expected - stored) == ({}, {}), done
    assert list(findings(plant)) == []
