"""Find a paper's listing by its content, among whatever else the user's folders hold."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from asprinted.errors import AsprintedError
from asprinted.source.paper import find_listings
from asprinted.textio.reading import read_text
from asprinted.verify.results.report import sha256_of

MAX_FILES = 10_000
_SAME_LISTING = 0.5  # With this share of its lines in common, a listing is a damaged copy.


@dataclass(frozen=True)
class Found:
    path: Path
    text: str
    sha256: str


def fingerprints(text: str) -> list[str]:
    """A short hash of each line. They recognise a listing without holding any of it."""
    return [sha256_of("".join(line.split()))[:6] for line in text.splitlines()]


class Papers:
    """The listings in some folders. Each file is read once, and only as far as a search needs."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.skipped: list[str] = []  # Why files that may have been the paper were passed over.
        self._seen: list[Found] = []
        self._rest = self._scan(folders)

    def _files(self, folders: Sequence[Path]) -> Iterator[Path]:
        for folder in dict.fromkeys(folder.resolve() for folder in folders):
            if folder.is_file():
                yield folder
            files: list[tuple[int, Path]] = []
            for count, (parent, children, names) in enumerate(os.walk(folder)):
                children[:] = sorted(child for child in children if not child.startswith("."))
                for path in (Path(parent, name) for name in names[:MAX_FILES]):
                    if not Path(os.path.realpath(path)).is_relative_to(folder):
                        self.skipped.append(f"{path.name} is a link out of the papers folder")
                    elif os.path.isfile(path):
                        files.append((path.stat().st_size, path))
                if len(files) + count >= MAX_FILES:
                    self.skipped.append(f"only {MAX_FILES:,} files of {folder} were searched")
                    break
            yield from (path for _, path in sorted(files))  # Papers are small: try those first.

    def _scan(self, folders: Sequence[Path]) -> Iterator[Found]:
        for path in self._files(folders):
            try:
                listings = find_listings(read_text(path))
            except AsprintedError:
                if path.suffix.lower() == ".pdf":
                    self.skipped.append(f"{path.name} is a PDF; save its text")
                continue
            for listing in listings:
                yield Found(path, listing.text, sha256_of(listing.text))

    def _all(self) -> Iterator[Found]:
        yield from self._seen
        for found in self._rest:
            self._seen.append(found)
            yield found

    def find(self, sha256: str) -> Found | None:
        return next((found for found in self._all() if found.sha256 == sha256), None)

    def nearest(self, lines: Sequence[str]) -> Found | None:
        """The listing that has most of the lines with these fingerprints, if one has."""
        wanted = set(lines)
        scored = [(len(wanted & set(fingerprints(found.text))), found) for found in self._all()]
        common, best = max(scored, key=lambda pair: pair[0], default=(0, None))
        return best if wanted and common >= _SAME_LISTING * len(wanted) else None


def describe_damage(found: Found, lines: Sequence[str]) -> str:
    """Say where a listing departs from the one that the case was written for."""
    known, marks = set(lines), fingerprints(found.text)
    changed = [
        line.split()[0][:12]
        for line, mark in zip(found.text.splitlines(), marks, strict=True)
        if mark not in known and line.strip()
    ]
    if changed:
        where = f"it differs at line {', '.join(changed[:8])}{', ...' if changed[8:] else ''}"
    else:
        where = "its spacing differs" if marks == list(lines) else "lines are missing or moved"
    return f"{found.path} holds this case's listing, but not with the expected SHA-256: {where}"
