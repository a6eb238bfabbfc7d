"""The guess at a dialect, and the hint when another one parses."""

import pytest

import asprinted
from asprinted.loading import Source
from asprinted.source.reader import parse_listing
from asprinted.syntax.detect import other_dialect


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("n88", "PRINT 1"),
        ("n88", 'PRINT "KEY OFF | a |":REM SCREEN 3'),
        ("n88", "CONSOLE 0,25:KEY OFF"),
        ("n88", "GOSUB *PLOT"),
        ("n88", 'OPEN "2:DATA" AS 1:KEY OFF'),
        ("n88", 'PRINT "漁獲":KEY OFF'),
        ("n88", "LOCATE 40,30"),
        ("n88", "SOUND=1:PALETTE=2:DRAW=3"),
        ("n88-86", "SCREEN 3,0"),
        ("n88-86", "CIRCLE (9,9),5,2,,,,F"),
        ("n88-86", 'CLS 3:DRAW "U5"'),
        ("n88-86", "CLS 3:COLOR ,,,,2"),
        ("n88-86", "KINPUT A$"),
        ("kbasic", "/ title"),
        ("kbasic", "Print |漁獲|"),
        ("n88-86", "REM for the PC-9801"),
        ("gw", "REM runs in BASICA"),
        ("gw", "KEY OFF"),
        ("gw", "RANDOMIZE TIMER"),
        ("gw", "COLOR 14,1"),
        ("gw", "LOCATE 5,40"),
        ("gw", "LOCATE CSRLIN-1,1"),
        ("gw", 'OPEN "I",1,F$'),
        ("gw", "OPEN F$ AS 1 LEN=30"),
        ("gw", 'CHAIN "\\prog\\menu"'),
        ("gw", 'PRINT USING "\\  \\";A$'),
        ("gw", 'PRINT "╔═╗"'),
    ],
)
def test_guess(dialect, text):
    assert asprinted.loads(f"10 {text}").dialect == dialect


@pytest.mark.parametrize(
    ("text", "given", "hint"),
    [
        ("GOTO *A", "gw", "n88"),
        ("A[1]=2", "n88", "gw"),
        ("Print |a|", "n88", "kbasic"),
        ("PRINT (1", "n88", None),
        ("PRINT 1", "n88", None),
    ],
)
def test_hint(text, given, hint):
    lines = parse_listing(f"10 {text}", dialect=given).lines
    assert other_dialect(lines, lines[0], given) == hint


@pytest.mark.parametrize(
    ("text", "dialect", "warned"),
    [
        ("PRINT 2/7", None, True),
        ("PRINT 2/7", "n88", False),
        ("KEY OFF:PRINT 2/7", None, False),
        ('PRINT "2/7";2+7', None, False),
    ],
)
def test_an_unknown_machine_is_admitted_where_it_may_matter(text, dialect, warned):
    warnings = Source(f"10 {text}").open(dialect).listing.notes
    assert any("which machine" in warning for warning in warnings) == warned
