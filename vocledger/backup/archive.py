"""The backup file: a ZIP with a file of JSON lines for each table, and a manifest that describes them.

Format 1 is fixed for ever. A later release may add to the manifest; any other change is a new format.
"""

import hashlib
import lzma
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any, cast

import msgspec

from coatings.core.problems import Refused

FORMAT = 1
_MANIFEST = "vocledger-backup.json"
_LINES_BYTES = 1 << 20
# What reading a damaged ZIP can raise. A flipped bit may ask for a password, or for another compression.
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, KeyError, OSError, RuntimeError, ValueError,
    msgspec.DecodeError,
)  # fmt: skip


class ArchivedTable(msgspec.Struct):
    name: str
    columns: list[str]
    rows: int
    sha256: str


class PlantHead(msgspec.Struct):
    id: int
    name: str
    entries: int
    records: int
    head: str


class Manifest(msgspec.Struct):
    """What a backup says of itself.

    `migrations` are the (app, name) that had been applied. They tell what the tables' columns meant.
    """

    format: int
    release: str
    made_at: datetime
    migrations: list[tuple[str, str]]
    plants: list[PlantHead]
    tables: list[ArchivedTable]


class _Format(msgspec.Struct):
    format: int


def write_table(
    archive: zipfile.ZipFile, name: str, columns: list[str], batches: Iterable[Sequence[Sequence[Any]]]
) -> ArchivedTable:
    encoder, digest, count = msgspec.json.Encoder(), hashlib.sha256(), 0
    with archive.open(_member(name), "w", force_zip64=True) as member:
        for batch in batches:
            lines = encoder.encode_lines(batch)
            member.write(lines)
            digest.update(lines)
            count += len(batch)
    return ArchivedTable(name, columns, count, digest.hexdigest())


def write_manifest(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    archive.writestr(_MANIFEST, msgspec.json.format(msgspec.json.encode(manifest)))


class Backup:
    """An open backup file. Whatever is wrong with it is raised as Refused."""

    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self.path, self._archive = path, archive
        if _MANIFEST not in archive.namelist():
            raise _foreign(path)
        with self._reading("its list of contents"):
            text = archive.read(_MANIFEST)
            if msgspec.json.decode(text, type=_Format).format > FORMAT:
                raise self.too_new()
            self.manifest = msgspec.json.decode(text, type=Manifest)

    def check_sums(self) -> None:
        for table in self.manifest.tables:
            with self._reading(f"the table {table.name}"), self._archive.open(_member(table.name)) as member:
                digest = hashlib.file_digest(cast("zipfile.ZipExtFile", member), "sha256")
            if digest.hexdigest() != table.sha256:
                raise self.damaged(f"the table {table.name} does not match its checksum")

    def rows(self, table: ArchivedTable) -> Iterator[list[Any]]:
        decoder = msgspec.json.Decoder(list[Any])
        with self._reading(f"the table {table.name}"), self._archive.open(_member(table.name)) as member:
            while block := member.read(_LINES_BYTES):
                yield from decoder.decode_lines(block + member.readline())

    def damaged(self, how: str) -> Refused:
        return Refused(f"{self.path} is damaged: {how}. Nothing was restored. Use another copy or backup.")

    def too_new(self) -> Refused:
        return Refused(
            f"{self.path} was made by a later release of vocledger. Install that release, or a later one."
        )

    @contextmanager
    def _reading(self, part: str) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            raise self.damaged(f"{part} cannot be read ({error})") from error


@contextmanager
def opened(path: Path) -> Iterator[Backup]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise Refused(f"{path} cannot be read: {error.strerror}. Check its name.") from error
    with file:
        try:
            archive = zipfile.ZipFile(file)
        except _DAMAGE as error:
            raise _foreign(path) from error
        yield Backup(path, archive)


def _foreign(path: Path) -> Refused:
    return Refused(
        f"{path} is not a vocledger backup, or is one that was damaged or cut short."
        " Give a whole file that `vocledger backup` wrote."
    )


def _member(table: str) -> str:
    return f"tables/{table}.jsonl"
