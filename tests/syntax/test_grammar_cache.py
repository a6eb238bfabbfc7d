"""Lark's cache of the compiled grammars."""

import pytest

from asprinted.syntax import grammar
from asprinted.syntax.parser import parse_line


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    grammar.parser_for.cache_clear()
    yield tmp_path / "cache"
    grammar.parser_for.cache_clear()


def parses():
    grammar.parser_for.cache_clear()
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
