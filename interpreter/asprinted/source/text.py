"""Moved to `textio`."""

from asprinted.textio.decoding import (
    Decoded,
    canonical_encoding,
    decode_as,
    plain_newlines,
    refuse_documents,
    tidy,
    wide_encoding,
)
from asprinted.textio.decoding import decode as _decode
from asprinted.textio.detection import Origin
from asprinted.textio.reading import check_size, read_bytes, read_text, read_toml

__all__ = [
    "Decoded",
    "canonical_encoding",
    "check_size",
    "decode",
    "decode_as",
    "plain_newlines",
    "read_bytes",
    "read_text",
    "read_toml",
    "refuse_documents",
    "tidy",
    "wide_encoding",
]


def decode(
    data: bytes, name: str, encoding: str | None = None, dialect: str | None = None
) -> Decoded:
    return _decode(data, name, encoding, Origin.of(dialect))
