"""`fishports examples`."""

from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from asprinted.textio.writing import write_all
from fishports.cli.command import reporting_errors
from fishports.errors import FishportsError


def register(app: typer.Typer) -> None:
    app.command("examples", epilog="\b\nExample:\n  fishports examples")(copy_out)


def copy_out(
    folder: Annotated[Path, typer.Argument(help="Where to put them.")] = Path(),
) -> None:
    """Copy out the small tables that the examples name.

    A file that is there already is never replaced.
    """
    shipped = (resources.files("fishports") / "examples").iterdir()
    tables = {folder / table.name: table.read_bytes() for table in shipped if table.is_file()}
    with reporting_errors():
        try:
            folder.mkdir(parents=True, exist_ok=True)
            new = {path: data for path, data in tables.items() if not path.exists()}
            own = [p.name for p, data in tables.items() if p not in new and p.read_bytes() != data]
        except OSError as error:
            raise FishportsError(f"{error.filename}: cannot write: {error.strerror}") from None
        if own:
            raise FishportsError(
                f"{folder} has its own {', '.join(sorted(own))}; name another folder"
            )
        write_all(new)
    typer.echo("\n".join(sorted(map(str, tables))))
