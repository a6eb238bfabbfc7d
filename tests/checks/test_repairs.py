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
    # Keywords, as OCR reads them.
    ("DIM", "D1M"),
    ("INPUT", "lNPUT"),
    ("FOR I=1 TO", "F0R I=l T0"),
    ("FOR I", "FOR |"),
    ("NEXT I", "NEXT l"),
    ("NEXT I", "NEXTI"),
    ("TO N0", "TON0"),
    ("COS", "C0S"),
    ("ELSE", "EL5E"),
    ("USING", "U5ING"),
    ("GOSUB 100", "GOSU8 100"),
    # Numbers.
    ("GOSUB 100", "GOSUB 1O0"),
    ("GOSUB 100", "GOSUB l00"),
    ("GOSUB 100", "GOSUB 1@@"),
    (">0", ">@"),
    ("A(10)", "A(1O)"),
    ("1.5", "I.5"),
    ("25,38", "2S,38"),
    # Names.
    ("*LOOP:END", "*L0OP:END"),
    (";N0~", ";NO~"),
    ("TO N0", "TO NO"),
    ("TO N0", "TO N@"),
    (":SUM=", ":5UM="),
    (";SUM", ";5UM"),
    ("B$(2)=", "BS(2)="),
    # Punctuation.
    ("COS(A(I))", "COS(A(I)>"),
    ("COS(A(I))", "COS<A<I>>"),
    ("B$(8)", "B${8}"),
    ("S=2:", "S=2;"),
    ('"COUNT";', '"COUNT":'),
    # Line numbers.
    ("10 DIM", "l0 DIM"),
    ("50 IF", "5O IF"),
    ("50 IF", "S0 IF"),
    ("50 IF", "5@ IF"),
    ("50 IF", "5 0 IF"),
    ("50 IF", "- 50 IF"),
    ("30 FOR", "80 FOR"),
    ("60 NEXT", "600 NEXT"),
    ("60 NEXT", "NEXT"),
    # Quotes.
    ('"COUNT"', 'COUNT"'),
    ('"COUNT"', '"COUNT'),
    ('"A="', '"A='),
    ('"A="', "\"A='"),
    ('"A="', "'A='"),
    ('"##.##"', '##.##"'),
    # Rows.
    ("THEN PRINT", "THEN PRI~NT"),
    ("A(I) ELSE", "A(I)~ELSE"),
    ("GOSUB 100", "GOSUB~100"),
    ("25,38", "25,~38"),
    ("1 TO N0", "1~35 TO N0"),
    ("~60", "~  - 12 -~60"),
    ("~60", "~Bulletin of the Fisheries Laboratory No. 12~60"),
]


def test_the_clean_listing_has_no_finding(found):
    assert found(CLEAN) == []


@pytest.mark.parametrize(("printed", "scanned"), DAMAGE)
def test_the_proposal_restores_the_listing(repaired, printed, scanned):
    assert CLEAN.count(printed) == 1
    restored = repaired(CLEAN.replace(printed, scanned))
    assert restored.replace(" ", "") == CLEAN.replace(" ", "")


@pytest.mark.parametrize(
    ("printed", "scanned"),
    [("COS(A(I))", "COS(A(1))"), ("I=1 TO", "I=I TO"), (">0", ">O"), ("B$(8)", "B$(B)")],
)
def test_a_guess_about_a_line_that_runs_is_a_warning_alone(found, repaired, printed, scanned):
    text = CLEAN.replace(printed, scanned)
    assert [each.split()[1] for each in found(text)] == ["warning"]
    assert repaired(text) == text


def test_other_damage_is_the_second_sign_that_a_guess_needs(repaired):
    assert repaired(CLEAN.replace(">0", ">O").replace("DIM", "D1M")) == CLEAN


@pytest.mark.parametrize(
    ("scanned", "printed"),
    [
        (
            "10 INPUT L~20 PRINT S1N(L)/S1N(2)+S1N(L)~30 PRINT S1N(3);S1N(4);C0S(L)",
            "10 INPUT L~20 PRINT SIN(L)/SIN(2)+SIN(L)~30 PRINT SIN(3);SIN(4);COS(L)",
        ),
        ("10 B1OM=2~20 PRINT BIOM~30 PRINT BI0M", "10 BIOM=2~20 PRINT BIOM~30 PRINT BIOM"),
        ("1@ W@=.@5~2@ PRINT W@*1@", "10 W0=.05~20 PRINT W0*10"),
        (
            "10 INPUT K~20 M-K/2~30 Z-K+M~40 F-Z-M~50 PRINT F;M;Z",
            "10 INPUT K~20 M=K/2~30 Z=K+M~40 F=Z-M~50 PRINT F;M;Z",
        ),
        ('10 INPUT AS~20 IF AS="Y" THEN 1@', '10 INPUT A$~20 IF A$="Y" THEN 10'),
        (
            "1@ INPUT N~28 IF N THEN 48~38 PRINT~4@ PRINT N~58 END",
            "10 INPUT N~20 IF N THEN 40~30 PRINT~40 PRINT N~50 END",
        ),
    ],
)
def test_a_misreading_that_repeats_is_repaired_throughout(repaired, scanned, printed):
    assert repaired(scanned, "gw") == printed


def test_specks_at_the_end_of_a_line_go(repaired):
    assert repaired(CLEAN.replace("DIM", "D1M").replace("NEXT I", "NEXT I ; .")) == CLEAN


def test_missing_blanks_are_put_between_the_keywords(repaired):
    text = "10 I=2:N=1~20 IFN=1THENFORJ=1TO9STEP2:PRINTJ:NEXTJ"
    assert repaired(text, "gw").endswith("20 IF N=1 THEN FOR J=1 TO 9 STEP 2:PRINT J:NEXT J")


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
