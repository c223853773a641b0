"""In this process, on whichever database the tests run on."""

import hashlib
import json
import random
import stat
import tracemalloc
import zipfile

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from django.db.migrations.loader import MigrationLoader
from django_otp.plugins.otp_totp.models import TOTPDevice

from coatings.core.problems import Refused
from compliance.api import tokens
from compliance.results.verify import verify
from tests import factories
from vocledger.accounts.models import Plant, User
from vocledger.administration import activity
from vocledger.backup import archive, save, tables
from vocledger.backup import restore as restoring
from vocledger.ledger import chain, triggers
from vocledger.ledger.models import StoredRecord

pytestmark = pytest.mark.django_db(transaction=True)

LINES = "line,limit_lb_gal,effective,end\nLigne été,3,2025-03-01,2025-03-09"
USAGE = (
    'date,line,material,quantity,unit,note\n2025-03-04,Ligne été,Hot 12,12.50,gal,"a\tb\\N ""c""\n\u2028😀"'
)
RECORDS, MANIFEST = "tables/ledger_storedrecord.jsonl", "vocledger-backup.json"


@pytest.fixture
def file(tmp_path, plant, manager, outsider):
    factories.store(plant, factories.MATERIALS, LINES, USAGE)
    TOTPDevice.objects.create(user=manager.user, name="Phone")
    tokens.make(manager, manager, "Scale")
    activity.log(manager, "Exported a report")
    save.save(tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def everything():
    """Read apart from the backup's own code, and of every app."""
    models = [model for model in apps.get_models() if model._meta.app_label not in ("auth", "contenttypes")]
    return {model: list(model.objects.order_by("pk").values()) for model in models}


def empty_the_store(make_plant):
    """But for a first plant, as any command leaves it."""
    triggers.remove(connection)
    call_command("flush", interactive=False)
    make_plant("My plant")


def restore(file, **options):
    with archive.opened(file) as backup:
        return restoring.restore(backup, **options)


def refusal(file):
    before = everything()
    with pytest.raises(Refused) as refused:
        restore(file)
    assert everything() == before
    return str(refused.value)


def rewrite(file, member, change, *, mend_manifest=True):
    with zipfile.ZipFile(file) as old:
        members = {name: old.read(name) for name in old.namelist()}
    members[member] = change(members[member])
    if mend_manifest and member != MANIFEST:
        manifest = json.loads(members[MANIFEST])
        (table,) = (table for table in manifest["tables"] if member == f"tables/{table['name']}.jsonl")
        table.update(sha256=hashlib.sha256(members[member]).hexdigest(), rows=members[member].count(b"\n"))
        members[MANIFEST] = json.dumps(manifest)
    with zipfile.ZipFile(file, "w") as new:
        for name, content in members.items():
            new.writestr(name, content)


def test_every_row_comes_back_and_the_store_goes_on(file, plant, make_plant, make_member, password):
    before = everything()
    empty_the_store(make_plant)
    assert restore(file) == []
    assert everything() == before
    assert User.objects.get(username="manager").check_password(password)
    factories.store(plant, USAGE.replace("03-04", "03-05"))
    make_member(make_plant("Third Plant"), "newcomer", "staff")
    assert not verify(plant).findings
    with pytest.raises(IntegrityError, match="only ever added to"), transaction.atomic():
        StoredRecord.objects.update(row=0)


def test_a_store_with_accounts_or_with_records_is_not_replaced(file, make_plant, make_member):
    empty_the_store(make_plant)
    factories.store(Plant.objects.get(), LINES)
    assert "already has records or accounts" in refusal(file)
    empty_the_store(make_plant)
    make_member(Plant.objects.get(), "somebody", "staff")
    assert "already has records or accounts" in refusal(file)


@pytest.mark.parametrize(
    ("member", "old", "new", "words"),
    [
        (RECORDS, b"12.50", b"12.05", "(usage, ligneété, 2025-03-04, file3.csv row 2) of ledger entry 3"),
        (RECORDS, b"2025-03-04", b"2025-13-04", "do not fit their tables"),
        (RECORDS, b"]\n", b"\n", "cannot be read"),
        ("tables/accounts_membership.jsonl", b'"manager"', b'"staff"', 'The account "manager" was changed'),
        (MANIFEST, b'"format": 1', b'"format": 2', "later release"),
        (MANIFEST, b'"0001_initial"', b'"0099_later"', "later release"),
        (MANIFEST, b'"content"', b'"contents"', "wrong columns"),
    ],
)
def test_an_altered_backup_is_refused_and_changes_nothing(file, make_plant, member, old, new, words):
    empty_the_store(make_plant)
    rewrite(file, member, lambda content: content.replace(old, new))
    assert words in refusal(file)


def test_a_chain_that_was_cut_short_is_refused(file, plant, make_plant):
    head = chain.head(plant).hash.encode()
    empty_the_store(make_plant)
    without_head = lambda content: b"".join(line for line in content.splitlines(True) if head not in line)  # noqa: E731
    rewrite(file, "tables/ledger_entry.jsonl", without_head)
    assert "is not in its chain" in refusal(file)


def test_the_only_backup_can_be_had_despite_its_findings(file, plant, make_plant):
    empty_the_store(make_plant)
    rewrite(file, RECORDS, lambda content: content.replace(b"12.50", b"12.05"))
    (finding,) = restore(file, despite_findings=True)
    assert [finding] == [f"Test Plant: {found}" for found in verify(plant).findings]


def test_a_table_outside_the_ledger_is_held_to_its_checksum(file, make_plant):
    empty_the_store(make_plant)
    rewrite(
        file,
        "tables/accounts_user.jsonl",
        lambda content: content.replace(b"md5", b"md4"),
        mend_manifest=False,
    )
    assert "accounts_user does not match its checksum" in refusal(file)


def test_no_flipped_bit_or_lost_end_goes_unnoticed_or_gives_a_traceback(file):
    def contents():
        with archive.opened(file) as backup:
            backup.check_sums()
            return backup.manifest, [list(backup.rows(table)) for table in backup.manifest.tables]

    whole, sound, chance = file.read_bytes(), contents(), random.Random(2127)
    places = [
        *chance.sample(range(len(whole)), 150),
        *chance.sample(range(len(whole) - 2000, len(whole)), 250),
    ]
    flipped = (whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1 :] for at in places)
    for damaged in (*flipped, b"", whole[: len(whole) // 2], whole[:-1]):
        file.write_bytes(damaged)
        try:
            assert contents() == sound
        except Refused as refused:
            assert "damaged" in str(refused)


def test_a_foreign_or_absent_file_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as other:
        other.writestr("xl/workbook.xml", "<workbook/>")
    assert "is not a vocledger backup" in refusal(tmp_path / "book.xlsx")
    assert "cannot be read" in refusal(tmp_path / "absent.zip")
    assert "cannot be read" in refusal(tmp_path)


def test_a_backup_replaces_only_an_earlier_one_of_the_same_store(file, plant, make_plant, tmp_path):
    factories.store(plant, USAGE.replace("03-04", "03-05"))
    assert save.save(file).plants[0].head == chain.head(plant).hash
    assert stat.S_IMODE(file.stat().st_mode) in (0o600, 0o666)  # Windows has no such modes.
    (tmp_path / "usage.csv").write_text("precious", encoding="utf-8")
    empty_the_store(make_plant)
    before = {one: one.read_bytes() for one in tmp_path.iterdir()}
    for path, words in [
        (file, "entries that this store lacks"),
        (tmp_path / "usage.csv", "is not a backup"),
        (tmp_path, "is not a file"),
        (tmp_path / "absent" / "backup.zip", "No backup was made"),
    ]:
        with pytest.raises(Refused, match=words):
            save.save(path)
    assert {one: one.read_bytes() for one in tmp_path.iterdir()} == before


def test_a_backup_holds_one_attachment_at_a_time(plant, tmp_path):
    chance = random.Random(2127)
    for number in range(20):
        chain.append(
            plant, chain.SYSTEM, "add", files=[chain.File(f"{number}.pdf", chance.randbytes(1_000_000))]
        )
    tracemalloc.start()
    try:
        save.save(tmp_path / "backup.zip")
        assert tracemalloc.get_traced_memory()[1] < 15_000_000
    finally:
        tracemalloc.stop()


def test_what_restoring_relies_on_holds_for_every_model_and_migration():
    carried = set(tables.carried(apps).values())
    assert {
        field.related_model for model in carried for field in model._meta.fields if field.is_relation
    } <= carried
    assert all(migration.atomic for migration in MigrationLoader(None).disk_migrations.values())
