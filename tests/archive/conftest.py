import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from asprinted.cli import main


@pytest.fixture
def edit():
    def edit(name, old, new):
        text = Path(name).read_text("utf-8")
        assert old in text
        Path(name).write_text(text.replace(old, new), "utf-8")

    return edit


@pytest.fixture
def verify(tmp_path, monkeypatch, capsys):
    """`asprinted verify` on a copy of the case in stock/, in a folder of its own."""
    shutil.copytree(Path(__file__).with_name("stock"), tmp_path / "stock")
    # Under its own name, the plugin would collect it.
    (tmp_path / "stock" / "stock.toml").rename(tmp_path / "stock" / "case.toml")
    monkeypatch.chdir(tmp_path)

    def verify(*options, case="stock"):
        port = ["--port", f"{case}/port.py:port"] if Path(case, "port.py").exists() else []
        monkeypatch.setattr("sys.argv", ["asprinted", "verify", case, *port, *map(str, options)])
        with pytest.raises(SystemExit) as ending:
            main.main()
        out, err = capsys.readouterr()
        changes = [" ".join(row.split()) for row in out.partition("\nSince ")[2].splitlines()[1:]]
        return SimpleNamespace(status=ending.value.code or 0, out=out, err=err, changes=changes)

    return verify
