"""`run --expect`: compare a run with the sample run that a paper prints."""

import sys
import unicodedata
from pathlib import Path
from typing import NamedTuple

from rich.cells import cell_len

from asprinted.cli.explain import note
from asprinted.errors import InputError
from asprinted.loading import Source
from asprinted.source.code_or_prose import is_fence, is_prompt
from asprinted.source.typography import plain
from asprinted.textio.reading import read_text
from asprinted.verify.digits.alignment import common_start
from asprinted.verify.digits.conditions import Conditions
from asprinted.verify.digits.dialects import other_runs

_AROUND = 60  # characters shown on each side of a difference


class Page(NamedTuple):
    """A text's rows, and its `marks`: everything in them but the blanks."""

    rows: list[str]
    marks: str

    @classmethod
    def of(cls, text: str) -> "Page":
        """A sample often starts with RUN and ends with Ok, so such rows do not count."""
        rows = unicodedata.normalize("NFKC", plain(text)).split("\n")
        for order in (range(len(rows)), reversed(range(len(rows)))):
            for at in order:
                if rows[at].strip() and not (is_prompt(rows[at]) or is_fence(rows[at])):
                    break
                rows[at] = ""
        return cls(rows, "".join("".join(rows).split()))

    def show(self, label: str, mark: int) -> str:
        """The row that holds a mark, with a caret under it."""
        for number, row in enumerate(self.rows, 1):
            columns = [column for column, character in enumerate(row) if not character.isspace()]
            if mark < len(columns):
                at = columns[mark]
                before = f"  {label}, row {number}: {row[max(at - _AROUND, 0) : at]}"
                return f"{before}{row[at : at + _AROUND].rstrip()}\n{' ' * cell_len(before)}^"
            mark -= len(columns)
        return f"  {label}: it ends before this"


class Expectation:
    """A sample run, and what is needed to try the other dialects on it."""

    def __init__(self, path: Path, source: Source, errata: Path | None, conditions: Conditions):
        self._path = path
        self._sample = Page.of(read_text(path))
        self._source = source
        self._errata = errata
        self._conditions = conditions
        if not self._sample.marks:
            raise InputError(f"{path}: it is empty, so there is nothing to compare")

    def check(self, dialect: str, screen: str, printer: str) -> bool:
        """Whether the run printed the sample. Stderr says so, or shows the first difference."""
        page, shared = self._closest(screen, printer)
        if page.marks == self._sample.marks:
            note(f"the run matches {self._path}")
            return True
        note(f"the run as {dialect} differs from {self._path}:")
        print(self._sample.show("expected", shared), file=sys.stderr)
        print(page.show("printed", shared), file=sys.stderr)
        matching = [
            name
            for name, result in other_runs(self._source, self._errata, dialect, self._conditions)
            if self._closest(result.output, result.printer)[0].marks == self._sample.marks
        ]
        if matching:
            note(f"it matches as {' and as '.join(matching)}: try --dialect {matching[0]}")
        else:
            note("no other dialect matches it")
        return False

    def _closest(self, screen: str, printer: str) -> tuple[Page, int]:
        """A paper may show the screen, the printout or both. Also give how far they agree."""
        pages = [Page.of(text) for text in (screen, printer, f"{screen}\n{printer}")]
        scored = [(page, common_start(page.marks, self._sample.marks)) for page in pages]
        return max(scored, key=lambda pair: (pair[0].marks == self._sample.marks, pair[1]))
