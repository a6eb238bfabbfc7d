"""Run the tutorial as a reader would: each `sh` block, held to the `text` block after it."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

TUTORIAL = (Path(__file__).resolve().parents[2] / "docs" / "tutorial.md").read_text("utf-8")
BLOCKS = re.findall(r"^```(\w*)\n(.*?)^```$", TUTORIAL, re.MULTILINE | re.DOTALL)


def steps():
    for (kind, commands), (next_kind, shown) in zip(BLOCKS, [*BLOCKS[1:], ("", "")], strict=True):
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


def test_every_command_gives_the_output_shown(tmp_path):
    if not shutil.which("sh"):
        pytest.skip("needs a POSIX shell")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PYTEST", "ASPRINTED"))}
    environment["PATH"] = sysconfig.get_path("scripts") + os.pathsep + environment["PATH"]
    environment |= {"PYTHONUNBUFFERED": "1", "NO_COLOR": "1"}
    for commands, shown, status in steps():
        done = subprocess.run(
            ["sh", "-ec", commands],
            cwd=tmp_path,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert done.returncode == status, f"{commands}\n{done.stdout}"
        assert shows(shown, done.stdout), f"{commands}\n{done.stdout}"
    assert "The text says K = -ln b." in (tmp_path / "growth.html").read_text("utf-8")
    assert json.loads((tmp_path / "record.json").read_text("utf-8"))["passed"]
    baseline = json.loads((tmp_path / "test_growth" / "test_small_fish.json").read_text("utf-8"))
    assert baseline["numbers"]["limit"] == pytest.approx(float(walford([41, 66, 83, 95])[1]), 1e-5)


def test_no_block_goes_unchecked():
    assert re.fullmatch("(sh (text )?)+", "".join(f"{kind} " for kind, _ in BLOCKS))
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
    example = BLOCKS[0][1].partition("Example.")[2]
    lengths = [int(text) for text in re.findall(r"\b\d{3}\b(?!\.)", example)]
    slope, limit = walford(lengths)
    k = -(Decimal(slope.numerator) / slope.denominator).ln()
    curve = [limit - (limit - lengths[0]) * slope**year for year in range(6)]
    exact = [f"{k:.4f}", *(f"{float(value):.1f}" for value in (limit, *curve))]
    assert re.findall(r"\d+\.\d+", example) == exact
