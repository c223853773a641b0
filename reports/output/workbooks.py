"""Creating an XlsxWriter workbook whose failure to be written is an ordinary OSError."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import IO, Any


class _NeverClosed(io.BytesIO):
    """A buffer that stays open when it is closed.

    XlsxWriter abandons its ZIP file on an error, which then writes its ending whenever it is collected.
    """

    def close(self) -> None:
        pass


@contextmanager
def new_workbook(stream: IO[bytes]) -> Iterator[Any]:
    """Give a workbook to fill, and then write it to `stream`. Its scratch files are always removed."""
    import xlsxwriter  # Slow to load.

    packed = _NeverClosed()  # In memory, where that ending cannot fail and print a traceback.
    with TemporaryDirectory(prefix="vocledger-", ignore_cleanup_errors=True) as scratch:
        workbook = xlsxwriter.Workbook(packed, {"constant_memory": True, "tmpdir": scratch})
        yield workbook
        try:
            workbook.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None
    stream.write(packed.getbuffer())
