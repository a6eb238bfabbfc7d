"""Find a port and call it. Only the caller, never a case file, can name a file of code."""

import ctypes
import dataclasses
import hashlib
import importlib
import importlib.metadata
import importlib.util
import inspect
import sys
import threading
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from asprinted.errors import InputError
from asprinted.textio.schema import suggestion
from asprinted.verify.case.inputs import Inputs
from asprinted.verify.results.report import PortReport, RunReport, Status
from asprinted.verify.results.values import Outcome, Value

GROUP = "asprinted.ports"
# A busy machine must not fail a port, so its timeout counts processor time, up to this many
# times as long by the clock.
_PATIENCE = 3

Function = Callable[..., object]
# A registered name, "file.py:function" or "module:function", or the function itself.
Port = str | Function


def _describe(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    ours = [frame for frame in frames if frame.filename != __file__ and "<" not in frame.filename]
    place = f" ({Path(ours[-1].filename).name}, line {ours[-1].lineno})" if ours else ""
    return f"{type(error).__name__}: {error}{place}"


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
            "name your own with --port file.py:function"
        )
    return registered[name]


def load_port(port: Port) -> Function:
    """The function that `port` names. A file is read afresh each time."""
    if not isinstance(port, str):
        return port
    source, colon, attribute = port.rpartition(":")
    if port.endswith(".py"):
        source, colon, attribute = port, ":", "port"
    try:
        if not colon:
            found = _entry_point(port).load()
        else:
            is_file = source.endswith(".py") or "/" in source or "\\" in source
            module = _import_file(Path(source)) if is_file else importlib.import_module(source)
            found = getattr(module, attribute, None)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"the port {port} cannot be loaded: {_describe(error)}") from error
    if not callable(found):
        raise InputError(f"{source or port} has no function {attribute!r}")
    function: Function = found
    return function


@cache
def loaded_once(port: str, sweep: str) -> Function:
    """`load_port`, once in each worker of the sweep that `sweep` identifies."""
    return load_port(port)


def describe_port(port: Port, function: Function) -> PortReport:
    name = getattr(function, "__name__", type(function).__name__)
    version = ""
    if isinstance(port, str):
        name = Path(port).name
        if ":" not in port and not port.endswith(".py") and (dist := _entry_point(port).dist):
            version = f"{dist.name} {dist.version}"
    try:
        source = Path(inspect.getfile(inspect.unwrap(function))).read_bytes()
    except (TypeError, OSError):
        return PortReport(name, version)
    return PortReport(name, version, hashlib.sha256(source.replace(b"\r\n", b"\n")).hexdigest())


def _call(function: Function, inputs: Inputs, timeout: float) -> tuple[Any, BaseException | None]:
    """Call in a thread that can be given up, so that an endless port cannot hang the check."""
    # Copies, because a port that works in place must not change what the listing is fed.
    arguments = {k: v.copy() if isinstance(v, np.ndarray) else v for k, v in inputs.items()}
    ending: list[tuple[Any, BaseException | None]] = []

    def work() -> None:
        try:
            ending.append((function(**arguments), None))
        except BaseException as error:
            ending.append((None, error))

    thread = threading.Thread(target=work, daemon=True)
    started, worked = time.monotonic(), time.process_time()
    thread.start()
    try:
        thread.join(timeout)
        while not ending and time.process_time() - worked < timeout:
            if time.monotonic() - started > _PATIENCE * timeout:
                break
            thread.join(timeout / 20)
        if not ending:
            raise TimeoutError
    finally:
        if not ending:
            stop = ctypes.py_object(SystemExit)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), stop)
    return ending[0]


def _by_name(returned: Any, names: Sequence[str]) -> Mapping[str, Any]:
    if isinstance(returned, Mapping):
        return returned
    if dataclasses.is_dataclass(returned) or hasattr(returned, "_fields"):
        return {name: getattr(returned, name) for name in dir(returned) if name in names}
    return {names[0]: returned} if len(names) == 1 else {}


def _as_value(item: Any) -> Value | None:
    try:
        if item is None or np.asarray(item).dtype.kind not in "biufO" or not np.size(item):
            return None
        return Value.exact(np.asarray(item, dtype=np.float64))
    except (TypeError, ValueError, OverflowError):
        return None


def run_port(function: Function, inputs: Inputs, names: Sequence[str], timeout: float) -> Outcome:
    """Call the port, and take the quantities `names` from what it returns."""
    try:
        returned, error = _call(function, inputs, timeout)
    except TimeoutError:
        return Outcome(RunReport(Status.TIMED_OUT, f"no result after {timeout:g} s"))
    if isinstance(error, ValueError | ArithmeticError):
        return Outcome(RunReport(Status.REFUSED, str(error) or type(error).__name__))
    if error is not None:
        return Outcome(RunReport(Status.FAILED, _describe(error)))
    items = _by_name(returned, names)
    values, unread = {}, {}
    for name in names:
        if name not in items:
            keys = [str(key) for key in items]
            hint = suggestion(name, keys) if keys else "return a dict of the quantities"
            unread[name] = f"it returned no {name!r}; {hint}"
        elif value := _as_value(items[name]):
            values[name] = value
        elif items[name] is None:
            unread[name] = f"its {name!r} is None: compute it, or take it out of `read`"
        else:
            unread[name] = f"its {name!r} is not a number or an array of numbers"
    return Outcome(RunReport(Status.RAN), values, unread)
