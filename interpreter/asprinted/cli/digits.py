"""`asprinted digits`."""

import json
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer
from rich.cells import cell_len

from asprinted import api, limits
from asprinted.cli.options import DataOption, DialectOption, EncodingOption, ErrataOption
from asprinted.devices.answers import answer_lines
from asprinted.devices.standard_input import decoded_answers
from asprinted.errors import InputError
from asprinted.source.text import check_size, read_text
from asprinted.verify.digits import RANDOM_RUNS, Branch, Digits, PrintedNumber, stable_digits
from asprinted.verify.results.report import as_json

# A listing that never asks must not wait for the end of an open pipe.
_ASKS = re.compile(r"INPUT(?!\s*(?:#|AS\b))|INKEY", re.IGNORECASE)


def command(
    file: Annotated[str, typer.Argument(help="The listing, in any form that `run` reads.")],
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
    runs: Annotated[
        int, typer.Option(metavar="N", min=1, max=1000, help="Reruns with random rounding.")
    ] = RANDOM_RUNS,
    seed: Annotated[int, typer.Option(metavar="S", min=0, help="Chooses the roundings.")] = 0,
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds allowed to a run.")] = 60,
    json_: Annotated[bool, typer.Option("--json", help="Print each number as JSON.")] = False,
) -> None:
    """Show which printed digits survive a change of arithmetic.

    Reruns the listing in binary64 and with random rounding, and puts ^ under digits that move.

    Example: asprinted digits listing.bas --input answers.txt
    """
    if not timeout > 0:
        raise InputError("--timeout must be above 0")
    program = api.load(file, dialect=dialect, errata=errata, encoding=encoding)
    answers = _answers(input_, program.text)
    found, period = stable_digits(
        program,
        answers,
        data=data,
        cont=cont,
        files=_data_files(directory, "\n".join([program.text, *answers])),
        runs=runs,
        seed=seed,
        timeout=timeout,
    )
    if json_:
        typer.echo(json.dumps(as_json(found), ensure_ascii=False))
    else:
        typer.echo("".join(f"{line}\n" for line in _marked(found)), nl=False)
        if found.reruns:
            typer.echo("\n" + "\n".join(_summary(found)))
    if period.error:
        raise period.error


def _answers(path: Path | None, listing: str) -> list[str]:
    """All the answers at once, since every run needs the same ones."""
    if path:
        return answer_lines(read_text(path))
    if sys.stdin is None or sys.stdin.isatty() or not _ASKS.search(listing):
        return []
    data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
    check_size(len(data), "standard input")
    return decoded_answers(data)


def _data_files(folder: Path, words: str) -> dict[str, Path]:
    """The files of `folder` that the listing may open: it, or an answer, has their name's stem."""
    if not os.path.isdir(folder):
        raise InputError(f"--dir: {folder} is not a folder")
    words = words.upper()
    if not re.search("OPEN|CHAIN|MERGE|RUN|LOAD|KILL|NAME", words):
        return {}
    return {
        path.name: path
        for path in folder.iterdir()
        if path.stem.upper().rstrip("0123456789") in words
        and os.path.isfile(path)
        and path.resolve().is_relative_to(folder.resolve())
    }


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
        return f"{branch.run} parts from the period run late in a long run"
    period, other = (f"goes to {n}" if n else "ends" for n in (branch.period_next, branch.next))
    return f"after line {branch.line} the period run {period}, and {branch.run} {other}"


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
