"""An import holds the plant's lock only for its last step, whatever others record meanwhile."""

import threading
from datetime import date, timedelta

import pytest
from django.db import connection, connections

from coatings.core.problems import Refused
from coatings.reading.reader import read_files
from compliance.models import ImportHold
from compliance.repository import Store
from compliance.results import jobs
from compliance.results.queries import stored_results
from compliance.results.verify import verify
from compliance.services import long_writes
from compliance.services.changes import Change, record
from compliance.services.commit import Conflict
from compliance.services.effects import effects_of
from compliance.services.imports import store as importing
from compliance.services.imports.void import void_import
from compliance.services.plan import WritePlan
from tests import factories
from vocledger.ledger import chain, staged_records
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.ledger.models import Entry, StoredRecord

pytestmark = pytest.mark.django_db(transaction=True)

USAGE = "date,line,material,quantity,unit\n"
FIRST = date(2025, 1, 1)
QUANTITIES = [str(100 + n) for n in range(20)]
FILE = USAGE + "\n".join(f"{FIRST + timedelta(n)},A,Hot 12,{gal},gal" for n, gal in enumerate(QUANTITIES))


@pytest.fixture(autouse=True)
def _small_plant(plant, monkeypatch):
    monkeypatch.setattr(long_writes, "ROOM", 5)
    monkeypatch.setattr(jobs, "start", lambda plant, touches: None)
    factories.store(plant, factories.MATERIALS, "line,limit_lb_gal,end\nA,3,2025-03-01\nB,3,2025-03-01")


def elsewhere(work):
    """Do this on another connection, and return what it gives or raises. It must not wait for this thread."""
    outcome = []

    def run():
        try:
            outcome.append(work())
        except Exception as error:
            outcome.append(error)
        connections.close_all()

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    thread.join(60)
    assert outcome, "It waited for a lock."
    return outcome[0]


def save(plant, text):
    return record(plant, COMMAND_LINE, Change(add=factories.rows(text)))


def after(monkeypatch, owner, name, *works):
    """After each call of this function in the present thread, the next of these is done elsewhere."""
    real, waiting, here, outcomes = getattr(owner, name), list(works), threading.current_thread(), []

    def call(*arguments, **named):
        result = real(*arguments, **named)
        if waiting and threading.current_thread() is here:
            outcomes.append(elsewhere(waiting.pop(0)))
        return result

    monkeypatch.setattr(owner, name, call)
    return outcomes


def count_plans(monkeypatch):
    plans, real = [], long_writes.footprint_of
    monkeypatch.setattr(long_writes, "footprint_of", lambda plan: plans.append(plan) or real(plan))
    return plans


def assert_whole(plant):
    jobs.catch_up(plant)
    assert verify(plant).findings == []
    numbers = StoredRecord.objects.filter(plant=plant).order_by("number").values_list("number", flat=True)
    assert list(numbers) == list(range(1, chain.head(plant).records + 1))


@pytest.mark.parametrize("rows", [1, 3, 5])
def test_a_save_goes_through_while_an_import_is_written_ahead(plant, monkeypatch, rows):
    def save_and_look():
        entry = save(plant, USAGE + "\n".join(f"2025-02-0{n + 1},A,Hot 12,1,gal" for n in range(rows))).entry
        return entry, StoredRecord.objects.filter(kind="usage").count()

    saved, plans = (
        after(monkeypatch, staged_records.StagedRecords, "write", save_and_look),
        count_plans(monkeypatch),
    )
    entry = factories.store(plant, FILE).entry
    ((theirs, seen),) = saved
    assert (seen, len(plans), entry.number) == (rows, 1, theirs.number + 1)
    assert StoredRecord.objects.filter(kind="usage").until(theirs.last_record).count() == rows
    assert_whole(plant)
    stored = {one.number: one for one in entry.records()}
    in_order = [n for first, last in entry.numbers_at(0, 19) for n in range(first, last + 1)]
    assert [stored[number].row for number in in_order] == list(range(2, 22))
    assert [entry.place_of(number) for number in in_order] == list(range(20))
    assert {one.import_number for one in stored.values()} == {entry.number}


def test_an_import_that_others_leave_no_room_is_written_ahead_again(plant, monkeypatch):
    many = USAGE + "\n".join(f"2025-02-0{n + 1},B,Hot 12,1,gal" for n in range(7))
    saved = after(monkeypatch, staged_records.StagedRecords, "__init__", lambda: save(plant, many))
    plans = count_plans(monkeypatch)
    assert factories.store(plant, FILE).added == 20
    assert (saved[0].added, len(plans)) == (7, 1)
    assert_whole(plant)


def test_an_import_that_fails_at_its_last_step_leaves_nothing(plant, monkeypatch):
    before = chain.head(plant)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(Entry, "save", lambda *_, **__: 1 / 0)
        factories.store(plant, FILE)
    assert chain.head(plant) == before and StoredRecord.objects.count() == before.records
    assert factories.store(plant, FILE).added == 20
    assert_whole(plant)


def test_a_save_that_contradicts_the_import_is_noticed(plant, monkeypatch):
    idle = "date,line,idle_reason\n2025-01-10,A,Repairs"
    after(monkeypatch, staged_records.StagedRecords, "write", lambda: save(plant, idle))
    with pytest.raises(Refused, match="both idle and used on 2025-01-10"):
        factories.store(plant, FILE)
    assert not StoredRecord.objects.filter(kind="usage").exists()
    assert_whole(plant)


def test_changes_that_keep_coming_cannot_starve_an_import(plant, monkeypatch):
    def new_version(day):
        header = "material,kind,density_lb_gal,voc_wt_pct,water_vol_pct,effective"
        text = f"{header}\nHot 12,coating,8,1{day},0,2025-01-0{day}"
        return lambda: save(plant, text)

    def held_and_free():
        with pytest.raises(Conflict, match="An import is storing"):
            new_version(3)()
        return save(plant, USAGE + "2025-01-05,B,Hot 12,1,gal")

    saved = after(monkeypatch, WritePlan, "validate", new_version(1), new_version(2), held_and_free)
    assert factories.store(plant, FILE).added == 20
    assert [receipt.added for receipt in saved] == [1, 1, 1]
    assert not ImportHold.objects.exists() and new_version(3)().added == 1
    assert_whole(plant)


def test_the_same_file_imported_meanwhile_is_stored_once(plant, monkeypatch):
    after(monkeypatch, WritePlan, "validate", lambda: factories.store(plant, FILE))
    assert factories.store(plant, FILE).entry is None
    assert StoredRecord.objects.filter(kind="usage").count() == 20


def test_an_import_that_was_written_ahead_is_known_again_and_can_be_voided(plant, monkeypatch):
    after(
        monkeypatch,
        staged_records.StagedRecords,
        "write",
        lambda: save(plant, USAGE + "2025-02-01,B,Hot 12,1,gal"),
    )
    head, *rows = FILE.splitlines()
    halves = ["\n".join([head, *part]) for part in (rows[:8], rows[8:])]
    first = factories.store(plant, *halves).entry
    second = factories.store(plant, halves[0] + "\n2025-02-02,A,Hot 12,7,gal")
    assert (second.added, second.skipped) == (1, 8)
    void_import(plant, COMMAND_LINE, first.number, "The wrong file")
    live = StoredRecord.objects.filter(kind="usage", subject="a").live()
    assert sorted(one.day for one in live) == [*(FIRST + timedelta(n) for n in range(8)), date(2025, 2, 2)]
    assert_whole(plant)


def test_voiding_a_large_import_brings_back_the_rows_that_it_replaced(plant, monkeypatch):
    factories.store(plant, FILE)
    wrong = factories.store(plant, FILE.replace("Hot 12", "Aqua 40"), mode="replace", reason="Mended").entry
    many = USAGE + "2025-02-01,B,Hot 12,1,gal\n2025-02-02,B,Hot 12,1,gal"
    after(monkeypatch, staged_records.StagedRecords, "write", lambda: save(plant, many))
    assert "moved_to_end" in void_import(plant, COMMAND_LINE, wrong.number, "The wrong file").entry.detail
    shorter = "\n".join(FILE.splitlines()[:-1])
    assert factories.store(plant, shorter + "\n2025-01-20,A,Hot 12,7,gal", mode="replace", reason="Misread")
    live = Store(plant).daily(["a"], FIRST, date(2025, 3, 1))
    assert [str(one.quantity) for one in sorted(live, key=lambda one: one.day)] == [*QUANTITIES[:-1], "7"]
    assert_whole(plant)


def test_a_save_in_the_same_month_does_not_send_a_confirmed_import_back_to_its_preview(plant):
    save(plant, USAGE + "2025-01-25,A,Hot 12,1,gal")
    files = factories.files(FILE)
    asked = importing.Import(files, read_files(files))
    shown = effects_of(importing.plan_import(plant, asked)).confirmation
    save(plant, USAGE + "2025-01-25,A,Hot 12,2,gal")
    assert importing.store_import(plant, COMMAND_LINE, asked, confirmed=shown)[0].added == 20


def test_a_save_goes_through_while_results_are_computed(plant, monkeypatch):
    text = USAGE + "2025-01-03,A,Solvent 88,900,gal"
    saved = after(monkeypatch, jobs, "result_rows", lambda: (save(plant, text), jobs.catch_up(plant)))
    factories.store(plant, FILE)
    assert saved[0][0].added == 1
    # The slower job had computed this day without the save, and must not store its older verdict.
    assert stored_results(plant, date(2025, 1, 3), date(2025, 1, 3), "A").get().status == "exceedance"
    assert_whole(plant)


def test_a_save_does_not_compute_the_days_that_an_import_left_waiting(plant, monkeypatch):
    monkeypatch.undo()
    sent = []
    monkeypatch.setattr(jobs, "send_lines", lambda plant, lines: sent.extend(lines))
    factories.store(plant, "line,limit_lb_gal,effective\nC,3,2023-01-01")
    assert save(plant, USAGE + "2025-01-01,C,Hot 12,1,gal") and not sent
    chain.append(plant, COMMAND_LINE, "import", touches=[chain.Touch("c", date(2023, 1, 1), FIRST)])
    assert save(plant, USAGE + "2025-01-02,C,Hot 12,1,gal") and sent == ["c"]


def test_a_writer_that_needs_a_staged_number_makes_the_import_give_way(plant, monkeypatch):
    if connection.vendor != "postgresql":
        pytest.skip("Only PostgreSQL stages records in the table itself.")
    many, real = (
        USAGE + "\n".join(f"2025-02-0{n + 1},B,Hot 12,1,gal" for n in range(7)),
        staged_records._give_way,
    )
    writer = threading.Thread(target=elsewhere, args=[lambda: save(plant, many)])

    def wait_for_the_writer():
        if writer.ident:
            return real()
        writer.start()
        while writer.is_alive():
            real()

    monkeypatch.setattr(staged_records, "_give_way", wait_for_the_writer)
    assert factories.store(plant, FILE).added == 20
    writer.join()
    assert StoredRecord.objects.filter(kind="usage").count() == 27
    assert_whole(plant)
