"""The listings in the user's papers: text files, saved programs, PDFs and pictures."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from asprinted.errors import AsprintedError
from asprinted.source.paper import find_listings
from asprinted.source.reader import read_listing
from asprinted.textio.reading import read_text
from asprinted.verify.results.report import sha256_of

MAX_FILES = 10_000

_STARTS_AS_A_LISTING = re.compile(r"\s*[0-9]+[ \t]*[A-Za-z'/?]")


@dataclass(frozen=True)
class Found:
    """One listing, and the file that it is from."""

    path: Path
    text: str


def fingerprints(text: str) -> list[str]:
    """A short hash of each row, without its blanks."""
    return [sha256_of("".join(line.split()))[:6] for line in text.splitlines()]


def _texts(path: Path) -> Iterator[str]:
    """Each listing that the file may hold, read as a paper and then as a program."""
    try:
        text = read_text(path)
    except AsprintedError:
        text = ""
    with suppress(AsprintedError):
        yield from (listing.text for listing in find_listings(text))
    if not text or _STARTS_AS_A_LISTING.match(text):
        with suppress(AsprintedError):
            yield read_listing(path).text()


class Papers:
    """The listings in some folders. Each file is read once, and only as far as a search needs."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.skipped: list[str] = []  # Why files that may have been the paper were passed over.
        places = dict.fromkeys(folder.resolve() for folder in folders)
        self._unread = {folder: self._read(folder) for folder in places}
        self._seen: dict[Path, list[Found]] = {folder: [] for folder in places}

    @property
    def folders(self) -> list[Path]:
        return list(self._seen)

    def listings(self, folder: Path) -> Iterator[Found]:
        yield from self._seen[folder]
        for found in self._unread[folder]:
            self._seen[folder].append(found)
            yield found

    def _files(self, folder: Path) -> list[Path]:
        """The smallest first, because a search ends when it finds its listing."""
        files = [folder] if folder.is_file() else []
        for count, (parent, children, names) in enumerate(os.walk(folder)):
            children[:] = sorted(child for child in children if not child.startswith("."))
            for path in (Path(parent, name) for name in names[:MAX_FILES]):
                if not Path(os.path.realpath(path)).is_relative_to(folder):
                    self.skipped.append(f"{path.name} is a link out of the papers folder")
                elif os.path.isfile(path):
                    files.append(path)
            if len(files) + count >= MAX_FILES:
                self.skipped.append(f"only {MAX_FILES:,} files of {folder} were searched")
                break
        return sorted(files, key=lambda path: (path.stat().st_size, path))

    def _read(self, folder: Path) -> Iterator[Found]:
        for path in self._files(folder):
            yield from (Found(path, text) for text in dict.fromkeys(_texts(path)))
