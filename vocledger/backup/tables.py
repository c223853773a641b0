"""Which tables a backup carries, and their rows. Django's registry lists them, so new ones are in it too."""

import base64
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import Any, TypeAlias

from django.apps.registry import Apps
from django.db import DEFAULT_DB_ALIAS, connections, models

Model: TypeAlias = type[models.Model]
_Field: TypeAlias = "models.Field[Any, Any]"

# Sessions and failed sign-ins belong to one site. Django makes the others' rows anew, and nothing uses them.
LEFT_OUT_APPS = frozenset({"sessions", "axes", "contenttypes", "auth"})
_BATCH_ROWS = 1000
_AS_IN_JSON = (models.CharField, models.TextField, models.IntegerField, models.BooleanField)


def carried(registry: Apps) -> dict[str, Model]:
    """Return the models that a backup includes, by table name."""
    return {
        model._meta.db_table: model
        for model in registry.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy and model._meta.app_label not in LEFT_OUT_APPS
    }


def fields_of(model: Model) -> dict[str, _Field]:
    """Return a model's stored fields, by column name."""
    fields = (field for field in model._meta.local_fields if not field.generated)
    return {field.column: field for field in fields if field.column}


def batches(model: Model) -> Iterator[list[tuple[Any, ...]]]:
    """The table's rows, few at a time. A row that holds a file comes alone.

    A model that is only an index, and is rebuilt when it is empty, says so with `IS_REBUILT = True`.
    """
    if getattr(model, "IS_REBUILT", False):
        return
    fields = fields_of(model).values()
    size = 1 if any(isinstance(field, models.BinaryField) for field in fields) else _BATCH_ROWS
    rows = model._base_manager.order_by("pk").values_list(*(field.attname for field in fields)).iterator(size)
    while batch := list(islice(rows, size)):
        yield batch


def for_database(fields: list[_Field], rows: Iterable[list[Any]]) -> Iterator[list[Any]]:
    """Convert rows read from JSON to the values that this database's driver takes. Raises ValueError."""
    readers = [(index, reader) for index, field in enumerate(fields) if (reader := _reader(field))]
    for row in rows:
        if len(row) != len(fields):
            raise ValueError(f"a row has {len(row)} values, not {len(fields)}")
        for index, read in readers:
            if row[index] is not None:
                row[index] = read(row[index])
        yield row


def _reader(field: _Field) -> Callable[[Any], Any] | None:
    connection = connections[DEFAULT_DB_ALIAS]
    if isinstance(field, models.ForeignKey):
        return _reader(field.target_field)
    if isinstance(field, _AS_IN_JSON):
        return None
    if isinstance(field, models.BinaryField):
        return base64.b64decode
    if isinstance(field, models.JSONField):
        return lambda value: field.get_db_prep_save(value, connection)
    # Dates and entries' ids repeat from row to row.
    return lru_cache(10_000)(lambda value: field.get_db_prep_save(field.to_python(value), connection))
