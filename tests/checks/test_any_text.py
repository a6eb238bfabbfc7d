import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asprinted.checks import checker
from asprinted.errors import AsprintedError, LimitError
from asprinted.source.reader import parse_listing

PIECES = [
    *"PRINT IF THEN ELSE FOR NEXT TO GOTO GOSUB RETURN DATA READ DIM DEF FNA *L DEFSTR".split(),  # noqa: SIM905
    *"@<>IlOSB1058\"'|(),;:=+-*/$ ßあ\n",
    *("\n10 ", "\n20 ", "\n2O ", "\n99999 ", "&H", "A(", "1E99"),
]


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=40),
    st.sampled_from(["", " "]),
    st.sampled_from(["n88", "gw", "kbasic"]),
)
def test_any_text_gives_findings_inside_the_file_or_a_clear_error(pieces, gap, dialect):
    text = "10 " + gap.join(pieces)
    try:
        listing = parse_listing(text, dialect=dialect)
    except AsprintedError:
        return
    for finding in checker.check(listing, dialect).findings:
        assert 1 <= finding.row <= len(text.splitlines())
        assert finding.column >= 1
        assert (finding.message + finding.excerpt.replace("\n", "")).isprintable()


def test_a_listing_past_the_limit_is_refused():
    text = "".join(f"{number} A=2{':A=2' * 999}\n" for number in range(1, 60))
    with pytest.raises(LimitError, match="at most 50,000"):
        checker.check(parse_listing(text), "n88")


def test_findings_are_capped_with_errors_first(monkeypatch):
    monkeypatch.setattr(checker, "MOST_FINDINGS", 2)
    report = checker.check(parse_listing("10 PRINT X;Y;Z\n20 GOTO 99"), "n88")
    assert [each.code for each in report.findings] == ["unset-variable", "missing-line"]
    assert "only 2 findings" in report.notes[0]
