"""Which DEF FN each call means."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.errors import Code
from asprinted.flow.graph import reach, spread
from asprinted.syntax import tree as t
from asprinted.translate.program.actions import Unsupported
from asprinted.translate.program.model import Function, Program, parts, rewritten
from asprinted.translate.program.remarks import Remarks

_DEEPEST = 30

# The steps of the first statement, with the types in force at the second.
StepsAt = Callable[[int, int], tuple[ir.Step, ...]]


class Definitions:
    def __init__(self, program: Program, steps: StepsAt, remarks: Remarks) -> None:
        self._program, self._steps, self._remarks = program, steps, remarks
        self._flow = flow = program.flow
        self._sites: dict[str, list[int]] = defaultdict(list)
        for at, node in flow.having(t.DefFn):
            if at in flow.reached:
                self._sites[flow.declarations[at].full_name(node.name)].append(at)
        self.used: set[int] = set()

    @cached_property
    def _arriving(self) -> list[int]:
        """For each statement, a bit for each DEF that may be the last of its name to have run."""
        flow = self._flow
        edges = [list(after) for after in flow.entering]
        for subroutine in flow.subroutines.values():
            inside = reach(flow.entering, [subroutine.entry])
            if any(inside.intersection(sites) for sites in self._sites.values()):
                for leaving in subroutine.returns:
                    edges[leaving] += [caller + 1 for caller in subroutine.callers]
        made, lost = {}, {}
        for sites in self._sites.values():
            for at in sites:
                made[at] = 1 << at
                lost[at, at + 1] = sum(1 << other for other in sites if other != at)
        return spread(edges, made, lost)

    def resolve(self, step: ir.Step, at: int) -> ir.Step:
        """The step with each call naming an item of `Program.functions`."""
        return rewritten(step, lambda part: self._call(part, at, 0))

    def _call(self, call: object, at: int, depth: int) -> object:
        if type(call) is not ir.CallFn:
            return call
        title = "FN" + call.name.rstrip("!")
        if depth > _DEEPEST:
            raise Unsupported(title, "it calls itself")
        sites = self._sites[call.name]
        if len(sites) > 1:
            sites = [site for site in sites if self._arriving[at] >> site & 1]
        found = {self._steps(site, at)[0]: site for site in reversed(sites)}
        if len(found) > 1:
            raise Unsupported(title, "only a run can tell which of its definitions is meant")
        if not found:
            return ir.fail(Code.UNDEFINED_FUNCTION, f"no DEF {title} has run")
        definition, site = found.popitem()
        if not isinstance(definition, ir.DefFn) or definition.name != call.name:
            raise Unsupported(title, "its type changes after its DEF")
        if len(definition.parameters) != len(call.arguments):
            return ir.wrong_count(title)
        value = rewritten(definition.value, lambda part: self._call(part, at, depth + 1))
        pairs = zip(call.arguments, definition.parameters, strict=True)
        arguments = tuple(_converted(argument, parameter.kind) for argument, parameter in pairs)
        for part in parts(value):
            if isinstance(part, ir.Fail):
                return part
        return replace(call, name=self._name(definition, value, site), arguments=arguments)

    def _name(self, definition: ir.DefFn, value: ir.Expr, site: int) -> str:
        """A function that is defined anew, or typed anew, gets a number."""
        functions, line = self._program.functions, self._flow.sites[site].line.number
        name, copies = "FN" + definition.name, 1
        while name in functions:
            if (functions[name].parameters, functions[name].value) == (
                definition.parameters,
                value,
            ):
                return name
            copies += 1
            name = f"FN{definition.name[:-1]}.{copies}{definition.name[-1]}"
        self.used.add(site)
        remarks = tuple(self._remarks.beside.pop(site, ()))
        functions[name] = Function(name, definition.parameters, value, line, remarks)
        return name


def _converted(argument: ir.Expr, kind: Kind) -> ir.Expr:
    if argument.kind is kind:
        return argument
    return ir.mismatch() if Kind.STRING in (kind, argument.kind) else ir.Convert(kind, argument)
