"""Run a script and its listing on the same answers, and compare the numbers that they print."""

import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from itertools import accumulate
from pathlib import Path

from asprinted.compiler.unit import Unit
from asprinted.devices.answers import Answers
from asprinted.errors import AsprintedError, BasicError, LimitError
from asprinted.runtime.machine import Machine
from asprinted.runtime.setup import Setup
from asprinted.translate.notes import Topic, lines_text
from asprinted.translate.script import Translation

MOST_OUTPUT = 2**26  # bytes
MOST_COPIED = 2**26  # bytes of the files in the folder
_POLL = 0.05  # seconds

_NUMBER = re.compile(r"-?(?:\d+(?:,\d{3})*\.?\d*|(?<!\.)\.\d+)(?:[EDe][-+]\d+)?", re.ASCII)
_BREAK = re.compile(r"^Break in \d+$", re.MULTILINE)
_MOST_FIELDS = 40  # in a row
_FEWEST_DIGITS = 6  # that any dialect prints


class Verdict(Enum):
    AGREES = auto()
    DIFFERS = auto()  # the script prints another number
    ONE_STOPS = auto()  # one of the two stops where the other goes on
    UNKNOWN = auto()  # the two runs cannot be compared


@dataclass(frozen=True)
class Trial:
    """What to run both on."""

    answers: Sequence[str] = ()
    data: Sequence[str] | None = None
    cont: bool = False
    folder: Path | None = None  # its files are copied for each run
    timeout: float = 60


@dataclass(frozen=True)
class Check:
    verdict: Verdict
    report: list[str]


@dataclass(frozen=True)
class ListingRun:
    screen: str
    printer: str
    error: AsprintedError | None
    missed: frozenset[int]  # the lines that it did not reach


@dataclass(frozen=True)
class ScriptRun:
    screen: str
    printer: str
    failure: str  # empty if it came to its end


@dataclass(frozen=True)
class Printed:
    text: str
    row: str

    @property
    def value(self) -> Decimal:
        return Decimal(self.text.replace(",", "").replace("D", "E"))


def numbers_in(text: str) -> list[Printed]:
    rows = text.splitlines()
    return [Printed(found[0], row.strip()) for row in rows for found in _NUMBER.finditer(row)]


@contextmanager
def _scratch(folder: Path | None) -> Iterator[Path]:
    files = [path for path in folder.iterdir() if path.is_file()] if folder else []
    if sum(path.stat().st_size for path in files) > MOST_COPIED:
        raise LimitError(f"{folder}: a check copies at most {MOST_COPIED >> 20} MB of files")
    with tempfile.TemporaryDirectory(prefix="asprinted-") as scratch:
        for path in files:
            shutil.copyfile(path, Path(scratch, path.name))
        yield Path(scratch)


def run_script(text: str, trial: Trial) -> ScriptRun:
    """In a process of its own, which is stopped if it hangs or floods its output."""
    with _scratch(trial.folder) as folder, tempfile.TemporaryDirectory() as own:
        script, answers, out, err = (Path(own, name) for name in ("script.py", "in", "out", "err"))
        script.write_text(text, encoding="utf-8")
        answers.write_text("".join(f"{line}\n" for line in trial.answers), encoding="utf-8")
        with answers.open("rb") as stdin, out.open("wb") as stdout, err.open("wb") as stderr:
            process = subprocess.Popen(
                [sys.executable, "-P", str(script)],
                cwd=folder,
                env=os.environ | {"PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"},
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
            )
            failure = _wait(process, (out, err), trial.timeout)
        screen, printer = (path.read_text("utf-8", "replace") for path in (out, err))
    if process.returncode and not failure:
        failure = printer.strip().rpartition("\n")[2]
        printer = printer.partition("Traceback (most recent call last):")[0]
    return ScriptRun(screen, printer, failure)


def _wait(process: "subprocess.Popen[bytes]", outputs: Sequence[Path], timeout: float) -> str:
    deadline = time.monotonic() + timeout
    try:
        while time.monotonic() < deadline:
            try:
                process.wait(_POLL)
            except subprocess.TimeoutExpired:
                if sum(path.stat().st_size for path in outputs) > MOST_OUTPUT:
                    return f"it printed more than {MOST_OUTPUT >> 20} MB"
            else:
                return ""
        return f"it did not end within {timeout:g} s"
    finally:
        process.kill()
        process.wait()


def run_listing(unit: Unit, trial: Trial, arithmetic: str) -> ListingRun:
    """Its screen is all that it prints, in order, even what it prints over."""
    with _scratch(trial.folder) as folder:
        setup = Setup(
            Answers(trial.answers),
            show=lambda _: None,
            warn=lambda _: None,
            directory=folder,
            arithmetic=arithmetic,
            timeout=trial.timeout,
            data=trial.data,
            coverage=True,
        )
        machine = Machine(unit, setup)
        log = machine.console.log = bytearray()
        status, error = machine.run_to_end(cont=trial.cont)
    if status == "interrupted":
        raise KeyboardInterrupt
    screen = unit.charset.decode(bytes(log))
    if status == "error":  # the last row is the interpreter's message
        screen = screen.rstrip("\n").rpartition("\n")[0]
    missed = unit.lines_with_code.difference(machine.reached)
    return ListingRun(_BREAK.sub("", screen), machine.printer.text(), error, missed)


def same_number(listing: Printed, script: Printed) -> bool:
    """The script may show more digits, and may round a tie the other way."""
    ours, theirs = listing.value, script.value
    digits = max(len(ours.normalize().as_tuple().digits), _FEWEST_DIGITS)
    unit = Decimal(1).scaleb(ours.adjusted() + 1 - digits) if ours else Decimal(0)
    places = [int(value.as_tuple().exponent) for value in (ours, theirs)]
    scientific = "E" in listing.text and "E" in script.text
    if scientific or places[0] == places[1] < -2:
        unit = max(unit, Decimal(1).scaleb(places[0]))
    return abs(ours - theirs) <= unit


def _set_apart(listing: list[Printed], script: list[Printed]) -> list[Printed]:
    """Full fields of PRINT USING run together in BASIC. Cut them where the script has blanks."""
    done: list[Printed] = []
    at = 0
    while at < len(listing):
        ahead = script[len(done) : len(done) + _MOST_FIELDS]
        taken, numbers = 1, [listing[at]]
        if ahead and not same_number(listing[at], ahead[0]):
            ours = list(accumulate(each.text for each in listing[at : at + _MOST_FIELDS]))
            for count, text in enumerate(accumulate(each.text for each in ahead), 1):
                if text in ours:
                    taken, numbers = ours.index(text) + 1, ahead[:count]
                    break
        done += numbers
        at += taken
    return done


def compare(listing: ListingRun, script: ScriptRun) -> tuple[Verdict, str]:
    total = missing = extra = 0
    for ours, theirs in ((listing.screen, script.screen), (listing.printer, script.printer)):
        got = numbers_in(theirs)
        wanted = _set_apart(numbers_in(ours), got)
        for count, (one, other) in enumerate(zip(wanted, got, strict=False), total + 1):
            if not same_number(one, other):
                return Verdict.DIFFERS, (
                    f"Number {count} differs. The listing prints {one.text} in `{one.row}`, "
                    f"and the script {other.text} in `{other.row}`."
                )
        total += min(len(wanted), len(got))
        # A PRINT that fails has shown its first items in BASIC, and nothing in Python.
        last_row = (
            ours.rstrip().rpartition("\n")[2] if isinstance(listing.error, BasicError) else ""
        )
        missing += max(len(wanted) - len(got) - len(numbers_in(last_row)), 0)
        extra += max(len(got) - len(wanted), 0)
    agreed = f"They agree on {_count(total)}"
    if script.failure and (missing or not listing.error):
        return (
            Verdict.ONE_STOPS,
            f"{agreed}. Then the script stops, and the listing goes on: {script.failure}",
        )
    if extra and isinstance(listing.error, BasicError):
        return (
            Verdict.ONE_STOPS,
            f"{agreed}. Then the listing stops, and the script goes on: {listing.error}",
        )
    if missing or (extra and not listing.error):
        more = "listing" if missing else "script"
        return Verdict.DIFFERS, f"{agreed}. Then the {more} prints {_count(missing or extra)} more."
    if not total:
        return Verdict.UNKNOWN, "With these answers the listing prints no number to compare."
    ending = f" The listing then stops: {listing.error}" if listing.error else ""
    return (
        Verdict.AGREES,
        f"The script agrees with the listing in binary64 on {_count(total)}.{ending}",
    )


def _count(total: int) -> str:
    return "1 number" if total == 1 else f"{total} numbers"


def _rounding(period: ListingRun, exact: ListingRun) -> str:
    """What the old machine's arithmetic does to the printed numbers."""
    old, new = (numbers_in(f"{each.screen}\n{each.printer}") for each in (period, exact))
    if len(old) != len(new):
        return (
            f"The old machine's rounding changes the course of the run: it prints {len(old)} "
            f"numbers, not {len(new)}."
        )
    changed = [
        (one, other) for one, other in zip(old, new, strict=True) if one.value != other.value
    ]
    if not changed:
        return "The old machine's rounding changes none of them."

    def error(pair: tuple[Printed, Printed]) -> Decimal:
        one, other = (each.value for each in pair)
        return abs(one - other) / max(abs(one), abs(other))

    worst = max(changed, key=error)
    kept = max(math.floor(-math.log10(error(worst))), 0)
    extent = {0: "no digit agrees", 1: "1 digit agrees"}.get(kept, f"{kept} digits agree")
    return (
        f"The old machine's rounding changes {len(changed)} of them. At worst {extent}: "
        f"it printed {worst[0].text} for {worst[1].text}, in `{worst[0].row}`."
    )


def check(unit: Unit, translation: Translation, trial: Trial) -> Check:
    exact = run_listing(unit, trial, "ieee")
    verdict, finding = compare(exact, run_script(translation.text, trial))
    report = [finding]
    missed = exact.missed
    unrepeatable = [
        note.name
        for note in translation.notes
        if note.topic in (Topic.RANDOM, Topic.CLOCK) and note.line not in missed
    ]
    if verdict is Verdict.AGREES:
        report.append(_rounding(run_listing(unit, trial, "period"), exact))
    elif unrepeatable:
        verdict = Verdict.UNKNOWN
        report.append(f"The run uses {unrepeatable[0]}, so this comparison proves nothing.")
    if missed:
        report.append(
            f"The answers never reach {lines_text(missed, most=60)}: those are not checked."
        )
    else:
        report.append("The answers reach every line.")
    return Check(verdict, report)
