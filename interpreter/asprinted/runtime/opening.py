"""What the command and the Python API share: opening a listing, and seeing a run through."""

import threading
from collections.abc import Callable

from asprinted.dialects import dialect_named
from asprinted.errors import BasicError, InputError, LimitError
from asprinted.runtime.machine import Machine
from asprinted.runtime.setup import Setup
from asprinted.source.listing import Listing
from asprinted.syntax.detect import detect


def open_listing(
    read: Callable[[str | None], Listing], dialect: str | None
) -> tuple[Listing, str, str | None]:
    """The listing, its dialect, and the reason for the dialect if it was guessed."""
    if dialect is not None:
        dialect = dialect_named(dialect).name
        return read(dialect), dialect, None
    listing = read(None)
    dialect, reason = detect(listing)
    if dialect != (listing.dialect_hint or "n88"):
        listing = read(dialect)  # its characters may read differently
    return listing, dialect, reason


def check_setup(setup: Setup) -> None:
    if setup.directory is not None and not setup.directory.is_dir():
        raise InputError(f"{setup.directory}: there is no such folder")
    if setup.timeout is not None and not 0 < setup.timeout <= threading.TIMEOUT_MAX:
        raise InputError(f"a timeout is a number of seconds above 0, not {setup.timeout}")


def run_to_end(machine: Machine, *, cont: bool) -> tuple[str, BasicError | LimitError | None]:
    """Run from the start, and close the machine. Return the status, and the error if any."""
    try:
        try:
            status = machine.execute(machine.loader.run, cont=cont)
        finally:
            machine.close()
    except (BasicError, LimitError) as error:
        status = "limit" if error.exit_status == LimitError.exit_status else "error"
        return status, error.with_traceback(None)
    return "ended" if status == "quit" else status, None
