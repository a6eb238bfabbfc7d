"""Gather what a command needs to run one listing several times."""

import os
import re
import sys
from pathlib import Path

from asprinted import limits
from asprinted.devices.answers import answer_lines
from asprinted.devices.standard_input import decoded_answers
from asprinted.errors import InputError
from asprinted.textio.reading import check_size, read_text

# A listing that never asks must not wait for the end of an open pipe.
_ASKS = re.compile(r"INPUT(?!\s*(?:#|AS\b))|INKEY", re.IGNORECASE)


def all_answers(path: Path | None, listing: str, encoding: str | None = None) -> list[str]:
    """All the answers at once, since every run needs the same ones."""
    if path:
        return answer_lines(read_text(path, encoding))
    if sys.stdin is None or sys.stdin.isatty() or not _ASKS.search(listing):
        return []
    data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
    check_size(len(data), "standard input")
    return decoded_answers(data)


def data_files(folder: Path, listing: str, answers: list[str]) -> dict[str, Path]:
    """The files of `folder` that the listing may open: it, or an answer, has their name's stem."""
    if not os.path.isdir(folder):
        raise InputError(f"--dir: {folder} is not a folder")
    words = "\n".join([listing, *answers]).upper()
    if not re.search("OPEN|CHAIN|MERGE|RUN|LOAD|KILL|NAME", words):
        return {}
    return {
        path.name: path
        for path in folder.iterdir()
        if path.stem.upper().rstrip("0123456789") in words
        and os.path.isfile(path)
        and path.resolve().is_relative_to(folder.resolve())
    }
