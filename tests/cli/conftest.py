import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "asprinted"]


@pytest.fixture
def command():
    return list(COMMAND)


@pytest.fixture
def run(tmp_path):
    """Run a listing through the real command, in a scratch folder."""

    def run_listing(text, *options, stdin="", **settings):
        if text is not None:
            (tmp_path / "x.bas").write_text(text, "utf-8")
        done = subprocess.run(
            [*COMMAND, "run", "x.bas", *options],
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            capture_output=True,
            cwd=tmp_path,
            timeout=120,
            **settings,
        )
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert "Traceback" not in done.stderr
        return done

    return run_listing
