"""Questions that repeat: one input each, no quit answer among them, and sizes that vary."""

import numpy as np
import pytest

SUM = "S=S+X:N=N+1"

# Each: the listing, the user's answers, the case's answers and inputs, and a port.
GIVEN = {
    "0 to quit": (
        '10 INPUT "X, OR 0";X:IF X=0 THEN END\n20 Y=X*X:PRINT "Y=";Y:GOTO 10',
        "3\n0",
        (["{x}", "0"], {"x": 3}),
        lambda x: x * x,
    ),
    "an end mark below zero": (
        f"10 INPUT X:IF X<0 THEN 30\n20 {SUM}:GOTO 10\n30 M=S/N:PRINT M",
        "1\n2\n4\n-1",
        (["{x}", "-1"], {"x": [1, 2, 4]}),
        lambda x: x.mean(),
    ),
    "an end mark in an array, under ON ERROR": (
        "5 ON ERROR GOTO 50\n10 FOR I=1 TO 9:INPUT X(I):IF X(I)=999 THEN 30\n20 NEXT\n"
        "30 FOR J=1 TO I-1:S=S+X(J):NEXT:PRINT S\n50 END",
        "1\n2\n999",
        (["{x}", "999"], {"x": [1, 2]}),
        lambda x: x.sum(),
    ),
    "a pair of end marks, asked in a subroutine": (
        "10 GOSUB 40:IF W=0 THEN PRINT S:END\n20 S=S+L*W:GOTO 10\n40 INPUT L:INPUT W:RETURN",
        "1\n2\n3\n4\n0\n0",
        ([["{l}", "{w}"], "0", "0"], {"l": [1, 3], "w": [2, 4]}),
        lambda **given: given["l"] @ given["w"],
    ),
    "asked before WHILE and inside it": (
        f'10 INPUT "FIRST";X\n20 WHILE X<>-9:{SUM}:INPUT "NEXT";X:WEND\n30 PRINT S',
        "1\n2\n4\n-9",
        (["{x}", "-9"], {"x": [1, 2, 4]}),
        lambda x: x.sum(),
    ),
    "more? Y/N": (
        f'10 INPUT X:{SUM}\n20 INPUT "MORE";A$:IF A$="Y" THEN 10\n30 PRINT S',
        "1\nY\n5\nN",
        ([["{x.but_last}", "Y"], "{x.last}", "N"], {"x": [1, 5]}),
        lambda x: x.sum(),
    ),
    "a name with each value": (
        "10 FOR I=1 TO 2:INPUT N$,X:PRINT N$:S=S+X:NEXT\n20 PRINT S",
        "cod,1\nhake,5",
        (["{n},{x}"], {"n": "cod", "x": [1, 5]}),
        lambda n, x: x.sum(),
    ),
    "two whole problems": (
        "10 S=0:INPUT N:IF N=0 THEN END\n20 FOR I=1 TO N:INPUT X:S=S+X:NEXT\n"
        '30 PRINT "SUM";S:GOTO 10',
        "2\n1\n5\n3\n7\n8\n9\n0",
        (["{n}", "{x}", "0"], {"n": 2, "x": [1, 5]}),
        lambda n, x: x.sum(),
    ),
    "a range check is no way to quit": (
        "10 FOR I=1 TO 2\n20 INPUT P(I):IF P(I)>1 THEN 20\n30 NEXT:Q=P(1)*P(2):PRINT Q",
        ".25\n.5",
        (["{p}"], {"p": [0.25, 0.5]}),
        lambda p: p.prod(),
    ),
    "one variable for two questions": (
        '10 INPUT "N";X:N=X:FOR I=1 TO 2:INPUT X:S=S+X*N:NEXT:PRINT S',
        "7\n1\n5",
        (["{x}", "{x_2}"], {"x": 7, "x_2": [1, 5]}),
        lambda x, x_2: x * x_2.sum(),
    ),
}


@pytest.mark.parametrize("kind", GIVEN)
def test_given_answers(new, kind):
    listing, answers, wanted, port = GIVEN[kind]
    case = new(listing, answers=answers, port=port)
    assert (case.original["answers"], case.inputs) == wanted
    assert case.report.ok


def test_an_end_mark_in_data(new):
    listing = "10 READ X:IF X<0 THEN PRINT S:END\n20 S=S+X:GOTO 10\n30 DATA"
    case = new(listing, data="4\n6\n-1\n", port=lambda x: x.sum())
    assert (case.original["data"], case.inputs) == (["{x}", "-1"], {"x": [4, 6]})


TOTAL = "FOR I={} TO N:INPUT X(I):S=S+X(I):NEXT:PRINT S"


@pytest.mark.parametrize(
    ("listing", "answers", "count", "size"),
    [
        (f"10 INPUT N:DIM X(N):{TOTAL.format(1)}", "3 1 2 4", {"integer": [3, 6]}, "n"),
        (f"10 INPUT N:DIM X(N):{TOTAL.format(0)}", "2 1 2 4", {"integer": [2, 4]}, "n+1"),
        (f"10 INPUT N:{TOTAL.format(1)}", "6 1 2 3 4 5 6", {"integer": [6, 10]}, "n"),
        (f"10 INPUT N:DIM X(4):{TOTAL.format(1)}", "4 1 2 3 4", {"integer": [2, 4]}, "n"),
        (
            "10 INPUT N\n20 INPUT X:S=S+X:I=I+1:IF I<N THEN 20\n30 PRINT S",
            "3 1 2 4",
            {"integer": [3, 6]},
            "n",
        ),
        ("10 INPUT N:FOR I=1 TO 3:INPUT X:S=S+X:NEXT:FOR I=1 TO N:NEXT:PRINT S", "3 1 2 4", 3, 3),
    ],
)
def test_a_count_sizes_its_vector_as_far_as_the_listing_allows(new, listing, answers, count, size):
    case = new(listing, answers=answers.replace(" ", "\n"), port=lambda n, x: x.sum())
    swept = case.table["sweeps"][0]["inputs"]
    assert (swept["n"], swept["x"]["size"]) == (count, size)
    assert case.report.ok


def test_each_side_of_a_matrix_has_its_own_count(new):
    listing = "10 INPUT M,N:FOR J=1 TO N:FOR I=1 TO M:INPUT A(I,J):S=S+I*A(I,J):NEXT I,J:PRINT S"
    case = new(listing, port=lambda m, n, a: np.arange(1, m + 1) @ a.sum(axis=1))
    assert case.table["sweeps"][0]["inputs"]["a"]["size"] == ["m", "n"]
    assert case.report.ok


def test_a_port_that_knows_only_the_examples_size_fails_the_sweep(new):
    listing, answers, _, _ = GIVEN["an end mark below zero"]
    case = new(listing, answers=answers, port=lambda x: x.sum() / 3)
    assert case.table["sweeps"][0]["sizes"] == {"size": [3, 6]}
    assert case.report.examples[0].ok
    assert not case.report.ok


@pytest.mark.parametrize(
    ("line", "decimals"),
    [
        ("R=INT(LOG(X)*1000+.5)/1000:PRINT R", 3),
        ('PRINT "R";INT(10*LOG(X))*.1', 1),
        ('DEF FNR(V)=INT(V*10^2+.5)/10^2:PRINT "R";FNR(LOG(X))', 2),
    ],
)
def test_the_listings_own_rounding_is_seen(new, line, decimals):
    case = new(f"10 INPUT X\n20 {line}", answers="7", port=lambda x: np.log(x))
    assert case.original["read"]["r"]["decimals"] == decimals
    assert case.report.ok


def test_a_bare_int_is_part_of_the_method(new):
    assert not new("10 INPUT X:R=INT(X/2):PRINT R", answers="7", port=lambda x: x / 2).report.ok


def test_a_count_that_equals_a_size_by_chance_is_not_tied_to_it(new):
    listing = '10 INPUT K\n20 INPUT X:FOR I=1 TO K:S=S+X:NEXT:INPUT A$:IF A$="Y" THEN 20 ELSE ?S'
    sweep = new(listing, answers="2\n1\nY\n5\nN").table["sweeps"][0]
    assert (sweep["inputs"]["k"], sweep["inputs"]["x"]["size"]) == (2, "size")
