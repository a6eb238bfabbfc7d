"""Run old scientific BASIC as printed. Start at `load`.

The names in `__all__` are the public API. Every module and subpackage is private.
"""

from typing import TYPE_CHECKING

from asprinted.errors import AsprintedError, BasicError, InputError, LimitError

if TYPE_CHECKING:
    from asprinted.api import Program, Result, load, loads

__all__ = [
    "AsprintedError",
    "BasicError",
    "InputError",
    "LimitError",
    "Program",
    "Result",
    "load",
    "loads",
]
__version__ = "0.2.0"


def __getattr__(name: str) -> object:
    # The interpreter loads on first use, so that the pytest plugin costs other projects nothing.
    if name in __all__:
        from asprinted import api

        return getattr(api, name)
    raise AttributeError(f"module 'asprinted' has no attribute {name!r}")
