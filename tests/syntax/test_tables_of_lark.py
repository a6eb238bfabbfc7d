"""The stored parser tables, and the automaton that steps through them."""

import re
from pathlib import Path

import lark
import pytest

from asprinted.syntax import grammar
from asprinted.syntax.automaton import END, Automaton
from asprinted.syntax.builder import Builder, MalformedError
from asprinted.syntax.lexer import Token, lexer_for
from asprinted.syntax.parser import parse_line


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    grammar.table_for.cache_clear()
    yield tmp_path / "cache"
    grammar.table_for.cache_clear()


def parses():
    grammar.table_for.cache_clear()
    return [statement.problem is None for statement in parse_line("Let A=1:A=(", "kbasic")]


def test_a_table_is_kept_and_a_damaged_one_is_built_again(cache):
    assert parses() == [True, False]
    (table,) = (cache / "asprinted").iterdir()
    size = table.stat().st_size
    table.write_bytes(table.read_bytes()[: size // 2])
    assert parses() == [True, False]
    assert table.stat().st_size > size * 0.9


def test_nowhere_to_keep_it_is_no_error(cache):
    cache.write_text("a file where the folder should be")
    assert parses() == [True, False]


def our_test_lines():
    """Every numbered line in the language's tables and in the graphics listings."""
    tests = Path(__file__).parents[1]
    files = [*tests.glob("runtime/programs/*.toml"), *tests.glob("screen/**/*.bas")]
    text = "\n".join(file.read_text("utf-8") for file in files)
    return sorted(set(re.findall(r"(?m)^(?:source = ['\"]+)?\d+ (.*)", text)))


class ForLark:
    """The builder as lark calls it: with the children in one list."""

    def __getattr__(self, rule):
        method = getattr(Builder(), rule)
        return lambda children: method(*children)


def by_lark(parser, tokens):
    state = parser.parse_interactive()
    try:
        return [state.feed_token(token) for token in tokens][-1]
    except lark.UnexpectedToken:
        return None


def by_us(table, tokens):
    automaton = Automaton(table)
    return automaton.node if all(map(automaton.feed, tokens)) else None


def outcome(parse, *arguments):
    try:
        return repr(parse(*arguments))
    except MalformedError as error:
        return str(error)


@pytest.mark.parametrize("family", grammar.FILES)
def test_the_automaton_builds_what_larks_own_parser_builds(family):
    parser, table = grammar.lark_parser(family, transformer=ForLark()), grammar.table_for(family)
    kinds = set()
    for line in our_test_lines():
        for piece in lexer_for(family).split(line):
            tokens = [*piece.tokens, Token(END, "")]
            expected = outcome(by_lark, parser, tokens)
            assert outcome(by_us, table, tokens) == expected, line
            kinds.add(expected.partition("(")[0])
    assert {"None", "Let", "Print", "Input", "For", "Graphic", "Open", "Chain"} <= kinds
