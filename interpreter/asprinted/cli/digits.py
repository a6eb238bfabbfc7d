"""`asprinted digits`."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer
from rich.cells import cell_len

from asprinted import api
from asprinted.cli.explain import note
from asprinted.cli.options import (
    DataOption,
    DialectOption,
    EncodingOption,
    ErrataOption,
    FilesArgument,
    PagesOption,
)
from asprinted.cli.reruns import all_answers, data_files
from asprinted.errors import InputError
from asprinted.loading import read_source
from asprinted.verify.digits.conditions import Conditions
from asprinted.verify.digits.dialects import OtherDialect, compare, other_runs
from asprinted.verify.digits.rounding import (
    RANDOM_RUNS,
    Branch,
    Digits,
    PrintedNumber,
    stable_digits,
)
from asprinted.verify.results.report import as_json

_DIFFERENCES_SHOWN = 5


def command(
    files: FilesArgument,
    dialect: DialectOption = None,
    input_: Annotated[
        Path | None,
        typer.Option(
            "--input", metavar="FILE", help="Answers to INPUT, a line each. Or pipe them."
        ),
    ] = None,
    errata: ErrataOption = None,
    data: DataOption = None,
    cont: Annotated[bool, typer.Option("--cont", help="Continue after each STOP.")] = False,
    directory: Annotated[
        Path,
        typer.Option("--dir", metavar="DIR", help="The listing's data files. Runs get copies."),
    ] = Path(),
    encoding: EncodingOption = None,
    pages: PagesOption = None,
    runs: Annotated[
        int, typer.Option(metavar="N", min=1, max=1000, help="Reruns with random rounding.")
    ] = RANDOM_RUNS,
    seed: Annotated[int, typer.Option(metavar="S", min=0, help="Chooses the roundings.")] = 0,
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds allowed to a run.")] = 60,
    json_: Annotated[bool, typer.Option("--json", help="Print each number as JSON.")] = False,
) -> None:
    """Show which printed digits survive a change of arithmetic.

    Reruns the listing in binary64 and with random rounding, and puts ^ under digits that move.
    Then shows the numbers that the other dialects print differently.

    Example: asprinted digits listing.bas --input answers.txt
    """
    if not timeout > 0:
        raise InputError("--timeout must be above 0")
    source = read_source(files, encoding=encoding, pages=pages, show_progress=True)
    listing, dialect, _ = source.open(dialect, errata)
    for message in listing.notes:
        note(message)
    program = api.Program(listing, dialect)
    answers = all_answers(input_, program.text, encoding)
    conditions = Conditions(
        answers, data, cont, data_files(directory, program.text, answers), timeout
    )
    found, period = stable_digits(program, conditions, runs, seed)
    others = []
    if found.reruns:
        reruns = other_runs(source, errata, dialect, conditions)
        others = [compare(period, name, result) for name, result in reruns]
    if json_:
        report = as_json(found) | {"dialect": dialect, "other_dialects": as_json(others)}
        typer.echo(json.dumps(report, ensure_ascii=False))
    else:
        typer.echo("".join(f"{line}\n" for line in _marked(found)), nl=False)
        if found.reruns:
            typer.echo("\n" + "\n".join(_summary(found)))
            typer.echo(f"\nThis run was {dialect}. The other dialects:")
            typer.echo("\n".join(line for other in others for line in _describe_dialect(other)))
    if period.error:
        raise period.error


def _note(number: PrintedNumber) -> str:
    if not number.matched:
        return "not printed by every run"
    return f"{number.stable} of {number.digits} stable; binary64 gives {number.binary64}"


def _marked(found: Digits) -> Iterator[str]:
    """The screen, with a line of marks under each line that has unstable digits."""
    unstable = [number for number in reversed(found.numbers) if number.stable < number.digits]
    start = 0
    for line in found.output.removesuffix("\n").split("\n") if found.output else []:
        yield line
        marks, here = "", []
        while unstable and unstable[-1].start < start + len(line):
            here.append(number := unstable.pop())
            digits = re.split("[ED]", line[number.first_unstable - start : number.end - start])[0]
            marks = marks.ljust(cell_len(line[: number.first_unstable - start])) + "^" * len(digits)
        if here:
            yield f"{marks}  {_note(here[0])}" if len(here) == 1 else marks
        start += len(line) + 1


def _describe(branch: Branch) -> str:
    if branch.line is None:
        return f"{branch.run} leaves the path of the period run late in a long run"
    period, other = (f"goes to {n}" if n else "ends" for n in (branch.period_next, branch.next))
    return f"after line {branch.line} the period run {period}, and {branch.run} {other}"


def _describe_dialect(other: OtherDialect) -> Iterator[str]:
    if other.error:
        yield f"  {other.dialect} ends differently: {other.error}"
        return
    count = len(other.differences) + other.extra_numbers
    if not count:
        yield f"  {other.dialect} prints the same numbers."
        return
    yield f"  {other.dialect} prints {count} {'number' if count == 1 else 'numbers'} differently:"
    for difference in other.differences[:_DIFFERENCES_SHOWN]:
        yield f"    row {difference.row}: {difference.other or 'nothing'} for {difference.text}"
    if len(other.differences) > _DIFFERENCES_SHOWN:
        yield "    and more, which --json lists"
    if other.extra_numbers:
        yield f"    and {other.extra_numbers} that this run did not print"


def _summary(found: Digits) -> Iterator[str]:
    yield f"Reruns: binary64, and {found.reruns - 1} with random rounding."
    unstable = sum(number.stable < number.digits for number in found.numbers)
    if not found.numbers:
        yield "The listing printed no numbers."
    elif unstable:
        yield f"Unstable digits, marked ^: in {unstable} of {len(found.numbers)} printed numbers."
    else:
        yield "Every printed digit is stable."
    if found.branches:
        yield f"The runs take different branches ({len(found.branches)} of {found.reruns} reruns):"
        yield f"  {_describe(found.branches[0])}."
    else:
        yield "All runs take the same branches."
    yield from (f"It ends otherwise with {ending}" for ending in found.endings[:3])
