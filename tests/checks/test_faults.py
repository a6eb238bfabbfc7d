"""Faults of the program, each beside a near twin that is sound."""

import pytest

FAULTY = [
    ("10 PRINT (1", ["10 error syntax"]),
    ('10 PRINT LEFT$("A")', ["10 error syntax"]),
    ('10 A="X":PRINT A', ["10 error type-mismatch"]),
    ("10 DEFSTR A~20 A=2:PRINT A", ["20 error type-mismatch"]),
    ('10 A$="X":FOR J=1 TO A$:NEXT', ["10 error type-mismatch"]),
    ("10 GOTO 99", ["10 error missing-line"]),
    ("10 INPUT A:ON A GOTO 10,99", ["10 error missing-line"]),
    ("10 RESTORE 99", ["10 error missing-line"]),
    ("10 GOSUB *NOWHERE", ["10 error missing-line"]),
    ("10 *A~20 *A~30 GOTO *A", ["20 error repeated-label"]),
    ('10 MERGE "X":GOTO 99', ["10 warning missing-line"]),
    ("10 GOTO 40~20 PRINT~30 PRINT~40 END", ["20 warning unreachable"]),
    ("10 GOTO 10:PRINT", ["10 warning unreachable"]),
    ("10 GOSUB 30~20 END~30 PRINT~40 GOTO 20", ["10 warning gosub-never-returns"]),
    ("10 GOSUB 20:END~20 GOSUB 30:END~30 RETURN", ["10 warning gosub-never-returns"]),
    ("10 GOSUB 20~20 PRINT:GOTO 10", ["10 warning gosub-never-returns"]),
    (
        "10 INPUT K:IF K THEN GOSUB 20~20 GOTO 10~30 PRINT K~40 RETURN",
        ["10 warning gosub-never-returns", "30 warning unreachable"],
    ),
    (
        "10 G0SUB 20:END~20 GOTO 20~30 PRINT~40 RETURN",
        ["10 error gosub-never-returns", "10 error syntax", "30 warning unreachable"],
    ),
    ("10 END~20 --- THE FIT ---", ["20 warning syntax", "20 warning unreachable"]),
    ("10 PRINT~20 RETURN", ["20 error return-without-gosub"]),
    ("10 FOR J=1 TO 3~20 PRINT J", ["10 error unmatched-loop"]),
    ("10 PRINT~20 NEXT", ["20 error unmatched-loop"]),
    ("10 FOR J=1 TO 3~20 NEXT K", ["10 error unmatched-loop", "20 error unmatched-loop"]),
    ("10 FOR J=1 TO 3:NEXT J~20 NEXT J", ["20 error unmatched-loop"]),
    (
        "10 FOR J=1 TO 3:FOR K=1 TO 3~20 NEXT J~30 NEXT K",
        ["30 error unmatched-loop"],
    ),
    ("10 WHILE 1", ["10 error unmatched-loop"]),
    ("10 WEND", ["10 error unmatched-loop"]),
    ("10 PRINT X~20 PRINT X", ["10 warning unset-variable"]),
    ("10 X=2:PRINT X;X(2)", ["10 warning unset-variable"]),
    ("10 X%=2:PRINT X", ["10 warning unset-variable"]),
    ("10 PRINT FNA(2)", ["10 error undefined-function"]),
    ("10 DEF FNA(X,Y)=X*Y~20 PRINT FNA(2)", ["20 error value-count"]),
    ("10 DIM A(3,3)~20 A(2)=2", ["20 error subscript-count"]),
    ("10 A(2,2)=2~20 PRINT A(2,3)~30 PRINT A(3)", ["30 error subscript-count"]),
    ("10 DIM A(3)~20 A(4)=2", ["20 error subscript-range"]),
    ("10 READ A", ["10 error no-data"]),
    ("10 READ A~20 DATA", ["20 error no-data"]),
    ("10 READ A~20 DATA TWO", ["20 warning data-item"]),
    ('10 SHELL "DIR"', ["10 error unsupported"]),
    ("10 POKE 2,2~20 POKE 3,3:PRINT PEEK(2)", ["10 warning unsupported", "20 warning unsupported"]),
    ("10 PRINT~20 PRINT 2~20 PRINT 3", ["20 warning line-number"]),
    ("10 PRINT~70000 END", ["70000 error line-number"]),
]

SOUND = [
    '10 MERGE "TYPES"~20 N="COD":PRINT N',
    '10 GOSUB 30~20 N="COD":PRINT N:END~30 DEFSTR N:RETURN',
    "10 DEFINT X:X%=2:PRINT X",
    "10 X!=2:PRINT X",
    '10 A=2:PRINT A~20 DEFSTR A:A="X"',
    "10 ON ERROR GOTO 30~20 END~30 ON ERROR GOTO 0:RESUME NEXT",
    "10 ON KEY GOSUB 30:GOTO 10~30 RETURN",
    "10 STOP~20 PRINT",
    "10 END~20 DATA 2~30 REM~40 END",
    "10 GOSUB 30~20 END~30 IF RND>.5 THEN END ELSE RETURN",
    "10 GOSUB 30~20 END~30 RETURN 20",
    "10 FOR J=1 TO 3:FOR K=1 TO 3:NEXT K,J",
    "10 FOR J=1 TO 3~20 IF J=2 THEN NEXT J:END~30 NEXT J",
    "10 DEF FNA(X)=X*X:PRINT FNA(2);FRE(X);POS(X)",
    "10 COMMON X:PRINT X",
    "10 LINE (0,0)-(9,9),2,BF:CIRCLE (9,9),3,,,,,F",
    "10 DIM G%(99):GET@(0,0)-(9,9),G%:PUT@(9,9),G%,PSET",
    "10 DIM A(3):A(2)=2:ERASE A:DIM A(3,3):A(2,2)=2",
    "10 READ A$~20 DATA 8B,B0,0B,FF,1E",
    "10 READ A$~20 DATA N,S,E,W",
    "10 PRINT 'it's a \"comment\"",
    "10 DIM L(9),E(9):INPUT L(1)~20 FOR I=1 TO 9:INPUT L(I):E(I)=L(I)-L(1):NEXT I",
    "10 let l=2~20 for i=1 to l~30 print i;l~40 next i",
]


@pytest.mark.parametrize(("text", "expected"), FAULTY)
def test_a_fault_is_found(found, text, expected):
    assert found(text) == expected


@pytest.mark.parametrize("text", SOUND)
def test_a_sound_program_is_left_alone(found, text):
    assert [each for each in found(text) if "unsupported" not in each] == []


def test_gw_lets_only_one_next_step_a_loop(found):
    text = "10 FOR J=1 TO 3~20 IF J=2 THEN NEXT J:END~30 NEXT J"
    assert found(text, "gw") == ["30 error unmatched-loop"]


def test_a_damaged_line_sets_off_no_other_finding(found):
    assert found("10 1NPUT N~20 F0R J=1 TO N~30 NEXT J") == ["10 error syntax", "20 error syntax"]
    assert found("10 INPUT N ? ?~20 PRINT N") == ["10 error syntax"]
