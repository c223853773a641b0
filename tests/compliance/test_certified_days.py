"""No write, by any route, changes a certified day without a manager who was told."""

import csv
import io
import random
import re
import secrets
from collections import Counter
from datetime import UTC, date, datetime, timedelta

import pytest
from django.urls import reverse

from coatings.core.record_parser import parse_record
from coatings.records.kinds import VERDICT_KINDS
from coatings.records.reporting import Certification
from coatings.records.usage import Usage
from compliance.repository import Store, load
from compliance.results import jobs
from compliance.services.changes import Change, record
from compliance.services.commit import IMPORT
from tests.compliance.api.conftest import Caller
from tests.compliance.services.test_random_history import KINDS, LINES, from_nothing, random_record, seeds
from tests.compliance.uploads.conftest import Visit
from tests.factories import MATERIALS, store
from vocledger.cli import main
from vocledger.ledger import chain
from vocledger.ledger.chain import COMMAND_LINE

NOW = datetime(2025, 4, 6, 15, tzinfo=UTC)
FIRST, LAST = date(2025, 3, 26), date(2025, 3, 29)
TOLD = f"The period from {FIRST} to {LAST} is certified"
MIX = "mix,recipe,measured_by\nBlend,Hot 12=9; Toluene=1,volume"
# A begins before the certified days, B in them and C after them. None has a start date.
FIRST_USES = ("2025-03-23,A,Hot 12", "2025-03-27,A,Blend", "2025-03-28,B,Aqua 40", "2025-04-02,C,Hot 12")


class Writer:
    """Makes random writes. Each route returns what the person was told, before confirming if it can ask."""

    def __init__(self, chance, member, client, folder, capsys):
        self.chance, self.member, self.client, self.plant = chance, member, client, member.plant
        self.folder, self.capsys, self.api = folder, capsys, Caller(member)

    def add(self):
        new = self._record(self.chance.choice(KINDS))
        return self._form("record-add", new.KIND, new.texts())

    def log(self):
        use = self._record("usage")
        typed = {f"other-0-{name}": text for name, text in use.texts().items()}
        typed = self.chance.choice([typed, typed, {"action": "idle", "idle_reason": "Holiday"}])
        return self._form("daily-log", None, typed, line=use.line, date=use.date)

    def correct(self):
        old = self._stored()
        if old.KIND == "mixes":
            parts = {"part-0-material": "Hot 12", "part-0-amount": self.chance.randint(1, 9)}
            parts |= {"part-1-material": "Toluene", "part-1-amount": 1, "cause": "wrong"}
            return self._form("record-correct", old.origin.number, old.texts() | parts)
        return self._form("record-correct", old.origin.number, self._record(old.KIND).texts())

    def void(self):
        return self._form("record-void", self._stored().origin.number, {"whole": "on"})

    def send(self):
        new = self._record(self.chance.choice(["usage", "usage", "idle", "recovery", "temperatures"]))
        item = {name: text for name, text in new.texts().items() if text}
        answer = self.api.post(new.KIND, {"items": [item], "reason": self._reason()})
        return str(answer.json().get("warnings"))

    def command(self):
        path = self.folder / "file.csv"
        path.write_text(self._file(), encoding="utf-8")
        self.capsys.readouterr()
        main(["import", str(path), self.chance.choice(["--add", "--replace"]), "--reason", self._reason()])
        return self.capsys.readouterr().err

    def upload(self):
        visit = Visit(self.client, self.plant).upload(self._file())
        shown = visit.text
        visit.confirm(reason=self._reason())
        return shown

    def void_import(self):
        imports = self.plant.entries.filter(action=IMPORT).order_by("number").values_list("number", flat=True)
        return self._form("import-detail", self.chance.choice(list(imports)[1:]), {})

    def _form(self, route, argument, typed, **query):
        """Send the form, and confirm its question if there is one."""
        url = reverse(route, args=[self.plant.pk, *filter(None, [argument])], query=query)
        typed = typed | {"token": secrets.token_hex(), "seen": chain.head(self.plant).records}
        typed["reason"] = self._reason()
        page = self.client.post(url, typed).content.decode()
        if found := re.search(r'name="confirmed" value="([^"]+)"', page):
            assert self.client.post(url, typed | {"confirmed": found[1]}).status_code == 302
            return page
        return ""

    def _record(self, kind):
        new = random_record(self.chance, kind, NOW.date())
        if isinstance(new, Usage) and self.chance.random() < 0.2:
            return parse_record(Usage, new.texts() | {"date": str(new.date - timedelta(20))})
        return new

    def _stored(self):
        records = load(Store(self.plant).live(*VERDICT_KINDS))
        kind = self.chance.choice(sorted({one.KIND for one in records}) + ["usage"] * 3)
        return self.chance.choice([one for one in records if kind == one.KIND] or records)

    def _file(self):
        texts = {name: text for name, text in self._record(self.chance.choice(KINDS)).texts().items() if text}
        stream = io.StringIO()
        csv.writer(stream).writerows([texts, texts.values()])
        return stream.getvalue()

    def _reason(self):
        return self.chance.choice(["Found a sheet"] * 5 + [""])


ROUTES = ("add", "log", "correct", "void", "send", "command", "upload", "void_import")


@pytest.fixture(autouse=True)
def _clock(monkeypatch):
    monkeypatch.setattr("django.utils.timezone.now", lambda: NOW)


def certified_days(plant):
    return {key: day for key, day in from_nothing(plant, NOW.date()).items() if FIRST <= key[1] <= LAST}


@pytest.mark.parametrize("seed", seeds(*range(6)))
def test_only_a_manager_who_was_told_changes_a_certified_day(
    plant, manager, staff, client_for, seed, tmp_path, capsys
):
    store(plant, LINES, MATERIALS, MIX)
    for use in FIRST_USES:
        store(plant, f"date,line,material,quantity,unit\n{use},10,gal")
    record(plant, COMMAND_LINE, Change(add=[Certification(FIRST, LAST, "A", "B", "C", "D", "E")]))
    chance, changed_by, stored_by = random.Random(seed), Counter(), Counter()
    writers = [Writer(chance, member, client_for(member), tmp_path, capsys) for member in (manager, staff)]
    turns = [
        (one, route) for one in writers for route in ROUTES if one is writers[0] or route != "command"
    ] * 6
    chance.shuffle(turns)
    before = certified_days(plant)
    for writer, route in turns:
        head = chain.head(plant)
        told = getattr(writer, route)()
        stored_by[writer.member] += chain.head(plant) != head
        jobs.catch_up(plant)
        if (after := certified_days(plant)) != before:
            assert writer.member == manager and TOLD in told, (route, writer.member, told)
            changed_by[route] += 1
        before = after
    assert len(changed_by) >= 4 and stored_by[staff] >= 4, (changed_by, stored_by)
