"""A case folder as pytest tests: one for each example, and one for each sweep."""

from collections.abc import Iterator
from contextlib import chdir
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
from asprinted.verify.ports.choose import PortName
from asprinted.verify.ports.command import split_command
from asprinted.verify.ports.function import limited_printing
from asprinted.verify.results.report import (
    NOTHING_COMPARED,
    CaseReport,
    Mismatch,
    QuantityReport,
)
from asprinted.verify.results.values import agreeing_digits
from asprinted.verify.results.verdicts import describe_mismatch
from asprinted.verify.views.layout import harmless
from asprinted.verify.views.sweeps import describe_inputs, sweep_counts, sweep_remarks

_PORT_SETTINGS = {"asprinted_ports": "FILE:FUNCTION", "asprinted_commands": "COMMAND"}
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
        for remark in sweep_remarks(sweep):
            if remark.fails:
                yield remark.text
                yield from [f"with {describe_inputs(remark.inputs)}"] if remark.inputs else []
                yield from [remark.advice] if remark.advice else []
        yield ", ".join(f"{count:,} {what}" for what, count in sweep_counts(sweep).items())


def _home(config: pytest.Config) -> Path:
    return config.inipath.parent if config.inipath else config.rootpath


def _ports(config: pytest.Config) -> dict[Path, PortName]:
    """The project's settings name the ports, since a case may not name a file of code."""
    ports: dict[Path, PortName] = {}
    for setting, form in _PORT_SETTINGS.items():
        for line in config.getini(setting):
            name, _, port = (part.strip() for part in line.partition("="))
            folder = (_home(config) / name).resolve()
            if not port:
                raise InputError(f"{setting}: write CASE_FOLDER = {form}, not {line!r}")
            if not (folder / CASE_FILE).is_file():
                raise InputError(f"{setting}: there is no {CASE_FILE} in {folder}")
            if folder in ports:
                raise InputError(f"{setting}: {name} already has a port")
            ports[folder] = split_command(port) if form == "COMMAND" else port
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
    def __init__(self, *, case: Case, port: PortName | None, sweep: int = 0, **node: Any) -> None:
        super().__init__(**node)
        self._case, self._port, self._sweep = case, port, sweep

    def runtest(self) -> None:
        stash = self.config.stash
        try:
            if _PAPERS not in stash:
                stash[_PAPERS] = Papers([folder.resolve() for folder in paper_folders()])
            with chdir(_home(self.config)), limited_printing():
                report = verify_case(
                    self._case, papers=stash[_PAPERS], port=self._port, sweep=self._sweep
                )
        except AsprintedError as error:
            raise pytest.fail.Exception(harmless(str(error)), pytrace=False) from None
        idle = [problem for problem in report.problems if problem.startswith(NOTHING_COMPARED)]
        rest = tuple(problem for problem in report.problems if problem not in idle)
        if not replace(report, problems=rest).ok:
            pytest.fail("\n".join(map(harmless, _failures(report))), pytrace=False)
        if idle and not report.port:
            pytest.skip("nothing was compared: it needs a port in asprinted_ports")
        if idle:
            pytest.skip(idle[0])

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self._case.name}: {self.name}"
