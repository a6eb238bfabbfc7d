"""Lower expressions: resolve each name's type, and pick each operation by its operands."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from asprinted.compiler import ir
from asprinted.compiler.ir import DOUBLE, INTEGER, NEVER, SINGLE, STRING, TAGGED, WHOLE
from asprinted.compiler.kinds import Kinds, mismatch
from asprinted.compiler.signatures import FUNCTIONS, IDLE_FUNCTIONS
from asprinted.errors import BasicError, Code
from asprinted.numeric import make_arithmetic
from asprinted.source.charset import Charset
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline

_SIGNED = {"ABS": "abs", "INT": "int", "FIX": "fix"}
_TRANSCENDENTAL = frozenset({"SQR", "EXP", "LOG", "SIN", "COS", "TAN", "ATN"})
_CHECKED = {
    "p": ("b", "strings.check_start"),
    "n": (INTEGER, "numbers.natural"),
    "m": ("w", "numbers.size"),
}
_CASTS = {"CINT": INTEGER, "CSNG": SINGLE, "CDBL": DOUBLE}


class Context(NamedTuple):
    """What code depends on besides the program's text. When it changes, code is compiled again."""

    arithmetic: str = "period"
    types: str = SINGLE * 26  # the kind of an unmarked name, by its first letter
    base: int = 0
    show_lines: bool = False  # TRON
    trace: bool = False
    optimise: bool = True

    def full_name(self, name: str) -> str:
        return name if name[-1] in "%!#$" else name + self.types[ord(name[0]) - ord("A")]

    def short_name(self, name: str) -> str:
        """A full name, without its mark where a listing would need none."""
        return name[:-1] if name[-1] != "$" and self.full_name(name[:-1]) == name else name


def _refuse_fault(code: int) -> None:
    raise BasicError(code)


def wrong_count(name: str, *before: ir.Expr) -> ir.Fail:
    return ir.fail(Code.SYNTAX, f"{name} does not take these arguments", *before)


class Expressions(Kinds):
    """Lowers the expressions of one program in one context."""

    def __init__(self, outline: Outline, charset: Charset, context: Context) -> None:
        dialect = outline.dialect
        super().__init__(make_arithmetic(dialect.name, context.arithmetic, on_fault=_refuse_fault))
        # A constant is the same in every run, so it is never rounded at random.
        mode = "period" if context.arithmetic == "random" else context.arithmetic
        self._reader = make_arithmetic(dialect.name, mode, on_fault=_refuse_fault)
        self.outline = outline
        self.dialect = dialect
        self.charset = charset
        self.context = context
        self.parameters: Mapping[str, ir.Local] = {}

    def value(self, node: t.Argument) -> ir.Expr:
        match node:
            case t.Variable():
                variable = self.variable(node)
                return self.parameters.get(variable.name, variable)
            case t.Number(text):
                try:
                    number = ir.Const(*self._reader.literal(text))
                except BasicError as error:
                    return ir.fail(error.code, error.detail)
                rounds = text[-1] == "%" and self.dialect.percent_rounds
                return self.convert(number, INTEGER) if rounds else number
            case t.Binary(operator, left, right):
                return self.binary(operator, self.value(left), self.value(right))
            case t.Element():
                return self.element(node)
            case t.String(text):
                data = self.charset.encode(text)
                return ir.Const(STRING, data) if len(data) < 256 else ir.fail(Code.STRING_TOO_LONG)
            case t.Unary("NOT", operand):
                return self.complement(self.value(operand))
            case t.Unary(_, operand):
                return self._signed("neg", self.value(operand))
            case t.Function():
                return self._function(node)
            case t.UserFunction():
                return self._user_function(node)
            case t.Target(place):
                line = None if (at := self.outline.find(place)) is None else self.outline.line(at)
                if line is None:
                    return ir.fail(Code.UNDEFINED_LABEL, f"there is no label *{place}")
                return ir.Const(SINGLE, float(line.number))
            case t.Fault(code, after):
                return ir.fail(code, "", *([self.value(after)] if after else []))
            case t.FileNumber():
                return ir.fail(Code.SYNTAX, "`#` cannot stand here")
        return ir.fail(Code.SYNTAX, "an argument is missing")

    def typed(self, node: t.Argument, kind: str) -> ir.Expr:
        """The value as one of the parameter letters of `signatures`."""
        if kind == "f" and isinstance(node, t.FileNumber):
            node = node.value
        if isinstance(node, t.Fault) and node.after:
            return ir.fail(node.code, "", self.typed(node.after, kind))
        return self.coerce(self.value(node), kind)

    def coerce(self, value: ir.Expr, kind: str) -> ir.Expr:
        if kind in "bf":
            return self.byte(value)
        if kind == "w":
            return ir.call("numbers.word", self.convert(value, SINGLE), kind=WHOLE)
        if kind in _CHECKED:
            kind, service = _CHECKED[kind]
            value = self.coerce(value, kind)
            passes = isinstance(value, ir.Fail) or (isinstance(value, ir.Const) and value.value > 0)
            return value if passes else ir.call(service, value, kind=INTEGER)
        if kind == "t" and value.kind == WHOLE:
            return ir.call("numbers.whole", value, kind=TAGGED)
        if kind == "t":
            return self.tagged(value)
        return self.plain(value) if kind == "v" else self.convert(value, kind.replace("s", STRING))

    def variable(self, node: t.Variable) -> ir.Var:
        name = self.context.full_name(node.name)
        return ir.Var(name[-1], name)

    def element(self, node: t.Element) -> ir.Element | ir.Fail:
        name = self.context.full_name(node.name)
        subscripts = tuple(self._subscript(subscript) for subscript in node.subscripts)
        if any(subscript.kind == NEVER for subscript in subscripts):
            return ir.fail(Code.SYNTAX, "", *subscripts)
        return ir.Element(name[-1], name, subscripts)

    def _subscript(self, node: t.Expr) -> ir.Expr:
        if isinstance(node, t.Fault):
            return self.typed(node, INTEGER)
        value = self.value(node)
        return value if value.kind in (WHOLE, SINGLE) else self.convert(value, INTEGER)

    def arguments(
        self, name: str, nodes: Sequence[t.Argument], parameters: str
    ) -> tuple[ir.Expr, ...] | ir.Fail:
        """Check and convert arguments in the order that the originals read them."""
        kinds = parameters.replace("[", "")
        fewest = len(parameters.partition("[")[0])
        values = []
        for index, (node, kind) in enumerate(zip(nodes, kinds, strict=False)):
            # The comma or bracket after the first argument is checked before its type is.
            lone = len(nodes) == 1 and fewest > 1
            spoiled = isinstance(node, t.Fault) or (len(kinds) == 1 and len(nodes) > 1)
            raw = index == 0 and kind not in "bp" and (lone or spoiled)
            raw = raw or (kind == "s" and (isinstance(node, t.Fault) or len(nodes) > len(kinds)))
            values.append(self.value(node) if raw else self.typed(node, kind))
        if not fewest <= len(nodes) <= len(kinds) or any(v.kind == NEVER for v in values):
            return wrong_count(name, *values)
        return tuple(values)

    def _signed(self, name: str, value: ir.Expr) -> ir.Expr:
        if value.kind == STRING and name != "fix" and self.dialect.strings_pass_signs:
            return value
        return self.signed(name, value)

    def _function(self, node: t.Function) -> ir.Expr:
        name, nodes = node.name, node.arguments
        if name in ("INSTR", "KINSTR"):
            return self._search_string(name, nodes)
        if name == "SEARCH":
            return self._search_array(nodes)
        if lower := self._one_argument(name):
            values = [self.value(argument) for argument in nodes[:1]]
            if len(nodes) != 1 or values[0].kind == NEVER:
                return wrong_count(name, *values)
            return lower(values[0])
        if name in IDLE_FUNCTIONS:
            given = self.arguments(name, nodes, IDLE_FUNCTIONS[name])
            if isinstance(given, ir.Fail):
                return given
            return ir.call("system.idle", ir.constant(name), *given, kind=INTEGER)
        if name not in FUNCTIONS:
            return ir.call("system.refuse", ir.constant(name), kind=STRING if "$" in name else "!")
        service, parameters, result = FUNCTIONS[name]
        given = self.arguments(name, nodes, parameters)
        if isinstance(given, ir.Fail):
            return given
        return ir.Call(result, service, given) if "." in service else ir.Op(result, service, given)

    def _one_argument(self, name: str) -> Callable[[ir.Expr], ir.Expr] | None:
        """How to lower a function of one argument whose kind matters."""
        if name in _SIGNED:
            return lambda value: self._signed(_SIGNED[name], value)
        if name in _TRANSCENDENTAL:
            return lambda value: self.function(name.lower(), value)
        if name in _CASTS:
            return lambda value: self.convert(value, _CASTS[name])
        if name == "STR$":
            return lambda value: ir.call(
                "numbers.text", self.tagged(self.number(value)), kind=STRING
            )
        if name == "SGN":
            return lambda value: ir.Op(INTEGER, "sign", (self.condition(self.number(value)),))
        if name == "VAL":
            return self._val
        if name in FUNCTIONS and FUNCTIONS[name].parameters == "b":
            service, _, result = FUNCTIONS[name]
            build = ir.Call if "." in service else ir.Op
            return lambda value: build(result, service, (self.byte(value),))
        return None

    def _val(self, text: ir.Expr) -> ir.Expr:
        number = ir.Op(TAGGED, "val", (self.convert(text, STRING),))
        kind = self.arithmetic.val_kind
        return self.convert(number, kind) if kind else number

    def _search_string(self, name: str, nodes: Sequence[t.Argument]) -> ir.Expr:
        first = nodes[0] if nodes else None
        if self.value(first.after if isinstance(first, t.Fault) else first).kind == STRING:
            nodes = (t.Number("1"), *nodes)
        given = self.arguments(name, nodes, "p$s")
        if isinstance(given, ir.Fail):
            return given
        return ir.Call(INTEGER, "strings.find" if name == "INSTR" else "kanji.find", given)

    def _search_array(self, nodes: Sequence[t.Argument]) -> ir.Expr:
        if not nodes or not isinstance(nodes[0], t.Variable):
            return wrong_count("SEARCH")
        array = self.variable(nodes[0])
        given = self.arguments("SEARCH", nodes[1:], "%[%%")
        if isinstance(given, ir.Fail):
            return given
        if array.kind != INTEGER:
            return mismatch()
        return ir.call("variables.search", ir.constant(array.name), *given, kind=INTEGER)

    def _user_function(self, node: t.UserFunction) -> ir.Expr:
        name = self.context.full_name(node.name)
        values = [self.value(argument) for argument in node.arguments]
        values = [self.number(value) if value.kind == ir.TRUTH else value for value in values]
        values = [self.convert(value, SINGLE) if value.kind == WHOLE else value for value in values]
        # The function is looked up first, and compiled for these kinds of argument.
        key = f"{name}:{''.join(value.kind for value in values)}"
        return ir.Op(name[-1], "apply", (ir.Op(ir.OTHER, "function", (ir.constant(key),)), *values))
