"""Creating an XlsxWriter workbook whose failure to be written is an ordinary OSError."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import IO, Any


@contextmanager
def new_workbook(stream: IO[bytes]) -> Iterator[Any]:
    """Give a workbook to fill, and then write it to `stream`. Its scratch files are always removed."""
    import xlsxwriter  # Slow to load.

    # Packed in memory: a ZIP file that XlsxWriter cannot finish prints a traceback when it is collected.
    packed = io.BytesIO()
    with TemporaryDirectory(prefix="vocledger-", ignore_cleanup_errors=True) as scratch:
        workbook = xlsxwriter.Workbook(packed, {"constant_memory": True, "tmpdir": scratch})
        yield workbook
        try:
            workbook.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None
    stream.write(packed.getbuffer())
