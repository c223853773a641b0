"""Writes a backup of one moment of the store, without blocking people who are recording."""

import zipfile
from importlib.metadata import version
from pathlib import Path

from django.apps import apps
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from coatings.core.problems import Refused
from vocledger.accounts.models import Plant
from vocledger.backup import archive, tables
from vocledger.backup.archive import Manifest, PlantHead
from vocledger.backup.files import whole_or_absent
from vocledger.ledger import chain, hashes
from vocledger.ledger.models import Entry
from vocledger.ledger.snapshot import snapshot

# The records repeat themselves so much that harder packing gains little, and takes twice as long.
_PACKING = 1


def save(path: Path) -> Manifest:
    _check_replaceable(path)
    try:
        with (
            whole_or_absent(path.resolve()) as draft,
            zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=_PACKING) as file,
            snapshot(),
        ):
            return _write(file)
    except OSError as error:
        raise Refused(
            f"{path} cannot be written: {error.strerror or error}. No backup was made."
            " Choose a folder that exists, that you may write to, and that has room."
        ) from error


def heads() -> list[PlantHead]:
    plants = Plant.objects.order_by("pk")
    return [PlantHead(plant.pk, plant.name, *chain.head(plant)) for plant in plants]


def _write(file: zipfile.ZipFile) -> Manifest:
    applied = MigrationRecorder(connection).applied_migrations()
    migrations = sorted(key for key in applied if key[0] not in tables.LEFT_OUT_APPS)
    manifest = Manifest(archive.FORMAT, version("vocledger"), timezone.now(), migrations, heads(), [])
    for name, model in tables.carried(apps).items():
        columns = list(tables.fields_of(model))
        manifest.tables.append(archive.write_table(file, name, columns, tables.batches(model)))
    archive.write_manifest(file, manifest)
    return manifest


def _check_replaceable(path: Path) -> None:
    """Refuse to overwrite a file unless it is an earlier backup of this store.

    Someone who types `backup` for `restore` on a new store would otherwise wipe out their only copy.
    """
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return
    if not path.is_file():
        raise Refused(f"{path} is not a file. Name one, like {path / 'vocledger.zip'}.")
    try:
        with archive.opened(path) as earlier:
            plants = earlier.manifest.plants
    except Refused:
        raise Refused(f"{path} exists, and is not a backup. Choose another name, or remove it.") from None
    if not all(map(_is_in_this_store, plants)):
        raise Refused(
            f"{path} is a backup with entries that this store lacks, so it was not replaced."
            " Choose another name. To read it back, use `vocledger restore`."
        )


def _is_in_this_store(plant: PlantHead) -> bool:
    entries = Entry.objects.filter(plant_id=plant.id, number=plant.entries, hash=plant.head)
    return plant.head == hashes.BEFORE_FIRST or entries.exists()
