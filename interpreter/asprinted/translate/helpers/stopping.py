"""Where a script goes no further."""

import sys
from typing import NoReturn


def stop() -> None:
    """STOP. Start the script with --cont to go on, as CONT did."""
    if "--cont" not in sys.argv:
        sys.exit()


def fail(message: str) -> NoReturn:
    """The listing has an error here."""
    raise ValueError(message)


def not_translated(message: str) -> NoReturn:
    raise NotImplementedError(message)
