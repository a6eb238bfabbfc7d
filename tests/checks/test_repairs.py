"""Each kind of scan damage, and the repair that is proposed for it."""

import pytest

CLEAN = """\
10 DIM A(10),B$(8)
20 INPUT "COUNT";N0
30 FOR I=1 TO N0
40 READ A(I):SUM=SUM+COS(A(I))
50 IF A(I)>0 THEN PRINT "A=";A(I) ELSE GOSUB 100
60 NEXT I
70 PRINT USING "##.##";SUM/N0;1.5
80 GOSUB *LOOP:END
90 DATA 10,25,38
100 S=2:B$(2)="X"
110 PRINT B$(2);S*3
120 *LOOP:RETURN""".replace("\n", "~")

DAMAGE = [
    ("DIM", "D1M"),
    ("INPUT", "lNPUT"),
    ("FOR I=1 TO", "F0R l=l T0"),
    ("COS", "C0S"),
    ("ELSE", "EL5E"),
    ("USING", "U5ING"),
    ("GOSUB 100", "GOSU8 100"),
    ("GOSUB 100", "GOSUB 1O0"),
    ("GOSUB 100", "GOSUB l00"),
    ("*LOOP:END", "*L0OP:END"),
    ("A(10)", "A(1O)"),
    ("B$(8)", "B$(B)"),
    ("1.5", "I.5"),
    ("1.5", "1.S"),
    (">0", ">O"),
    ("I=1 TO", "I=I TO"),
    (";N0~", ";NO~"),
    ("TO N0", "TO NO"),
    (":SUM=", ":5UM="),
    (";SUM", ";5UM"),
    ("NEXT I", "NEXT l"),
    ("S*3", "5*3"),
    ("25,38", "2S,38"),
    ("10 DIM", "l0 DIM"),
    ("50 IF", "5O IF"),
    ("50 IF", "S0 IF"),
    ("60 NEXT", "600 NEXT"),
    ("60 NEXT", "NEXT"),
    ('"COUNT"', 'COUNT"'),
    ('"COUNT"', '"COUNT'),
    ('"A="', '"A='),
    ('"A="', "\"A='"),
    ('"A="', "'A='"),
    ('"##.##"', '##.##"'),
    ('"X"', '"X'),
    ("THEN PRINT", "THEN PRI~NT"),
    ("A(I) ELSE", "A(I)~ELSE"),
    ("GOSUB 100", "GOSUB~100"),
    ("25,38", "25,~38"),
    ("A(I) ELSE", "A(I)~55 ELSE"),
    ("0 THEN PRINT", "0 THEN~55 PRINT"),
    ("1 TO N0", "1~35 TO N0"),
    ("~60", "~Bulletin of the Fisheries Laboratory No. 12~60"),
]


def test_the_clean_listing_has_no_finding(found):
    assert found(CLEAN) == []


@pytest.mark.parametrize(("printed", "scanned"), DAMAGE)
def test_the_proposal_restores_the_listing(repaired, printed, scanned):
    assert CLEAN.count(printed) == 1
    restored = repaired(CLEAN.replace(printed, scanned))
    assert restored.replace(" ", "") == CLEAN.replace(" ", "")


def test_a_guess_about_a_line_that_runs_proposes_nothing(found, repaired):
    text = CLEAN.replace("COS(A(I))", "COS(A(1))")
    assert found(text) == ["40 warning lookalike"]
    assert repaired(text) == text


def test_of_two_equally_likely_names_both_are_shown_and_one_is_respelt(found, repaired):
    text = "10 INPUT AB~20 PRINT A8"
    assert found(text) == ["10 error lookalike", "20 error unset-variable"]
    assert repaired(text) == "10 INPUT AB~20 PRINT AB"


def test_apostrophes_beside_a_misread_quote_go_too(repaired):
    start = "10 INPUT K,X(K):PRINT "
    assert repaired(start + """"X(';"K;"')=';X(K)""") == start + '"X(";K;")=";X(K)'
    assert repaired(start + """"FISHER'S X'=';X(K)""") == start + """"FISHER'S X'=";X(K)"""


def test_strings_left_open_by_habit_are_not_reported(found):
    assert found('10 PRINT "A') == ["10 warning open-string"]
    rows = [f'{number} PRINT "ROW' for number in range(10, 70, 10)]
    assert found("~".join([*rows, '70 INPUT A:PRINT "A=;A'])) == ["70 error quote"]


KBASIC = """\
10 Input |数| ; K
20 If K > 0 then
Print |正|
Goto 40
30 Print "NO"
40 Gosub 60
50 End
60 / SUB
70 Return""".replace("\n", "~")


def test_k_basic_keeps_its_continuation_rows(found, repaired):
    assert found(KBASIC, "kbasic") == []
    assert repaired(KBASIC.replace("|正|", "l正|"), "kbasic") == KBASIC
    assert repaired(KBASIC.replace("K > 0", "K >~0+0"), "kbasic").count("~") == 8


def test_lines_that_were_counted_on_from_a_continuation_move_back(repaired):
    scanned = (
        '10 Input |数| ; K~20 If K > 0 then~Print |正|~30 Goto 40~40 Print "NO"~'
        "50 Gosub 60~60 End~70 / SUB~80 Return"
    )
    assert repaired(scanned, "kbasic").replace(" ", "") == KBASIC.replace(" ", "")
