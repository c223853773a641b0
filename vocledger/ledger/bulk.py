"""Adding very many rows, without building a model instance for each."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice
from sqlite3 import SQLITE_LIMIT_VARIABLE_NUMBER
from typing import Any

from django.db import connection, models

# Room for the indexes that are being filled, taken only as it is needed. SQLite's own is 2 MB.
_SQLITE_CACHE_KIB = 128_000
# Python lets other threads run after each statement, and may then wait for them with the write lock held.
_ROWS_A_STATEMENT = 100


def insert(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert many rows quickly. They are consumed as they are sent, so making them must not query."""
    holds_files = any(isinstance(field, models.BinaryField) for field in model._meta.fields)
    insert_into(model._meta.db_table, columns, rows, 1 if holds_files else _ROWS_A_STATEMENT)


def insert_into(
    table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]], at_once: int = _ROWS_A_STATEMENT
) -> None:
    """Like `insert`, for a table that is given by name."""
    quote = connection.ops.quote_name
    target = f"{quote(table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            return
        # The driver's own connection, as Django's wrapper keeps a copy of every row that it is given.
        driver, marks, rest = connection.connection, f"({', '.join('?' * len(columns))})", iter(rows)
        driver.execute(f"PRAGMA cache_size = -{_SQLITE_CACHE_KIB}")
        at_once = min(at_once, driver.getlimit(SQLITE_LIMIT_VARIABLE_NUMBER) // len(columns))
        while batch := list(islice(rest, at_once)):
            statement = f"INSERT INTO {target} VALUES {', '.join([marks] * len(batch))}"
            driver.execute(statement, list(chain.from_iterable(batch)))
