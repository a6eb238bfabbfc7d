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
from asprinted.cli.outputs import check_outputs
from asprinted.errors import AsprintedError, InputError
from asprinted.runtime.opening import open_listing
from asprinted.source.listing import Listing
from asprinted.source.reader import read_listing, split_disk_path
from asprinted.syntax.detect import other_dialect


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
        check_outputs([suggest], [Path(split_disk_path(files[0])[0]), errata])
        refuse_reviewed(suggest)
    results: list[dict[str, Any]] = []
    status = 0
    for file in files:
        read = partial(_read, file, encoding)
        try:
            listing, chosen, reason = open_listing(partial(read, errata=errata), dialect)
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
            written = write_suggestions(suggest, report.proposed, partial(read, chosen), errata)
            note(f"{suggest}: wrote {_count(len(written), 'unreviewed proposal')}")
            if lost := len(report.proposed) - len(written):
                note(f"{suggest}: left out {lost} that would not apply as errata")
    if as_json:
        print(json.dumps({"format": 1, "files": results}, ensure_ascii=False, indent=1))
    raise typer.Exit(status)


def _read(file: str, encoding: str | None, dialect: str | None, errata: Path | None) -> Listing:
    return read_listing(file, dialect=dialect, encoding=encoding, errata=errata)


def _dialect_hint(listing: Listing, dialect: str, report: Report) -> list[str]:
    """Faults that another dialect would not have may be no faults at all."""
    faulty = [f.line for f in report.findings if f.code in ("syntax", "wrapped-line")]
    line = next((line for line in listing.lines if [line.number] == faulty[:1]), None)
    other = line and other_dialect(listing.lines, line, dialect)
    return [f"{listing.name}: fewer lines fail with --dialect {other}"] if other else []


def _as_dict(finding: Finding) -> dict[str, Any]:
    return finding._asdict() | {"repair": finding.repair and finding.repair.change}


def _show(file: str, findings: list[Finding]) -> None:
    for row, column, line, severity, code, message, excerpt, repair in findings:
        print(f"{file}:{row}:{column}: {severity} in line {line}: {message} [{code}]")
        print("    " + excerpt.replace("\n", "\n    "))
        if repair:
            print(f"    proposal: {repair.change}")
    counts = Counter(finding.severity for finding in findings)
    print(f"{file}: {_count(counts['error'], 'error')}, {_count(counts['warning'], 'warning')}")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
