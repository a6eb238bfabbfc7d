"""Nothing is dropped or half run: other BASICs, and code above the first line number."""

import pytest

import asprinted
from asprinted import InputError

OTHERS = [
    ("QuickBASIC", "a = 1\nIF a > 2 THEN\n  a = 0\nEND IF\nPRINT a"),
    ("QuickBASIC", "10 A=1\n20 IF A>2 THEN\n30 A=0\n40 ELSE\n50 A=2\n60 END IF"),
    ("QuickBASIC", "k = 3\nDO\nk = k - 1\nLOOP UNTIL k = 0"),
    ("QuickBASIC", "10 PRINT 1\n20 SELECT CASE K\n30 CASE 1\n40 END SELECT"),
    ("QuickBASIC", "CONST g = 9.8\n10 PRINT g"),
    ("QuickBASIC", "DECLARE SUB Fit (n)\nCALL Fit(3)\nEND"),
    ("QuickBASIC", "k = 1\nagain:\nk = k + 1\nIF k < 3 THEN GOTO again"),
    ("Full BASIC", "10 OPTION ANGLE DEGREES\n20 PRINT SIN(30)"),
    ("BBC", "10 REPEAT\n20 K=K+1\n30 UNTIL K>3"),
    ("Applesoft", "10 HOME : VTAB 5\n20 PRINT 1"),
    ("Commodore", "10 OPEN 1,4\n20 PRINT#1,2"),
    ("Sinclair", '10 PRINT AT 2,3;"A"'),
    ("TRS-80", '10 PRINT@ 512,"A"'),
    ("Dartmouth", "10 DIM A(2,2)\n20 MAT A=IDN"),
    ("HP BASIC", '10 DISP "N"\n20 INPUT N'),
]


@pytest.mark.parametrize("dialect", [None, "gw", "n88"])
@pytest.mark.parametrize(("name", "text"), OTHERS)
def test_another_basic_is_refused_by_name(name, text, dialect):
    with pytest.raises(InputError, match=f"looks like .*{name}.* in row"):
        asprinted.loads(text, dialect=dialect)


@pytest.mark.parametrize(
    "text",
    [
        '10 PRINT "END IF":REM DO WHILE\n20 DATA LOOP,END IF',
        "10 DO=1:LOOP=2:HOME=3:MAT=4:DISP=5:CONST=6:PRINT DO",
        "10 DIM MAX(3):PRINT MAX(1)",
        "10 READ LN(1),PI:PRINT LN(1)*PI\n20 DATA 1,3",
        "10 DEF FN SINH(X)=X:PRINT FN SINH(1)",
        "10 IF A THEN\n20 PRINT 1",
    ],
)
def test_our_dialects_may_use_the_same_words(text):
    result = asprinted.loads(text).run()
    assert result.status == "ended"
    assert not any("built into" in warning for warning in result.warnings)


def test_a_function_of_another_basic_never_gives_zero_in_silence():
    text = "10 PRINT 1\n20 PRINT LOG10(5)"
    with pytest.raises(InputError, match="LOG10 in row 2"):
        asprinted.loads(text)
    result = asprinted.loads(text, dialect="gw").run()
    assert result.output.split() == ["1", "0"]
    assert "LOG10 is not built into this dialect" in result.warnings[0]


@pytest.mark.parametrize("above", ["R = 0.5", "defdbl a-z", "DIM W(30)", "Input n", "r = O.5x"])
def test_code_above_the_first_number_is_refused_by_row(above):
    with pytest.raises(InputError, match=r":2: there is code .*\(row 2: "):
        asprinted.loads(f"Growth curve\n{above}\n100 PRINT R")


@pytest.mark.parametrize("above", ["Line fitting", "' by the author", "LIST 1", "Data analysis"])
def test_a_title_that_starts_like_code_is_still_a_title(above):
    assert asprinted.loads(f"{above}\n100 PRINT 2").run().output == " 2 \n"
