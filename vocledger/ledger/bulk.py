"""Adding very many rows, without building a model instance for each."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connection, models

# Room for the indexes that are being filled, taken only as it is needed. SQLite's own is 2 MB.
_SQLITE_CACHE_KIB = 128_000


def insert(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """`rows` are consumed as they are sent, so making them must not query the database."""
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            connection.connection.execute(f"PRAGMA cache_size = -{_SQLITE_CACHE_KIB}")
            # The driver's own, as Django's wrapper keeps a copy of every row that it is given.
            marks = ", ".join("?" * len(columns))
            connection.connection.executemany(f"INSERT INTO {target} VALUES ({marks})", rows)
