"""Read a whole file, never past the size limit."""

import os
from pathlib import Path
from typing import Any

from asprinted import limits
from asprinted.errors import InputError, LimitError
from asprinted.textio.decoding import decode, detect, plain_newlines, wide_encoding
from asprinted.textio.detection import Origin


def check_size(size: int, name: str, limit: int = limits.FILE_BYTES) -> None:
    """Refuse a file past the limit."""
    if size > limit:
        raise LimitError(f"{name}: larger than the limit of {limit / 2**20:.3g} MiB")


def read_bytes(path: str | Path, limit: int = limits.FILE_BYTES) -> bytes:
    """The file's bytes. A pipe or a device, which has no size, is read only up to the limit."""
    try:
        with open(path, "rb") as file:
            check_size(os.fstat(file.fileno()).st_size, str(path), limit)
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror or error}") from None
    except ValueError as error:
        raise InputError(f"{str(path)!r}: cannot read: {error}") from None
    check_size(len(data), str(path), limit)
    return data


def read_text(path: str | Path, legacy: str | None = None) -> str:
    """The file's text, with "\\n" for every line ending and nothing from Ctrl-Z on.

    `legacy` is the encoding to take if the file is not Unicode. Without it, that is detected.
    """
    data = read_bytes(path)
    if legacy and (wide_encoding(data) or detect(data, Origin.UNKNOWN)[0] == "utf-8"):
        legacy = None
    text = decode(data, str(path), legacy).text
    if "\0" in text:
        row = plain_newlines(text[: text.index("\0")]).count("\n") + 1
        raise InputError(f"{path}:{row}: not a text file: it holds a zero byte")
    return plain_newlines(text)


def read_toml(path: str | Path) -> dict[str, Any]:
    """The tables of a TOML file, in any encoding."""
    import tomllib  # most runs read no TOML

    try:
        return tomllib.loads(read_text(path))
    except ValueError as error:  # a TOMLDecodeError, or an integer too long to convert
        raise InputError(f"{path}: not valid TOML: {error}") from None
    except RecursionError:
        raise InputError(f"{path}: not valid TOML: nested too deeply") from None
