import json

import numpy as np
import pytest
from typer.testing import CliRunner

from fishports.cli.main import build


@pytest.fixture(scope="session")
def run():
    """Run the `fishports` command in this process. An exception fails the test."""
    app = build()
    return lambda *words: CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


@pytest.fixture(scope="session")
def run_json(run):
    """The strictly valid JSON of a command that succeeds."""

    def parsed(*words):
        result = run(*words, "--json")
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout, parse_constant=pytest.fail)

    return parsed


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def saved(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return saved


@pytest.fixture(scope="session")
def recoveries():
    """Kitada's worked example, from 1,340 fish released: the days and their recaptures."""
    days_by_count = {
        1: "2 13 15 19 20 21 23 26 34 35 40 50 51 52 63 70 77 78 "
        "213 219 222 223 224 225 230 235 242 376",
        2: "5 14 18 27 30 31 43 72 277",
        3: "3 32 44 46 212",
        4: "76",
        6: "4",
    }
    pairs = [(int(day), n) for n, days in days_by_count.items() for day in days.split()]
    return np.array(sorted(pairs)).T


@pytest.fixture(scope="session")
def otsuchi():
    """Akamine's Table 2: the returns R, and the estimates C(1) and C(2)."""
    columns = (
        "1892 3080 10371 3537 1844 1344 6130 5132 3739 3649 4197 17526 9726 8714 14895 67555 28425",
        "5762 -6963 18490 1843 4598 -3331 6991 7611 -312 12397 -14234 32862 -3899 36999 -50780 "
        "112854 18501",
        "5795 -4213 14487 3933 2917 165 3187 10732 -3628 15261 -14514 33463 -7401 36514 -34768 "
        "92573 28425",
    )
    return np.array([column.split() for column in columns], dtype=float)


@pytest.fixture(scope="session")
def refusal(run):
    """The message of a command that must refuse its input."""

    def message(*words):
        result = run(*words)
        assert (result.exit_code, result.stdout) == (2, ""), result.stderr
        return result.stderr

    return message
