"""The entry point, which turns every error into a message and an exit status."""

import atexit
import gc
import io
import os
import sys

from asprinted.cli.application import PipeClosedError, application
from asprinted.errors import INTERRUPTED, AsprintedError

_PIPE_CLOSED = 141


def _run(arguments: list[str]) -> object:
    try:
        return application(arguments)(arguments, prog_name="asprinted")
    except SystemExit as leaving:
        return leaving.code
    except AsprintedError as error:
        print(f"asprinted: {error}", file=sys.stderr)
        return error.exit_status


def main() -> None:
    # We make many objects and few cycles. Looking for them is a fifth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # A stream that the caller has closed is None.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.argv[1:2] == ["run"]:
        sys.stdout.reconfigure(write_through=sys.stdout.isatty())
    try:
        status = _run(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except (BrokenPipeError, PipeClosedError):
        status = _PIPE_CLOSED
        _discard_stdout()
    except OSError as error:
        status = 2
        print(f"asprinted: {error.filename or 'output'}: {error.strerror}", file=sys.stderr)
        _discard_stdout()
    raise SystemExit(status)


def _discard_stdout() -> None:
    """Python flushes stdout again as it exits, and must not fail a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
