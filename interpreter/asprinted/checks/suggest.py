"""Write the proposed repairs as an errata file, having seen that it applies."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from asprinted.checks.findings import UNREVIEWED, Finding
from asprinted.errors import AsprintedError, InputError
from asprinted.source.errata import Erratum, Number, Renumber, format_errata, load_errata
from asprinted.source.listing import Listing
from asprinted.textio.writing import write_atomic

_HEADER = """\
# UNREVIEWED PROPOSALS from `asprinted check`. Each is a guess at what was printed.
# Compare each with the page. Then write your own evidence for it, or delete it.
"""
_MOST_TRIALS = 60

Read = Callable[[Path | None], Listing]


def refuse_reviewed(path: Path) -> None:
    """Somebody's evidence must not be written over."""
    try:
        entries = load_errata(path).entries if path.is_file() else ()
    except AsprintedError:
        return
    if any(not entry.evidence.startswith(UNREVIEWED) for entry in entries):
        raise InputError(f"{path}: cannot write: it holds reviewed errata; choose another name")


def write_suggestions(
    path: Path, proposed: Sequence[Finding], read: Read, errata: Path | None
) -> list[Finding]:
    """Write the repairs, after the entries of `errata`. Return the findings whose repair fits.

    `read` reads the listing with an errata file, or with none.
    """
    given = load_errata(errata).entries if errata else ()
    scanned = _numbers_as_scanned(read(None), read(errata)) if errata else {}

    def text(findings: Sequence[Finding]) -> bytes:
        entries = (entry for each in findings if each.repair for entry in each.repair.entries)
        ours = [_as_scanned(entry, scanned) for entry in entries]
        kept = f"# The first {len(given)} are not proposals: they came with --errata.\n"
        return (_HEADER + kept * bool(given) + format_errata([*given, *ours])).encode()

    accepted: list[Finding] = []
    waiting = [list(proposed)] if proposed else []
    with tempfile.TemporaryDirectory() as folder:
        trial = Path(folder) / "errata.toml"
        for _ in range(_MOST_TRIALS):
            if not waiting:
                break
            group = waiting.pop()
            trial.write_bytes(text(accepted + group))
            try:
                read(trial)
            except AsprintedError:
                half = len(group) // 2
                waiting += [group[half:], group[:half]] if half else []
            else:
                accepted += group
    write_atomic(path, text(accepted))
    return accepted


def _numbers_as_scanned(scan: Listing, corrected: Listing) -> dict[int, int]:
    """Errata name lines by the scan's numbers, and leave every row where it was."""
    by_row = {line.row: line for line in scan.lines}
    pairs = ((line, by_row.get(line.row)) for line in corrected.lines)
    return {new.number: old.number for new, old in pairs if old and old.text[:1].isspace()}


def _as_scanned(entry: Erratum, scanned: dict[int, int]) -> Erratum:
    if isinstance(entry, Renumber):
        entry = replace(entry, last=scanned.get(entry.last, entry.last))
    if isinstance(entry, Number):
        return entry
    return replace(entry, line=scanned.get(entry.line, entry.line))
