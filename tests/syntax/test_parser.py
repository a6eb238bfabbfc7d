"""How a line is split, and what the parser makes of a statement that goes wrong."""

import pytest

import asprinted
from asprinted.syntax import tree as t
from asprinted.syntax.parser import parse_line
from asprinted.syntax.references import line_references


@pytest.mark.parametrize(
    ("family", "text", "nodes"),
    [
        ("n88", "IF A THEN 10 ELSE B=1:C=2", "If Jump Else Let Let"),
        ("n88", "IF A GOTO 90", "If Jump"),
        ("n88", "NEXT J,I", "Next Next"),
        ("n88", "*L PRINT:REM a:b", "Label Print"),
        ("n88", 'DATA "a:b",c:END', "Data Command"),
        ("n88", "LOCATE ,,1:COLOR=(1,2):LINE -STEP(1,1),,BF", "Command Command Graphic"),
        ("n88", "GET@(0,0)-(1,1),A%:GET #1,2", "Graphic Command"),
        ("gw", "KEY(1) ON:VIEW PRINT 1 TO 5:CALL X(1,2)", "Event Command Opaque"),
        ("gw", 'OPEN"F"FOR OUTPUT AS#1:FIELD#1,2AS A$', "Open Field"),
        ("gw", "OPEN ASK$ FOR OUTPUTAS1:FIELD 1,2 ASB$,ASIZE AS ASK$", "Open Field"),
        ("n88", "OPTION BASE1", "Command"),
        ("kbasic", "If A\nGoto 10\nElse goto 20", "If Jump Else Jump"),
        ("kbasic", "/ PRINT 1", ""),
    ],
)
def test_statements_of_a_line(family, text, nodes):
    statements = parse_line(text, family)
    assert [type(statement.node).__name__ for statement in statements] == nodes.split()
    assert not any(statement.problem for statement in statements)


@pytest.mark.parametrize(
    ("text", "marked", "reason"),
    [
        ("A=(1+2", "", "expected `)`, found the end of the statement"),
        ("A=1+*2", "*2", "expected a value, found `*`"),
        ("A=1 B", "B", "`B` cannot follow here"),
        ("PRNT 1", "1", "PRNT is not a statement of this dialect, and no `=` follows it"),
        ("IF A PRINT 1", "PRINT 1", "expected THEN, found `PRINT`"),
        ("FOR I=1 T0 9", "T0 9", "expected TO, found `T0`"),
        ("GOTO l00", "l00", "expected a line number, found `L00`"),
        ("READ A,1", "1", "expected a variable, found `1`"),
        ("PRINT 漢字", "漢字", "'漢' cannot stand outside a string: a quote may be lost"),
        ("DEFINT C-A", "A", "expected a letter, or a rising range such as A-H"),
        (") A", ") A", "a statement cannot start with `)`"),
    ],
)
def test_a_fault_has_a_place_and_a_reason(text, marked, reason):
    (statement,) = parse_line(text, "n88")
    assert (text[statement.problem.column :], statement.problem.reason) == (marked, reason)


def test_the_part_before_a_fault_is_kept_and_so_are_its_neighbours():
    before, faulty, after = parse_line('A=1:PRINT "a";(2:B=2', "n88")
    assert before.problem is after.problem is None
    assert faulty.node.items == (t.String("a"), t.Spacing(";"), t.Fault(2, t.Number("2")))


def test_deep_nesting_is_a_named_limit():
    result = asprinted.loads("10 A=" + "-(" * 400 + "1" + ")" * 400).run()
    assert result.status == "limit"
    assert "nested" in result.error.detail


def test_line_references_leave_other_numbers_alone():
    text = 'ON 1 GOTO 10,20:IF ERL=30 THEN 40 ELSE PRINT 50,"GOTO 60":ON ERROR GOTO 0'
    assert [number for _, _, number in line_references(text, "n88")] == [10, 20, 30, 40]


@pytest.mark.parametrize(("dialect", "last"), [("n88", "IMP"), ("gw", "IMP"), ("n88-86", "EQV")])
def test_only_the_pc98_ranks_imp_above_eqv(dialect, last):
    for text in ("X=A IMP B EQV C", "X=A EQV B IMP C"):
        assert parse_line(text, dialect)[0].node.value.operator == last
