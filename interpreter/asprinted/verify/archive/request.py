"""What `--html`, `--record` and `--against` ask for: checked before the run, and done after it."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from asprinted import limits
from asprinted.errors import InputError, LimitError
from asprinted.textio.writing import check_targets, write_all
from asprinted.verify.archive.changes import Change, changes_between, conclusion
from asprinted.verify.archive.record import json_text, make_record
from asprinted.verify.archive.schema import KIND, Record, Settings, read_record
from asprinted.verify.case.model import Case
from asprinted.verify.originals.stand_in import FILE as RECORDED_FILE
from asprinted.verify.results.report import Report
from asprinted.verify.views.layout import harmless

# A slip of the hand must not replace a listing, a port, a table or a paper.
_SOURCES = re.compile(
    r"\.(bas|d88|toml|txt|md|pdf|png|jpe?g|tiff?|[ct]sv|xlsx|py|r|c|f|for|f\d\d|exe)"
)


def _own_files(cases: Sequence[Case]) -> Iterator[Path]:
    for case in cases:
        yield case.folder / RECORDED_FILE
        listings = [listing for example in case.examples for listing in example.listings.values()]
        for listing in [*listings, *(picture.listing for picture in case.pictures)]:
            yield from filter(None, (listing.file, listing.errata, *listing.files.values()))


def _check_target(flag: str, path: Path, cases: Sequence[Case]) -> None:
    """Fail now, not after a long sweep."""
    target = Path(os.path.realpath(path))
    if target in _own_files(cases) or (
        os.path.isfile(path) and _SOURCES.fullmatch(target.suffix.lower())
    ):
        raise InputError(f"{flag}: {path} is not a page or an {KIND}, so it is not replaced")
    for case in cases:
        # A stranger's case may hold a link under the name that its README suggests.
        given = Path(os.path.abspath(path))
        inside = any(Path(os.path.realpath(p)) == case.folder for p in given.parents)
        if inside and not target.is_relative_to(case.folder):
            raise InputError(f"{flag}: {path} is a link out of the case folder")


class Request:
    """`changes` is None until `fulfil` has compared with an earlier record."""

    def __init__(
        self, cases: Sequence[Case], html: Path | None, record: Path | None, against: Path | None
    ) -> None:
        check_targets([html, record])
        check_targets([html], [against])
        for flag, path in (("--html", html), ("--record", record)):
            if path:
                _check_target(flag, path, cases)
        self._cases, self._html, self._record, self._against = cases, html, record, against
        self._earlier: Record | None = None
        self._intact = True
        if against:
            self._earlier, self._intact = read_record(against)
        self.wanted = bool(html or record or against)
        self.changes: list[Change] | None = None

    @property
    def stands(self) -> bool:
        return not any(change.counts for change in self.changes or ())

    def fulfil(self, report: Report, *, sweep: int, seed: int, timeout: float) -> None:
        if not self.wanted:
            return
        record = make_record(self._cases, report, Settings(sweep=sweep, seed=seed, timeout=timeout))
        if self._earlier:
            self.changes = changes_between(self._earlier, record, intact=self._intact)
        texts = {}
        if self._record:
            texts[self._record] = (json_text(record.data()) + "\n").encode(
                errors="backslashreplace"
            )
            if len(texts[self._record]) > limits.FILE_BYTES:
                most = f"{limits.FILE_BYTES >> 20} MiB"
                raise LimitError(
                    f"--record: over {most}, too much to read back: record fewer cases"
                )
        if self._html:
            from asprinted.verify.archive.page import render_page

            page = render_page(self._cases, report, record, self.changes)
            texts[self._html] = page.encode(errors="replace")
        write_all(texts)

    def json_keys(self) -> dict[str, object]:
        """What `--against` adds to `--json`."""
        if self.changes is None:
            return {}
        return {"stands": self.stands, "changes": [change._asdict() for change in self.changes]}

    def summary(self) -> str:
        """The changes, for the end of the table."""
        if self.changes is None or self._earlier is None:
            return ""
        rows = ["", f"Since {self._against}:"]
        for kind, place, what, _ in self.changes:
            rows.append(f"  {kind:<9}{harmless(f'{place}: {what}'.removeprefix(': '))}")
        if any(c.counts and c.place in ("--sweep", "--seed") for c in self.changes):
            sweep, seed = self._earlier.settings.sweep, self._earlier.settings.seed
            rows.append(f"To compare like with like, give --sweep {sweep} --seed {seed}.")
        return "\n".join([*rows, conclusion(self.changes), ""])
