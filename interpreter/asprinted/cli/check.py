"""`asprinted check`."""

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from asprinted.checks.checker import Report, check
from asprinted.checks.findings import Finding, Severity
from asprinted.checks.suggest import refuse_reviewed, write_suggestions
from asprinted.cli.explain import note
from asprinted.cli.options import (
    DialectOption,
    EncodingOption,
    ErrataOption,
    PagesOption,
    file_option,
)
from asprinted.errors import AsprintedError, InputError
from asprinted.loading import Source, read_source
from asprinted.proofread.corrected import with_errata
from asprinted.proofread.result import ScannedListing
from asprinted.scan.files import is_pdf, is_scan
from asprinted.source.listing import Listing, SourceLine
from asprinted.source.reader import split_disk_path
from asprinted.syntax.detect import other_dialect
from asprinted.syntax.excerpt import excerpt, locate
from asprinted.textio.writing import check_targets

_REASONS_SHOWN = 3  # for one line of a scan


def command(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE...",
            help="Listings, DISK.d88:NAME, PDFs, or the pictures of one listing's pages.",
        ),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
    suggest: Annotated[
        Path | None, file_option("Write the proposed repairs as errata, for review.")
    ] = None,
    dialect: DialectOption = None,
    encoding: EncodingOption = None,
    errata: ErrataOption = None,
    pages: PagesOption = None,
) -> None:
    """Find faults and scan damage in listings, without running them.

    The status is 1 if there is an error, and 0 if there are only warnings.

    Example: asprinted check scan.bas --suggest errata.toml
    """
    listings = _group(files)
    if (suggest or errata) and len(listings) > 1:
        raise InputError("an errata file belongs to one listing: give one FILE")
    if suggest:
        check_targets([suggest], [*(Path(split_disk_path(file)[0]) for file in files), errata])
        refuse_reviewed(suggest)
    results: list[dict[str, Any]] = []
    status = 0
    for paths in listings:
        file = paths[0]
        try:
            source = read_source(paths, encoding=encoding, pages=pages, show_progress=True)
            chosen, report = _check(source, file, dialect, errata)
        except AsprintedError as error:
            note(str(error))
            results.append({"file": file, "failure": str(error), "findings": []})
            status = max(status, error.exit_status)
            continue
        findings = [_as_dict(finding) for finding in report.findings]
        results.append(
            {"file": file, "dialect": chosen, "notes": report.notes, "findings": findings}
        )
        if not as_json:
            _show(file, report.findings)
        if any(finding.severity is Severity.ERROR for finding in report.findings):
            status = max(status, 1)
        if suggest:
            _suggest(suggest, report.proposed, source, chosen, errata)
    if as_json:
        print(json.dumps({"format": 1, "files": results}, ensure_ascii=False, indent=1))
    raise typer.Exit(status)


def _group(files: list[str]) -> list[list[str]]:
    """The files of each listing. Pictures alone are the pages of one."""
    if all(is_scan(file) and not is_pdf(file) for file in files):
        return [files]
    return [[file] for file in files]


def _check(
    source: Source, file: str, dialect: str | None, errata: Path | None
) -> tuple[str, Report]:
    """The dialect and the report. Its notes are also shown."""
    listing, chosen, reason = source.open(dialect, errata, allow_gaps=True)
    report = check(listing, chosen)
    notes = [*listing.notes, *report.notes, *_dialect_hint(listing, chosen, report)]
    findings = report.findings
    if source.scan:
        scan = with_errata(source.scan, errata) if errata else source.scan
        findings = [*findings, *_scan_doubts(scan, listing, reviewed=errata is not None)]
        findings.sort(key=lambda finding: (finding.row, finding.column))
    if reason:
        note(f"checking {file} as {chosen} ({reason}); --dialect overrides")
    for message in notes:
        note(message)
    return chosen, Report(findings, report.proposed, notes)


def _scan_doubts(scan: ScannedListing, listing: Listing, *, reviewed: bool) -> Iterator[Finding]:
    def finding(
        line: SourceLine, offset: int, severity: Severity, code: str, message: str
    ) -> Finding:
        row, column = locate(line, offset)
        return Finding(row, column, line.number, severity, code, message, excerpt(line, offset))

    for problem in scan.problems:
        severity = Severity.WARNING if reviewed else Severity.ERROR
        yield finding(listing.lines[0], 0, severity, "scan-incomplete", problem)
    lines = {line.number: line for line in listing.lines}
    for scanned in scan.doubtful:
        line = lines.get(scanned.number or 0, listing.lines[0])
        reasons = list(dict.fromkeys(doubt.reason for doubt in scanned.doubts))
        message = f"on page {scanned.page}, {'; '.join(reasons[:_REASONS_SHOWN])}"
        offset = min(max(scanned.doubts[0].start - line.column + 1, 0), len(line.text))
        yield finding(line, offset, Severity.WARNING, "scan-doubt", message)


def _suggest(
    path: Path, proposed: list[Finding], source: Source, dialect: str, errata: Path | None
) -> None:
    def read(errata: Path | None) -> Listing:
        return source.open(dialect, errata, allow_gaps=True).listing

    written = write_suggestions(path, proposed, read, errata)
    note(f"{path}: wrote {_count(len(written), 'unreviewed proposal')}")
    if lost := len(proposed) - len(written):
        note(f"{path}: left out {lost} that would not apply as errata")


def _dialect_hint(listing: Listing, dialect: str, report: Report) -> list[str]:
    """Faults that another dialect would not have may be no faults at all."""
    faulty = [f.line for f in report.findings if f.code in ("syntax", "wrapped-line")]
    line = next((line for line in listing.lines if [line.number] == faulty[:1]), None)
    other = line and other_dialect(listing.lines, line, dialect)
    if other == "kbasic" and len(set(faulty)) < 2:
        return []  # It reads numbers and rows so differently that one line may pass by chance.
    return [f"{listing.name}: fewer lines fail with --dialect {other}"] if other else []


def _as_dict(finding: Finding) -> dict[str, Any]:
    repair = finding.repair
    return finding._asdict() | {
        "repair": repair and repair.change,
        "confidence": repair and repair.confidence,
    }


def _show(file: str, findings: list[Finding]) -> None:
    for row, column, line, severity, code, message, shown, repair in findings:
        print(f"{file}:{row}:{column}: {severity} in line {line}: {message} [{code}]")
        print("    " + shown.replace("\n", "\n    "))
        if repair:
            print(f"    proposal: {repair.change} ({repair.confidence} evidence)")
    counts = Counter(finding.severity for finding in findings)
    print(f"{file}: " + ", ".join(_count(counts[severity], severity) for severity in Severity))


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
