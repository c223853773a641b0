"""The commands, across databases and across releases. An app made up here stands for what later ones add."""

import sqlite3
import textwrap
from contextlib import closing

import pytest

from tests import factories
from tests.stores import DATABASES

_SETTINGS = """
    from vocledger.settings import *
    INSTALLED_APPS = [*INSTALLED_APPS, "drums"]
"""
_MODELS = """
    from django.db import models
    class Drum(models.Model):
        {name} = models.TextField()
        facts = models.JSONField()
        price = models.DecimalField(max_digits=8, decimal_places=2)
        kept = models.DurationField()
        opened = models.TimeField(null=True)
        photo = models.BinaryField()
        plants = models.ManyToManyField("accounts.Plant")
"""
# Changing rows and then their table, in one transaction, is what PostgreSQL is touchy about.
_SECOND = """
    from django.db import migrations
    def shout(apps, editor):
        for drum in apps.get_model("drums", "Drum").objects.all():
            drum.label = drum.label.upper()
            drum.save()
        {more}
    class Migration(migrations.Migration):
        dependencies = [("drums", "0001_initial")]
        operations = [migrations.RenameField("Drum", "name", "label"), migrations.RunPython(shout)]
"""
_ADD_DRUM = """
from datetime import time, timedelta
drum = Drum.objects.create(
    name="blue", facts={"a": [1, None]}, price="12.50", kept=timedelta(2, 5), opened=time(7, 30),
    photo=b"\\0\\xff"
)
drum.plants.add(Plant.objects.get())
"""
_SHOW_DRUM = """
drum = Drum.objects.get()
print(drum.label, drum.facts, drum.price, drum.kept, drum.opened, bytes(drum.photo), *drum.plants.all())
"""
_DRUM = r"BLUE {'a': [1, None]} 12.50 2 days, 0:00:05 07:30:00 b'\x00\xff' My plant"


class Release:
    def __init__(self, folder):
        self.folder = folder
        self.env = {
            "PYTHONPATH": str(folder),
            "DJANGO_SETTINGS_MODULE": "with_drums",
            "PYTHONDONTWRITEBYTECODE": "1",
        }
        (folder / "drums").mkdir(parents=True)
        self._write("with_drums.py", _SETTINGS)
        self._write("drums/__init__.py", "")
        self._write("drums/models.py", _MODELS.format(name="name"))

    def on(self, store):
        store.env |= self.env
        return store

    def move_on(self, more=""):
        self._write("drums/models.py", _MODELS.format(name="label"))
        self._write("drums/migrations/0002_label.py", _SECOND.format(more=more))

    def _write(self, name, text):
        (self.folder / name).write_text(textwrap.dedent(text), encoding="utf-8")


@pytest.fixture
def release(tmp_path):
    return Release(tmp_path / "release")


@pytest.fixture
def old(release, new_store):
    store = release.on(new_store())
    store.run("manage", "makemigrations", "drums")
    store.python(_ADD_DRUM)
    return store


def test_a_plant_moves_to_postgresql_and_back_with_the_same_head(new_store, tmp_path):
    first, second, third = new_store(), new_store("postgresql"), new_store()
    inputs = [path for path in (factories.CASES / "core" / "units").iterdir() if path.name != "expected.csv"]
    first.run("import", *inputs)
    head = first.run("backup", tmp_path / "first.zip").stdout.split()[-1]
    second.run("report", "daily")  # Which makes the first plant.
    assert second.run("restore", tmp_path / "first.zip").stdout.split()[-1] == head == second.head()
    assert "already has records" in second.run("restore", tmp_path / "first.zip", status=2).stderr
    second.run("user", "add", "newcomer", "--role", "staff")
    moved_on = second.run("backup", tmp_path / "second.zip").stdout.split()[-1]
    third.run("restore", tmp_path / "second.zip")
    assert third.head("--head", head) == moved_on != head


@pytest.mark.slow
@pytest.mark.parametrize("database", DATABASES)
def test_a_later_release_restores_this_ones_backup_with_tables_of_every_sort(
    old, release, new_store, tmp_path, database
):
    old.run("backup", tmp_path / "old.zip")
    release.move_on()
    later = release.on(new_store(database))
    later.run("restore", tmp_path / "old.zip")
    assert later.python(_SHOW_DRUM) == _DRUM


@pytest.mark.slow
def test_an_upgrade_copies_the_embedded_store_first_and_happens_whole_or_not_at_all(old, release):
    assert not list(old.folder.glob("*before-upgrade*"))
    release.move_on("raise OSError('The power failed.')")
    assert "The power failed" in old.run("verify", status=2).stderr
    assert _names(old.folder / "vocledger.sqlite3") == [("blue",)]
    release.move_on()
    told = old.run("verify").stderr
    copy = max(old.folder.glob("*before-upgrade*"))
    assert str(copy) in told and _names(copy) == [("blue",)]
    assert old.python(_SHOW_DRUM) == _DRUM


@pytest.mark.slow
def test_an_earlier_release_refuses_a_later_ones_store_and_backup(old, release, new_store, tmp_path):
    release.move_on()
    old.run("backup", tmp_path / "later.zip")
    (release.folder / "drums" / "migrations" / "0002_label.py").unlink()
    assert "later release" in old.run("verify", status=2).stderr
    assert "later release" in release.on(new_store()).run("restore", tmp_path / "later.zip", status=2).stderr


def _names(path):
    with closing(sqlite3.connect(path)) as store:
        return store.execute("SELECT name FROM drums_drum").fetchall()
