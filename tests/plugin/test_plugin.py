"""The plugin, as a user's project meets it."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

# Loaded here, because pytester forgets the modules that a run imports, and NumPy loads only once.
import asprinted.verify.plugin.collection
import asprinted.verify.plugin.fixtures  # noqa: F401

pytest_plugins = ["pytester"]

LISTING = """\
10 INPUT "STOCK, Z";N,Z
20 FOR I=1 TO 3:S(I)=N*EXP(-Z*I):NEXT I
30 PRINT "死亡 =";N-S(3)
"""
PORT = """\
import math

def port(stock, z):
    alive = [stock * math.exp(-z * year) for year in (1, 2, 3)]
    return {"alive": alive, "deaths": stock - alive[-1]}
"""
COMMAND = """
import sys
results = port(*(float(line.split()[3]) for line in sys.stdin))
print("alive", *results["alive"], "\\ndeaths", results["deaths"])
"""
TEST = """\
import runpy
port = runpy.run_path("decay/port.py")["port"]
READ = {"alive": "S(1..3)", "deaths": {"printed": "死亡 = {}"}}

def test_decay(listing_regression):
    listing_regression.check("decay/decay.bas", [(1000, 0.3)], read=READ, port=port(1000, 0.3))
"""
CASE = """\
format = 1
title = "Decay"

[original]
file = "decay.bas"
answers = ["{stock},{z}"]
read = { alive = "S(1..3)", deaths = { printed = "死亡 = {}" } }

[[examples]]
name = "table 1"
inputs = { stock = 1000, z = 0.3 }
paper.alive = { value = ["740.8", "548.8", "406.6"], place = "Table 1" }

[[examples]]
name = "steep"
inputs = { stock = 50, z = 1 }

[[sweeps]]
like = "steep"
inputs = { z = { real = [0.1, 3] } }
"""
PORTS = "asprinted_ports=decay = decay/port.py:port"


class Project:
    def __init__(self, pytester):
        self.pytester, self.path = pytester, pytester.path
        (self.path / "decay").mkdir()
        self.write("decay/decay.bas", LISTING)
        self.write("decay/port.py", PORT)

    def write(self, name, text):
        (self.path / name).write_text(text, "utf-8")

    def edit(self, name, old, new):
        text = (self.path / name).read_text("utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def run(self, *arguments, plugins=("pytest-datadir", "regressions"), **outcomes):
        wanted = [f"-p{name}" for name in ("asprinted", *plugins, "no:cacheprovider")]
        done = self.pytester.runpytest_inprocess(*wanted, "-rs", *arguments)
        done.assert_outcomes(**outcomes)
        return done.stdout.str()


@pytest.fixture
def project(pytester, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return Project(pytester)


@pytest.fixture
def recorded(project):
    project.write("test_decay.py", TEST)
    project.run("--regen-all", passed=1)
    return project


def test_the_first_run_records_the_screen_and_the_numbers(project):
    project.write("test_decay.py", TEST)
    assert "created" in project.run(failed=1)
    baseline = json.loads((project.path / "test_decay/test_decay.json").read_text("utf-8"))
    assert baseline["screen"] == ["STOCK, Z? 1000,0.3", "死亡 = 593.43 "]
    assert baseline["numbers"]["alive"] == pytest.approx([740.81822, 548.81164, 406.56966], 1e-6)
    project.run(passed=1)


def test_a_wrong_port_fails_with_the_quantity_both_values_and_the_digits(recorded):
    recorded.edit("decay/port.py", "stock - alive[-1]", "1.001 * (stock - alive[-1])")
    assert "deaths: original 593.43, port 594.023771: 3 digits agree" in recorded.run(failed=1)
    recorded.run("--regen-all", failed=1)
    recorded.edit("test_decay.py", "read=", "tolerance={'relative': 0.002, 'reason': 'x'}, read=")
    recorded.run(passed=1)


def test_a_changed_listing_fails_until_it_is_recorded_again(recorded):
    recorded.edit("test_decay.py", ", port=port(1000, 0.3)", "")
    recorded.edit("decay/decay.bas", "N-S(3)", "N-S(3)+.5")
    said = recorded.run(failed=1)
    assert "deaths: baseline 593.43, now 593.93: 3 digits agree" in said
    assert "+死亡 = 593.93" in said
    recorded.run("--force-regen", failed=1)
    recorded.run(passed=1)


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("decay/decay.bas", "NEXT I", "NEXT I)", "decay.bas gave no result: Syntax error in 20"),
        ("decay/port.py", "return", "_ =", "alive: port: it returned no 'alive'"),
        ("test_decay.py", "S(1..3)", "Q(1..3)", "alive cannot be read from decay.bas"),
        ("test_decay.py", "decay.bas", "lost.bas", "lost.bas: cannot read"),
        ("test_decay.py", "read=READ, ", "", "`port` needs `read`"),
        ("test_decay.py", "read=", "tolerance={'relative': 0.1}, read=", "`reason` is required"),
        ("test_decay/test_decay.json", '"format": 1', '"format": 2', "format 2 is newer"),
        ("test_decay/test_decay.json", '"screen"', "screen", "test_decay.json is damaged"),
    ],
)
def test_a_fault_is_named_without_a_traceback(recorded, name, old, new, said):
    recorded.edit(name, old, new)
    output = recorded.run(failed=1)
    assert said in output
    assert "fixtures.py" not in output


def test_each_check_has_its_own_baseline(project):
    project.write(
        "sum.bas", '10 OPEN "k.dat" FOR INPUT AS 1:INPUT#1,K:STOP:READ A,B:C=K*(A+B)\n20 DATA'
    )
    project.write("k.dat", "10\n")
    project.write(
        "test_sum.py",
        """import pytest
@pytest.mark.parametrize("a", ["-1", "+1"])
def test_sum(listing_regression, a):
    for b in (2, 3):
        options = {"data": [a, b], "files": ["k.dat"], "cont": True, "read": {"c": "C"}}
        listing_regression.check("sum.bas", port=10 * (int(a) + b), **options)
""",
    )
    project.run("--regen-all", passed=2)
    assert len(list((project.path / "test_sum").iterdir())) == 4
    project.run(passed=2)


def test_only_the_fixture_needs_pytest_regressions(project):
    project.write("test_decay.py", TEST + "\ndef test_other():\n    assert port(1, 0)\n")
    project.write("decay/case.toml", CASE)
    said = project.run("-o", PORTS, plugins=(), passed=3, errors=1)
    assert "listing_regression needs pytest-regressions: pip install" in said


def test_a_case_folder_is_a_test_for_each_example_and_sweep(project):
    project.write("decay/case.toml", CASE)
    said = project.run("-v", "-o", PORTS, "-o", "asprinted_sweep=10", passed=3)
    assert "decay/case.toml::table 1 PASSED" in said
    project.edit("decay/port.py", "-z * year", "-min(z, 0.9) * year")
    said = project.run("-o", PORTS, "-o", "asprinted_sweep=10", passed=1, failed=2)
    assert re.search(r"deaths: original 47.510\d, port 46.6397\d+: 2 digits agree", said)
    assert "with stock = 50, z = " in said


def test_a_command_may_be_the_port_of_a_case_and_of_a_check(recorded):
    recorded.write("decay/case.toml", CASE)
    recorded.write("decay/command.py", PORT + COMMAND)
    words = [sys.executable, "-S", "decay/command.py"]
    recorded.edit(
        "test_decay.py", "port(1000, 0.3)", f"listing_regression.call({words}, stock=1000, z=0.3)"
    )
    setting = f"asprinted_commands=decay = {shlex.join(words)}"
    recorded.run("-o", setting, "-o", "asprinted_sweep=2", passed=4)
    recorded.edit("decay/command.py", "stock - alive", "stock + alive")
    assert "deaths: original 593.43, port 1406.5" in recorded.run("-o", setting, failed=3)


def test_ports_in_a_spreadsheet_and_in_r_start_at_the_settings_file(project, monkeypatch):
    shutil.copytree(Path(__file__).parents[2] / "docs/examples/harvest", project.path / "harvest")
    monkeypatch.chdir("harvest")
    for port in ["harvest.xlsx", *["harvest.R:harvest"] * bool(shutil.which("Rscript"))]:
        settings = f"[pytest]\nasprinted_ports = harvest = harvest/{port}\nasprinted_sweep = 20"
        project.write("pytest.ini", settings)
        project.run(passed=2)


def test_a_port_beside_a_case_is_not_imported_unless_the_project_names_it(project):
    project.write("decay/case.toml", CASE.replace("548.8", "548.1"))
    project.write("decay/port.py", "open('imported', 'w')")
    said = project.run(failed=1, skipped=1)
    assert "alive[2]: paper 548.1 (rounded to its digits), original 548.811" in said
    assert ": 3 digits agree" in said
    assert "nothing was compared: it needs a port" in said
    assert not (project.path / "imported").exists()


@pytest.mark.parametrize(
    ("case", "setting", "said"),
    [
        (CASE.replace("format = 1", ""), PORTS, "`format` is required"),
        (CASE, "asprinted_ports=decy = decay/port.py:port", "there is no case.toml in"),
        (CASE, "asprinted_ports=decay", "write CASE_FOLDER = FILE:FUNCTION"),
        (CASE, "asprinted_sweep=many", "must be a whole number"),
    ],
)
def test_a_bad_case_or_setting_is_an_error(project, case, setting, said):
    project.write("decay/case.toml", case)
    assert said in project.run("-o", setting, errors=1)


def test_another_project_loads_nothing_but_the_plugin(tmp_path):
    (tmp_path / "case.toml").write_text('format = 1\nname = "of some other tool"\n')
    (tmp_path / "test_other.py").write_text(
        """import sys
def test_modules():
    ours = {name for name in sys.modules if name.split(".")[0] in ("asprinted", "fishports")}
    assert ours == {"asprinted", "asprinted.errors", "asprinted.verify", "asprinted.verify.plugin"}
    assert not {"numpy", "lark", "rich", "jinja2", "typer"} & sys.modules.keys()
"""
    )
    command = [sys.executable, "-m", "pytest", "-q"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "1 passed in" in done.stdout, done.stdout
