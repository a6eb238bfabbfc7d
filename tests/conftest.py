import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from asprinted.cli.main import main

SHARED = Path(os.environ.get("ASPRINTED_SHARED") or Path(__file__).parents[2] / "shared").resolve()

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The reference folder beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("needs the reference material in ../shared (see CONTRIBUTING.md)")
    return SHARED


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run the command in this process, which saves starting it and loading the recogniser."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["asprinted", *map(str, arguments)])
        with pytest.raises(SystemExit) as leaving:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=leaving.value.code or 0, out=out, err=err)

    return run
