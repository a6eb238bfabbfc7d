"""`asprinted translate`."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from asprinted.cli.options import (
    DataOption,
    DialectOption,
    EncodingOption,
    ErrataOption,
    PagesOption,
    file_option,
)
from asprinted.compiler.unit import Unit
from asprinted.devices.answers import answer_lines
from asprinted.dialects import dialect_named
from asprinted.errors import InputError
from asprinted.loading import read_source
from asprinted.source.data import read_data
from asprinted.textio.reading import read_text
from asprinted.textio.writing import check_targets, write_atomic
from asprinted.translate.checking import Trial, Verdict, check
from asprinted.translate.notes import UntranslatableError, sentences
from asprinted.translate.program.building import Options
from asprinted.translate.script import Translation, translate
from asprinted.verify.case.catalog import builtin_cases, find_cases
from asprinted.verify.case.reader import load_case
from asprinted.verify.translated.case import CAVEAT, translate_case


def command(
    files: Annotated[
        list[str],
        Argument(metavar="FILE|CASE", help="A listing as for `run`, or a case's folder or name."),
    ],
    output: Annotated[
        Path | None, file_option("Where the Python goes. Default: stdout.", "--output", "-o")
    ] = None,
    answers: Annotated[
        Path | None,
        file_option("Check the script against the listing on these answers.", "--input"),
    ] = None,
    checked: Annotated[
        bool, Option("--check", help="Check it in the same way, if it asks nothing.")
    ] = False,
    dialect: DialectOption = None,
    errata: ErrataOption = None,
    data: DataOption = None,
    cont: Annotated[bool, Option("--cont", help="Go on after each STOP.")] = False,
    partial: Annotated[
        bool, Option("--partial", help="Where a line cannot be translated, make the script stop.")
    ] = False,
    fractions: Annotated[
        bool, Option("--fractions", help="Allow a fraction in an answer that sizes an array.")
    ] = False,
    directory: Annotated[
        Path | None, Option("--dir", metavar="DIR", help="Files that the check runs on copies of.")
    ] = None,
    timeout: Annotated[float, Option(metavar="S", help="Seconds for each run of a check.")] = 60,
    encoding: EncodingOption = None,
    pages: PagesOption = None,
    papers: Annotated[
        Path | None, Option(metavar="DIR", help="For a case: where the papers are.")
    ] = None,
    example: Annotated[
        str | None, Option(metavar="NAME", help="For a case: the example whose listing is meant.")
    ] = None,
) -> None:
    """Write a listing as a Python script, or a case's listing as the case's port."""
    check_targets([output], [*map(Path, files), answers, errata, data])
    for_listing = {"--input": answers, "--check": checked, "--dialect": dialect, "--errata": errata}
    for_listing |= {"--data": data, "--cont": cont, "--partial": partial, "--dir": directory}
    for_listing |= {"--encoding": encoding, "--pages": pages, "--fractions": fractions}
    try:
        if _is_case(files):
            _refuse_options(for_listing, "a listing: a case says how its own is run")
            _port(files[0], output, papers, example, timeout)
            return
        _refuse_options({"--papers": papers, "--example": example}, "a case")
        if directory and not directory.is_dir():
            raise InputError(f"{directory}: there is no such folder")
        listing, dialect, _ = read_source(files, encoding=encoding, pages=pages).open(
            dialect, errata
        )
        _tell(*listing.notes)
        values = read_data(data) if data else None
        lines = answer_lines(read_text(answers)) if answers else []
        translation = translate(
            listing, dialect_named(dialect), Options(cont, values, partial, fractions)
        )
    except UntranslatableError as error:
        _tell(*(f"{files[0]}: {row}" for row in str(error).splitlines()))
        hint = "" if _is_case(files) else " With --partial, the script stops at those lines."
        _tell(f"Nothing was written.{hint}")
        raise typer.Exit(error.exit_status) from None
    _tell(*sentences(translation.notes))
    verdict = None
    if answers or checked:
        trial = Trial(lines, values, cont, directory, timeout)
        result = check(Unit.of(listing, dialect_named(dialect)), translation, trial)
        verdict = result.verdict
        _tell(*result.report)
    else:
        _tell("Not checked: give answers with --input, or use --check.")
    if verdict is Verdict.DIFFERS:
        _tell("Nothing was written.")
    else:
        _write(translation, output)
    raise typer.Exit(int(verdict in (Verdict.DIFFERS, Verdict.ONE_STOPS)))


def _is_case(files: list[str]) -> bool:
    path = Path(files[0])
    named = files[0] in builtin_cases() and not path.exists()
    return len(files) == 1 and (path.is_dir() or path.name == "case.toml" or named)


def _refuse_options(given: Mapping[str, object], meant_for: str) -> None:
    for name, value in given.items():
        if value:
            raise InputError(f"{name} is for {meant_for}")


def _port(
    name: str, output: Path | None, papers: Path | None, example: str | None, timeout: float
) -> None:
    folder, *others = find_cases([name])
    if others:
        raise InputError(f"{name}: this folder holds {len(others) + 1} cases. Name one")
    translation = translate_case(load_case(folder), papers=papers, example=example, timeout=timeout)
    _write(translation, output)
    _tell(*sentences(translation.notes), CAVEAT)
    _tell(f"Check it with: asprinted verify {name} --port {output or 'FILE.py'}:port --sweep 100")


def _write(translation: Translation, output: Path | None) -> None:
    if output:
        write_atomic(output, translation.text.encode())
    else:
        sys.stdout.write(translation.text)


def _tell(*rows: str) -> None:
    for row in rows:
        print(row, file=sys.stderr)
