"""The typer application, with its subcommands."""

from importlib import import_module
from typing import Annotated

import typer

from asprinted import __version__

# Only the one that is called is imported, to keep start-up short.
_COMMANDS = ("run", "extract", "list", "check", "shell", "digits", "verify", "new")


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
        app.command(name)(module.command)
    return app
