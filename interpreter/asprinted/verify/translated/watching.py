"""Run a listing on a case's inputs, and note which statement takes and prints what."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from asprinted.compiler.unit import Unit
from asprinted.devices.answers import Answers
from asprinted.errors import OutOfAnswersError
from asprinted.flow.analysis import Flow
from asprinted.runtime.machine import Machine
from asprinted.runtime.observer import Observer, Value
from asprinted.runtime.setup import Setup
from asprinted.syntax import tree as t
from asprinted.verify.case.inputs import Inputs, expand
from asprinted.verify.case.model import Listing
from asprinted.verify.listings.runner import CLOCK


@dataclass
class Event:
    """One execution of a statement that asks, reads or prints."""

    at: int  # the statement's index in the flow
    variables: dict[str, Value]  # by full name, on arrival
    answers: list[int] = field(default_factory=list)  # the numbers of the lines that it took
    ran_out: bool = False
    text: str = ""
    on_paper: bool = False


@dataclass(frozen=True)
class Sample:
    inputs: Inputs
    events: list[Event]
    statements: int  # how many were executed
    refused: bool  # then its answers may have gone to the wrong questions


class _Watcher(Observer):
    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self._variables: dict[str, Value] = {}
        self._at = 0
        self._open = False
        self.events: list[Event] = []
        self.statements = 0
        self.machine: Machine | None = None

    def statement(self, position: int) -> None:
        assert self.machine
        self.statements += 1
        self.machine.console.flush()
        self.machine.printer.flush()
        self._at, self._open = self._flow.indexes[position], False
        if self._at < self._flow.end and isinstance(self._flow.nodes[self._at], t.Read | t.Print):
            self._event()

    def assigned(self, line: int, name: str, index: tuple[int, ...], value: Value) -> None:
        if not index:
            self._variables[self._flow.declarations[self._at].full_name(name)] = value

    def _event(self) -> Event:
        if not self._open:
            self.events.append(Event(self._at, dict(self._variables)))
            self._open = True
        return self.events[-1]

    def show(self, text: str) -> None:
        self._event().text += text

    def print(self, text: str) -> None:
        self.show(text)
        self._event().on_paper = True

    def answers(self, lines: list[str]) -> Iterator[str]:
        for number, line in enumerate(lines):
            self._event().answers.append(number)
            yield line
        self._event().ran_out = True


def watch(unit: Unit, flow: Flow, listing: Listing, inputs: Inputs, timeout: float) -> Sample:
    watcher = _Watcher(flow)
    data = [item.strip() for line in expand(listing.data, inputs) for item in line.split(",")]
    setup = Setup(
        Answers(watcher.answers(expand(listing.answers, inputs))),
        watcher.show,
        warn=lambda _: None,
        printer=watcher.print,
        arithmetic="ieee",
        timeout=timeout,
        clock=CLOCK,
        data=data or None,
        observer=watcher,
    )
    watcher.machine = Machine(unit, setup)
    _, error = watcher.machine.run_to_end(cont=listing.cont)
    failed = error is not None and not (listing.loops and isinstance(error, OutOfAnswersError))
    shown = "".join("".join(event.text for event in watcher.events).split())
    refused = failed or any("".join(text.split()) in shown for text in listing.refuses)
    return Sample(inputs, watcher.events, watcher.statements, refused)
