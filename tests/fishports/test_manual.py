"""Every example in the help and the reference runs as printed, on the tables that we ship."""

import re
import shlex
from pathlib import Path

import pytest

from fishports.cli.main import build

REFERENCE = Path(__file__).parents[2] / "docs" / "reference"
PAGES = "".join(
    (REFERENCE / f"{name}.md").read_text("utf-8") for name in ("fishports", "length", "tables")
)
CODE = re.findall(r"```python\n(.*?)```", PAGES, re.DOTALL)
COMMANDS = re.findall(r"^fishports .*", "".join(re.findall(r"```sh\n(.*?)```", PAGES, re.S)), re.M)
NAMES = [command.name for command in build().registered_commands if command.name != "examples"]


@pytest.fixture
def folder(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("examples").exit_code == 0
    return tmp_path


def words(command):
    quick = ["--datasets", "1", "--jobs", "1", "--methods", "lpa"] * ("lpa-simulate" in command)
    return [*shlex.split(command)[1:], *quick]


@pytest.mark.parametrize("code", CODE, ids=lambda code: code.split()[3])
def test_code_prints_what_its_comments_say(code, capsys, folder):
    if "pandas" in code:
        pytest.importorskip("pandas")
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", code)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_commands_of_the_reference_run(run, folder, command):
    result = run(*words(command))
    assert (result.exit_code, "warning" in result.stderr) == (0, False), result.stderr


@pytest.mark.parametrize("name", NAMES)
def test_the_examples_in_help_run_plot_and_say_what_they_read(run, folder, name):
    examples = run(name, "--help").stdout.partition("Example:")[2].strip().splitlines()
    for k, example in enumerate(examples):
        assert example.split()[1] == name
        result = run(*words(example), *["--plot", "out.svg"] * (k == 0), "--csv", "out.csv")
        assert (result.exit_code, "warning" in result.stderr) == (0, False), result.stderr
        tables = re.findall(r"(?<!--csv) (\w+\.(?:csv|dat))", example)
        assert re.findall(r"^fishports: read (\S+):", result.stderr, re.M) == tables
        rows = (folder / "out.csv").read_text("utf-8").splitlines()
        assert len(rows) > 2
        assert len({row.count(",") for row in rows}) == 1
    picture = (folder / "out.svg").read_text("utf-8")
    assert picture.count("<path") > 10
    assert "mathdefault" not in picture


def test_the_examples_never_replace_a_users_file(run, save, tmp_path):
    own = save("mine", "catch.csv")
    result = run("examples", tmp_path)
    assert (result.exit_code, list(tmp_path.iterdir()), own.read_text()) == (2, [own], "mine")
    assert (
        run("examples", tmp_path / "new").stdout == run("examples", tmp_path / "new").stdout != ""
    )
