"""What a listing's text says about its questions and results, without running it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise

from asprinted.flow.analysis import Flow
from asprinted.flow.uses import Role
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline
from asprinted.verify.scaffold.expressions import comparisons, constant, is_text, names_in, spelling
from asprinted.verify.scaffold.questions import exit_tests, first_turns

_NEAR = 25  # statements after a question in which its answer is taken to be tested
_DRAWING = ("DRAW", "PAINT", "ROLL")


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
        flow = self._flow = Flow.of(outline)
        self.nodes = {site.position: site.node for site in flow.sites}
        self.loops: dict[int, list[t.For]] = {position: [] for position in self.nodes}
        for opener, loop in flow.having(t.For):
            for site in flow.sites[opener + 1 : flow.closers.get(opener, opener) + 1]:
                self.loops[site.position].append(loop)
        self.exit_tests = exit_tests(flow)
        self.first_turns = first_turns(flow)
        self.counts: set[str] = set()  # They size an array or a loop.
        self.computed: dict[str, None] = {}  # By `spelling`, in the listing's order.
        self.as_numbers: set[str] = set()  # Strings that go through VAL.
        self._used: set[str] = set()  # Other than to choose a branch.
        self._worked_on: set[str] = set()  # Other than to be printed as they are.
        self._tests: dict[str, list[tuple[str, float]]] = defaultdict(list)
        self._words: dict[str, list[str]] = defaultdict(list)
        for at, node in enumerate(flow.nodes):
            read = [use.name for use in flow.uses[at] if use.role is not Role.SET]
            self._note_roles(node, read)
            self._note_tests(node)

    def _note_roles(self, node: t.Node, read: list[str]) -> None:
        if isinstance(node, t.For) and node.step is None:
            self.counts.update(names_in((node.start, node.limit)))
        if isinstance(node, t.Let) and isinstance(node.place, t.Variable | t.Element):
            self.computed[spelling(node.place)] = None
        if not isinstance(node, t.If | t.On | t.While | t.Input):
            self._used.update(names_in(node))
        if isinstance(node, t.Print):
            items = (node.template, *node.items, *node.formatted)
            read = names_in(tuple(i for i in items if not isinstance(i, t.Variable | t.Element)))
        if not isinstance(node, t.Declare):
            self._worked_on.update(read)
        for part in t.walk(node):
            if isinstance(part, t.Element):
                self.counts.update(names_in(part.subscripts))
            elif isinstance(part, t.Function) and part.name == "VAL":
                self.as_numbers.update(names_in(part.arguments))

    def _note_tests(self, node: t.Node) -> None:
        if isinstance(node, t.On) and isinstance(node.selector, t.Variable):
            choices = range(1, len(node.targets) + 1)
            self._tests[node.selector.name] += [("=", float(choice)) for choice in choices]
        for name, operator, other in comparisons(node):
            if isinstance(other, t.String):
                self._words[name].append(other.text)
            elif (value := constant(other)) is None:
                self._used.add(name)
            else:
                self._tests[name].append((operator, value))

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

    def is_label(self, name: str) -> bool:
        """Whether a string is at most printed, so that no number depends on it."""
        return name.endswith("$") and name not in self._worked_on

    def tested_in_loops(self, position: int) -> set[str]:
        """The names in the conditions of the loops round a statement."""
        flow, at = self._flow, self._flow.indexes[position]
        nodes = (flow.nodes[each] for loop in flow.loops if at in loop.body for each in loop.body)
        return set(names_in(tuple(node for node in nodes if isinstance(node, t.If | t.While))))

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
            for part in t.walk(node):
                if isinstance(part, t.Function) and part.name == "INSTR":
                    words += [
                        c for p in t.walk(part) if isinstance(p, t.String) for c in p.text[:12]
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

    def formula(self, name: str) -> t.Expr | None:
        """That of a DEF FN, if the listing has just one of this name."""
        nodes = self.nodes.values()
        found = [node.body for node in nodes if isinstance(node, t.DefFn) and node.name == name]
        return found[0] if len(found) == 1 else None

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
        return [part.text for node in nodes for part in t.walk(node) if isinstance(part, t.String)]
