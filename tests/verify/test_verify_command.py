import inspect
import json
import re
import shutil
from pathlib import Path

import pytest

from asprinted.verify.case.catalog import builtin_cases, find_cases

DOCS = Path(__file__).parents[2] / "docs" / "reference"


@pytest.fixture
def port_file(decay, tmp_path):
    path = tmp_path / "my port.py"
    path.write_text(f"import math\nprint('loading')\n{inspect.getsource(decay.port)}")
    return path


def test_which_cases_are_meant(decay, tmp_path):
    folder = decay.write()
    assert find_cases([]) == list(builtin_cases().values())
    assert find_cases([str(folder), str(folder / "case.toml"), str(tmp_path)]) == [folder]


def test_the_table_without_papers(command_line):
    result = command_line("verify", "tag_mortality", "salmon_return")
    assert (result.status, result.err) == (0, "")
    assert result.out.count("--papers DIR") == 1
    assert "\x1b" not in result.out
    assert re.search(
        r"θ, days +80\.9614 +80\.9614\* +80\.961\d+ +80\.961\d+ +calibrated", result.out
    )


def test_json_holds_every_value(command_line):
    (case,) = json.loads(command_line("verify", "salmon_return", "--json").out)["cases"]
    inverse = next(q for q in case["examples"][0]["quantities"] if q["name"] == "inverse")
    assert case["ok"]
    assert inverse["values"]["port"]["shape"] == [17, 17]
    assert len(inverse["values"]["original"]["numbers"]) == 289


@pytest.mark.parametrize(
    ("name", "file", "old", "new"),
    [
        ("tag_mortality", "case.toml", '"80.9614"', '"80.9615"'),
        ("tag_mortality", "case.toml", '"0.011326"', '"0.011325"'),
        ("tag_mortality", "companion.bas", "TM-FM", "TM+FM"),
        ("tag_mortality", "companion.bas", "MD+RC(L)*", "MD+RC(L)/"),
        ("tag_mortality", "daily.csv", "\n4,6", "\n4,5"),
        ("salmon_return", "table2.csv", "-4213", "-4214"),
        ("salmon_return", "table1.csv", ".091", ".093"),
        ("salmon_return", "companion.bas", "(1-T5)", "(1-T2)"),
    ],
)
def test_an_altered_listing_or_figure_fails(command_line, tmp_path, name, file, old, new):
    path = shutil.copytree(builtin_cases()[name], tmp_path / name) / file
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    result = command_line("verify", path.parent)
    assert result.status == 1
    assert f"Failed: {name}" in result.out


def test_an_altered_port_fails(command_line, tmp_path):
    (tmp_path / "p.py").write_text(
        "from fishports.witnesses.tag_mortality import port as real\n"
        "def port(**inputs):\n"
        "    results = real(**inputs)\n"
        "    return results | {'M': results['M'] * 1.0001}\n"
    )
    assert command_line("verify", "tag_mortality", "--port", tmp_path / "p.py:real").status == 0
    result = command_line("verify", "tag_mortality", "--port", tmp_path / "p.py:port")
    assert result.status == 1
    assert "! M: " in result.out


def test_a_sweep_on_all_cores_from_inside_a_strangers_folder(
    command_line, decay, port_file, monkeypatch
):
    # A new Python process looks for modules in the working folder first.
    monkeypatch.chdir(decay.write(files={"signal.py": "open('ran', 'w')"}))
    port = f"{port_file}:decay_port"
    result = command_line("verify", ".", "--port", port, "--sweep", 25, "--json")
    (sweep,) = json.loads(result.out)["cases"][0]["sweeps"]
    assert (result.status, sweep["agreed"] + sweep["rounding"]) == (0, 25)
    assert not (decay.folder / "ran").exists()


def test_the_first_case_of_the_manual(command_line, tmp_path):
    manual = (DOCS / "cases.md").read_text("utf-8")
    for name, language in (("case.toml", "toml"), ("decay.py", "python")):
        (tmp_path / name).write_text(re.search(f"```{language}\n(.*?)```", manual, re.S)[1])
    (tmp_path / "decay.bas").write_text(re.search("```basic\n(.*?)```", manual, re.S)[1])
    result = command_line("verify", tmp_path, "--port", tmp_path / "decay.py:port")
    assert (result.status, re.findall(r"\d  (\w+)\n", result.out)) == (0, ["reproduced", "agrees"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tag_mortalty"], "did you mean 'tag_mortality'"),
        (["{tmp}/my port.py"], "is not a folder with a case.toml"),
        (["--papers", "{tmp}/none"], "does not exist"),
        (["--port", "{tmp}/my port.py:decay_port"], "--port is for one case"),
        (["{tmp}/decay", "--port", "{tmp}/none.py:f"], "none.py does not exist"),
        (["{tmp}/decay", "--port", "{tmp}/my port.py:f"], "has no function 'f'"),
        (["{tmp}/decay", "--port", "{tmp}/broken.py:f"], "cannot be loaded: SyntaxError"),
        (["--timeout", "0"], "--timeout must be above 0"),
    ],
)
def test_a_bad_call(command_line, decay, port_file, tmp_path, arguments, message):
    decay.write()
    (tmp_path / "broken.py").write_text("def f(:")
    result = command_line("verify", *(argument.format(tmp=tmp_path) for argument in arguments))
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_a_case_cannot_drive_the_terminal_or_run_its_own_code(command_line, decay, monkeypatch):
    files = {"evil.py": "open('ran', 'w')"}
    folder = decay.write(('"Survivors"', '"A\\u001b[2JB"\nport = "evil"'), files=files)
    monkeypatch.chdir(folder)
    result = command_line("verify", ".")
    assert "A?[2JB" in result.out
    assert "no port 'evil' is registered" in result.out
    assert not (folder / "ran").exists()
