"""Join statements that Python would write as one."""

from collections import Counter
from dataclasses import replace

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Program

_MOST_ITEMS = 8
_NEW_ROW = ir.Const(Kind.STRING, b"\n")


def join_prints(program: Program) -> None:
    """A PRINT that shows no row of its own goes into the next PRINT, or the next prompt."""
    for routine in program.routines:
        nodes = routine.nodes()
        arrivals = Counter(after for node in nodes for after in node.successors)
        for node in nodes:
            while isinstance(node.action, ir.Print):
                after = node.successors[0]
                joined = _joined(node.action, after.action)
                if not joined or arrivals[after] > 1 or after.remarks or after is node:
                    break
                node.action, node.successors = joined, after.successors
                node.line = after.line if isinstance(joined, ir.Input) else node.line
                after.action = m.Pass()


def _joined(first: ir.Print, second: m.Action) -> m.Action | None:
    blank = all(item == _NEW_ROW for item in first.items)
    if first.newline and not blank:
        return None
    items = first.items + (_NEW_ROW,) * first.newline
    if isinstance(second, ir.Print):
        fits = len(items + second.items) <= _MOST_ITEMS and second.to == first.to
        return replace(second, items=items + second.items) if fits and m.is_pure(second) else None
    texts = [
        item.value for item in items if isinstance(item, ir.Const) and item.kind is Kind.STRING
    ]
    if not isinstance(second, ir.Input) or first.to is not ir.Device.SCREEN or first.newline:
        return None
    # A prompt is shown again after a bad answer, and a number must not be.
    if len(texts) < len(items) or any(chr(code).isdigit() for text in texts for code in text):
        return None
    return replace(second, prompts=(b"".join(texts) + second.prompts[0], *second.prompts[1:]))


def drop_idle_assignments(program: Program) -> None:
    """`X=X` was a place to jump to."""
    for routine in program.routines:
        for node in routine.nodes():
            match node.action:
                case ir.Assign(ir.Var() as place, value) if place == value:
                    node.action = m.Pass()
        graph.drop_passes(routine.entry)
