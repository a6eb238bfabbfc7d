"""Turn the grammar's rules into tree nodes, as they are reduced."""

from collections.abc import Callable
from typing import Any

from lark import Transformer, v_args

from asprinted.source.lines import LAST_LINE
from asprinted.syntax import tree as t
from asprinted.syntax.lexer import Token

_KINDS = {"DEFINT": "%", "DEFSNG": "!", "DEFDBL": "#", "DEFSTR": "$"}


class MalformedError(Exception):
    """A statement that fits the grammar and is still wrong, such as `OPTION BASE 2`."""


def _always(value: object) -> Callable[[object], Any]:
    return lambda _builder: value


@v_args(inline=True)
class Builder(Transformer[Token, t.Node]):
    """One method for each rule or alias in the grammar files."""

    def sequence(self, *items: object) -> tuple[object, ...]:
        return items

    # Expressions

    def number(self, token: Token) -> t.Number:
        return t.Number(token.value)

    def string(self, token: Token) -> t.String:
        return t.String(token.value)

    def variable(self, name: Token) -> t.Variable:
        return t.Variable(name.value, name.start_pos)

    def element(self, name: Token, *subscripts: t.Expr) -> t.Element:
        return t.Element(name.value, subscripts, name.start_pos)

    whole_array = element

    def function(self, name: Token, *arguments: t.Argument) -> t.Function:
        return t.Function(name.value, arguments, name.start_pos)

    word = function

    def user_function(self, name: Token, *arguments: t.Expr) -> t.UserFunction:
        return t.UserFunction(name.value, arguments, name.start_pos)

    def binary(self, left: t.Expr, operator: Token, right: t.Expr) -> t.Binary:
        return t.Binary(operator.value, left, right)

    def equal(self, left: t.Expr, right: t.Expr) -> t.Binary:
        return t.Binary("=", left, right)

    def add(self, left: t.Expr, right: t.Expr) -> t.Binary:
        return t.Binary("+", left, right)

    def subtract(self, left: t.Expr, right: t.Expr) -> t.Binary:
        return t.Binary("-", left, right)

    def negate(self, operand: t.Expr) -> t.Unary:
        return t.Unary("-", operand)

    def plus(self, operand: t.Expr) -> t.Expr:
        return operand

    def not_(self, operand: t.Expr) -> t.Unary:
        return t.Unary("NOT", operand)

    def fault(self, token: Token) -> t.Fault:
        return t.Fault(int(token.value))

    def cut(self, before: t.Expr, token: Token) -> t.Fault:
        return t.Fault(int(token.value), before)

    def file_number(self, value: t.Expr) -> t.FileNumber:
        return t.FileNumber(value)

    def arguments(self, *items: t.Argument) -> tuple[t.Argument, ...]:
        return () if items == (None,) else items

    def point(self, x: t.Expr, y: t.Expr) -> t.Point:
        return t.Point(x, y, relative=False)

    def relative_point(self, x: t.Expr, y: t.Expr) -> t.Point:
        return t.Point(x, y, relative=True)

    def target(self, token: Token) -> t.Target:
        place: int | str | None = None
        if token.type == "LABEL":
            place = token.value
        elif token.type == "NUMBER" and token.isdigit() and int(token) <= LAST_LINE:
            place = int(token)
        return t.Target(place, token.start_pos)

    # Variables

    def let(self, place: t.Place, value: t.Expr) -> t.Let:
        return t.Let(place, value)

    def align(self, verb: Token, place: t.Place, value: t.Expr) -> t.Let:
        return t.Let(place, value, verb.value)

    def let_mid(
        self, place: t.Place, start: t.Expr, length: t.Expr | None, value: t.Expr
    ) -> t.LetMid:
        return t.LetMid(place, start, length, value)

    def swap(self, first: t.Place, second: t.Place) -> t.Swap:
        return t.Swap(first, second)

    def declare(self, verb: Token, places: tuple[t.Place, ...]) -> t.Declare:
        return t.Declare(verb.value, places)

    def common(self, *places: t.Place) -> t.Declare:
        return t.Declare("COMMON", places)

    def option_base(self, base: Token) -> t.Command:
        if base not in ("0", "1"):
            raise MalformedError("OPTION BASE takes 0 or 1")
        return t.Command("OPTION BASE", (t.Number(base.value),))

    def letters(self, *ends: Token | t.Fault | None) -> tuple[str, str] | None:
        letters = [end.value for end in ends if isinstance(end, Token)]
        return None if t.Fault in map(type, ends) else (letters[0], letters[-1])

    def def_type(self, verb: Token, *ranges: tuple[str, str] | None) -> t.DefType:
        return t.DefType(_KINDS[verb.value], tuple(filter(None, ranges)))

    def def_fn(self, name: Token, parameters: tuple[t.Variable, ...], body: t.Expr) -> t.DefFn:
        return t.DefFn(name.value, parameters, body)

    def read(self, places: tuple[t.Place, ...]) -> t.Read:
        return t.Read(places)

    def data(self, text: Token) -> t.Data:
        return t.Data(text.value, text.start_pos)

    # Input and output

    comma = _always(t.Spacing(","))
    semicolon = _always(t.Spacing(";"))
    by_value = _always(False)
    by_line = _always(True)

    def spacing(self, kind: Token | t.Spacing, amount: t.Expr | None = None) -> t.Spacing:
        return kind if isinstance(kind, t.Spacing) else t.Spacing(kind.value, amount)

    def print(
        self,
        verb: Token,
        file: t.Expr | None,
        items: tuple[t.Expr | t.Spacing, ...],
        template: t.Expr | None,
        formatted: tuple[t.Expr | t.Spacing, ...] | None,
    ) -> t.Print:
        return t.Print(verb.value, file, items, template, formatted or ())

    def write(self, file: t.Expr | None, values: tuple[t.Expr, ...]) -> t.Write:
        return t.Write(file, values)

    def input_file(self, by_line: bool, file: t.Expr, places: tuple[t.Place, ...]) -> t.Input:
        return t.Input(by_line, file, places)

    def input_keys(
        self,
        by_line: bool,
        mark: t.Spacing | None,
        prompt: tuple[t.String | t.Spacing, ...],
        places: tuple[t.Place, ...],
    ) -> t.Input:
        return t.Input(by_line, None, prompt + places, same_row=mark is not None)

    def input_wait(
        self,
        by_line: bool,
        _tenths: t.Expr,
        prompt: tuple[t.String | t.Spacing, ...],
        places: tuple[t.Place, ...],
    ) -> t.Input:
        # The answer always comes in time.
        return t.Input(by_line, None, prompt + places)

    def input_pieces(self, by_line: bool, *items: t.Place | t.String | t.Spacing) -> t.Input:
        if all(isinstance(item, t.String | t.Spacing) for item in items):
            raise MalformedError("INPUT names no variable")
        return t.Input(by_line, None, items)

    for_input = _always(t.String("I"))
    for_output = _always(t.String("O"))
    for_append = _always(t.String("A"))
    for_random = _always(t.String("R"))

    def open(
        self, name: t.Expr, mode: t.Expr | None, _access: object, file: t.Expr, size: t.Expr | None
    ) -> t.Open:
        return t.Open(name, mode or t.String("R"), file, size, mode_first=False)

    def open_mode_first(
        self, mode: t.Expr, file: t.Expr, name: t.Expr, size: t.Expr | None
    ) -> t.Open:
        return t.Open(name, mode, file, size, mode_first=True)

    def field_list(self, file: t.Expr, *parts: tuple[t.Expr, t.Place]) -> t.Field:
        return t.Field(file, parts)

    def rename(self, old: t.Expr, new: t.Expr) -> t.Command:
        return t.Command("NAME", (old, new))

    # Control

    else_ = _always(t.Else())
    wend = _always(t.Wend())
    resume_next = _always(t.Jump("RESUME NEXT", None))

    def if_(self, condition: t.Expr) -> t.If:
        return t.If(condition)

    def jump(self, verb: Token, target: t.Target | None) -> t.Jump:
        return t.Jump(verb.value, target)

    def goto(self, target: t.Target) -> t.Jump:
        return t.Jump("GOTO", target)

    def gosub(self, target: t.Target) -> t.Jump:
        return t.Jump("GOSUB", target)

    def resume(self, target: t.Target | None) -> t.Jump:
        return t.Jump("RESUME", target)

    def on_error(self, target: t.Target) -> t.Jump:
        return t.Jump("ON ERROR", target)

    def on_goto(self, selector: t.Expr, targets: tuple[t.Target | None, ...]) -> t.On:
        return t.On(selector, "GOTO", targets)

    def on_gosub(self, selector: t.Expr, targets: tuple[t.Target | None, ...]) -> t.On:
        return t.On(selector, "GOSUB", targets)

    def for_(self, counter: t.Variable, start: t.Expr, limit: t.Expr, step: t.Expr | None) -> t.For:
        return t.For(counter, start, limit, step)

    def next(self, counter: t.Variable | None) -> t.Next:
        return t.Next(counter)

    def while_(self, condition: t.Expr) -> t.While:
        return t.While(condition)

    def label(self, name: Token) -> t.Label:
        return t.Label(name.value)

    switch_on = _always("ON")
    switch_off = _always("OFF")
    switch_stop = _always("STOP")

    def trigger(self, first: t.Expr, *_others: t.Expr) -> t.Expr:
        return first

    def event_switch(self, name: Token, argument: t.Expr | None, action: str) -> t.Event:
        return t.Event(name.value, argument, action)

    def event_trap(
        self, name: Token, argument: t.Expr | None, targets: tuple[t.Target | None, ...]
    ) -> t.Event:
        return t.Event(name.value, argument, "GOSUB", targets)

    # Programs

    all = _always("ALL")

    def deletion(self, first: t.Target | None, last: t.Target | None) -> t.Lines:
        return t.Lines("DELETE", first, last)

    def one_deletion(self, line: t.Target) -> t.Lines:
        return t.Lines("DELETE", line, line)

    def chain(
        self, merge: Token | None, name: t.Expr, options: tuple[t.Expr | t.Lines | str | None, ...]
    ) -> t.Chain:
        start, delete = None, None
        keep_all = early_all = False
        for index, option in enumerate(options):
            if isinstance(option, str):
                keep_all = True
                early_all = early_all or index == 0
            elif isinstance(option, t.Lines):
                delete = option.first, option.last
            elif index == 0:
                start = option
            elif option is not None:
                raise MalformedError("expected ALL or DELETE after CHAIN's line number")
        return t.Chain(name, merge is not None, start, keep_all, delete, early_all)

    def one_line(self, verb: Token, line: t.Target | None) -> t.Lines:
        return t.Lines(verb.value, line, line)

    def line_range(self, verb: Token, first: t.Target | None, last: t.Target | None) -> t.Lines:
        return t.Lines(verb.value, first, last)

    # Statements that are a keyword and its arguments

    def command(self, name: Token, arguments: tuple[t.Argument, ...]) -> t.Command:
        return t.Command(name.value, arguments)

    def set_clock(self, name: Token, value: t.Expr) -> t.Command:
        return t.Command(name.value, (value,))

    def def_seg(self, segment: t.Expr | None) -> t.Command:
        return t.Command("DEF SEG", (segment,) if segment else ())

    def palette(self, *arguments: t.Expr) -> t.Command:
        return t.Command("PALETTE", arguments)

    def view_print(self, top: t.Expr | None, bottom: t.Expr | None) -> t.Command:
        return t.Command("VIEW PRINT", (top, bottom))

    def graphic(
        self,
        name: Token,
        first: t.Point | None,
        second: t.Point | None,
        arguments: tuple[t.Argument, ...],
    ) -> t.Graphic:
        return t.Graphic(name.value, first, second, arguments)

    def opaque(self, name: Token) -> t.Opaque:
        return t.Opaque(name.value)
