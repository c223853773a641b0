"""Writing a file so that its name never stands for a part of it."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def whole_or_absent(path: Path) -> Iterator[Path]:
    """Write a file whole or not at all.

    It gives a draft beside `path`, which only this user can read, and which takes the name once it is on the
    disk.
    """
    descriptor, name = tempfile.mkstemp(".partial", f"{path.name}.", path.parent)
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as held:
            yield draft
            os.fsync(held.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
