"""The listings in the user's papers: text files, saved programs, PDFs and pictures."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from asprinted.errors import AsprintedError
from asprinted.proofread.result import ScannedListing
from asprinted.scan.files import is_pdf, is_scan
from asprinted.source.paper import find_listings
from asprinted.source.reader import read_listing
from asprinted.textio.decoding import plain_newlines
from asprinted.textio.reading import read_bytes, read_text
from asprinted.verify.results.report import sha256_of

MAX_FILES = 10_000

_USUAL_ENCODINGS = ("utf-8", "cp932", "euc-jp")
_STARTS_AS_A_LISTING = re.compile(r"\s*[0-9]+[ \t]*[A-Za-z'/?]")


@dataclass(frozen=True)
class Found:
    """One listing, and the file that it is from."""

    path: Path
    text: str
    scan: ScannedListing | None = None


def fingerprints(text: str) -> list[str]:
    """A short hash of each row, without its blanks."""
    return [sha256_of("".join(line.split()))[:6] for line in text.splitlines()]


def _decodings(path: Path) -> Iterator[str]:
    """The file's text. A few damaged bytes do not matter, for the line hashes check the code."""
    try:
        yield read_text(path)
    except AsprintedError:
        data = read_bytes(path)
        for encoding in _USUAL_ENCODINGS if b"\0" not in data else ():
            yield plain_newlines(data.decode(encoding, "replace"))


def _texts(path: Path) -> Iterator[str]:
    """Each listing that the file may hold, read as a paper and then as a program."""
    text = ""
    with suppress(AsprintedError):
        for text in _decodings(path):
            yield from (listing.text for listing in find_listings(text))
    if not text or _STARTS_AS_A_LISTING.match(text):
        with suppress(AsprintedError):
            yield read_listing(path).text()


def _natural_order(path: Path) -> str:
    """Puts page9 before page10."""
    return re.sub("[0-9]+", lambda number: number[0].zfill(12), path.name.lower())


class Papers:
    """The listings in some folders. Each file is read once, and only as far as a search needs."""

    def __init__(
        self, folders: Sequence[Path], progress: Callable[[Path, int, int], None] | None = None
    ) -> None:
        """`progress` is told of a scan, how many of its pages are read, and how many it has."""
        self._progress = progress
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

    def _scanned(self, paths: list[Path]) -> Iterator[Found]:
        from asprinted.proofread.reading import read_listings  # It is slow to import.

        progress = partial(self._progress, paths[0]) if self._progress else None
        try:
            listings = read_listings(paths, progress=progress)
        except AsprintedError as error:
            if len(paths) == 1:
                self.skipped.append(str(error))
            else:  # One bad picture must not hide the others.
                yield from (found for path in paths for found in self._scanned([path]))
            return
        for listing in listings:
            yield Found(Path(listing.lines[0].file or paths[0]), listing.text, listing)

    def _read(self, folder: Path) -> Iterator[Found]:
        """Text comes first, because OCR is slow."""
        documents: list[list[Path]] = []
        pictures: dict[Path, list[Path]] = {}
        for path in self._files(folder):
            if is_pdf(path):
                documents.append([path])
            elif is_scan(path):
                pictures.setdefault(path.parent, []).append(path)
            else:
                yield from (Found(path, text) for text in dict.fromkeys(_texts(path)))
        # A listing may run over several pictures, so those of one folder make one document.
        documents += [sorted(paths, key=_natural_order) for paths in pictures.values()]
        for paths in documents:
            yield from self._scanned(paths)
