"""Lark's parser for each dialect.

Compiling a grammar takes longer than most programs run, so lark keeps its tables in the user's
cache folder. It builds them again if they are missing, damaged or out of date.
"""

import os
import sys
import zlib
from functools import cache
from pathlib import Path

import lark

from asprinted.syntax.builder import Builder

_FOLDER = Path(__file__).with_name("grammars")
FILES = {
    "n88": ("core", "events", "n88"),
    "n88-86": ("core", "events", "n88", "n88-86"),
    "gw": ("core", "events", "gw"),
    "kbasic": ("core", "kbasic"),
}


@cache
def parser_for(dialect: str) -> lark.Lark:
    """The grammars only declare their terminals, so it must be fed tokens from `lexer`."""
    text = "\n".join((_FOLDER / f"{name}.lark").read_text("utf-8") for name in FILES[dialect])
    return lark.Lark(
        text,
        parser="lalr",
        lexer="basic",
        start="statement",
        transformer=Builder(),
        cache=_cache_file(dialect, text) or False,
    )


def _cache_file(dialect: str, text: str) -> str | None:
    folder = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "asprinted")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return None
    # Installs that share the folder must not replace each other's tables.
    version = zlib.crc32(f"{text}{lark.__version__}{sys.version_info[:2]}".encode())
    return str(folder / f"{dialect}-{version:08x}.lark-cache")
