"""A case folder as pytest tests: one for each example, and one for each sweep."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pytest

from asprinted.errors import AsprintedError, InputError
from asprinted.verify.case.catalog import paper_folders
from asprinted.verify.case.model import Case
from asprinted.verify.case.reader import CASE_FILE, load_case
from asprinted.verify.engine import verify_case
from asprinted.verify.originals.papers import Papers
from asprinted.verify.results.evidence import Verdict
from asprinted.verify.results.report import (
    NOTHING_COMPARED,
    CaseReport,
    Mismatch,
    QuantityReport,
    Status,
)
from asprinted.verify.results.values import agreeing_digits
from asprinted.verify.results.verdicts import describe_mismatch
from asprinted.verify.views.layout import harmless

_PAPERS = pytest.StashKey[Papers]()


def _paper_digits(quantity: QuantityReport, mismatch: Mismatch) -> str:
    """The digits that agree, which a message about a printed figure does not give."""
    paper, words = quantity.values.get("paper"), mismatch.message.replace(",", "").split()
    witness = next((v for w, v in quantity.values.items() if w != "paper" and w in words), None)
    if words[0] != "paper" or not paper or not witness or witness.shape != paper.shape:
        return ""
    index = 0
    for n, length in zip(mismatch.at, paper.shape, strict=False):
        index = index * length + n - 1
    digits = agreeing_digits(paper.numbers[index], witness.numbers[index])
    return f": {digits} {'digit agrees' if digits == 1 else 'digits agree'}"


def _failures(report: CaseReport) -> Iterator[str]:
    yield from report.problems
    for example in report.examples:
        yield from example.problems
        for quantity in example.quantities:
            for mismatch in quantity.mismatches:
                yield describe_mismatch(quantity.name, mismatch) + _paper_digits(quantity, mismatch)
    for sweep in report.sweeps:
        if trial := sweep.small_failure:
            share = f"{sweep.disagreed} of {sweep.compared} inputs"
            yield f"the {sweep.witness} and the port disagree on {share}"
            yield trial.message
            yield "with " + ", ".join(f"{name} = {value}" for name, value in trial.inputs.items())
        elif not sweep.ok:
            yield f"no input was accepted by both the {sweep.witness} and the port"


def _compared(report: CaseReport) -> bool:
    verdicts = {q.verdict for example in report.examples for q in example.quantities}
    statuses = {run.status for example in report.examples for run in example.runs.values()}
    swept = any(sweep.compared for sweep in report.sweeps)
    return swept or Status.REFUSED in statuses or bool(verdicts - {Verdict.NOT_RUN})


def _ports(config: pytest.Config) -> dict[Path, str]:
    """The project's settings name the ports, since a case may not name a file of code."""
    home = config.inipath.parent if config.inipath else config.rootpath
    ports = {}
    for line in config.getini("asprinted_ports"):
        folder, _, port = (part.strip() for part in line.partition("="))
        if not port:
            raise InputError(f"asprinted_ports: write CASE_FOLDER = FILE.py:FUNCTION, not {line!r}")
        if not (home / folder / CASE_FILE).is_file():
            raise InputError(f"asprinted_ports: there is no {CASE_FILE} in {home / folder}")
        is_file = port.endswith(".py") or port.rpartition(":")[0].endswith(".py")
        ports[(home / folder).resolve()] = str(home / port) if is_file else port
    return ports


def _sweep_size(config: pytest.Config) -> int:
    size = str(config.getini("asprinted_sweep")).strip()
    if not size.isdecimal():
        raise InputError(f"asprinted_sweep: must be a whole number, not {size!r}")
    return int(size)


class CaseFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        try:
            case = load_case(self.path.parent)
            port, size = _ports(self.config).get(case.folder), _sweep_size(self.config)
        except AsprintedError as error:
            raise self.CollectError(harmless(str(error))) from None
        for example in case.examples:
            part = replace(case, examples=(example,))
            yield CasePart.from_parent(self, name=harmless(example.name), case=part, port=port)
        for sweep in case.sweeps if size else ():
            part, name = replace(case, examples=(), sweeps=(sweep,)), f"sweep {sweep.base.name}"
            yield CasePart.from_parent(self, name=harmless(name), case=part, port=port, sweep=size)


class CasePart(pytest.Item):
    def __init__(self, *, case: Case, port: str | None, sweep: int = 0, **node: Any) -> None:
        super().__init__(**node)
        self._case, self._port, self._sweep = case, port, sweep

    def runtest(self) -> None:
        stash = self.config.stash
        try:
            if _PAPERS not in stash:
                stash[_PAPERS] = Papers(paper_folders())
            report = verify_case(
                self._case, papers=stash[_PAPERS], port=self._port, sweep=self._sweep
            )
        except AsprintedError as error:
            raise pytest.fail.Exception(harmless(str(error)), pytrace=False) from None
        idle = any(problem.startswith(NOTHING_COMPARED) for problem in report.problems)
        if not report.ok and not idle:
            pytest.fail("\n".join(map(harmless, _failures(report))), pytrace=False)
        if not _compared(report):
            lack = "the paper or its figures" if report.port else "a port in asprinted_ports"
            if any(q.blur for example in report.examples for q in example.quantities):
                lack = "inputs whose results survive the listing's rounding"
            pytest.skip(f"nothing was compared: it needs {lack}")

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self._case.name}: {self.name}"
