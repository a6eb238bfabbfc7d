"""Moved to `textio`."""

from asprinted.textio.writing import write_atomic

__all__ = ["write_atomic"]
