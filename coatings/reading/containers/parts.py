"""The files inside a zipped workbook."""

import posixpath
from typing import IO
from urllib.parse import unquote
from zipfile import ZipFile


class Parts:
    """Opens a part whatever the case and slashes of its name, as spreadsheet programs do."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        files = [entry for entry in archive.infolist() if not entry.is_dir()]
        self.names = {part_name(entry.filename): entry for entry in files}
        if len(self.names) < len({entry.filename for entry in files}):
            raise ValueError("two parts differ only in the spelling of their names")

    def open(self, name: str) -> IO[bytes]:
        return self._archive.open(self.names[name])


def part_name(path: str, folder: str = "") -> str:
    """Return the one spelling of a path, which may be relative to a folder."""
    return posixpath.normpath(posixpath.join(folder, unquote(path).replace("\\", "/"))).lstrip("/").lower()
