"""The analysis of a whole program, on small listings whose facts can be read off by eye."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asprinted.dialects import dialect_named
from asprinted.flow.analysis import Array, Flow
from asprinted.flow.show import flow_text
from asprinted.source.listing import SourceLine
from asprinted.syntax.outline import Outline


def outline_of(*texts, dialect="gw"):
    lines = [SourceLine(10 * row, " " + text, row, 3) for row, text in enumerate(texts, 1)]
    return Outline(lines, dialect_named(dialect))


def flow_of(*texts, dialect="gw"):
    return Flow.of(outline_of(*texts, dialect=dialect))


@pytest.mark.parametrize(
    ("dialect", "texts", "closers"),
    [
        ("gw", ["FOR I=1 TO 2", "FOR J=1 TO 2", "NEXT J,I"], {0: 3, 1: 2}),
        ("gw", ["FOR I=1 TO 2", "NEXT J", "NEXT I"], {0: 1}),
        ("n88", ["FOR I=1 TO 2", "NEXT J", "NEXT I"], {0: 2}),
        ("n88", ["FOR I=1 TO 2", "NEXT J"], {0: 1}),
        ("n88", ["FOR I=1 TO 2", "FOR J=1 TO 2", "NEXT I"], {0: 2, 1: 2}),
        ("gw", ["FOR I=1 TO 2", "WHILE 1", "WHILE 1", "WEND"], {2: 3}),
    ],
)
def test_loops_are_paired_as_a_run_pairs_them(dialect, texts, closers):
    outline = outline_of(*texts, dialect=dialect)
    flow = Flow.of(outline)
    assert flow.closers == closers
    for opener, closer in closers.items():
        assert outline.partner(flow.sites[opener].position) == flow.sites[closer].position


def test_outside_gw_a_second_next_steps_the_running_loop():
    texts = "FOR I=1 TO 3", "IF I=2 THEN NEXT I:END", "NEXT I", "NEXT I"
    assert flow_of(*texts, dialect="n88").openers == {2: [0], 4: [0], 5: []}
    assert flow_of(*texts).openers == {2: [0], 4: [], 5: []}


def test_edges():
    flow = flow_of("IF A THEN B=1 ELSE GOSUB 40", "ON A GOTO 10,99", "END", "RETURN", "PRINT")
    assert flow.onward == [[1, 3], [2], [4], [4], [5, 0], [], [], [8], []]
    assert flow.calls == {3: [6]}
    assert flow.reached == set(range(7))
    assert [(at, target.place) for at, target in flow.missing_targets()] == [(4, 99)]


def test_subroutines_know_their_extent_and_callers():
    flow = flow_of("GOSUB 30:GOSUB 40", "END", "A=1", "IF A THEN GOSUB 40", "RETURN")
    outer, inner = flow.subroutines.values()
    assert (outer.body, outer.returns, outer.recursive) == ({3, 4, 5, 6}, (6,), False)
    assert (inner.callers, inner.recursive) == ((1, 5), True)


def test_loops_made_of_goto_and_knots_are_found():
    flow = flow_of(
        "FOR I=1 TO 2:A=1:NEXT", "A=A+1:IF A<5 THEN 20", "IF B THEN 50", "B=1", "IF C THEN 40"
    )
    found = [(loop.kind, sorted(loop.body)) for loop in flow.loops]
    assert found == [("FOR", [1, 2]), ("GOTO", [3, 4, 5]), ("knot", [8, 9, 10])]


@pytest.mark.parametrize(
    ("texts", "name"),
    [
        (["DEFINT A-C", "PRINT B"], "B%"),
        (["GOTO 30", "DEFINT B", "PRINT B"], "B!"),
        (["IF X THEN DEFINT B", "PRINT B"], "B?"),
        (["DEFINT B", "CLEAR", "PRINT B"], "B!"),
        (["GOTO 30", "DEFDBL B:RETURN", "GOSUB 20", "PRINT B"], "B#"),
        (["GOTO 30", "RETURN", "GOSUB 20:DEFSTR B:GOSUB 20", "PRINT B"], "B$"),
        (["ON ERROR GOTO 30:DEFINT B", "END", "PRINT B"], "B?"),
    ],
)
def test_types_follow_the_path_and_not_the_text(texts, name):
    flow = flow_of(*texts)
    assert flow.declarations[flow.end - 1].full_name("B") == name


def test_arrays():
    flow = flow_of("DIM A(3,N),C(2):B(1)=A(1,1)", "ERASE C:DIM C(4):D(1)=D(1,1)")
    assert flow.arrays == {
        "A!()": Array(2, (3, None), (0,), erased=False),
        "B!()": Array(1, (10,), (), erased=False),
        "C!()": Array(1, (None,), (0, 3), erased=True),
        "D!()": Array(None, (), (), erased=False),
    }


def test_a_call_of_fn_reads_what_its_formula_reads():
    flow = flow_of("DEF FNA(X)=X+K", "DEF FNB(Y)=FNA(Y)*Z(1)", "R=FNB(S)")
    assert flow.effects[0].reads == set()
    assert flow.effects[2].reads == {"FNB!", "FNA!", "S!", "K!", "Z!()"}


def test_liveness_follows_each_call_back_to_its_own_caller():
    flow = flow_of("GOSUB 40:PRINT A,R", "GOSUB 40:PRINT B", "END", "R=X:RETURN")
    assert flow.live_before(0) == {"A!", "B!", "X!"}
    assert flow.live_before(2) == {"B!", "X!"}
    assert flow.live_after(5) == {"A!", "B!", "R!", "X!"}
    assert [flow.may_be_set("R!", at) for at in (0, 1)] == [False, True]


def test_with_a_trap_nothing_is_dead():
    assert flow_of("ON ERROR GOTO 30", "A=1:A=2", "RESUME NEXT").live_after(1) == {"A!"}


def test_the_text_form():
    outline = outline_of("DIM A(5):FOR I=1 TO 5", "GOSUB 40:NEXT", "END", "A(I)=I:RETURN")
    assert flow_text(outline).splitlines() == [
        "blocks",
        "  10-10.2 -> 20, 30",
        "    writes A!() I!",
        "    leaves I!",
        "  20 calls 40 -> 20.2",
        "    leaves I!",
        "  20.2 -> 30, 20",
        "    reads I!",
        "    writes I!",
        "    leaves I!",
        "  30",
        "  40-40.2",
        "    reads I!",
        "    writes A!()",
        "    leaves I!",
        "subroutines",
        "  40: 40-40.2; called from 20; returns at 40.2",
        "    reads I!",
        "    writes A!()",
        "loops",
        "  FOR 20-20.2",
        "arrays",
        "  A!(5) DIM in 10",
    ]


_WORDS = "FOR I=1|TO 2|NEXT|I|J|WHILE A|WEND|IF A|THEN|ELSE|GOTO|GOSUB|RETURN|10|30|:|:|(|,|="
_WORDS += "|ON|ERROR|DEFINT A-J|DEF FNA|FNA|DIM|A(1)|ERASE|RUN|SWAP|*L|CLEAR"
_TEXTS = st.lists(
    st.lists(st.sampled_from(_WORDS.split("|")), max_size=7).map(" ".join), max_size=6
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(_TEXTS, st.sampled_from(["gw", "n88", "kbasic"]))
def test_damaged_listings_are_analysed_without_failing(texts, dialect):
    flow = flow_of(*texts, dialect=dialect)
    assert [at for block in flow.blocks for at in block.statements] == list(range(flow.end))
    assert flow_text(outline_of(*texts, dialect=dialect)).startswith("blocks") == bool(flow.sites)
