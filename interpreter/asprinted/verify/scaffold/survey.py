"""What a listing's text says about its questions and results, without running it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise

from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline

_NEAR = 25  # statements after a question in which its answer is taken to be tested
_RELATIONS = ("=", "<>", "<", ">", "<=", ">=")
_DRAWING = ("DRAW", "PAINT", "ROLL")


def parts(node: object) -> Iterator[object]:
    """A node and everything in it."""
    return t.walk(node)


def names_in(node: object) -> list[str]:
    return [part.name for part in parts(node) if isinstance(part, t.Variable | t.Element)]


def constant(node: object) -> float | None:
    """The value of a plain number, with its sign."""
    if isinstance(node, t.Unary) and node.operator == "-":
        return None if (value := constant(node.operand)) is None else -value
    if not isinstance(node, t.Number):
        return None
    try:
        value = float(node.text.upper().rstrip("%!#").replace("D", "E"))
    except ValueError:
        return None
    return value if abs(value) < 1e30 else None


def spelling(place: t.Variable | t.Element) -> str:
    """A and A() are different variables."""
    return place.name + ("()" if isinstance(place, t.Element) else "")


def places(node: t.Input) -> list[t.Variable | t.Element]:
    return [item for item in node.items if isinstance(item, t.Variable | t.Element)]


def _wording(items: tuple[object, ...]) -> str:
    """A prompt or a label, with variables by name."""
    words = [
        item.text.strip() if isinstance(item, t.String) else item.name
        for item in items
        if isinstance(item, t.String | t.Variable)
    ]
    return " ".join(words).strip()


class Survey:
    """The statements by position, the FOR loops round each, and the parts that variables play."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.nodes = {position: statement.node for position, statement in outline.walk()}
        self.loops: dict[int, tuple[t.For, ...]] = {}
        self.counts: set[str] = set()  # They size an array or a loop.
        self.computed: dict[str, None] = {}  # By `spelling`, in the listing's order.
        self.as_numbers: set[str] = set()  # Strings that go through VAL.
        self._used: set[str] = set()  # Other than to choose a branch.
        self._tests: dict[str, list[tuple[str, float]]] = defaultdict(list)
        self._words: dict[str, list[str]] = defaultdict(list)
        loops: list[t.For] = []
        for position, node in self.nodes.items():
            self.loops[position] = tuple(loops)
            if isinstance(node, t.For):
                loops = [loop for loop in loops if loop.counter.name != node.counter.name]
                loops.append(node)
            elif isinstance(node, t.Next) and loops:
                open_ = [loop.counter.name for loop in loops]
                name = node.counter.name if node.counter else open_[-1]
                del loops[open_.index(name) if name in open_ else len(loops) :]
            self._note_roles(node)

    def _note_roles(self, node: t.Node) -> None:
        if isinstance(node, t.For) and node.step is None:
            self.counts.update(names_in((node.start, node.limit)))
        if isinstance(node, t.Let) and isinstance(node.place, t.Variable | t.Element):
            self.computed[spelling(node.place)] = None
        if not isinstance(node, t.If | t.On | t.While | t.Input):
            self._used.update(names_in(node))
        if isinstance(node, t.On) and isinstance(node.selector, t.Variable):
            choices = range(1, len(node.targets) + 1)
            self._tests[node.selector.name] += [("=", float(choice)) for choice in choices]
        for part in parts(node):
            if isinstance(part, t.Element):
                self.counts.update(names_in(part.subscripts))
            elif isinstance(part, t.Function) and part.name == "VAL":
                self.as_numbers.update(names_in(part.arguments))
            elif isinstance(part, t.Binary) and part.operator in _RELATIONS:
                for one, other in ((part.left, part.right), (part.right, part.left)):
                    if isinstance(one, t.Variable | t.Element):
                        if isinstance(other, t.String):
                            self._words[one.name].append(other.text)
                        elif (value := constant(other)) is None:
                            self._used.add(one.name)
                        else:
                            self._tests[one.name].append((part.operator, value))

    def line(self, position: int) -> int:
        line = self.outline.line(position)
        return line.number if line else 0

    def _following(self, position: int) -> Iterator[t.Node]:
        return (statement.node for _, statement in islice(self.outline.walk(position), 1, _NEAR))

    def prompt(self, position: int) -> str:
        """The words of a question: its own, or else those of the PRINT before it."""
        node = self.nodes.get(position)
        items: tuple[object, ...] = node.items if isinstance(node, t.Input) else ()
        if words := " ".join(item.text for item in items if isinstance(item, t.String)).strip():
            return words
        for _ in range(3):
            position = self.outline.before(position) if position else 0
            node = self.nodes.get(position)
            if isinstance(node, t.Print):
                template = (node.template,) if isinstance(node.template, t.String) else ()
                items = (*node.items, *template)
                texts = "".join(item.text for item in items if isinstance(item, t.String))
                return _wording(items) if any(c.isalpha() for c in texts) else ""
            if isinstance(node, t.Input):
                break
        return ""

    def is_switch(self, name: str) -> bool:
        """Whether a numeric variable only picks among branches, as a menu's number does."""
        tests = self._tests.get(name, [])
        return name not in self._used and any(operator in ("=", "<>") for operator, _ in tests)

    def tested_numbers(self, name: str) -> list[float]:
        """Values on each side of every constant that the variable is compared with."""
        tests = self._tests.get(name, [])
        equal = [value for operator, value in tests if operator in ("=", "<>")]
        bounds = sorted({value for operator, value in tests if operator not in ("=", "<>")})
        between = [(low + high) / 2 for low, high in pairwise(bounds)]
        beyond = [bound + step for step in (1, -1, 0) for bound in bounds]
        return list(dict.fromkeys([*equal, *between, *beyond]))

    def tested_words(self, position: int, name: str) -> list[str]:
        """The strings that conditions look for: after a question, or in its variable anywhere."""
        words: list[str] = []
        for node in self._following(position):
            if isinstance(node, t.Input) and words:
                break
            for part in parts(node):
                if isinstance(part, t.Function) and part.name == "INSTR":
                    words += [
                        c for p in parts(part) if isinstance(p, t.String) for c in p.text[:12]
                    ]
                elif isinstance(part, t.String) and isinstance(node, t.If | t.While):
                    words.append(part.text)
        words += self._words.get(name, [])
        return [word for word in dict.fromkeys(words) if re.fullmatch(r'[^{}",]+', word)]

    def is_tested(self, name: str, position: int) -> bool:
        """Whether a string is only an answer to branch on, as Y or N is."""
        tested = any(self._words.get(name, [])) or any(
            isinstance(node, t.If | t.While | t.On) and name in names_in(node)
            for node in self._following(position)
        )
        return name not in self.as_numbers and (tested or name not in self._used)

    def shown(self, position: int) -> list[t.Expr]:
        """The numbers that a PRINT or WRITE shows, unless it is the start of a question."""
        node = self.nodes.get(position)
        if isinstance(node, t.Write):
            return [value for value in node.values if not is_text(value)]
        if not isinstance(node, t.Print):
            return []
        items = (*node.items, *node.formatted)
        open_ended = items and isinstance(items[-1], t.Spacing)
        if open_ended and isinstance(next(self._following(position), None), t.Input):
            return []
        return [item for item in items if not isinstance(item, t.Spacing) and not is_text(item)]

    def is_result(self, value: t.Expr, position: int) -> bool:
        """False for a constant, a loop's counter and an input that is only echoed."""
        if isinstance(value, t.Variable | t.Element):
            counters = [loop.counter.name for loop in self.loops[position]]
            return spelling(value) in self.computed and spelling(value) not in counters
        return constant(value) is None

    def result_positions(self) -> set[int]:
        return {at for at in self.nodes if any(self.is_result(v, at) for v in self.shown(at))}

    def wants_data(self) -> bool:
        blocks = [node.text.strip() for node in self.nodes.values() if isinstance(node, t.Data)]
        reads = any(isinstance(node, t.Read) for node in self.nodes.values())
        return reads and not (blocks and all(blocks))

    def draws(self) -> bool:
        return any(
            isinstance(node, t.Graphic) or (isinstance(node, t.Command) and node.name in _DRAWING)
            for node in self.nodes.values()
        )

    def file_names(self) -> list[str]:
        """Every string that could name a file, if the listing opens any."""
        nodes = self.nodes.values()
        if not any(isinstance(node, t.Open | t.Chain) for node in nodes):
            return []
        return [part.text for node in nodes for part in parts(node) if isinstance(part, t.String)]


def is_text(value: object) -> bool:
    while isinstance(value, t.Binary) and value.operator == "+":
        value = value.left
    if isinstance(value, t.Variable | t.Element | t.Function | t.UserFunction):
        return value.name.endswith("$")
    return isinstance(value, t.String | t.Fault)
