"""`verify --write-inputs`: a sheet with a row for each input on which the port is checked."""

import os
from dataclasses import replace
from pathlib import Path

from asprinted.errors import InputError
from asprinted.textio.writing import check_targets, write_atomic
from asprinted.verify.case.model import Case, Example
from asprinted.verify.engine import verify_case
from asprinted.verify.originals.papers import Papers
from asprinted.verify.ports.choose import port_quantities
from asprinted.verify.ports.sheet_writing import Question, csv_bytes, xlsx_bytes
from asprinted.verify.results.report import ExampleReport
from asprinted.verify.sweeps.trials import drawn_inputs

_WRITERS = {".csv": csv_bytes, ".xlsx": xlsx_bytes}


def _question(example: Example, found: ExampleReport) -> Question:
    """The listings and the paper tell how many numbers each result has. Their values stay out."""
    shapes = dict.fromkeys(port_quantities(example), tuple[int, ...]())
    for quantity in found.quantities:
        if quantity.name in shapes and quantity.values:
            shapes[quantity.name] = next(iter(quantity.values.values())).shape
    for name, claim in example.paper.items():
        if claim.equals and name in shapes:
            shapes[claim.equals] = shapes[name]
    return Question(example.name, example.inputs, shapes)


def write_inputs(
    case: Case, path: Path, *, papers: Papers, sweep: int, seed: int, timeout: float
) -> None:
    """Write the inputs of the examples, and `sweep` inputs of each sweep."""
    write = _WRITERS.get(path.suffix.lower())
    if write is None:
        raise InputError(f"--write-inputs: {path} must end in .csv or .xlsx")
    if os.path.lexists(path):
        raise InputError(f"--write-inputs: {path} exists, and may hold your work: name a new file")
    check_targets([path])
    examples = [example for example in case.examples if example.uses_port]
    examples += [
        replace(
            spec.base,
            name=f"sweep {spec.base.name}, {index + 1}",
            inputs=drawn_inputs(spec, seed, index),
        )
        for spec in case.sweeps
        for index in range(sweep)
    ]
    if not examples:
        raise InputError(f"--write-inputs: no example of {case.name} uses a port")
    # A first table, with one column for each result, refuses too many rows before they are run.
    csv_bytes([Question("", example.inputs, {}) for example in examples])
    listings_only = replace(case, port="", examples=tuple(examples))
    report = verify_case(listings_only, papers=papers, timeout=timeout)
    write_atomic(path, write(list(map(_question, examples, report.examples))))
