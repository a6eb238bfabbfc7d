"""Each limit ends in a named error under a cap on memory, and interruptions lose nothing."""

import signal
import subprocess
import sys

import pytest

import asprinted
from asprinted import limits

posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and limits")


def cap_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))


@posix
@pytest.mark.parametrize(
    ("listing", "cause"),
    [
        ("10 DIM A(30000,30000)", "arrays are limited"),
        ("10 DIM A(32767,255,1)", "arrays are limited"),
        ("10 DIM A$(3000,3000)", "arrays are limited"),
        ("10 GOSUB 10", "nested 100,000 deep"),
        ("10 DEF FNA(X)=FNA(X):PRINT FNA(1)", "calls itself"),
        ("10 A=" + "(" * 100_000 + "1" + ")" * 100_000, "longer than the limit"),
        ("10 A=" + "-(" * 1000 + "1" + ")" * 1000, "nested more than"),
        ("10 A=1" + "+B" * 2000, "nested more than"),
        ('10 OPEN "F" AS 1:PUT 1,16000000', "files written"),
        ("10 INPUT A", "answers have run out"),
        ('10 IF INKEY$="" THEN 10', "answers have run out"),
    ],
    ids=lambda value: value[:24],
)
def test_a_limit_is_named(run, listing, cause):
    done = run(listing, preexec_fn=cap_memory)
    assert done.returncode == 3
    assert cause in done.stderr


@posix
def test_a_huge_file_is_refused_unread(run, tmp_path):
    with (tmp_path / "x.bas").open("wb") as file:
        file.truncate(2**30)
    done = run(None, preexec_fn=cap_memory)
    assert done.returncode == 3
    assert "limit" in done.stderr


@pytest.mark.parametrize(
    "listing",
    [
        "10 GOTO 10",
        "10 WHILE 1:WEND",
        "10 FOR I=1 TO 2 STEP 0:NEXT",
        "10 FOR I=1 TO 1E7:FOR J=1 TO 1E7:NEXT J,I",
        "10 ON ERROR GOTO 20:ERROR 5\n20 RESUME",
        "10 STOP:GOTO 10",
        "10 RUN",
    ],
)
def test_the_timeout_ends_every_kind_of_loop(listing):
    result = asprinted.loads(listing).run(timeout=0.05, cont=True)
    assert result.status == "limit"
    assert "time limit" in str(result.error)


@pytest.mark.parametrize("verb", ["PRINT", "LPRINT"])
def test_endless_output_is_stopped(monkeypatch, verb):
    monkeypatch.setattr(limits, "OUTPUT_BYTES", 1000)
    result = asprinted.loads(f'10 ON ERROR GOTO 20\n20 {verb} "ABC":GOTO 20').run()
    assert result.status == "limit"
    assert len(result.output + result.printer) <= 1010


@pytest.mark.parametrize("shape", ["-({})", "ABS({})", "A({})", "FNA({})", "1+{}", "{}^1"])
def test_the_deepest_allowed_expression_compiles(shape):
    expression = "B"
    for _ in range(limits.NESTING // (2 if shape[0].isalpha() else 1) - 3):
        expression = shape.format(expression)
    listing = f"10 DEF FNA(X)=X:FOR I=1 TO 1:C={expression}:NEXT"
    assert asprinted.loads(listing, dialect="n88").run().error is None


WRITER = '10 OPEN "KEPT" FOR OUTPUT AS 1:PRINT #1,"SAVED"\n20 PRINT "GOING":GOTO 20\n'


def start(command, folder, listing, *options):
    (folder / "x.bas").write_text(listing)
    pipe = subprocess.PIPE
    arguments = [*command, "run", "x.bas", *options]
    return subprocess.Popen(arguments, stdin=pipe, stdout=pipe, stderr=pipe, cwd=folder)


@posix
def test_ctrl_c_is_break_and_files_are_flushed(command, tmp_path):
    with start(command, tmp_path, WRITER) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        screen, errors = process.communicate()
    assert (process.returncode, screen.splitlines()[-1]) == (130, b"Break in 20")
    assert b"Traceback" not in errors
    assert (tmp_path / "KEPT").read_bytes() == b"SAVED\r\n"


@posix
def test_a_closed_pipe_ends_quietly_and_files_are_flushed(command, tmp_path):
    with start(command, tmp_path, WRITER, "--dialect", "n88") as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141
    assert (tmp_path / "KEPT").read_bytes() == b"SAVED\r\n"


@posix
def test_the_timeout_ends_a_wait_for_an_answer(command, tmp_path):
    with start(command, tmp_path, "10 INPUT A", "--timeout", "0.5") as process:
        assert process.wait(60) == 3
        assert b"time limit" in process.stderr.read()
