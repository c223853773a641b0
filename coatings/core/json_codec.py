"""Records and results as JSON, with no figure passing through a float."""

from collections.abc import Hashable
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar, cast

import msgspec

from coatings.core.figures import shared, shortened
from coatings.core.record import NOWHERE, Record

T = TypeVar("T")


def _as_text(value: object) -> str:
    return str(shortened(value) if type(value) is Fraction else value)


_encoder = msgspec.json.Encoder(enc_hook=_as_text)


@cache
def _decoder(kind: Any) -> "msgspec.json.Decoder[Any]":
    return msgspec.json.Decoder(kind, dec_hook=shared)


def encode(value: object) -> str:
    """Return the value as JSON.

    A `Written` becomes its text, and a Fraction `numerator/denominator`, `shortened` if long.
    """
    return _encoder.encode(value).decode()


def encode_record(record: Record) -> str:
    """Return a record's values as JSON, without where it came from."""
    return encode(msgspec.structs.replace(record, origin=NOWHERE))


def decode(kind: type[T], text: str) -> T:
    value: T = _decoder(cast(Hashable, kind)).decode(text)
    return value
