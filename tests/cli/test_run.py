"""`asprinted run` as a process: its streams, its files and its exit status."""

import json
import subprocess
import sys

import pytest

ADD = '10 INPUT "A,B";A,B\n20 INPUT N$\n30 PRINT N$;A+B\n'


def test_answers_are_echoed_and_the_guess_goes_to_stderr(run):
    done = run(ADD, stdin="5,3\nsum\n")
    assert (done.returncode, done.stdout) == (0, "A,B? 5,3\n? sum\nsum 8 \n")
    assert "running as n88" in done.stderr


@pytest.mark.parametrize(
    "answers", [b"5,3\r\nsum", b"\xef\xbb\xbf5,3\nsum\n\x1a", "5,3\r\nsum\r\n".encode("utf-16")]
)
def test_answers_as_people_save_them(run, tmp_path, answers):
    (tmp_path / "answers.txt").write_bytes(answers)
    assert run(ADD, "--input", "answers.txt").stdout.endswith("sum 8 \n")
    assert run(ADD, stdin=answers).stdout.endswith("sum 8 \n")


def test_a_syntax_error_shows_a_caret_under_wide_characters(run):
    done = run('10 PRINT "ok"\n20 PRINT "漢字";(1\n', "--dialect", "n88")
    assert (done.returncode, done.stdout) == (1, "ok\n漢字\nSyntax error in 20\n")
    assert done.stderr.splitlines()[:3] == [
        "x.bas:2:17: Syntax error in 20: expected `)`, found the end of the statement",
        '    20 PRINT "漢字";(1',
        "    " + " " * 18 + "^",
    ]


def test_a_line_of_another_dialect_gets_a_hint(run):
    assert "--dialect n88" in run("10 GOTO *A\n20 *A\n", "--dialect", "gw").stderr


def test_data_and_cont(run, tmp_path):
    (tmp_path / "values.csv").write_text("1,2\n\n3\n")
    listing = "10 READ A,B,C:STOP\n20 PRINT A+B+C\n30 DATA\n"
    assert run(listing, "--data", "values.csv").stdout == "Break in 10\n"
    done = run(listing, "--data", "values.csv", "--cont")
    assert (done.returncode, done.stdout) == (0, "Break in 10\n 6 \n")
    assert "--data" in run(listing).stderr


def test_json_holds_the_screen_the_error_and_the_variables(run):
    done = run('10 DIM A%(1):A%(1)=7:X=.5:N$="a":PRINT X:LPRINT "p":ERROR 5', "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["status"], report["error"]["code"]) == (1, "error", 5)
    assert report["output"] == " .5 \nIllegal function call in 10\n"
    assert (report["variables"], report["arrays"]) == ({"N$": "a", "X": 0.5}, {"A%": [0, 7]})
    assert report["printer"] == "p\n"


def test_printer_and_clock(run, tmp_path):
    options = "--printer", "out.txt", "--clock", "1987-05-01T09:30:00"
    assert run('10 LPRINT DATE$;" ";TIME$', *options).stdout == ""
    assert (tmp_path / "out.txt").read_text() == "87/05/01 09:30:00\n"


def test_trace_can_be_narrowed(run, tmp_path):
    listing = "10 FOR I=1 TO 2\n20 A(I)=I/2:B=I\n30 NEXT\n"

    def trace(*options):
        run(listing, "--trace", "t.jsonl", *options)
        return [json.loads(row) for row in (tmp_path / "t.jsonl").read_text().splitlines()]

    assert [row["line"] for row in trace() if row["event"] == "line"] == [10, 20, 30, 20, 30]
    assert trace("--trace-vars", "a") == [
        {"event": "set", "line": 20, "name": "A", "index": [1], "value": 0.5},
        {"event": "set", "line": 20, "name": "A", "index": [2], "value": 1.0},
    ]
    assert [row.get("value") for row in trace("--trace-lines", "25-")] == [None, 2, None, 3]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--dialect", "qb"], "unknown dialect"),
        (["--input", "none.txt"], "none.txt"),
        (["--dir", "nowhere"], "no such folder"),
        (["--timeout", "0"], "above 0"),
        (["--timeout", "soon"], "timeout"),
        (["--printer", "x.bas"], "this is an input"),
        (["--trace", "t", "--trace-lines", "a"], "not a line"),
    ],
)
def test_a_bad_call_is_refused_before_the_run(run, tmp_path, options, cause):
    done = run("10 PRINT 1\n", *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert (tmp_path / "x.bas").read_text() == "10 PRINT 1\n"


def test_a_plain_run_imports_no_heavy_library(tmp_path):
    (tmp_path / "x.bas").write_text("10 CLS:PRINT SIN(1)")
    arguments = [sys.executable, "-X", "importtime", "-m", "asprinted", "run", "x.bas"]
    report = subprocess.run(arguments, capture_output=True, text=True, cwd=tmp_path).stderr
    imported = {row.rpartition("|")[2].strip() for row in report.splitlines()}
    assert "lark" in imported
    assert not imported & {
        "numpy",
        "scipy",
        "matplotlib",
        "PIL",
        "rich",
        "pydantic",
        "jinja2",
        "wasmtime",
        "pypdfium2",
    }


@pytest.mark.parametrize("saved_as", ["cp850", "utf-8"])
def test_a_named_code_page_reaches_the_answers_and_the_data(run, tmp_path, saved_as):
    for name in ("answers", "data"):
        (tmp_path / name).write_bytes("Ø\n".encode(saved_as))
    options = ("--dialect", "gw", "--encoding", "cp850", "--input", "answers", "--data", "data")
    done = run("10 INPUT A$:READ B$:PRINT ASC(A$);ASC(B$)\n20 DATA\n", *options)
    assert done.stdout.split()[-2:] == ["157", "157"]
