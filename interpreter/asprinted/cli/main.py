"""Pick the subcommand, and turn every error into a message and an exit status."""

import io
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from asprinted import __version__
from asprinted.errors import AsprintedError

# Only the one that is called is imported, to keep start-up short.
_COMMANDS = ("run", "extract", "list", "check", "shell", "digits", "verify", "new")
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"asprinted {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Run old scientific BASIC as printed, check a port against it, and keep the proof."""


def _application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    for name in [name for name in _COMMANDS if [name] == arguments[:1]] or _COMMANDS:
        module = import_module(f"asprinted.cli.{'list_' if name == 'list' else name}")
        app.command(name)(module.command)
    return app


def _run(arguments: list[str]) -> object:
    try:
        _application(arguments)(arguments, prog_name="asprinted")
    except SystemExit as leaving:
        return leaving.code
    except AsprintedError as error:
        print(f"asprinted: {error}", file=sys.stderr)
        return error.exit_status
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = _run(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = _INTERRUPTED
    except OSError as error:
        status = _PIPE_CLOSED if isinstance(error, BrokenPipeError) else 2
        if status != _PIPE_CLOSED:
            print(f"asprinted: {error.filename or 'output'}: {error.strerror}", file=sys.stderr)
        # Python flushes stdout again as it exits, and must not fail a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    raise SystemExit(status)
