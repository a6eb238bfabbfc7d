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
from lark.parsers.lalr_analysis import Reduce, Shift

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
    return f"{family}-{zlib.crc32(_text(family).encode()):08x}-lark{lark.__version__}.jsonl"


def build_table(family: str) -> bytes:
    """Build the parser's table, in the form that is stored: one row, then a row for each state."""
    parser = lark.Lark(_text(family), parser="lalr", lexer=_FedByHand, start="statement")
    data, memo = parser.memo_serialize([TerminalDef, Rule])
    data["options"]["lexer"] = data["parser"]["lexer_conf"]["lexer_type"] = None
    data["parser"]["parser"]["states"] = {}
    rules = {rule: number for number, rule in enumerate(parser.rules)}
    states = _table_of(parser).states
    rows = [
        {name: to if action is Shift else ~rules[to] for name, (action, to) in states[at].items()}
        for at in range(len(states))
    ]
    rows.insert(0, {"data": data, "memo": list(memo.items()), "rows": len(rows)})
    return "\n".join(json.dumps(row, separators=(",", ":")) for row in rows).encode()


def _table_of(parser: lark.Lark) -> Any:
    return parser.parse_interactive().parser_state.parse_conf.parse_table


class _States(dict[int, dict[str, tuple[object, object]]]):
    """Reads a state when the parser first enters it. A program enters few of them."""

    def __init__(self, rows: list[bytes], rules: list[Rule]) -> None:
        super().__init__()
        self._rows = rows
        self._rules = rules

    def __missing__(self, state: int) -> dict[str, tuple[object, object]]:
        self[state] = {
            name: (Shift, to) if to >= 0 else (Reduce, self._rules[~to])
            for name, to in json.loads(self._rows[state]).items()
        }
        return self[state]


def _load(table: bytes) -> lark.Lark:
    head, *rows = table.split(b"\n")
    stored = json.loads(head)
    if len(rows) != stored["rows"] or not table.endswith(b"}"):
        raise ValueError("the table is cut short")
    data, stored["memo"] = stored["data"], dict(stored["memo"])
    data["options"]["lexer"] = data["parser"]["lexer_conf"]["lexer_type"] = _FedByHand
    data["options"]["transformer"] = Builder()
    parser = lark.Lark.load(stored)
    _table_of(parser).states = _States(rows, parser.rules)
    return parser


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
