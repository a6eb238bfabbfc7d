"""The typer application, with its subcommands."""

from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Annotated

import typer

from asprinted import __version__

# Only the one that is called is imported, to keep start-up short.
_COMMANDS = ("run", "extract", "list", "check", "shell", "digits", "translate", "verify", "new")


class PipeClosedError(Exception):
    """Whoever was reading our output has gone, as `head` does."""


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


def _quiet_if_pipe_closes(command: Callable[..., None]) -> Callable[..., None]:
    """Typer would exit with 1, which here means a BASIC error or a failed check."""

    @wraps(command)
    def wrapped(**options: object) -> None:
        try:
            command(**options)
        except BrokenPipeError:
            raise PipeClosedError from None

    return wrapped


def application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    for name in [name for name in _COMMANDS if [name] == arguments[:1]] or _COMMANDS:
        module = import_module(f"asprinted.cli.{'list_' if name == 'list' else name}")
        app.command(name)(_quiet_if_pipe_closes(module.command))
    return app
