"""Digits for letters, where the line is still good BASIC: `A(1)` for `A(I)`.

These are guesses from how programs are written, so each is a warning.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from asprinted.checks.findings import Finding
from asprinted.checks.mending import LONGEST
from asprinted.checks.names import Name
from asprinted.checks.program import Program, Step, reverse, spread
from asprinted.checks.uses import parts_of
from asprinted.checks.values import Values
from asprinted.syntax import tree as t

_LITERAL = re.compile(r"(?<![\w.&#])(?<!\d[ED][-+])\d+(?![\w.#!%])", re.IGNORECASE)
_DUMMY = re.compile(r"(?:RND|POS|EOF|LO[CF]|FRE|INPUT\$)\($", re.IGNORECASE)
_TEST_STARTS = re.compile(r"\b(?:IF|WHILE|AND|OR|ON)[ (]*$")
_COMPARED = re.compile(r"[=<>](?![^=<>]*[<>]=? *\w+ +(?:AND|OR))|GO|MOD")
_SUM_STARTS = re.compile(r"(?:[(,=<>;]|\bTO)$")
_SMALL_TERM = re.compile(r"[-+] *[12] *(?:$|[),;:]|TO\b|THEN\b)")
_NEAR = 40  # statements
_MOST_SETS = 256


class _Guess(NamedTuple):
    """The line runs as it stands, so a repair is proposed only if the guess is `likely`."""

    at: int
    column: int
    why: str
    likely: bool


def literals_in(program: Program) -> dict[str, list[tuple[int, int]]]:
    """The statement and column of each whole number that is computed with."""
    places: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for at, step in enumerate(program.steps):
        if len(step.line.text) <= LONGEST and _computes(step):
            code = _code(program, at)
            for found in _LITERAL.finditer(code, step.column):
                if not _DUMMY.search(code, max(found.start() - 7, 0), found.start()):
                    places[found[0]].append((at, found.start()))
    return places


def _code(program: Program, at: int) -> str:
    """A statement's code in upper case, in its own columns."""
    step, after = program.steps[at], program.steps[at + 1 : at + 2]
    end = after[0].column if after and after[0].line is step.line else None
    code = program.reader.facts(step.line.text).code[step.column : end]
    return " " * step.column + code.encode("ascii", "replace").decode().upper()


class Digit:
    """Looks for a lone digit that stands where the variable it resembles belongs."""

    def __init__(
        self,
        program: Program,
        name: Name,
        digit: str,
        places: list[tuple[int, int]],
        values: Values,
    ) -> None:
        self._program = program
        self._name = name
        self._letter = name.key[:-1]
        self._digit = digit
        self._places = [place for place in places if values.holds(name.key, place[0])]
        self._reads = {site.at for site in name.sites if site.use.role in ("read", "any")}

    def findings(self) -> Iterator[Finding]:
        blamed = set()
        for at, column, why, likely in (*self._unread(), *self._pointless(), *self._subscripts()):
            line = self._program.steps[at].line
            if at not in blamed:
                blamed.add(at)
                reason = f"this {self._digit} may be the variable {self._letter}: {why}"
                repair = line.respelling(column, self._letter, reason) if likely else None
                yield line.finding(column, "warning", "lookalike", reason, repair)

    def _between(self, start: int, stop: int) -> list[tuple[int, int]]:
        first, last = (bisect_left(self._places, (at, 0)) for at in (start, stop))
        return self._places[first:last]

    def _pointless(self) -> Iterator[_Guess]:
        """Sums and tests that few would write with a constant."""
        letter = self._letter
        for at, column in self._places:
            code = _code(self._program, at)
            before = code[:column].strip()[-40:]
            after = code[column + len(self._digit) :].strip()[:80]
            if _TEST_STARTS.search(before) and _COMPARED.match(after):
                why = "a test seldom starts with a constant"
            elif self._digit == "1" and _is_factor(before, after):
                why = "as a factor or a base, 1 does nothing"
            elif re.fullmatch(r"[SB][1-9]\d*", letter):
                why = "the number is an odd one, and the variable has a value here"
            elif _SUM_STARTS.search(before) and _SMALL_TERM.match(after):
                why = "a sum of two small constants is seldom written out"
            elif re.fullmatch(rf"(?:LET +)?{letter} *=", before) and after.startswith(("+", "-")):
                why = f"the line reads like {letter}={letter}{after[0]}..."
            else:
                continue
            yield _Guess(at, column, why, likely=False)

    def _subscripts(self) -> Iterator[_Guess]:
        """A constant subscript inside a loop over the variable."""
        program, steps = self._program, self._program.steps
        places: dict[tuple[str, int], list[tuple[int, int]]] = defaultdict(list)
        varied: dict[tuple[str, int], list[int]] = defaultdict(list)
        for at, step in enumerate(steps):
            for use in step.uses:
                subscripts = use.arguments if use.space == "array" and use.role != "declare" else ()
                for index, subscript in enumerate(subscripts or ()):
                    if isinstance(subscript, t.Number) and subscript.text == self._digit:
                        places[use.name, index].append((at, use.column))
                    elif isinstance(subscript, t.Number) and subscript.text != "0":
                        places[use.name, index] += [(-1, 0)] * 2  # it is used by number
                    else:
                        varied[use.name, index].append(at)
        inside = self._loop_bodies()
        for (array, index), found in places.items():
            within = [(at, column) for at, column in found if at in inside]
            if len(within) != 1:
                continue
            at, column = within[0]
            body = inside[at]
            idle = not any(each in self._reads or each in program.calls for each in body)
            filled = isinstance(steps[at].node, t.Read | t.Input)
            if idle or filled or (len(found) == 1 and varied[array, index]):
                reason = f"it is the only fixed subscript of {array} in a loop over {self._letter}"
                code = _code(program, at)
                ends = (end for _, end in self._between(at, at + 1) if end > column)
                ends = (end for end in ends if _argument_index(code[column:end]) == index)
                # Measuring from the first element, as in `L(I)-L(1)`, is common.
                if idle or not code[:column].rstrip().endswith(("-", "/")):
                    yield from (_Guess(at, end, reason, idle) for end in islice(ends, 1))

    def _loop_bodies(self) -> dict[int, range]:
        """For each statement inside a FOR over the variable, the body of that loop."""
        inside: dict[int, range] = {}
        for at, _, use in self._name.sites:
            loop = isinstance(self._program.steps[at].node, t.For) and use.role == "set"
            if loop and at not in inside:
                body = range(at + 1, self._program.closers.get(at, at))
                inside |= dict.fromkeys(body, body)
        return inside

    def _unread(self) -> Iterator[_Guess]:
        """The variable is given a value that nothing reads, and the digit follows soon."""
        program = self._program
        if program.having(t.Chain):
            return
        sets = [site.at for site in self._name.sites if site.use.role == "set"]
        # A RETURN, or the turn of a loop, may lead to a reading that the edges do not show.
        edges = [list(after) for after in program.entering] + [[at + 1 for at in program.calls]]
        for at, jump in program.having(t.Jump):
            edges[at] += [len(edges) - 1] * jump.verb.startswith(("RETURN", "RESUME"))
        for at, closer in program.closers.items():
            edges[closer].append(at + 1)
        wanted = spread(reverse(edges), dict.fromkeys(self._reads, 1), self._kills(edges, sets))
        for at in sets[:_MOST_SETS]:
            counts = isinstance(program.steps[at].node, t.For)
            if not wanted[at] and at in program.reached:
                stop = program.closers.get(at, at) if counts else at + _NEAR
                found = self._between(at + 1, min(stop, at + _NEAR))
                found = [each for each in found if self._may_be_read(*each, counts=counts)]
                for place in found[:1] if len(found) <= 2 else []:
                    number = program.steps[at].line.number
                    why = f"nothing reads the value that line {number} gives it"
                    yield _Guess(*place, why, likely=len(found) == 1)

    def _kills(self, edges: list[list[int]], sets: list[int]) -> dict[tuple[int, int], int]:
        """Going backwards, a reading is not felt above a statement that only sets the variable."""
        plain = set(sets) - self._reads
        return {(at, before): 1 for before, ats in enumerate(edges) for at in ats if at in plain}

    def _may_be_read(self, at: int, column: int, *, counts: bool) -> bool:
        """Whether the digit is other than a start, a step or a colour, which are common."""
        node, code = self._program.steps[at].node, _code(self._program, at)
        before, after = code[:column].rstrip()[-1:], code[column + len(self._digit) :].lstrip()[:1]
        if isinstance(node, t.Graphic | t.Command):
            return bool({before, after} & set("*/+-"))
        if isinstance(node, t.For):
            return not (self._digit == "1" and before in "=-") and not counts
        return not (counts and before in "+-<>")


def _is_factor(before: str, after: str) -> bool:
    multiplied = before.endswith(("*", "/", "\\")) and not after.startswith(("/", "^"))
    return multiplied or (after.startswith(("*", "^", "MOD")) and not before.endswith("-"))


def _computes(step: Step) -> bool:
    """Whether it has expressions in which a constant tells something: not a colour or a place."""
    kinds = (t.Let, t.If, t.While, t.For, t.On, t.Print, t.Read, t.Input, t.Swap, t.Write)
    if step.broken:
        return False
    return isinstance(step.node, kinds) or any(isinstance(p, t.Binary) for p in parts_of(step.node))


def _argument_index(text: str) -> int | None:
    """Which argument starts where the text ends, given the text from an array's name on."""
    depth = index = 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        index += character == "," and depth == 1
    return index if depth == 1 and text.rstrip()[-1] in "([," else None
