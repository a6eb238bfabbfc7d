"""Have lark compile a family's grammar files to an LALR table, and keep the table.

Compiling takes longer than most programs run, and so does importing lark. So a wheel ships the
tables (see `hatch_build.py`), and a checkout keeps them in the user's cache folder. They are JSON
Lines, which cannot run code: a heading, a row for each state, then a row for each rule.
"""

import json
import os
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from asprinted.errors import InputError
from asprinted.syntax.automaton import Table

if TYPE_CHECKING:
    from lark import Lark
    from lark.grammar import Rule

_FOLDER = Path(__file__).with_name("grammars")
_LAYOUT = 1  # of the stored table
FILES = {
    "n88": ("core", "events", "n88"),
    "gw": ("core", "events", "gw"),
    "kbasic": ("core", "kbasic"),
}


def _text(family: str) -> str:
    return "\n".join((_FOLDER / f"{name}.lark").read_text("utf-8") for name in FILES[family])


def table_name(family: str) -> str:
    """A file name that changes with the grammar."""
    return f"{family}-{zlib.crc32(_text(family).encode()):08x}-{_LAYOUT}.jsonl"


def lark_parser(family: str, **options: Any) -> "Lark":
    """Lark's parser for the grammar. It has no lexer, and must be fed tokens."""
    from lark import Lark
    from lark.lexer import Lexer

    lexer = type("NoLexer", (Lexer,), {"__init__": lambda *_: None, "lex": None})
    return Lark(_text(family), parser="lalr", lexer=lexer, start="statement", **options)


def _rule_row(rule: "Rule") -> list[object]:
    """What `automaton.Rule` holds, by lark's conventions for shaping a tree."""
    symbols = enumerate(rule.expansion)
    plan: list[int | None] = []
    for absent in rule.options.empty_indices or [False] * len(rule.expansion):
        if absent:
            plan.append(None)
            continue
        index, symbol = next(symbols)
        if not symbol.name.startswith("_"):
            plan.append(index)
        elif not symbol.is_term:
            plan.append(~index)
    passes = rule.options.expand1 and not rule.alias and len(plan) == 1
    method = None if passes else rule.alias or rule.origin.name
    return [rule.origin.name, len(rule.expansion), plan, method]


def build_table(family: str) -> bytes:
    parser = lark_parser(family)
    lalr = parser.parse_interactive().parser_state.parse_conf
    numbers = {rule: number for number, rule in enumerate(parser.rules, len(lalr.states))}
    rows: list[object] = [
        {name: to if isinstance(to, int) else ~numbers[to] for name, (_, to) in moves.items()}
        for _, moves in sorted(lalr.states.items())
    ]
    rows += map(_rule_row, parser.rules)
    body = "\n".join(json.dumps(row, separators=(",", ":")) for row in rows).encode()
    return b"[%d,%d,%d]\n%b" % (zlib.crc32(body), lalr.start_state, lalr.end_state, body)


def _load(stored: bytes) -> Table:
    heading, _, body = stored.partition(b"\n")
    checksum, start, end = json.loads(heading)
    if checksum != zlib.crc32(body):
        raise ValueError("the table is damaged")
    return Table(body.split(b"\n"), start, end)


def _cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "asprinted")


@cache
def table_for(family: str) -> Table:
    name = table_name(family)
    for folder in (_FOLDER, _cache_folder()):
        # A missing or damaged table is simply built again.
        with suppress(OSError, ValueError, TypeError):
            return _load((folder / name).read_bytes())
    from asprinted.textio.writing import write_atomic

    stored = build_table(family)
    with suppress(OSError, InputError):
        _cache_folder().mkdir(parents=True, exist_ok=True)
        write_atomic(_cache_folder() / name, stored)
    return _load(stored)
