"""Run the manual as a reader would: each `sh` block must print the `text` block after it."""

import json
import os
import re
import runpy
import shutil
import subprocess
import sysconfig
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
GUIDES = sorted(path.name for path in (DOCS / "guides").glob("*.md"))
PAGE = runpy.run_path(str(Path(__file__).with_name("example_page.py")))
# The programs that a page needs, by a sign in its commands.
TOOLS = {".R:": "Rscript", "gfortran": "gfortran"}


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def steps(page):
    found = blocks(page)
    for (kind, commands), (next_kind, shown) in zip(found, [*found[1:], ("", "")], strict=True):
        if kind == "sh":
            status = re.search(r"# status (\d)$", commands)
            yield commands, shown if next_kind == "text" else "", int(status[1]) if status else 0


def shows(shown, output):
    """Whether the output is as shown. `...` is any rows, or within a row, any text."""
    pattern = "".join(
        r"(?:.*\n)*?" if row == "..." else re.escape(row).replace(r"\.\.\.", ".*") + "\n"
        for row in shown.splitlines()
    )
    return re.fullmatch(pattern, "".join(f"{row.rstrip()}\n" for row in output.splitlines()))


def shell(commands, folder):
    if not shutil.which("sh"):
        pytest.skip("needs a POSIX shell")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PYTEST", "ASPRINTED"))}
    environment["PATH"] = sysconfig.get_path("scripts") + os.pathsep + environment["PATH"]
    environment |= {"PYTHONUNBUFFERED": "1", "NO_COLOR": "1"}
    return subprocess.run(
        ["sh", "-ec", commands],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )


def follow(page, folder):
    for sign, tool in TOOLS.items():
        if any(sign in step[0] for step in steps(page)) and not shutil.which(tool):
            pytest.skip(f"needs {tool}")
    shutil.copytree(DOCS / "examples", folder / "examples")
    for commands, shown, status in steps(page):
        done = shell(commands, folder)
        assert done.returncode == status, f"{commands}\n{done.stdout}"
        assert shows(shown, done.stdout), f"{commands}\n{done.stdout}"


@pytest.mark.parametrize("name", GUIDES)
def test_a_guide_runs_as_printed(name, tmp_path):
    assert list(steps(DOCS / "guides" / name))
    follow(DOCS / "guides" / name, tmp_path)


def test_the_tutorial_runs_as_printed(tmp_path):
    follow(DOCS / "tutorial.md", tmp_path)
    assert "380.291" in (tmp_path / "growth.html").read_text("utf-8")
    assert json.loads((tmp_path / "record.json").read_text("utf-8"))["passed"]
    assert (tmp_path / "growth.bas").read_text("utf-8") == PAGE["LISTING"]


def test_the_readme_goes_from_a_pdf_to_a_checked_port(tmp_path):
    (commands,) = [step[0] for step in steps(ROOT / "README.md") if "page.pdf" in step[0]]
    shutil.copytree(DOCS / "examples" / "growth", tmp_path / "growth")
    done = shell(commands, tmp_path / "growth")
    assert done.returncode == 0, done.stdout
    assert "100 tried" in done.stdout


def test_the_japanese_readme_has_the_same_commands():
    def commands(*pages):
        return [step[0] for page in pages for step in steps(page)]

    assert commands(ROOT / "README.ja.md") == commands(ROOT / "README.md", DOCS / "tutorial.md")


@pytest.mark.parametrize("name", ["README.md", "README.ja.md", "CONTRIBUTING.md", "CHANGELOG.md"])
def test_the_links_outside_the_site_lead_somewhere(name):
    targets = re.findall(r'(?:\]\(|src=")([^)"#]+)', (ROOT / name).read_text("utf-8"))
    assert [target for target in targets if not (ROOT / target).exists()] == []


def test_the_python_example_runs():
    (code,) = [text for kind, text in blocks(DOCS / "reference/running.md") if kind == "python"]
    exec(code, names := {})
    assert names["result"].status == "ended"


def test_no_block_goes_unchecked():
    assert re.fullmatch(
        "(sh (text )?)+", "".join(f"{kind} " for kind, _ in blocks(DOCS / "tutorial.md"))
    )
    assert not shows("a\n...\nc\n", "a\nb\nd\n")
    assert not shows("", "a\n")


def walford(lengths):
    """The slope and the limit in exact fractions, from centred sums."""
    x, y = lengths[:-1], lengths[1:]
    mean_x, mean_y = Fraction(sum(x), len(x)), Fraction(sum(y), len(y))
    covariance = sum((a - mean_x) * (b - mean_y) for a, b in zip(x, y, strict=True))
    slope = covariance / sum((a - mean_x) ** 2 for a in x)
    return slope, (mean_y - slope * mean_x) / (1 - slope)


def test_the_worked_example_is_right_by_exact_arithmetic():
    example = PAGE["EXAMPLE"]
    lengths = [int(text) for text in re.findall(r"\b\d{3}\b(?!\.)", example)]
    slope, limit = walford(lengths)
    k = -(Decimal(slope.numerator) / slope.denominator).ln()
    curve = [limit - (limit - lengths[0]) * slope**year for year in range(6)]
    exact = [f"{k:.4f}", *(f"{float(value):.1f}" for value in (limit, *curve))]
    assert re.findall(r"\d+\.\d+", example) == exact
