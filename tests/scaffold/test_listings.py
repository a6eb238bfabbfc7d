"""Each kind of listing gets a case that runs, and that an honest port then passes."""

from functools import partial

import numpy as np
import pytest

from asprinted.verify.scaffold import search

# Each: the listing, the answers that the case should have, and a port written from the listing.
KINDS = {
    "several variables": (
        '10 INPUT "WIDTH, HEIGHT";W,H\n20 A=W*H:PRINT "AREA";A;"HALF";A/2',
        ["{w},{h}"],
        lambda w, h: {"a": w * h, "half": w * h / 2},
    ),
    "pairs in a loop": (
        '10 INPUT "N";N:DIM X(N),Y(N)\n20 FOR I=1 TO N:PRINT "POINT";I;:INPUT X(I),Y(I)\n'
        "30 S=S+X(I)*Y(I):NEXT\n40 PRINT S",
        ["{n}", "{x},{y}"],
        lambda n, x, y: x @ y,
    ),
    "two questions in a loop": (
        '10 FOR I=1 TO 4\n20 INPUT "X";X\n30 INPUT "Y";Y\n40 S=S+X/Y:NEXT\n50 PRINT S',
        [["{x}", "{y}"]],
        lambda x, y: sum(x / y),
    ),
    "a matrix by columns": (
        "10 FOR J=1 TO 3:FOR I=1 TO 2:INPUT A(I,J):R(I)=R(I)+A(I,J):NEXT I,J\n"
        "20 FOR I=1 TO 2:PRINT R(I):NEXT",
        ["{a.T}"],
        lambda a: a.sum(axis=1),
    ),
    "again? Y/N": (
        '10 INPUT X\n20 Y=X*X:PRINT Y\n30 INPUT "AGAIN (Y/N)";A$\n40 IF A$="Y" THEN 10\n'
        '50 IF A$<>"N" THEN 30',
        ["{x}", "N"],
        lambda x: x * x,
    ),
    "results only after Y": (
        '10 INPUT X\n20 INPUT "GO ON";A$:IF A$="N" THEN END\n30 IF A$<>"Y" THEN 20\n40 PRINT 3*X',
        ["{x}", "Y"],
        lambda x: 3 * x,
    ),
    "Y asked for in a subroutine": (
        '10 INPUT X:GOSUB 40:IF A$<>"YES" THEN END\n20 B=X/8:PRINT A$;B:END\n40 INPUT A$:RETURN',
        ["{x}", "YES"],
        lambda x: x / 8,
    ),
    "a list with an end mark": (
        '10 INPUT "VALUE, OR -999";X\n20 IF X=-999 THEN 40\n30 S=S+X:N=N+1:GOTO 10\n'
        '40 PRINT "MEAN";S/N',
        ["{x}", "-999"],
        lambda x: x.mean(),
    ),
    "a range check": (
        '10 INPUT "SHARE";P\n20 IF P<=0 OR P>=1 THEN 10\n30 PRINT "ODDS";P/(1-P)',
        ["{p}"],
        lambda p: p / (1 - p),
    ),
    "a menu": (
        '10 INPUT "1 QUIT, 2 CUBE";K\n20 ON K GOTO 50,30:GOTO 10\n30 INPUT X:C=X*X*X\n'
        "40 PRINT C:GOTO 10\n50 END",
        ["2", "{x}", "1"],
        lambda x: x**3,
    ),
    "asks for ever": ("10 INPUT X\n20 PRINT X+1:GOTO 10", ["{x}"], lambda x: x + 1),
    "starts afresh for ever": (
        '10 S=0:INPUT X\n20 S=X/2:PRINT "HALF";S:GOTO 10',
        ["{x}"],
        lambda x: x / 2,
    ),
    "waits for a key": (
        '10 PRINT "PRESS S"\n20 K$=INKEY$:IF K$<>"S" THEN 20\n30 INPUT X:PRINT "Y=";2*X',
        ["S", "{x}"],
        lambda x: 2 * x,
    ),
    "a number typed as text": (
        '10 LINE INPUT "RATE";R$\n20 V=VAL(R$)*2:PRINT V',
        ["{r}"],
        lambda r: 2 * r,
    ),
    "a name, and Python's keywords": (
        "10 INPUT T$:INPUT LAMBDA,IS\n20 PASS=LAMBDA-IS/8:PRINT T$;PASS",
        ["{t}", "{lambda_},{is_}"],
        lambda t, lambda_, is_: {"pass_": lambda_ - is_ / 8},
    ),
    "after a GOSUB in the line": (
        '10 GOSUB 30:INPUT "A";A:B=A/4:PRINT B:END\n30 PRINT "TITLE":RETURN',
        ["{a}"],
        lambda a: a / 4,
    ),
    "a table of one variable": (
        '10 INPUT "RATE";R\n20 PRINT "YEAR SIZE"\n'
        '30 FOR I=1 TO 4:S=R*I:PRINT USING "## ####.##";I;S:NEXT',
        ["{r}"],
        lambda r: r * np.arange(1, 5),
    ),
    "a variable used twice": (
        '10 INPUT X\n20 V=X+1:PRINT "FIRST";V\n30 V=X+2:PRINT "SECOND";V',
        ["{x}"],
        lambda x: {"v": x + 1, "v_2": x + 2},
    ),
    "Japanese, in K-BASIC": (
        "10 / 平均\n20 Input |個体数は | ; N\n30 Let M = N/4\n40 Print |平均は | ; M",
        ["{n}"],
        lambda n: n / 4,
    ),
    "only to the printer": ("10 INPUT X:Y#=X/2:LPRINT Y#", ["{x}"], lambda x: x / 2),
    "prints nothing": ("10 INPUT X:Y=X/2", ["{x}"], lambda x: x / 2),
    "asks nothing": ("10 PRINT 6*7", None, lambda: 42),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_case_runs_and_passes_an_honest_port(new, kind):
    listing, answers, port = KINDS[kind]
    case = new(listing, port=port)
    assert case.original.get("answers") == answers
    assert not case.created.problems
    assert set(case.verdicts.values()) == {"reproduced"}
    assert case.report.ok


def test_a_wrong_port_fails_the_new_case(new):
    assert not new(KINDS["pairs in a loop"][0], port=lambda n, x, y: x @ x).report.ok


@pytest.mark.parametrize("data", [None, "2\n1,2\n3,5\n"])
def test_blank_data_and_a_stop_before_the_results(new, data):
    case = new(
        "10 READ N:DIM A(N,N)\n20 FOR I=1 TO N:FOR J=1 TO N:READ A(I,J):NEXT J,I\n30 STOP\n"
        "40 FOR I=1 TO N:T=T+A(I,I):NEXT:PRINT T\n50 DATA",
        port=lambda n, a: np.trace(a),
        **({"data": data} if data else {}),
    )
    assert (case.original["data"], case.original["cont"]) == (["{n}", "{a}"], True)
    assert case.verdicts == {"t": "reproduced"}
    assert ("made up" in case.text) != (case.inputs["a"] == [[1, 2], [3, 5]])


def test_a_stop_that_is_the_end_is_not_continued(new):
    case = new("10 GOSUB 30:PRINT X\n20 STOP\n30 X=2:RETURN")
    assert "cont" not in case.original
    assert case.report.examples[0].ok


def test_given_answers_become_the_inputs(new):
    listing = KINDS["pairs in a loop"][0] + '\n50 INPUT "AGAIN";A$:IF A$="Y" THEN 10'
    case = new(listing, answers="2\r\n1.5,-2\r\n3,4E2\r\nN\r\n")
    assert case.inputs == {"n": 2, "x": [1.5, 3], "y": [-2, 400]}
    assert case.run.screen.splitlines()[-2].strip() == "1197"
    assert "line 20: POINT I" in case.text


def test_kbasic_takes_a_pair_on_two_lines(new):
    case = new('10 Input A ; " " ; B\n20 Print A*B', dialect="kbasic", answers="3\n4\n")
    assert (case.original["answers"], case.inputs) == (["{a},{b}"], {"a": 3, "b": 4})


def test_a_damaged_listing_gets_a_whole_case_that_fails_until_mended(new):
    case = new('10 INPUT "A";A\n20 PRINT "X";A)\n30 INPUT "B";B\n40 C=A+B:PRINT C')
    assert case.original["answers"] == ["{a}", "{b}"]
    assert case.original["read"] == {"c": "C"}
    assert "Syntax error in 20" in case.created.problems[0]
    assert not case.report.ok


def test_questions_that_are_not_reached_are_named(new):
    case = new('10 X=LOG(0)\n20 INPUT "DEPTH";D\n30 V=D*2:PRINT V')
    assert "#   D, line 20: DEPTH" in case.text
    assert case.original["read"] == {"v": "V"}


def test_a_listing_that_draws_gets_a_picture(new):
    case = new("10 INPUT R:CIRCLE(100,100),R:D=2*R")
    assert case.table["pictures"][0]["answers"] == ["{r}"]


@pytest.mark.parametrize("paper", ["kitada", "akamine"])
def test_the_two_originals_run_on_made_up_inputs(new, shared, paper):
    from asprinted.source.paper import find_listings
    from asprinted.verify.case.catalog import builtin_cases

    name = {"kitada": "tag_mortality", "akamine": "salmon_return"}[paper]
    listing = find_listings((shared / "papers" / f"{paper}.txt").read_text("utf-8"))[0].text
    case = new(listing, errata=(builtin_cases()[name] / "errata.toml").read_text("utf-8"))
    assert case.report.examples[0].ok
    assert case.verdicts
    assert not any(isinstance(case.inputs.get(bracket), list) for bracket in "gh")


@pytest.mark.parametrize(
    ("listing", "answers", "port"),
    [
        ("10 INPUT A\n20 INPUT B\n30 PRINT A*B", "2\n3", lambda a, b: {"line_30": a * b}),
        (
            "10 INPUT A,B\n20 PRINT A*B\n30 FOR I=1 TO 4:PRINT A*I;:NEXT:PRINT\n40 PRINT A/B",
            "2,5",
            lambda a, b: {"line_20": a * b, "line_30": [a, 2 * a, 3 * a, 4 * a], "line_40": a / b},
        ),
        (
            "10 CLS:INPUT N:FOR I=1 TO N:INPUT X(I):NEXT\n"
            "20 FOR I=1 TO N:PRINT X(I)^2:S=S+X(I):NEXT\n30 PRINT:PRINT S/N\n40 INPUT A$",
            "3\n4\n5\n7\nN",
            lambda n, x: {"line_20": x**2, "line_30": x.mean()},
        ),
    ],
)
def test_numbers_with_no_label_are_found_by_their_rows(new, listing, answers, port):
    case = new(listing, answers=answers, port=port)
    assert case.report.ok
    assert case.verdicts == dict.fromkeys(case.original["read"], "reproduced")
    assert len(case.verdicts) == listing.count("PRINT ")


def test_a_number_between_two_loops_is_left_to_the_user(new):
    loop = "FOR I=1 TO N:PRINT I:NEXT"
    case = new(f"10 INPUT N\n20 {loop}\n30 PRINT N*N\n40 {loop}")
    assert "need a pattern of yours: 30" in case.text


def test_an_input_of_zero_is_swept_too(new):
    listing = '10 INPUT T,T0\n20 L=T-T0:PRINT "L=";L'
    case = new(listing, answers="3,0", port=lambda t, t0: t + t0)
    assert case.verdicts == {"l": "reproduced"}
    assert case.report.sweeps[0].disagreed == 5


def test_a_question_after_a_long_calculation(new, monkeypatch):
    monkeypatch.setattr(search, "Plan", partial(search.Plan, steps=100))
    listing = '10 INPUT X:FOR I=1 TO 200:S=S+X:NEXT:PRINT S\n20 INPUT A$:IF A$="Y" THEN RUN'
    assert new(listing, port=lambda x: 200 * x).verdicts == {"s": "reproduced"}
