"""Build each family's LALR parser from the grammar files, or load it from a stored table.

Building takes longer than most programs run. So a wheel ships the tables (see `hatch_build.py`),
and a checkout keeps them in the user's cache folder. They are JSON, which cannot run code.
"""

import json
import os
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import lark
from lark.grammar import Rule
from lark.lexer import Lexer, TerminalDef

from asprinted.atomic import write_atomic
from asprinted.errors import InputError
from asprinted.syntax.builder import Builder

_FOLDER = Path(__file__).with_name("grammars")
FILES = {
    "n88": ("core", "events", "n88"),
    "gw": ("core", "events", "gw"),
    "kbasic": ("core", "kbasic"),
}


class _FedByHand(Lexer):
    """Stands in for a lexer: `parser.py` feeds the tokens itself."""

    def __init__(self, _configuration: object) -> None:
        pass

    def lex(self, *_arguments: Any) -> Any:
        raise NotImplementedError


def _text(family: str) -> str:
    return "\n".join((_FOLDER / f"{name}.lark").read_text("utf-8") for name in FILES[family])


def table_name(family: str) -> str:
    """A file name that changes with the grammar and with lark."""
    return f"{family}-{zlib.crc32(_text(family).encode()):08x}-lark{lark.__version__}.json"


def build_table(family: str) -> bytes:
    """Build the parser's table, in the form that is stored."""
    parser = lark.Lark(_text(family), parser="lalr", lexer=_FedByHand, start="statement")
    data, memo = parser.memo_serialize([TerminalDef, Rule])
    data["options"]["lexer"] = data["parser"]["lexer_conf"]["lexer_type"] = None
    return json.dumps({"data": data, "memo": memo}).encode()


def _numbered(pairs: list[tuple[str, Any]]) -> dict[Any, Any]:
    """Give back the integer keys that JSON turned into text."""
    return {int(key) if key.isdigit() else key: value for key, value in pairs}


def _load(table: bytes) -> lark.Lark:
    stored = json.loads(table, object_pairs_hook=_numbered)
    data = stored["data"]
    data["options"]["lexer"] = data["parser"]["lexer_conf"]["lexer_type"] = _FedByHand
    data["options"]["transformer"] = Builder()
    return lark.Lark.load(stored)


def _cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "asprinted")


@cache
def parser_for(family: str) -> lark.Lark:
    name = table_name(family)
    for folder in (_FOLDER, _cache_folder()):
        # A missing or damaged table is simply built again.
        with suppress(OSError, ValueError, LookupError, TypeError):
            return _load((folder / name).read_bytes())
    table = build_table(family)
    with suppress(OSError, InputError):
        _cache_folder().mkdir(parents=True, exist_ok=True)
        write_atomic(_cache_folder() / name, table)
    return _load(table)
