"""A proposal never changes what sound code computes, and never makes an error another answer."""

import pytest

import asprinted

RUNS_RIGHT = [
    "10 FOR I=1 TO 4~20 S=1-.2*S~30 NEXT I~40 PRINT S",
    "10 DIM N(9)~20 FOR I=1 TO 9:N(1)=N(1)+2:NEXT~30 PRINT N(1)",
    "10 FOR K=O TO 2:PRINT K:NEXT",
    "10 I1=2:I2=3:PRINT I1+I2+I3;B",
    '10 GOSUB 30 "the sum~20 GOTO 40 AND STOP~30 N=2:RETURN~40 PRINT N',
    '10 GOSUB 20":END~20 PRINT 1:END',
    '10 A=1:B=2:PRINT "GIVE A,B:~20 PRINT "AGES:~30 END',
    '10 L=3:PRINT "LENGTH";L;"',
    "10 PRINT \"THE SO-CALLED 'PLUS GROUP'",
    "10 PRINT 'a blank row'",
    "10 READ A,B$,C:PRINT A;B$;C~20 DATA 2,20s,3",
    "10 PI=3:PRINT PI;P1",
    "10 COMMON~20 PRINT 1",
    "10 F=0:IF F THEN RETURN",
    "100 WEIGHT=.0125*LENGTH*LENGTH*LENGTH+2~47~110 PRINT WEIGHT",
    "10 H=2:~12 :PRINT H~20 END",
    "10 IF H THEN~15 PRINT H~20 H=1",
    "10 PRINT 1~20 PRINT 2~20 PRINT 3~40 PRINT 4",
    "10 PRINT 1~18 PRINT 2~30 PRINT 3~26 PRINT 4",
]
STAYS_AN_ERROR = [
    "10 N=3~20 PRINT N~30 HOME",
    "10 FOR K=1 TO 2:PRINT K~20 TEXT~30 NEXT",
    "10 N=3~20 PRINT N:PAUSE",
    "10 I=3~20 Z=1.25E-3%%~30 PRINT Z",
    "10 INPUT W~20 IF W>9 THEN F=2~30 1=F+W~40 PRINT 3*1",
    "10 A=2:B=(A+1~20 PRINT B",
    "10 I=2:N=5~20 PRINT N-|",  # 1 or I
    "10 INPUT |~20 PRINT |*2",
    "10 N=5~20 PRINT N~- 47",
    "1@ N=5~20 PRINT N*3Q@",  # 30 or 300
    "10 N=5~20 N*N*2~30 N*N*3~40 N*N*4",  # with `=` read as `*`, so may `+` be
    "10 PRINT 1~PRINT 2~PRINT 3~90 END",
]


@pytest.mark.parametrize("text", RUNS_RIGHT)
def test_code_that_runs_gets_no_proposal_and_no_error(found, repaired, text):
    assert asprinted.loads(text.replace("~", "\n"), dialect="gw").run().status == "ended"
    assert repaired(text, "gw") == text
    assert [each for each in found(text, "gw") if "error" in each] == []


@pytest.mark.parametrize("text", STAYS_AN_ERROR)
def test_an_error_with_no_sure_reading_stays_an_error(found, repaired, text):
    after = repaired(text, "gw")
    assert after.partition("~")[2] == text.partition("~")[2]
    assert any("error" in each for each in found(after, "gw"))


def test_digits_are_doubted_where_the_listing_has_them_misread(found):
    rows = ["1@ N=8", *(f"{tens}8 PRINT N" for tens in range(2, 7)), "70 PRINT N+3"]
    assert [each for each in found("~".join(rows)) if "warning" in each] == ["10 warning lookalike"]


@pytest.mark.parametrize(
    ("name", "errors"),
    [
        ("foreign_word_joined", ["30 error syntax"]),
        ("number_to_name", ["20 error syntax"]),
        ("one_to_i", []),
        ("defstr_merge", []),
        ("text_after_jump", []),
        ("open_string_colon", []),
        ("trailing_quote", []),
    ],
)
def test_shared_listings(shared, found, repaired, name, errors):
    text = (shared / "faults/listings" / f"{name}.bas").read_text("ascii").replace("\n", "~")
    assert [each for each in found(text, "gw") if "error" in each] == errors
    assert repaired(text, "gw") == text


@pytest.mark.parametrize("name", ["brackets", "slashed_zero", "rat10", "repeated_L0G"])
def test_shared_ocr_text_is_repaired(shared, found, repaired, name):
    text = (shared / "faults/ocr" / f"{name}.bas").read_text("ascii").replace("\n", "~")
    assert found(text, "gw")
    assert found(repaired(text, "gw"), "gw") == []
