"""`asprinted check`."""

import json
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from asprinted.checks.checker import Report, check
from asprinted.checks.findings import Finding
from asprinted.checks.suggest import refuse_reviewed, write_suggestions
from asprinted.cli.explain import note
from asprinted.cli.options import DialectOption, EncodingOption, ErrataOption, file_option
from asprinted.errors import AsprintedError, InputError
from asprinted.loading import Source, read_source
from asprinted.source.listing import Listing
from asprinted.source.reader import split_disk_path
from asprinted.syntax.detect import other_dialect
from asprinted.textio.writing import check_targets


def command(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Listings, or DISK.d88:NAME.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
    suggest: Annotated[
        Path | None, file_option("Write the proposed repairs as errata, for review.")
    ] = None,
    dialect: DialectOption = None,
    encoding: EncodingOption = None,
    errata: ErrataOption = None,
) -> None:
    """Find faults and scan damage in listings, without running them.

    The status is 1 if there is an error, and 0 if there are only warnings.

    Example: asprinted check scan.bas --suggest errata.toml
    """
    if (suggest or errata) and len(files) > 1:
        raise InputError("an errata file belongs to one listing: give one FILE")
    if suggest:
        check_targets([suggest], [Path(split_disk_path(files[0])[0]), errata])
        refuse_reviewed(suggest)
    results: list[dict[str, Any]] = []
    status = 0
    for file in files:
        try:
            source = read_source(file, encoding=encoding)
            listing, chosen, reason = source.open(dialect, errata)
            report = check(listing, chosen)
        except AsprintedError as error:
            note(str(error))
            results.append({"file": file, "failure": str(error), "findings": []})
            status = max(status, error.exit_status)
            continue
        notes = [*listing.notes, *report.notes, *_dialect_hint(listing, chosen, report)]
        if reason:
            note(f"checking {file} as {chosen} ({reason}); --dialect overrides")
        for message in notes:
            note(message)
        findings = [_as_dict(finding) for finding in report.findings]
        results.append({"file": file, "dialect": chosen, "notes": notes, "findings": findings})
        if not as_json:
            _show(file, report.findings)
        if any(finding.severity == "error" for finding in report.findings):
            status = max(status, 1)
        if suggest:
            written = write_suggestions(
                suggest, report.proposed, partial(_listing, source, chosen), errata
            )
            note(f"{suggest}: wrote {_count(len(written), 'unreviewed proposal')}")
            if lost := len(report.proposed) - len(written):
                note(f"{suggest}: left out {lost} that would not apply as errata")
    if as_json:
        print(json.dumps({"format": 1, "files": results}, ensure_ascii=False, indent=1))
    raise typer.Exit(status)


def _listing(source: Source, dialect: str, errata: Path | None) -> Listing:
    return source.open(dialect, errata).listing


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
    for row, column, line, severity, code, message, excerpt, repair in findings:
        print(f"{file}:{row}:{column}: {severity} in line {line}: {message} [{code}]")
        print("    " + excerpt.replace("\n", "\n    "))
        if repair:
            print(f"    proposal: {repair.change} ({repair.confidence} evidence)")
    counts = Counter(finding.severity for finding in findings)
    print(f"{file}: {_count(counts['error'], 'error')}, {_count(counts['warning'], 'warning')}")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
