"""A port in R: a function in a file, called in one R process for a whole verification.

Tabs separate the fields of every line. A request is the number of inputs with the names of the
quantities, and then `NAME KIND ROWS VALUE...` for each input. Each line of the reply starts with
a random mark, which tells it from the port's own printing, and the last is `end`.
"""

import os
import shutil
import tempfile
import uuid
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from asprinted.errors import InputError
from asprinted.textio.reading import read_bytes, read_text
from asprinted.verify.case.inputs import Input, Inputs
from asprinted.verify.ports import base
from asprinted.verify.ports.base import Port, PortOutcome
from asprinted.verify.ports.process import Ending, Process
from asprinted.verify.results.report import PortReport

_SERVER = Path(__file__).with_suffix(".R")
_START_SECONDS = 10  # Allowed on top of the timeout, for R itself to start.


def _line(name: str, value: Input) -> str:
    if isinstance(value, str):
        return f"{name}\ttext\t1\t{value}"
    if isinstance(value, bool):
        return f"{name}\tlogical\t1\t{value:d}"
    array = np.atleast_1d(np.asarray(value, dtype=np.float64))
    kind = "matrix" if array.ndim == 2 else "vector"
    # R reads hexadecimal exactly, and may miss the last bit of a decimal.
    return "\t".join([name, kind, str(len(array)), *map(float.hex, array.ravel().tolist())])


def _environment() -> dict[str, str]:
    """R would run the start-up files of the current folder, which may be a stranger's case."""
    own = {"R_PROFILE_USER": "~/.Rprofile", "R_ENVIRON_USER": "~/.Renviron"}
    return own | dict(os.environ)


def _outcome(replies: Sequence[Sequence[str]], names: Sequence[str]) -> PortOutcome:
    items: dict[str, object] = {}
    warnings = []
    for kind, first, *rest in replies:
        if kind == "refused":
            return base.refused(first.strip() or "stop()")
        if kind == "crashed":
            return base.crashed(first.strip() + rest[0])
        if kind == "warning":
            warnings.append(first)
        elif kind == "numbers":
            shape = [int(length) for length in rest[0].split()]
            items[first] = np.array(rest[1:], dtype=np.float64).reshape(
                () if shape == [1] else shape
            )
        else:
            items[first] = "not numbers"
    outcome = base.returned(items, names, "named list")
    return replace(outcome, run=replace(outcome.run, warnings=tuple(dict.fromkeys(warnings))))


class RPort(Port):
    def __init__(self, path: Path, function: str, timeout: float) -> None:
        if not path.is_file():
            raise InputError(f"the port's file {path} does not exist")
        rscript = shutil.which("Rscript")
        if rscript is None:
            raise InputError(f"{path} needs R: install it, and put Rscript on the PATH")
        self._rscript, self._path, self._function, self._timeout = rscript, path, function, timeout
        self._mark = uuid.uuid4().hex
        self._code = read_text(path)
        sha256 = base.source_sha256(read_bytes(path))
        self._process: Process | None = None
        self.report = PortReport(f"{path.name}:{function}", self._start(), sha256)

    def _start(self) -> str:
        """Load the user's file into a new R, and return R's version."""
        with tempfile.TemporaryDirectory(prefix="asprinted-") as folder:
            copy = Path(folder, "port.R")  # In UTF-8, whatever the user's file is in.
            copy.write_text(self._code, "utf-8")
            settings = [str(copy), self._path.name, self._function, self._mark]
            self._process = Process([self._rscript, str(_SERVER), *settings], _environment())
            reply = self._ask("", self._timeout + _START_SECONDS)
        if isinstance(reply, PortOutcome):
            raise InputError(f"the port {self._path} cannot be loaded: {reply.run.detail}")
        kind, *said = reply[-1] if reply else [""]
        if kind == "ready":
            return said[0]
        self.close()
        if kind in ("refused", "crashed"):
            raise InputError(f"the port {self._path} cannot be loaded: {''.join(said)}")
        raise InputError(f"{self._path} has no function {self._function!r}")

    def _ask(self, request: str, timeout: float) -> list[list[str]] | PortOutcome:
        """The fields of each line of the reply, or the outcome of an R that is gone."""
        process = self._process
        assert process
        try:
            ending = process.ask(request.encode(), timeout, f"{self._mark}\tend".encode())
        except BaseException:
            self.close()
            raise
        if ending is Ending.ANSWERED:
            lines = process.take_output().decode(errors="replace").split("\n")
            rows = [line.rstrip("\r").split("\t") for line in lines if line.startswith(self._mark)]
            return [row[1:] for row in rows[:-1]]
        self._process = None
        if ending is Ending.EXITED:
            return base.crashed(f"R ended: {process.describe_exit()}")
        if ending is Ending.FLOODED:
            return base.flooded(self._path.name)
        return base.timed_out(self._path.name, timeout)

    def run(self, inputs: Inputs, names: Sequence[str]) -> PortOutcome:
        if self._process is None:
            self._start()
        lines = ["\t".join([str(len(inputs)), *names]), *map(_line, inputs, inputs.values())]
        reply = self._ask("\n".join(lines) + "\n", self._timeout)
        return reply if isinstance(reply, PortOutcome) else _outcome(reply, names)

    def close(self) -> None:
        if self._process:
            self._process.ask(b"", 1)  # At the end of its input R tidies up, and exits.
            self._process = None
