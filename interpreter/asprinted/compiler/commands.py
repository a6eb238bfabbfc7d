"""Lower the statements that are a keyword and a list of arguments."""

from dataclasses import replace

from asprinted.compiler import ir
from asprinted.compiler.expressions import wrong_count
from asprinted.compiler.ir import SINGLE, STRING, constant, do, transfer
from asprinted.compiler.signatures import COMMANDS, DISPLAY_COMMANDS, RUN_FIRST, SKIPPED, TRANSFERS
from asprinted.compiler.transput import Steps, Transput
from asprinted.errors import Code
from asprinted.syntax import tree as t

Arguments = tuple[t.Argument, ...]


class Commands(Transput):
    def command(self, node: t.Command, following: int, *, finished: bool) -> Steps:
        name, nodes = node.name, node.arguments
        if name in DISPLAY_COMMANDS:
            return [do(DISPLAY_COMMANDS[name], *self.loose(name, nodes))]
        if name in SKIPPED:
            evaluated = nodes if name != "PALETTE USING" else ()
            values = [self.value(_unmarked(value)) for value in evaluated if value]
            return [do("system.skip", constant(name), *values)]
        if name in COMMANDS and name in RUN_FIRST:
            most = len(COMMANDS[name].parameters.replace("[", ""))
            step = self._by_signature(name, nodes[:most], following)
            return [step, _wrong(name)] if nodes[most:] else [step]
        if name in COMMANDS or name in TRANSFERS:
            return [self._by_signature(name, nodes, following)]
        match name:
            case "CLOSE":
                return self._close(nodes)
            case "WIDTH":
                return self._width(nodes, finished=finished)
            case "CLEAR":
                return [self._clear(nodes, following)]
            case "OPTION BASE":
                leave = constant(following if finished else None)
                return [transfer("variables.set_base", leave, self.value(nodes[0]))]
            case "RUN" if not nodes:
                return [transfer("loader.run", constant(None))]
            case "RUN" if isinstance(nodes[0], t.Number | t.Target):
                return [transfer("loader.run", self.typed(nodes[0], SINGLE))]
            case "RUN" | "LOAD" | "SAVE":
                return [self._with_program_file(name, nodes, following)]
        values = [self.typed(value, SINGLE) if value else constant(None) for value in nodes]
        return [transfer("editor.renumber", *values) if len(values) < 4 else _wrong(name)]

    def _by_signature(self, name: str, nodes: Arguments, following: int) -> ir.Step:
        service, parameters, _ = COMMANDS.get(name) or TRANSFERS[name]
        if not nodes and parameters[:1] not in ("", "["):
            return ir.Do(ir.fail(Code.MISSING_OPERAND, f"{name} needs an argument"))
        if len(nodes) == 2 and nodes[1] is None and len(parameters) > 2:
            nodes = (nodes[0], t.Fault(Code.MISSING_OPERAND))
        given = self.arguments(name, nodes, parameters)
        if isinstance(given, ir.Fail):
            return ir.Do(given)
        if name in TRANSFERS:
            return transfer(service, constant(following), *given)
        return do(service, *given)

    def _clear(self, nodes: Arguments, following: int) -> ir.Step:
        kinds = self.dialect.clear_parameters
        sizes = [self.typed(size, kind) for size, kind in zip(nodes, kinds, strict=False) if size]
        if len(nodes) > len(kinds):
            return ir.Do(wrong_count("CLEAR", *sizes))
        return transfer("loader.clear", constant(following), *sizes)

    def _close(self, nodes: Arguments) -> Steps:
        if not nodes:
            return [do("files.close_all")]
        if nodes[-1] is None:
            nodes = (*nodes[:-1], t.Fault(Code.MISSING_OPERAND))
        return [do("files.close", self.typed(number, "f")) for number in nodes]

    def _width(self, nodes: Arguments, *, finished: bool) -> Steps:
        if not nodes:
            return [ir.Do(ir.fail(Code.MISSING_OPERAND))]
        if isinstance(nodes[0], t.FileNumber):
            service, parameters = "files.set_width", "fb"
        elif nodes[0] and self.value(nodes[0]).kind == STRING:
            service, parameters = "files.set_device_width", "$b"
        elif len(nodes) == 1 and not finished:
            return [ir.Do(ir.fail(Code.ILLEGAL_CALL, "", self.value(nodes[0])))]
        else:
            nodes = nodes[:2] if nodes[2:] == (None,) else nodes
            return [do("display.width", *self.loose("WIDTH", nodes))]
        given = self.arguments("WIDTH", nodes, parameters)
        return [ir.Do(given) if isinstance(given, ir.Fail) else do(service, *given)]

    def _with_program_file(self, name: str, nodes: Arguments, following: int) -> ir.Step:
        file = self.typed(nodes[0] if nodes else t.Fault(Code.MISSING_OPERAND), STRING)
        match nodes[1:]:
            case []:
                flag = False
            case [t.Variable(letter)] if letter in (("A", "P") if name == "SAVE" else ("R",)):
                flag = True
            case _:
                return ir.Do(wrong_count(name, file))
        if name == "SAVE":
            return do("editor.save", file)
        return transfer("loader.load", file, constant(name == "RUN" or flag), constant(flag))

    def chain(self, node: t.Chain) -> Steps:
        if node.early_all and self.dialect.strict:
            node = replace(node, start=t.Variable("ALL", 0), keep_all=False)
        start = self.typed(node.start, "w") if node.start else constant(0)
        options = constant(node.merge), start, constant(node.keep_all)
        doomed = self.line_range(*node.delete) if node.delete else constant(None)
        return [transfer("loader.chain", self.typed(node.name, STRING), *options, doomed)]

    def line_range(self, first: t.Target | None, last: t.Target | None) -> ir.Expr:
        ends: list[ir.Expr] = []
        for end in (first, last):
            if end is None or isinstance(end.place, int):
                ends.append(constant(end and end.place))
            elif end.place is None:
                return ir.fail(Code.SYNTAX, "expected a line number")
            else:
                ends.append(self.value(end))
        return ir.Op(ir.OTHER, "tuple", tuple(ends))


def _unmarked(node: t.Argument) -> t.Argument:
    return node.value if isinstance(node, t.FileNumber) else node


def _wrong(name: str) -> ir.Step:
    return ir.Do(wrong_count(name))
