"""Moved to `textio`."""

from asprinted.textio.detection import Origin, likeliest_encoding


def guess_encoding(data: bytes, dialect: str | None) -> tuple[str, str | None]:
    return likeliest_encoding(data, Origin.of(dialect))
