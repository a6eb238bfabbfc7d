"""Write the function `port` from a graph that no longer asks or prints."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.translate.port.copies import return_directly, share_names
from asprinted.translate.port.pruning import prune
from asprinted.translate.program import model as m
from asprinted.translate.program.counting import resolve_loops
from asprinted.translate.program.model import Program
from asprinted.translate.program.routines import cut
from asprinted.translate.script import Translation, write
from asprinted.translate.writing.module import Frame
from asprinted.translate.writing.names import Names
from asprinted.translate.writing.strings import quote


@dataclass(frozen=True)
class Parameter:
    name: str
    is_array: bool
    is_optional: bool


def input_variable(name: str, kind: Kind = Kind.OTHER) -> ir.Var:
    return ir.Var(kind, f"input {name}")


def write_port(
    program: Program, parameters: Sequence[Parameter], about: list[str], closing: str
) -> Translation:
    program.inputs = {input_variable(each.name).name: each.name for each in parameters}
    cut(program, ends_in_main=True)
    resolve_loops(program)
    prune(program)
    return_directly(program)
    share_names(program)
    used = {name for node in program.nodes() for name in program.reads(node.action)}
    return write(program, about, partial(_frame, parameters, used, closing))


def _frame(parameters: Sequence[Parameter], used: set[str], closing: str, names: Names) -> Frame:
    """An input whose name Python or the script needs comes in through `**inputs`."""
    listed, opening = [], []
    for parameter in sorted(parameters, key=lambda each: each.is_optional):
        variable = input_variable(parameter.name).name
        name = value = names.variable(variable)
        if name == parameter.name:
            listed.append(name + "=None" * parameter.is_optional)
        else:
            value = f"inputs.get({quote(parameter.name)})"
        if parameter.is_array:
            value = f"np.asarray({value}, dtype=float)"
        if variable in used and value != name:
            opening.append(f"{name} = {value}")
    listed += ["**inputs"] * (len(listed) < len(parameters))
    return Frame(f"port({', '.join(listed)})", True, tuple(opening), closing)


def python(name: str, *arguments: ir.Expr, kind: Kind = Kind.OTHER) -> m.Helper:
    return m.Helper(kind, name, arguments)
