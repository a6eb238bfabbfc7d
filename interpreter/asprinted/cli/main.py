"""The entry point, which turns every error into a message and an exit status."""

import gc
import io
import os
import sys

from asprinted.errors import INTERRUPTED, AsprintedError

_PIPE_CLOSED = 141


def _dispatch(arguments: list[str]) -> object:
    if arguments[:1] == ["run"]:
        # Importing makes no garbage, and looking for some is a tenth of the start-up time.
        gc.disable()
        from asprinted.cli.running import run_listing, usual_call

        gc.freeze()
        gc.enable()
        gc.set_threshold(20_000)  # a run makes many objects, and few cycles
        if call := usual_call(arguments[1:]):
            return run_listing(call)
    from asprinted.cli.application import application

    return application(arguments)(arguments, prog_name="asprinted")


def _run(arguments: list[str]) -> object:
    try:
        return _dispatch(arguments)
    except SystemExit as leaving:
        return leaving.code
    except AsprintedError as error:
        print(f"asprinted: {error}", file=sys.stderr)
        return error.exit_status


def main() -> None:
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
    except OSError as error:
        status = _PIPE_CLOSED if isinstance(error, BrokenPipeError) else 2
        if status != _PIPE_CLOSED:
            print(f"asprinted: {error.filename or 'output'}: {error.strerror}", file=sys.stderr)
        # Python flushes stdout again as it exits, and must not fail a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    raise SystemExit(status)


def start() -> None:
    """The installed command."""
    try:
        main()
    except SystemExit as leaving:
        if sys.argv[1:2] == ["run"] and isinstance(leaving.code, int):
            # All is written and closed. Taking Python apart would add a tenth to a short run.
            sys.stderr.flush()
            os._exit(leaving.code)
        raise
