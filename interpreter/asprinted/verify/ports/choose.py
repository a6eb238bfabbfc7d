"""From what the caller names to a port that is ready to run."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from asprinted.errors import InputError
from asprinted.verify.case.model import Example
from asprinted.verify.ports.base import Port
from asprinted.verify.ports.command import CommandPort, split_command
from asprinted.verify.ports.function import Function, PythonPort
from asprinted.verify.ports.r_function import RPort
from asprinted.verify.ports.spreadsheet import SpreadsheetPort
from asprinted.verify.results.values import Outcome

# A text as for --port, the words of a command, or a Python function.
PortName = str | Sequence[str] | Function

_R_FILE = re.compile(r"(.+\.[Rr])(?::([^:/\\]+))?")
_SHEET = re.compile(r"(.+\.(?:csv|tsv|xls[xm]?|ods))(?::([^:/\\]+))?", re.IGNORECASE)


def named_port(port: str | None, command: str | None) -> PortName | None:
    """What `--port` or `--command` names."""
    if command is None:
        return port
    if port:
        raise InputError("give --port or --command, not both")
    words = split_command(command)
    if not words:
        raise InputError("--command is empty")
    return words


def open_port(name: PortName, timeout: float) -> Port:
    """The caller must close it. `timeout` is in seconds, for one input."""
    if callable(name):
        return PythonPort(name, timeout)
    if not isinstance(name, str):
        return CommandPort(name, timeout)
    if found := _R_FILE.fullmatch(name):
        return RPort(Path(found[1]), found[2] or "port", timeout)
    if found := _SHEET.fullmatch(name):
        return SpreadsheetPort(found[1], found[2])
    return PythonPort(name, timeout)


def port_quantities(example: Example) -> list[str]:
    """What the port must give: its quantities, and those that the paper says they equal."""
    names = [quantity.name for quantity in example.quantities if quantity.in_port]
    declared = {"", *(quantity.name for quantity in example.quantities)}
    return names + [c.equals for c in example.paper.values() if c.equals not in declared]


def run_example(port: Port, example: Example, listings: Mapping[str, Outcome]) -> Outcome:
    """Run the port on an example, on which the listings have given these outcomes."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        outcome = port.run(example.inputs, port_quantities(example))
    said = dict.fromkeys([*outcome.run.warnings, *(str(warning.message) for warning in caught)])
    sizes = {name: len(claim.figure.texts) for name, claim in example.paper.items() if claim.figure}
    for listing in listings.values():
        sizes |= {name: value.numbers.size for name, value in listing.values.items()}
    return replace(outcome.with_sizes(sizes), run=replace(outcome.run, warnings=tuple(said)))
