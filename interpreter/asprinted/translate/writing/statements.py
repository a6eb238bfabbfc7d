"""The Python for each action of a routine, as a graph of blocks."""

from dataclasses import replace
from functools import cached_property

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.flow.analysis import UNDECLARED_BOUND
from asprinted.translate.program import model as m
from asprinted.translate.program.lifetimes import Lifetimes
from asprinted.translate.program.model import Node, Program, Routine
from asprinted.translate.program.screening import ranks
from asprinted.translate.structure.blocks import Block
from asprinted.translate.structure.code import Code, call
from asprinted.translate.structure.layout import Layout
from asprinted.translate.structure.tree import RETURN, Comment, Leave, Placed, Simple, Statement
from asprinted.translate.writing.data import DataText
from asprinted.translate.writing.expressions import OPERATORS, Expressions, number_literal
from asprinted.translate.writing.printing import Printing, open_rows
from asprinted.translate.writing.setting import Setting
from asprinted.translate.writing.strings import long_quote, quote

_LARGEST_INTEGER = 32767
_ENLARGING = (Operation.MULTIPLY, Operation.POWER, Operation.INTEGER_POWER, Operation.INT)
_EMPTY = {Kind.STRING: '""', Kind.TRUTH: "False", Kind.OTHER: "None"}


class ScriptSetting(Setting):
    """What all the statements of one script share."""

    def __init__(self, program: Program, lifetimes: Lifetimes) -> None:
        super().__init__(program)
        self.lifetimes = lifetimes
        self.data = DataText(program)
        self.layout = Layout(sorted({site.line.number for site in program.flow.sites}))
        self.open_rows = {device: open_rows(program, device) for device in ir.Device}

    @cached_property
    def ranks(self) -> dict[str, int]:
        found = ranks(self.program, self.program.nodes())
        return {name: next(iter(sites)) for name, sites in found.items()}


def blocks_of(setting: ScriptSetting, routine: Routine) -> Block:
    """The entry of a graph with a block for each node."""
    nodes = routine.nodes()
    read = {name for node in nodes for name in setting.program.reads(node.action)}
    blocks = {node: Block(node.line) for node in nodes}
    for node, block in blocks.items():
        writer = _Writer(setting, routine, node, read.union(routine.results))
        block.successors = [blocks[after] for after in node.successors]
        place = Placed(line=None if node.line == m.NO_LINE else node.line, remarks=node.remarks)
        match node.action:
            case m.Branch(condition):
                block.test, block.place = writer.expressions.test(condition), place
            case m.Enter(loop):
                block.starts_loop = True
                block.successors[0].header = writer.header(loop)
            case m.Turn():
                block.place = place
            case _:
                block.statements = [replace(each, line=place.line) for each in writer.statements()]
                if block.statements:
                    block.statements[0] = replace(block.statements[0], remarks=node.remarks)
    return blocks[routine.entry]


class _Writer:
    def __init__(
        self, setting: ScriptSetting, routine: Routine, node: Node, read: set[str]
    ) -> None:
        self._setting, self._routine, self._node, self._read = setting, routine, node, read
        self._facts, self._names = setting.facts, setting.names
        self.expressions = Expressions(setting, node)

    def statements(self) -> list[Statement]:
        setting, node, value = self._setting, self._node, self.expressions.value
        match node.action:
            case ir.Assign(place, given):
                statement = self._assign(place, given)
                return [statement] * (statement.text != statement.target)
            case ir.Swap(first, second):
                return [
                    Simple(f"{value(second)}, {value(first)}", f"{value(first)}, {value(second)}")
                ]
            case ir.Dim(name, bounds):
                return [self._array(name + "()", [self.expressions.offset(b, 1) for b in bounds])]
            case ir.Do(done):
                return [Simple(value(done).text)]
            case ir.Print(to) as action:
                fresh = not (isinstance(to, ir.Device) and node in setting.open_rows[to])
                return list(map(Simple, Printing(self.expressions, action, fresh=fresh).statements))
            case ir.Input() as action:
                return [self._input(action)]
            case m.LeftOut(text, moves_cursor):
                new_row = moves_cursor and node in setting.open_rows[ir.Device.SCREEN]
                return [Comment(text), *[Simple("print()")] * new_row]
            case m.Reset(names):
                return list(map(self._zero, names or ()))
            case m.Call(callee):
                return [self._call(callee)]
            case m.Return(_, jump):
                results = list(map(self._names.variable, self._routine.results))
                results += [str(jump)] * self._routine.jumps
                return [Leave(f"return {', '.join(results)}".strip())]
            case m.End(tuple(results)):
                pairs = (f"{quote(name)}: {value(result)}" for name, result in results)
                return [Leave(f"return {{{', '.join(pairs)}}}")]
            case m.End():
                in_main = self._routine is setting.program.routines[0]
                return [RETURN if in_main else Leave("sys.exit()")]
            case m.Raise(message):
                return [Leave(f"raise ValueError({long_quote(message)})")]
        return []

    def _target(self, place: ir.Place) -> str:
        if isinstance(place, ir.Var):
            return self._bound(place.name)
        return self.expressions.value(place).text

    def _bound(self, variable: str) -> str:
        """A variable that nothing reads gets a leading underscore."""
        name = self._names.variable(variable)
        return name if variable in self._read else "_" + name.rstrip("_")

    # Assignments

    def _assign(self, place: ir.Place, value: ir.Expr) -> Simple:
        target = self._target(place)
        match value:
            case ir.Convert(Kind.INTEGER, inner) if self._may_overflow(inner):
                return Simple(call("nearest", self.expressions.value(inner)).text, target)
            case ir.Op(_, operation, (left, right)) if operation in OPERATORS and left == place:
                if m.is_pure(place):
                    return Simple(
                        f"{target} {OPERATORS[operation]}= {self.expressions.value(right)}"
                    )
            case m.Helper(Kind.STRING, "next", (m.DATA,)):
                return Simple(_through(self._setting.data.to_text, Code("next(data)")).text, target)
            case ir.Convert(Kind.INTEGER, m.Given() as given):
                whole = self.expressions.fact(given).whole
                return Simple(_through("" if whole else "nearest", self._given(given)).text, target)
        return Simple(self._stored(place, value).text, target)

    def _may_overflow(self, value: ir.Expr) -> bool:
        """Whether a whole number could well be too large for an integer variable."""
        for part in m.parts(value):
            if isinstance(part, ir.Op) and part.operation in _ENLARGING:
                return self.expressions.fact(value).whole
        return abs(m.literal(value) or 0) > _LARGEST_INTEGER

    def _given(self, value: m.Given) -> Code:
        from_data = isinstance(value.value, m.Helper) and value.value.arguments == (m.DATA,)
        reader = self._setting.data.to_number if from_data else ""
        return _through(reader, self.expressions.value(value.value))

    def _stored(self, place: ir.Place, value: ir.Expr) -> Code:
        """The value as an `int` or a `float`, whichever the facts about the variable say."""
        given = isinstance(value, m.Given)
        code = self._given(value) if isinstance(value, m.Given) else self.expressions.value(value)
        if not (isinstance(place, ir.Var) and place.kind in (Kind.SINGLE, Kind.DOUBLE)):
            return code
        made, fact = self._facts.made(self._node, place.name), self.expressions.fact(value)
        number = m.literal(value)
        if number is not None:
            unread = place.name not in self._setting.lifetimes.wanted(self._node)
            whole = unread or self._facts.is_wanted_whole(self._node, place.name)
            return number_literal(number, whole=whole and made.whole)
        if made.whole and not fact.whole:
            return call(self._whole_helper(place), code)
        growing = self._facts.definitions.at(self._node, place.name) in self._facts.roles.growing
        return call("float", code) if growing and (fact.whole or given) else code

    def _whole_helper(self, place: ir.Place) -> str:
        """The helper that makes an `int` of a number from outside, if it must be one."""
        if place.kind is Kind.INTEGER:
            return "nearest"
        made = self._facts.made(self._node, m.name_of(place))
        if isinstance(place, ir.Element) or not made.whole:
            return ""
        return "count" if made.least >= 0 else "whole"

    def _array(self, name: str, sizes: list[Code]) -> Statement:
        shape = sizes[0].text if len(sizes) == 1 else f"({', '.join(map(str, sizes))})"
        target = self._bound(name)
        if m.kind_of(name) is Kind.STRING:
            return Simple(f'np.full({shape}, "", dtype=object)', target)
        whole = self._facts.made(self._node, name).whole
        return Simple(f"np.zeros({shape}{', dtype=int' * whole})", target)

    def _zero(self, name: str) -> Statement:
        if name.endswith("()"):
            size = number_literal(UNDECLARED_BOUND + 1)
            return self._array(name, [size] * self._setting.ranks[name])
        if name == m.DATA.name:
            return Simple("iter(DATA)", self._names.variable(name))
        zero = "0" if self._facts.is_wanted_whole(self._node, name) else "0.0"
        return Simple(_EMPTY.get(m.kind_of(name), zero), self._names.variable(name))

    # Questions, calls and loops

    def _input(self, action: ir.Input) -> Statement:
        decode = self._setting.program.charset.decode
        prompts = [long_quote(decode(prompt)) for prompt in action.prompts]
        place, kinds = action.places[0], list(map(self._reader, action.places))
        if action.whole_line:
            code = call("ask_line", prompts[0])
        elif kinds == ["as_text"]:
            code = call("ask_text", prompts[0])
        elif len(kinds) == 1:
            code = _through(self._whole_helper(place), call("ask_number", prompts[0]))
        elif self._setting.program.flow.dialect.piecewise_input:
            code = call("ask_in_turn", f"[{', '.join(map(str, prompts))}]", *kinds)
        elif set(kinds) == {"as_number"}:
            code = call("ask_numbers", prompts[0], len(kinds))
        else:
            code = call("ask", prompts[0], *kinds)
        targets = list(map(self._target, action.places))
        if all(target.startswith("_") for target in targets):
            return Simple(code.text)
        return Simple(code.text, ", ".join(targets))

    def _reader(self, place: ir.Place) -> str:
        if place.kind is Kind.STRING:
            return "as_text"
        helper = self._whole_helper(place)
        return {"": "as_number", "nearest": "as_integer"}.get(helper, f"as_{helper}")

    def _call(self, callee: Routine) -> Statement:
        code = call(self._names.routines[callee], *map(self._names.variable, callee.parameters))
        wanted = self._setting.lifetimes.wanted(self._node)
        results = callee.results + [m.JUMP.name] * callee.jumps
        targets = [self._names.variable(name) if name in wanted else "_" for name in results]
        return Simple(code.text, ", ".join(targets) if set(targets) - {"_"} else "")

    def header(self, loop: ir.For) -> str:
        expressions, turn = self.expressions, self._node.successors[0]
        used = loop.counter.name in self._setting.lifetimes.wanted(turn)
        counter = self._names.variable(loop.counter.name) if used else "_"
        start, step = expressions.value(loop.start), m.literal(loop.step)
        steps = [] if step == 1 else [expressions.value(loop.step)]
        if not (step and expressions.fact(loop.start).whole and expressions.fact(loop.step).whole):
            values = call("steps", start, expressions.value(loop.limit), *steps)
            return f"for {counter} in {values}"
        limit = loop.limit
        if not expressions.fact(limit).whole and step > 0:
            # From 1 up, `int` does as well as `math.floor`.
            rounding = Operation.FIX if expressions.fact(loop.start).least >= 1 else Operation.INT
            limit = ir.Op(limit.kind, rounding, (limit,))
        elif not expressions.fact(limit).whole:
            limit = m.Helper(limit.kind, "math.ceil", (limit,))
        if not used and step == 1 and m.literal(loop.start) == 1:
            return f"for _ in range({expressions.value(limit)})"
        stop = expressions.offset(limit, 1 if step > 0 else -1)
        starts = [] if start.text == "0" and not steps else [start]
        return f"for {counter} in {call('range', *starts, stop, *steps)}"


def _through(function: str, code: Code) -> Code:
    return call(function, code) if function else code
