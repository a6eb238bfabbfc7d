"""The cases and records that release 0.1 stored still work. They are read from `shared`."""

import json
import subprocess
import sys

import pytest


@pytest.fixture
def verify(shared):
    def run(*arguments):
        command = [sys.executable, "-m", "asprinted", "verify", *map(str, arguments), "--json"]
        done = subprocess.run(
            command, cwd=shared / "released" / "495ec00", capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)

    return run


def test_decay_stands_against_its_record(verify, shared):
    record = json.loads((shared / "released/495ec00/decay.record.json").read_text("utf-8"))
    settings = ["--sweep", record["settings"]["sweep"], "--seed", record["settings"]["seed"]]
    port = ["--port", "decay/port.py:port"]
    assert verify("decay", *port, *settings, "--against", "decay.record.json")["stands"]


@pytest.mark.parametrize("status", ["ran", "recorded"])
def test_a_case_that_knows_its_listing_by_one_hash(verify, shared, status):
    papers = ["--papers", shared / "papers"] if status == "ran" else []
    (case,) = verify("./tag_mortality", *papers)["cases"]
    assert case["examples"][0]["runs"]["original"]["status"] == status
