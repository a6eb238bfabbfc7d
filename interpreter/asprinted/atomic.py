"""Write a file whole or not at all."""

import os
from pathlib import Path

from asprinted.errors import InputError


def write_atomic(path: Path, data: bytes) -> None:
    """Replace `path` with `data`. On failure the old file is left as it was."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A device or a pipe must not be replaced.
            return
        target = path.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from error
