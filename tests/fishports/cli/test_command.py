"""What all subcommands share."""

import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest
from rich.cells import cell_len

from fishports.cli.report import Report, Sheet, as_csv, as_json, as_text, matrix_sheet

CATCH = "age,2001,2002\n0,1200,1100\n1,800,700\n"
VPA = ["--m", "0.2", "--terminal-f", "0.5"]
PROCESS = [sys.executable, "-c", "from fishports.cli.main import main; main()"]


def test_json_is_strict():
    report = Report({"x": np.array([0.1 + 0.2, np.nan, np.inf]), "n": np.int64(3)}, [])
    assert json.loads(as_json(report, ["careful"])) == {
        "format": 1,
        "x": [0.30000000000000004, None, None],
        "n": 3,
        "warnings": ["careful"],
    }


def test_csv_keeps_numbers_whole_and_labels_as_text():
    sheet = Sheet("", ["@a", "b"], [["=1+1", np.float64(-1 / 3)], ["3+", np.nan]])
    assert as_csv(Report({}, [sheet])) == "'@a,b\n'=1+1,-0.3333333333333333\n3+,\n"


def test_a_wide_table_wraps_and_loses_nothing():
    sheet = matrix_sheet("", "age", ["0歳", "[b]1"], range(2000, 2030), np.full((2, 30), 123.456))
    text = as_text(Report({}, [sheet]), 50)
    assert (text.count("123.5"), text.count("[b]1")) == (60, 5)
    assert len(set(map(cell_len, text.splitlines()[:4]))) == 1
    assert max(map(cell_len, text.splitlines())) <= 50


def test_csv_to_stdout(run, save):
    lines = run("vpa", save(CATCH), *VPA, "--csv", "-").stdout.splitlines()
    assert (lines[0], len(lines)) == ("age,year,catch,stock,f", 5)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--csv", "table.csv"], "is an input"),
        (["--csv", "old.csv", "--plot", "absent/a.png"], "folder does not exist"),
        (["--csv", "old.csv", "--plot", "a.bmp"], ".png, .svg or .pdf"),
        (["--csv", "x" * 300], "cannot write"),
        (["--csv", "."], "is a folder"),
        (["--csv", "a.svg", "--plot", "a.svg"], "two outputs"),
        (["--csv", "old.csv", "--oldest-f", "1,2,3"], "each of 2 years"),
        (["--csv", "-", "--json"], "cannot both"),
        (["--encoding", "klingon"], "unknown encoding"),
    ],
)
def test_a_failure_leaves_the_files_as_they_were(run, save, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    save("old", "old.csv")
    result = run("vpa", save(CATCH), *VPA, *words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert {f.name: f.read_text() for f in tmp_path.iterdir()} == {
        "old.csv": "old",
        "table.csv": CATCH,
    }


def test_a_closed_pipe_ends_quietly(save):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*PROCESS, "vpa", save(CATCH), *VPA], stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert done.returncode == 0
    assert [line.split()[1] for line in done.stderr.splitlines()] == [b"read"]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_ctrl_c_ends_quietly(tmp_path):
    os.mkfifo(table := tmp_path / "table.csv")
    with subprocess.Popen(
        [*PROCESS, "vpa", table, *VPA],
        stderr=subprocess.PIPE,
        # A background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        with table.open("w"):  # This returns once the command is reading.
            process.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=30)[1]
    assert (process.returncode, errors.strip()) == (130, b"")
