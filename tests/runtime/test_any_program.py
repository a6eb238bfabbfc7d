"""Whatever is given as a program, the only errors are ours or BASIC's."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import asprinted
from asprinted.dialects import DIALECTS
from asprinted.errors import InputError
from asprinted.syntax.vocabulary import VOCABULARIES

WORDS = sorted(set().union(*(words.reserved() for words in VOCABULARIES.values())))
OTHERS = ["A", "A$", "B%", "C#", "A(", "FNA", "TAB(", "AS", "ALL", "*L", '"F"', '""']
OTHERS += ["0", "1", "-1", "2.5", "20", "300", "1E38", "&HFF"]
TOKENS = st.sampled_from(WORDS) | st.sampled_from(OTHERS) | st.sampled_from(list("(),,;:=+-#<'\"|"))
LINES = st.lists(TOKENS, min_size=1, max_size=8).map(" ".join)


def outcome(source, dialect):
    try:
        program = asprinted.loads(source, dialect=dialect)
    except InputError:
        return "refused"
    return program.run(["1", "a"], timeout=0.2).status


@pytest.mark.parametrize("dialect", DIALECTS)
@settings(max_examples=40)
@given(lines=st.lists(LINES, min_size=4, max_size=8))
def test_words_in_any_order(dialect, lines):
    body = "".join(f"{number} {line}\n" for number, line in enumerate(lines, 20))
    source = f"10 ON ERROR GOTO 100\n{body}99 END\n100 RESUME NEXT"
    assert outcome(source, dialect) in ("ended", "stopped", "error", "limit")


@settings(max_examples=100)
@given(st.text(max_size=40) | st.binary(max_size=40), st.sampled_from([None, *DIALECTS]))
def test_any_text_or_bytes(rest, dialect):
    source = ("10 " if isinstance(rest, str) else b"10 ") + rest
    assert outcome(source, dialect) in ("refused", "ended", "stopped", "error", "limit")
