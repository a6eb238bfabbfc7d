"""Lower the statements that move data in and out: PRINT, INPUT, READ, files and graphics."""

from dataclasses import replace
from itertools import pairwise

from asprinted.compiler import ir
from asprinted.compiler.expressions import Expressions, wrong_count
from asprinted.compiler.ir import INTEGER, SINGLE, STRING, constant, do
from asprinted.compiler.kinds import mismatch
from asprinted.errors import Code
from asprinted.syntax import tree as t

Steps = list[ir.Step]

_SPACING = {"TAB": "output.tab", "SPC": "output.spaces"}
# The bare words that each statement takes, by the place of the argument.
_FLAGS: dict[str, dict[int, tuple[str, ...]]] = {
    "LINE": {1: ("B", "BF")},
    "CIRCLE": {5: ("F",)},
    "ROLL": {2: ("Y", "N")},
}
_WORDS = frozenset({"PSET", "PRESET", "AND", "OR", "XOR"})
_ONE_POINT = {"PSET": "pset", "PRESET": "preset", "CIRCLE": "circle", "PAINT": "paint"}


def _alternating(items: tuple[t.Expr | t.Spacing, ...]) -> list[t.Expr | t.Spacing]:
    """The list after USING, up to the first place where values and separators fail to alternate."""
    for index, item in enumerate(items):
        if isinstance(item, t.Spacing) != bool(index % 2) or (
            isinstance(item, t.Spacing) and item.amount
        ):
            return [*items[:index], t.Fault(Code.SYNTAX)]
    return list(items)


class Transput(Expressions):
    def place(self, node: t.Place) -> ir.Var | ir.Element | ir.Fail:
        if isinstance(node, t.Fault):
            return ir.fail(Code.SYNTAX)
        return self.variable(node) if isinstance(node, t.Variable) else self.element(node)

    def pinned(
        self, node: t.Place, steps: Steps, tag: str = "first"
    ) -> ir.Var | ir.Element | ir.Fail:
        """A place whose subscripts are worked out once, by steps added here, for several uses."""
        place = self.place(node)
        if not isinstance(place, ir.Element):
            return place
        held = [ir.Local(INTEGER, f"{tag}{index}") for index in range(len(place.subscripts))]
        for local, subscript in zip(held, place.subscripts, strict=True):
            steps.append(ir.Assign(local, self.convert(subscript, INTEGER)))
        place = place._replace(subscripts=tuple(held))
        steps.append(ir.Do(place))
        return place

    def key(self, place: ir.Var | ir.Element) -> ir.Expr:
        """What the runtime knows a string variable by, when FIELD ties it to a buffer."""
        subscripts = place.subscripts if isinstance(place, ir.Element) else ()
        return ir.Op(ir.OTHER, "tuple", (constant(place.name), *subscripts))

    def _fetch(self, node: t.Place, service: str, *, strings_only: bool = False) -> ir.Step:
        place = self.place(node)
        if isinstance(place, ir.Fail):
            return ir.Do(place)
        if strings_only and place.kind != STRING:
            return ir.Do(mismatch())
        return ir.Assign(place, ir.call(service, constant(place.kind), kind=place.kind))

    def _on_file(self, service: str, file: t.Expr) -> ir.Step:
        """The file is looked for before the comma after its number is."""
        if isinstance(file, t.Fault) and file.after:
            return ir.Do(ir.fail(file.code, "", ir.call(service, self.typed(file.after, "f"))))
        return do(service, self.typed(file, "f"))

    def _select(self, file: t.Expr | None, verb: str = "PRINT") -> ir.Step:
        if file and verb == "LPRINT":
            return ir.Do(ir.fail(Code.SYNTAX, "LPRINT takes no file number"))
        if file:
            return self._on_file("output.to_file", file)
        return do("output.to_printer" if verb == "LPRINT" else "output.to_screen")

    def print(self, node: t.Print) -> Steps:
        steps = [self._select(node.file, node.verb), *self._items(node.items)]
        last = node.items[-1:]
        if node.template:
            items = _alternating(node.formatted) if self.dialect.strict else list(node.formatted)
            # TAB and SPC are not values: they go before or after the formatted text.
            tail: list[t.Expr | t.Spacing] = []
            while items and isinstance(items[-1], t.Spacing):
                tail.insert(0, items.pop())
            values = [
                self._spacing(item)
                if isinstance(item, t.Spacing)
                else self.tagged(self.value(item))
                for item in items
                if not isinstance(item, t.Spacing) or item.amount
            ]
            lazy = ir.Lazy(ir.OTHER, tuple(values or [ir.fail(Code.MISSING_OPERAND)]))
            steps.append(do("output.using", self.typed(node.template, STRING), lazy))
            steps += self._items([i for i in tail if isinstance(i, t.Spacing) and i.amount])
            last = node.formatted[-1:]
        if not (last and isinstance(last[0], t.Spacing)):
            steps.append(do("output.newline"))
        return steps

    def _spacing(self, item: t.Spacing) -> ir.Call:
        return ir.call(_SPACING[item.kind], self.typed(item.amount, self.dialect.spacing_parameter))

    def _items(self, items: "list[t.Expr | t.Spacing] | tuple[t.Expr | t.Spacing, ...]") -> Steps:
        steps: Steps = []
        for item in items:
            if not isinstance(item, t.Spacing):
                value = self.value(item)
                if value.kind == STRING:
                    service = "output.text" if self.dialect.strings_move_whole else "output.raw"
                    steps.append(do(service, value))
                else:
                    steps.append(do("output.number", self.tagged(value)))
            elif item.amount:
                steps.append(ir.Do(self._spacing(item)))
            elif item.kind == ",":
                steps.append(do("output.next_zone"))
        return steps

    def write(self, node: t.Write, *, finished: bool) -> Steps:
        steps = [self._select(node.file)]
        for index, value in enumerate(node.values):
            if index:
                steps.append(do("output.raw", constant(b",")))
            steps.append(do("output.quoted", self.tagged(self.value(value))))
        return [*steps, do("output.end_record")] if finished else steps

    def read(self, node: t.Read, *, finished: bool) -> Steps:
        fetches = [self._fetch(place, "data.read") for place in node.places]
        return [do("data.begin"), *fetches, do("data.finish", constant(finished))]

    def input(self, node: t.Input) -> Steps:
        places = [item for item in node.items if not isinstance(item, t.String | t.Spacing)]
        if node.whole_line and len(places) > 1:
            first = replace(node, items=node.items[: node.items.index(places[0]) + 1])
            surplus = ir.Do(ir.fail(Code.SYNTAX, "LINE INPUT takes one variable"))
            return [*(self.input(first) if node.file else ()), surplus]
        if node.file:
            service = "files.read_line" if node.whole_line else "files.read_value"
            fetches = [self._fetch(p, service, strings_only=node.whole_line) for p in places]
            return [self._on_file("files.select_input", node.file), *fetches]
        fetches = [self._fetch(p, "keyboard.take", strings_only=node.whole_line) for p in places]
        if failures := [step for step in fetches if isinstance(step, ir.Do)]:
            return [failures[0]]
        kinds = "".join(self.place(place).kind for place in places)
        prompts = self._prompts(node)
        stay = constant(node.same_row)
        if node.whole_line:
            return [do("keyboard.ask_line", constant(prompts[0]), stay), *fetches]
        return [do("keyboard.ask", constant(prompts), constant(kinds), stay), *fetches]

    def _prompts(self, node: t.Input) -> tuple[bytes, ...]:
        """The text shown before each variable."""
        prompts, text, asks = [], b"", not node.whole_line
        for before, item in pairwise((None, *node.items)):
            if isinstance(item, t.String):
                text += self.charset.encode(item.text)
            elif isinstance(item, t.Spacing):
                asks = asks and not (isinstance(before, t.String) and item.kind == ",")
            else:
                prompts.append(text + b"? " * asks)
                text, asks = b"", True
        return tuple(prompts)

    def open(self, node: t.Open) -> Steps:
        name, mode = self.typed(node.name, STRING), self.typed(node.mode, STRING)
        number = self.typed(node.number, "f")
        length = self.typed(node.length, INTEGER) if node.length else constant(None)
        if node.mode_first:
            return [do("files.open_by_letter", mode, number, name, length)]
        return [do("files.open", name, mode, number, length)]

    def field(self, node: t.Field) -> Steps:
        steps: Steps = [do("fields.begin", self.typed(node.file, "f"))]
        width = ir.Local(INTEGER, "width")
        for size, target in node.parts:
            steps.append(ir.Assign(width, self.typed(size, "b")))
            place = self.pinned(target, steps)
            if isinstance(place, ir.Fail) or place.kind != STRING:
                return [*steps, ir.Do(mismatch(place))]
            steps.append(ir.Assign(place, ir.call("fields.bind", self.key(place), width)))
        return steps

    def loose(self, name: str, nodes: tuple[t.Argument, ...]) -> list[ir.Expr]:
        """Arguments for a device that checks them itself."""
        values: list[ir.Expr] = []
        for index, node in enumerate(nodes):
            flags = _FLAGS.get(name, {}).get(index, ())
            if node is None:
                values.append(constant(None))
            elif isinstance(node, t.Variable | t.Function) and node.name in {*flags, *_WORDS}:
                values.append(constant(node.name))
            else:
                values.append(self.plain(self.value(node)))
        return values

    def _point(self, point: t.Point | None) -> ir.Expr:
        if point is None:
            return constant(None)
        x, y = self.typed(point.x, SINGLE), self.typed(point.y, SINGLE)
        return ir.Op(ir.OTHER, "tuple", (x, y, constant(point.relative)))

    def graphic(self, node: t.Graphic) -> Steps:
        name, _, screen = node.name.partition(" ")
        first, second = self._point(node.first), self._point(node.second)
        rest = self.loose(name, node.arguments)
        one, two = bool(node.first and not node.second), bool(node.first and node.second)
        none = not (node.first or node.second)
        if name in _ONE_POINT and one:
            return [do(f"display.{_ONE_POINT[name]}", first, *rest)]
        if name == "POINT" and one and not rest:
            return [do("display.move", first)]
        if name == "LINE" and node.second:
            return [do("display.line", first, second, *rest)]
        if name == "COLOR@" and two:
            return [do("display.color_area", first, second, *rest)]
        if name == "VIEW" and (two or none):
            return [do("display.view", first, second, constant(bool(screen)), *rest)]
        if name == "WINDOW" and (two or none) and not rest:
            return [do("display.window", first, second, constant(bool(screen)))]
        match node.arguments[:1]:
            case [t.Function("KANJI", (code,))] if name == "PUT@" and one:
                return [do("display.put_kanji", first, self.typed(code, SINGLE), *rest[1:])]
            case [t.Variable() | t.Element() as array] if name == "PUT@" and one:
                image = ir.call("images.load", *self._array(array))
                return [do("display.put_image", first, image, *rest[1:])]
            case [t.Variable() | t.Element() as array] if name == "GET@" and two and not rest[1:]:
                image = ir.call("display.get_image", first, second)
                return [do("images.store", image, *self._array(array))]
        return [ir.Do(wrong_count(name))]

    def _array(self, node: t.Variable | t.Element) -> list[ir.Expr]:
        subscripts = node.subscripts if isinstance(node, t.Element) else ()
        start = [self.typed(subscript, INTEGER) for subscript in subscripts]
        return [constant(self.context.full_name(node.name)), *start]
