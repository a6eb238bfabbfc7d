"""The steps of each kind of statement, as `steps.tsv` gives them, and `list --show`."""

import dataclasses
import subprocess
import sys
from pathlib import Path

import pytest

from asprinted.compiler import ir
from asprinted.compiler.context import Context
from asprinted.compiler.lowering.commands import command
from asprinted.compiler.services import Service
from asprinted.compiler.show import step_text
from asprinted.compiler.unit import Unit
from asprinted.dialects import DIALECTS
from asprinted.source.reader import parse_listing
from asprinted.syntax import tree as t
from asprinted.syntax.vocabulary import VOCABULARIES

TABLE = (Path(__file__).parent / "steps.tsv").read_text("utf-8").splitlines()


def lowering_of(line, dialect="n88"):
    listing = parse_listing(f"10 {line}\n20 REM\n30 REM", dialect=dialect)
    return Unit.of(listing, DIALECTS[dialect]).lowering(Context())


@pytest.mark.parametrize("row", [row for row in TABLE if row and not row.startswith("#")])
def test_steps(row):
    dialect, line, *wanted = row.split("\t")
    lowering = lowering_of(line, dialect)
    steps = [step for at, _ in lowering.outline.walk() for step in lowering.steps(at)]
    assert [step_text(lowering, step) for step in steps] == wanted


def test_steps_are_frozen_and_differ_by_their_class():
    assert ir.Jump(5) != ir.Restore(5)
    assert len({ir.Var(ir.Kind.SINGLE, "X!"), ir.Local(ir.Kind.SINGLE, "X!")}) == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        ir.Jump(5).target = 6


def test_only_an_unknown_command_is_refused():
    names = {name for words in VOCABULARIES.values() for name in words.commands} | {"FROB"}
    lower = lowering_of("END").expressions
    refused = {
        name
        for name in names
        if command(lower, t.Command(name, ()), complete=True)
        == [ir.do(Service.REFUSE, ir.constant(name))]
    }
    assert refused == {"FROB"}


@pytest.mark.parametrize(
    ("stage", "shown"),
    [("steps", "10:2     I% = to%(divide!(X!, 2!))"), ("python", "div_s(X!, 2.0)"), ("flow", "I%")],
)
def test_list_shows_each_stage_with_the_types_in_force(tmp_path, stage, shown):
    (tmp_path / "x.bas").write_text("10 DEFINT I:I=X/2")
    call = [sys.executable, "-m", "asprinted", "list", "x.bas", "--show", stage]
    assert shown in subprocess.check_output(call, cwd=tmp_path, text=True)
