"""A port in Python: a function in a file or a module, or one that a package registers."""

import ctypes
import dataclasses
import dis
import hashlib
import importlib
import importlib.metadata
import importlib.util
import inspect
import sys
import threading
import time
import traceback
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TextIO, cast

import numpy as np

from asprinted.errors import InputError
from asprinted.textio.schema import suggestion
from asprinted.verify.case.inputs import Inputs
from asprinted.verify.case.model import Example
from asprinted.verify.ports import base
from asprinted.verify.ports.base import Port, PortOutcome
from asprinted.verify.results.report import PortReport

GROUP = "asprinted.ports"
# A busy machine must not fail a port, so its timeout counts processor time, up to this many
# times as long by the clock.
_PATIENCE = 3
_SHOWN_CHARACTERS = 2**16

Function = Callable[..., object]


def _describe(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    ours = [frame for frame in frames if frame.filename != __file__ and "<" not in frame.filename]
    place = f" ({Path(ours[-1].filename).name}, line {ours[-1].lineno})" if ours else ""
    return f"{type(error).__name__}: {str(error).strip()}{place}"


def _is_deliberate(error: BaseException) -> bool:
    """Whether a `raise` statement made the error, and not an operation that went wrong."""
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if last is None:
        return False
    return dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] == "RAISE_VARARGS"


def _import_file(path: Path) -> object:
    if not path.is_file():
        raise InputError(f"the port's file {path} does not exist")
    path = path.resolve()
    name = f"_asprinted_port_{hashlib.sha256(bytes(path)).hexdigest()[:12]}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None:
        raise InputError(f"{path} is not a Python file")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # The port may import its neighbours.
    # Compiled here, so that no stale or stray __pycache__ is read or written beside it.
    exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
    return module


def _entry_point(name: str) -> importlib.metadata.EntryPoint:
    registered = importlib.metadata.entry_points(group=GROUP)
    if name not in registered.names:
        raise InputError(
            f"no port {name!r} is registered ({suggestion(name, sorted(registered.names))}); "
            "name your own with --port FILE.py:FUNCTION, --port FILE.R:FUNCTION or --command"
        )
    return registered[name]


def _load(name: str) -> tuple[Function, str]:
    """The function, and the version of the package that registers it. A file is read afresh."""
    source, colon, attribute = name.rpartition(":")
    if name.endswith(".py"):
        source, colon, attribute = name, ":", "port"
    version = ""
    try:
        if colon:
            is_file = source.endswith(".py") or "/" in source or "\\" in source
            module = _import_file(Path(source)) if is_file else importlib.import_module(source)
            found = getattr(module, attribute, None)
        else:
            entry = _entry_point(name)
            found = entry.load()
            version = f"{entry.dist.name} {entry.dist.version}" if entry.dist else ""
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"the port {name} cannot be loaded: {_describe(error)}") from error
    if not callable(found):
        raise InputError(f"{source or name} has no function {attribute!r}")
    return found, version


def _source(function: Function) -> bytes:
    try:
        return Path(inspect.getfile(inspect.unwrap(function))).read_bytes()
    except (TypeError, OSError):
        return b""


class _Call(threading.Thread):
    """One call, in a thread that can be given up, so that an endless port cannot hang the check."""

    def __init__(self, function: Function, inputs: Inputs) -> None:
        super().__init__(daemon=True)
        self._function = function
        # Copies, because a port that works in place must not change what the listing is fed.
        self._inputs = {k: v.copy() if isinstance(v, np.ndarray) else v for k, v in inputs.items()}
        self.result: Any = None
        self.error: BaseException | None = None
        self.printed = 0

    def run(self) -> None:
        try:
            self.result = self._function(**self._inputs)
        except BaseException as error:
            self.error = error

    def finishes_within(self, timeout: float) -> bool:
        started, worked = time.monotonic(), time.process_time()
        self.start()
        try:
            self.join(timeout)
            while self.is_alive() and time.process_time() - worked < timeout:
                if time.monotonic() - started > _PATIENCE * timeout:
                    break
                self.join(timeout / 20)
            return not self.is_alive()
        finally:
            if self.is_alive():
                stop = ctypes.py_object(SystemExit)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(self.ident or 0), stop)


class LimitedOutput:
    """A stream for ports to print on. It shows the start of a flood, and then stops the port."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        call = threading.current_thread()
        if not isinstance(call, _Call):
            return self._stream.write(text)
        self._stream.write(text[: max(0, _SHOWN_CHARACTERS - call.printed)])
        call.printed += len(text)
        if call.printed > base.OUTPUT_BYTES:
            raise SystemExit
        return len(text)

    def flush(self) -> None:
        self._stream.flush()


@contextmanager
def limited_printing() -> Iterator[None]:
    """Keep a port's own printing out of the report, and within the limit."""
    stream = cast(TextIO, LimitedOutput(sys.stderr))
    with redirect_stdout(stream), redirect_stderr(stream):
        yield


def read_result(result: Any, names: Sequence[str]) -> PortOutcome:
    """The quantities in a mapping, a dataclass or a named tuple, or the value of a lone one."""
    items: Mapping[str, Any] = {}
    if isinstance(result, Mapping):
        items = result
    elif dataclasses.is_dataclass(result) or hasattr(result, "_fields"):
        items = {name: getattr(result, name) for name in dir(result) if name in names}
    elif len(names) == 1:
        items = {names[0]: result}
    return base.returned(items, names, "dict")


class PythonPort(Port):
    """`given` is a registered name, "file.py:function", "module:function", or the function."""

    runs_in_workers = True

    def __init__(self, given: str | Function, timeout: float) -> None:
        self._given, self._timeout, self._identity = given, timeout, uuid.uuid4().hex
        if isinstance(given, str):
            self._function, version = _load(given)
            name = Path(given).name
        else:
            self._function, version = given, ""
            name = getattr(given, "__name__", type(given).__name__)
        source = _source(self._function)
        sha256 = base.source_sha256(source) if source else ""
        # `asprinted translate` marks the function that it writes.
        self._translated_from = getattr(self._function, "translated_from", None)
        self.report = PortReport(name, version, sha256, translated=bool(self._translated_from))

    def share_of(self, example: Example) -> Example | None:
        """A translated port gives only what its listing gives, where that listing runs."""
        if not self._translated_from:
            return example
        listing = example.listings.get(self._translated_from)
        if listing is None or example.name in getattr(self._function, "left_out", ()):
            return None
        quantities = tuple(
            replace(quantity, in_port=quantity.in_port and quantity.name in listing.read)
            for quantity in example.quantities
        )
        paper = {
            n: claim for n, claim in example.paper.items() if claim.equals in ("", *listing.read)
        }
        return replace(example, quantities=quantities, paper=paper)

    def __reduce__(self) -> tuple[object, ...]:
        if isinstance(self._given, str):
            return _loaded_once, (self._given, self._timeout, self._identity)
        return PythonPort, (self._given, self._timeout)

    def run(self, inputs: Inputs, names: Sequence[str]) -> PortOutcome:
        call = _Call(self._function, inputs)
        if not call.finishes_within(self._timeout):
            return base.timed_out(self.report.name, self._timeout)
        if call.printed > base.OUTPUT_BYTES:
            return base.flooded(self.report.name)
        if call.error is None:
            return read_result(call.result, names)
        if not isinstance(call.error, ValueError | ArithmeticError):
            return base.crashed(_describe(call.error))
        refusal = base.refused(str(call.error) or type(call.error).__name__)
        if _is_deliberate(call.error):
            return refusal
        return replace(refusal, accident=_describe(call.error))


@lru_cache(maxsize=8)
def _loaded_once(name: str, timeout: float, identity: str) -> PythonPort:
    """A worker loads the port once for each verification, which `identity` stands for."""
    return PythonPort(name, timeout)
