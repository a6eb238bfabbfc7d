"""The entry point. Status 0 is a result, 2 a bad call or bad data, and 130 is Ctrl-C."""

import io
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import typer


def build() -> "typer.Typer":
    """The application, with every subcommand."""
    import typer

    from fishports.cli import (
        biwa_matrix,
        catch_equation,
        cohort,
        examples,
        length,
        salmon_return,
        tag_mortality,
        vpa,
    )

    app = typer.Typer(
        name="fishports",
        help="Stock assessment methods from five Japanese fisheries papers.",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,  # Plain help keeps an example on one line, ready to copy.
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )

    @app.callback(invoke_without_command=True)
    def root(version: bool = typer.Option(False, "--version", help="Show the version.")) -> None:
        if version:
            from importlib import metadata

            typer.echo(f"fishports {metadata.version('asprinted')}")
            raise typer.Exit

    modules = tag_mortality, salmon_return, catch_equation, vpa, cohort, biwa_matrix, length
    for module in (*modules, examples):
        module.register(app)
    return app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        build()(prog_name="fishports")  # Imports happen in here, so Ctrl-C during them is clean.
    except KeyboardInterrupt:
        sys.exit(130)
    except MemoryError:
        print("fishports: error: not enough memory for this input", file=sys.stderr)
        sys.exit(2)
