"""`new --translate` writes a port that is ready to sweep, or says why it cannot."""

import subprocess
import sys

import pytest

from asprinted.errors import InputError
from asprinted.verify import load_case, verify_case

MORE = """10 INPUT "LENGTH";L:S=S+L^3:N=N+1
20 INPUT "MORE";A$:IF A$="Y" THEN 10
30 PRINT "MEAN CUBE";S/N
"""


def test_the_translated_port_passes_a_sweep_of_other_sizes(new):
    case = new(MORE, answers="2\nY\n3\nN", translate=True)
    report = verify_case(load_case(case.folder), port=f"{case.folder}/port.py:port", sweep=10)
    assert report.ok
    assert report.sweeps[0].agreed == 10


def test_a_refused_listing_keeps_its_case_and_a_port_to_fill_in(tmp_path):
    (tmp_path / "x.bas").write_text("10 INPUT X:Y=X+PEEK(0):PRINT Y")
    call = [sys.executable, "-m", "asprinted", "new", "case", "--listing", "x.bas", "--translate"]
    done = subprocess.run(call, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1
    assert "not translated: " in done.stderr
    assert "PEEK" in done.stderr
    assert '"y": None' in (tmp_path / "case/port.py").read_text()


def test_the_users_own_port_is_not_replaced(new, tmp_path):
    (tmp_path / "case").mkdir()
    (tmp_path / "case/port.py").write_text("mine")
    with pytest.raises(InputError, match="would have to replace"):
        new(MORE, translate=True)
    assert [path.read_text() for path in (tmp_path / "case").iterdir()] == ["mine"]
