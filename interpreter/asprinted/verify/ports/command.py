"""A port in any language: a command that is started once for each input."""

import hashlib
import os
import re
import shlex
import shutil
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from asprinted.errors import InputError
from asprinted.verify.case.inputs import Input, Inputs
from asprinted.verify.ports import base
from asprinted.verify.ports.base import Port, PortOutcome
from asprinted.verify.ports.printed import read_output
from asprinted.verify.ports.process import Ending, Process, text_of
from asprinted.verify.results.report import PortReport, sha256_of


def split_command(command: str) -> list[str]:
    """The words of a command, with quotes as in a shell. On Windows `\\` is part of a path."""
    splitter = shlex.shlex(command, posix=True)
    splitter.whitespace_split, splitter.commenters = True, ""
    if os.name == "nt":
        splitter.escape = ""
    try:
        return list(splitter)
    except ValueError as error:
        raise InputError(f"the command {command!r} cannot be split: {str(error).lower()}") from None


def _word(value: object) -> str:
    """Fortran reads 5 into an integer or a real, but 5.0 only into a real."""
    if isinstance(value, str):
        is_plain = re.fullmatch(r"[\w.+-]+", value)
        return value if is_plain else '"' + value.replace('"', '""') + '"'
    return str(int(value)) if isinstance(value, bool) else repr(value).removesuffix(".0")


def _line(name: str, value: Input) -> str:
    rows, columns = (*np.shape(value), 1, 1)[:2]
    items = value.ravel().tolist() if isinstance(value, np.ndarray) else [value]
    return f"{name} {rows} {columns} {' '.join(map(_word, items))}\n"


def _sha256(path: str | Path) -> str:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from None


def _describe(words: Sequence[str], program: str) -> PortReport:
    """The command without its folders, and the hash of each file that it names."""
    shown, files = [], {}
    for at, word in enumerate(words):
        option, sign, path = word.partition("=")
        if os.path.isfile(word) or not sign:
            option, sign, path = "", "", word
        if os.path.isfile(path) and (at > 0 or os.path.dirname(word)):
            name = Path(path).name
            files[f"{name} (word {at + 1})" if name in files else name] = _sha256(path)
            path = name
        shown.append(option + sign + path)
    version = ""
    if not files:
        files[words[0]] = _sha256(program)
    elif not os.path.dirname(words[0]):
        # A program on the PATH, such as Rscript, differs between machines as Python does.
        version = f"{words[0]} with SHA-256 {_sha256(program)[:12]}"
    whole = sha256_of(files) if len(files) > 1 else next(iter(files.values()))
    return PortReport(shlex.join(shown), version, whole, files=files)


class CommandPort(Port):
    """The command starts in the current folder, and its paths start there."""

    def __init__(self, words: Sequence[str], timeout: float) -> None:
        if not words or not words[0]:
            raise InputError("the command is empty")
        program = shutil.which(words[0])
        if program is None:
            raise InputError(f"the command {words[0]} cannot be started: {_why_not(words[0])}")
        self._words, self._timeout = list(words), timeout
        self.report = _describe(words, program)

    def run(self, inputs: Inputs, names: Sequence[str]) -> PortOutcome:
        request = "".join(_line(name, value) for name, value in inputs.items())
        process = Process(self._words)
        try:
            ending = process.ask(request.encode(), self._timeout)
        except BaseException:
            process.stop()
            raise
        if ending is Ending.TIMED_OUT:
            return base.timed_out(self.report.name, self._timeout)
        if ending is Ending.FLOODED:
            return base.flooded(self.report.name)
        if process.status:
            return base.crashed(process.describe_exit())
        return read_output(text_of(process.stdout), names)


def _why_not(program: str) -> str:
    if not os.path.isfile(program):
        return "there is no such program"
    if os.access(program, os.X_OK):
        return f"write it as ./{program}"
    return "it is not executable. Compile it, or name the program that runs it"
