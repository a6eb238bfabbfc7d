"""Ports in R and Fortran, and any command, on the example of the guide."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from asprinted.errors import InputError
from asprinted.verify import load_case, verify_case
from asprinted.verify.ports.choose import open_port
from asprinted.verify.results.report import Status

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "harvest"
needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R (r-base-core)")
needs_fortran = pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLE, tmp_path / "harvest"))


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


def python(code):
    Path("port script.py").write_text(code)
    return [sys.executable, "-S", "port script.py"]


def run(port, names=("x",), timeout=20, **inputs):
    with closing(open_port(port, timeout)) as opened:
        return opened.run(inputs, names)


def check_right_and_wrong(right, wrong):
    """The fault shows only after three years, which the case's example does not reach."""
    assert right.ok
    assert (right.sweeps[0].compared, right.sweeps[0].both_refused) == (16, 4)
    assert right.sweeps[0].unreached_lines == (130,)
    assert wrong.examples[0].ok
    assert not wrong.ok
    assert len(wrong.sweeps[0].small_failure.inputs["f"]) == 4


@needs_r
def test_a_port_in_r_with_and_without_a_fault():
    edit("harvest.R", "harvest <-", 'cat("started\\n", file = "log", append = TRUE)\nharvest <-')
    with ThreadPoolExecutor(2) as pool:
        right = verify_case(load_case("."), port="harvest.R:harvest", sweep=20, executor=pool)
    assert Path("log").read_text() == "started\n"
    edit("harvest.R", "alive[length(alive)]", "alive[min(4, length(alive))]")
    check_right_and_wrong(right, verify_case(load_case("."), port="harvest.R:harvest", sweep=20))


@needs_fortran
def test_a_port_in_fortran_with_and_without_a_fault():
    def verified():
        subprocess.run(["gfortran", "-o", "harvest", "harvest.f90"], check=True)
        return verify_case(load_case("."), port=["./harvest"], sweep=20)

    right = verified()
    edit("harvest.f90", "    stock = stock * exp", "    if (year < 4) stock = stock * exp")
    check_right_and_wrong(right, verified())


R_KINDS = """
port <- function(how, a = NULL, b = NULL, 名前 = NULL) {
  cat("noise with no line end")
  switch(how,
    echo = list(x = a, y = c(b, nchar(名前), NA), z = "text"),
    bare = c(first = 1, second = 2),
    warn = { warning("careful"); sink(tempfile()); list(x = 1) },
    refuse = stop("too ", "old"),
    crash = stop(paste(missing_name)),
    quit = quit(status = 3),
    flood = repeat cat(strrep("x", 1e5)),
    hang = repeat {})
}
"""


@needs_r
def test_what_r_is_given_and_gives_back():
    Path("p.R").write_bytes(R_KINDS.replace("\n", "\r\n").encode("shift_jis"))
    Path(".Rprofile").write_text("quit(status = 9)")
    with closing(open_port("p.R", 20)) as port:
        matrix = np.array([[0.1, 2, 3], [4, 5, 1e-300]])
        echo = port.run({"how": "echo", "a": matrix, "b": True, "名前": '鮭 "1"'}, ["x", "y", "z"])
        assert (echo.values["x"].shape, list(echo.values["x"].numbers)) == ((2, 3), [*matrix.flat])
        np.testing.assert_equal(echo.values["y"].numbers, [1, 5, np.nan])
        assert "not a number" in echo.unread["z"]
        said = {
            how: port.run({"how": how}, ["x"])
            for how in ("bare", "warn", "refuse", "crash", "quit", "flood")
        }
    assert list(said["bare"].values["x"].numbers) == [1, 2]
    assert said["warn"].run.warnings == ("careful",)
    assert (said["refuse"].run.status, said["refuse"].run.detail) == (Status.REFUSED, "too old")
    assert said["crash"].run.status == Status.FAILED
    assert "missing_name" in said["crash"].run.detail
    assert "status 3" in said["quit"].run.detail
    assert "printed more than 16 MB" in said["flood"].run.detail
    assert run("p.R", timeout=0.3, how="hang").run.status == Status.TIMED_OUT


@needs_r
@pytest.mark.parametrize(
    ("code", "said"), [("f <- function( {", r"p.R:1:\d+"), ("g <- 1", "no function 'f'")]
)
def test_an_r_file_that_cannot_be_used(code, said):
    Path("p.R").write_text(code)
    with pytest.raises(InputError, match=said):
        open_port("p.R:f", 20)


def test_r_that_is_not_installed_is_named(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="needs R"):
        open_port("harvest.R:harvest", 20)


def test_what_a_command_is_given():
    port = python("import sys; open('given', 'wb').write(sys.stdin.buffer.read())")
    matrix = np.array([[1, 2, 3], [4, 5, 6]])
    run(port, n=5.0, v=np.array([0.1, 1e-7]), a=matrix, yes=True, word="pope", text='a "b"/c')
    assert Path("given").read_text().splitlines() == [
        "n 1 1 5",
        "v 2 1 0.1 1e-07",
        "a 2 3 1 2 3 4 5 6",
        "yes 1 1 1",
        "word 1 1 pope",
        'text 1 1 "a ""b""/c"',
    ]


def test_a_port_that_prints_too_few_digits_fails_with_advice():
    port = python("print('catch 86.39 174.89 161.57'); print('left 223.13')")
    catch, _ = verify_case(load_case("."), port=port).examples[0].quantities
    assert "The port seems to round catch to 2 decimals" in catch.mismatches[0].message


def test_a_status_other_than_0_is_a_crash_whatever_was_printed():
    outcome = run(python("print('refused no', 'x 1', sep='\\n'); raise SystemExit('bad luck')"))
    assert outcome.run.status == Status.FAILED
    assert outcome.run.detail == "it exited with status 1: bad luck"


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_flood_stops_the_port_and_the_sweep(stream):
    port = python(f"import sys\nwhile True: sys.{stream}.write('x' * 9999)")
    (sweep,) = verify_case(load_case("."), port=port, sweep=50).sweeps
    assert "printed more than 16 MB" in sweep.small_failure.message
    assert (sweep.ok, sweep.not_tried, sweep.total) == (False, 49, 50)


def test_a_python_port_that_floods_is_stopped(command_line):
    Path("p.py").write_text("def port(**inputs):\n    while True:\n        print('x' * 9999)\n")
    done = command_line("verify", ".", "--port", "p.py:port")
    assert done.status == 1
    assert "printed more than 16 MB" in " ".join(done.out.split())
    assert len(done.err) < 100_000


@pytest.mark.skipif(os.name != "posix", reason="needs sh")
def test_a_command_that_hangs_is_stopped_with_what_it_started():
    port = ["sh", "-c", "(sleep 0.6; touch survived) & wait"]
    assert run(port, timeout=0.1, big=np.zeros(100_000)).run.status == Status.TIMED_OUT
    time.sleep(0.8)
    assert not Path("survived").exists()


@pytest.mark.skipif(os.name != "posix", reason="needs sh")
def test_ending_verify_ends_its_port(command_line):
    port = "sh -c 'cat > given; echo $$ > pid; kill $PPID; sleep 30'"
    assert command_line("verify", ".", "--command", port).status == 143
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)


def test_the_record_hashes_every_file_that_a_command_names(command_line):
    python("print('catch 86.39393 174.8936 161.5706'); print('left 223.1302')")
    command = f"'{sys.executable}' -S 'port script.py' --table={Path('harvest.f90').resolve()}"
    assert command_line("verify", ".", "--command", command, "--record", "r.json").status == 0
    port = json.loads(Path("r.json").read_text())["cases"]["harvest"]["port"]
    for name in ("port script.py", "harvest.f90"):
        assert port["files"][name] == hashlib.sha256(Path(name).read_bytes()).hexdigest()
    assert port["name"].endswith(" -S 'port script.py' --table=harvest.f90")
    edit("harvest.f90", "100", "200")
    done = command_line("verify", ".", "--command", command, "--against", "r.json")
    assert done.status == 1
    assert "file harvest.f90: SHA-256 was" in done.out


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--command", "no-such-program"], "there is no such program"),
        (["--command", "./harvest.f90"], "it is not executable"),
        (["--command", "a 'b"], "no closing quotation"),
        (["--command", " "], "is empty"),
        (["--command", "a", "--port", "b"], "not both"),
    ],
)
def test_a_bad_command_is_refused(command_line, options, said):
    done = command_line("verify", ".", *options)
    assert done.status == 2
    assert said in done.err


@pytest.mark.parametrize("name", ["harvest.R", "harvest.xlsx"])
def test_a_case_cannot_name_a_file_as_its_port(command_line, name):
    edit("case.toml", "[original]", f'port = "{name}"\n[original]')
    done = command_line("verify", ".")
    assert done.status != 0
    assert "registered" in done.out + done.err
