"""Moved to `code_or_prose`."""

from asprinted.source.code_or_prose import *  # noqa: F403
