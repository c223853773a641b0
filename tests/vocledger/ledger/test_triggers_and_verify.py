"""What is changed behind the product's back is refused by the database, or else named by `verify`."""

import hashlib
import re
from datetime import UTC, date, datetime

import pytest
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction

from compliance.models import DayResult, LineProgress
from compliance.results.queries import current_days
from compliance.results.verify import verify
from tests.factories import MATERIALS, store
from vocledger.ledger import chain, hashes, triggers
from vocledger.ledger.hashes import Draft
from vocledger.ledger.models import Attachment, Entry, StoredRecord

USAGE = "date,line,material,quantity,unit\n2025-03-03,A,Hot 12,10,gal\n2025-03-04,A,Solvent 88,10,gal"
FOURTH = date(2025, 3, 4)


@pytest.fixture
def plant(plant):
    """Entry 1 is the plant, 2 the line and materials (records 1 to 7), 3 the usage (records 8 and 9)."""
    store(plant, "line,category,end\nA,rubber,2025-03-05", MATERIALS)
    store(plant, USAGE)
    return plant


@pytest.fixture
def unguarded(plant):
    connection.check_constraints()  # PostgreSQL alters no table that has checks waiting.
    triggers.remove(connection)


@pytest.mark.parametrize("model", [Entry, StoredRecord, Attachment])
@pytest.mark.parametrize("statement", ["UPDATE {} SET plant_id = plant_id", "DELETE FROM {}"])
def test_the_database_refuses(plant, model, statement):
    with pytest.raises(DatabaseError, match="only ever added to"), transaction.atomic():
        connection.cursor().execute(statement.format(model._meta.db_table))


def record(number):
    return StoredRecord.objects.filter(number=number)


def forge_row():
    row = record(9).get()
    row.content = row.content.replace("Solvent 88", "Hot 12")
    row.seal = hashes.seal(hashes.record_bytes(9, Draft(*(getattr(row, name) for name in Draft._fields))))
    row.save()


def add_row():
    row = record(9).get()
    row.pk, row.number, row.supersedes, row.is_void = None, 10, 9, True
    row.save()


def rewrite_entry():
    entry = Entry.objects.get(number=2)
    entry.actor = "somebody"
    entry.hash = hashes.entry_hash(entry)
    entry.save()


def cut_the_end():
    StoredRecord.objects.filter(number__gte=8).delete()
    Attachment.objects.order_by("pk").last().delete()
    Entry.objects.filter(number=3).delete()


def result():
    return DayResult.objects.filter(date=FOURTH)


@pytest.mark.parametrize(
    ("tamper", "finding"),
    [
        (
            lambda: record(9).update(content="{}"),
            r"Record 9 \(usage, a, 2025-03-04, file1.csv row 3\).*changed",
        ),
        (lambda: record(9).update(day=date(2020, 1, 1)), "Record 9 .*changed"),
        (lambda: record(9).update(is_void=True), "Record 9 .*changed"),
        (lambda: record(8).delete(), "Record 8 of ledger entry 3 .*removed"),
        (lambda: record(9).delete(), "Record 9 of ledger entry 3 .*removed"),
        (forge_row, "records of ledger entry 3 .*digest"),
        (add_row, "Record 10 .*no ledger entry"),
        (
            lambda: Entry.objects.filter(number=3).update(at=datetime(2025, 3, 4, tzinfo=UTC)),
            "entry 3 .*changed",
        ),
        (lambda: Entry.objects.filter(number=2).delete(), "entry 2 was removed"),
        (rewrite_entry, "entry 3 .*does not follow"),
        (cut_the_end, "entry 3, which was removed"),
        (
            lambda: Attachment.objects.filter(name="file2.csv").update(compressed=b"x"),
            '"file2.csv" was changed',
        ),
        (lambda: Attachment.objects.filter(name="file2.csv").delete(), '"file2.csv" was removed'),
        (
            lambda: result().update(status="compliant"),
            '"A" on 2025-03-04 was changed: the records give exceedance',
        ),
        (lambda: result().update(workings_json="{}"), '"A" on 2025-03-04 was changed'),
        (lambda: result().delete(), '"A" on 2025-03-04 was removed'),
        (lambda: result().update(date=date(2025, 3, 9)), '"A" on 2025-03-09 was added'),
        (lambda: LineProgress.objects.all().delete(), 'results of "A" were removed'),
    ],
)
def test_verify_names_it(plant, unguarded, tamper, finding):
    assert verify(plant).findings == []
    tamper()
    assert re.search(finding, "\n".join(verify(plant).findings))


@pytest.mark.parametrize("column", [{"through": None}, {"rules_version": 0}, {"first_day": date(2025, 3, 5)}])
def test_a_result_that_verify_is_made_to_pass_over_is_not_reported_either(plant, column):

    result().delete()
    LineProgress.objects.update(**column)
    assert verify(plant).findings or "exceedance" in [day.status for day in current_days(plant)]


def test_an_earlier_head_shows_a_chain_that_was_cut_short(plant, unguarded):
    kept, lost = (Entry.objects.get(number=number).hash for number in (2, 3))
    cut_the_end()
    call_command("recompute")
    assert verify(plant, kept).findings == []
    assert "not in this chain" in verify(plant, lost).findings[0]


def test_recompute_mends_results(plant):
    result().update(day_json="not even JSON", status="compliant")
    call_command("recompute")
    assert (verify(plant).findings, result().get().status) == ([], "exceedance")


def test_the_hashed_bytes_are_those_that_the_docs_state(make_plant):
    plant = make_plant("Another")
    before, at = chain.head(plant), datetime(2025, 3, 4, 12, tzinfo=UTC)
    draft = Draft("idle", "a", "", FOURTH, FOURTH, '{"idle_reason":"é"}')
    entry = chain.append(plant, chain.Actor("é"), "add", reason="why", drafts=[draft], at=at)
    fields = [
        "1",
        "idle",
        "a",
        "",
        "2025-03-04",
        "2025-03-04",
        '{"idle_reason":"é"}',
        "None",
        "False",
        "None",
    ]
    digest = hashlib.sha256(("\x1f".join([*fields, "", "", "0", ""]) + "\x1e").encode()).hexdigest()
    text = '[1,2,"2025-03-04T12:00:00.000000+00:00","\\u00e9","add","why","{}","[]",'
    text += f'1,1,"{digest}","","","{before.hash}"]'
    assert entry.hash == hashlib.sha256(text.encode()).hexdigest()
