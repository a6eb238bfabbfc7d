"""Letters for digits and digits for letters, where the line is still good BASIC.

`X=I` for `X=1` parses, and I is set somewhere. Only the way that the program uses I can tell.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from asprinted.checks.findings import Finding
from asprinted.checks.lookalikes import as_number, respell, shape
from asprinted.checks.mending import Mender
from asprinted.checks.names import Name, lookalike
from asprinted.checks.program import Program, Step, reverse, spread
from asprinted.checks.uses import parts_of
from asprinted.syntax import tree as t

_DIGITS = {"I": "1", "S": "5", "B": "8", "O": "0"}
_MOST_NAMES = 256
_NEAR = 40  # statements


class Values:
    """Where each easily misread variable may hold a value that was meant to be used."""

    def __init__(self, program: Program, names: list[Name]) -> None:
        self._program = program
        self._bits = {name.key: 1 << index for index, name in enumerate(names)}
        made: dict[int, int] = defaultdict(int)
        lasting: dict[int, int] = defaultdict(int)
        lost: dict[tuple[int, int], int] = {}
        for name in names:
            bit = self._bits[name.key]
            for at, _, use in name.sites:
                if use.role not in ("set", "any"):
                    continue
                made[at] |= bit
                if isinstance(program.steps[at].node, t.For) and at in program.closers:
                    # What a finished loop leaves in its counter is seldom wanted.
                    closer = program.closers[at]
                    lost[at, closer + 1] = lost[closer, closer + 1] = bit
                else:
                    lasting[at] |= bit
        ahead = spread(reverse(program.entering), lasting)
        returned: dict[int, int] = defaultdict(int)
        for at, entries in program.calls.items():
            for entry in entries:
                returned[at] |= ahead[entry] | lasting.get(entry, 0)
        edges = [list(after) for after in program.entering]
        for at, bits in returned.items():
            # A way round of its own, so that what a subroutine sets does not flow into it.
            made[len(edges)] = bits
            edges.append([at + 1])
        for at, closer in program.closers.items():
            edges[closer].append(at + 1)
        made[len(edges)] = -1
        edges.append(program.traps)
        self._arriving = spread(edges, made, lost)

    def holds(self, key: str, at: int) -> bool:
        return bool(self._arriving[at] & self._bits[key])


def check_digits(program: Program, names: list[Name], mender: Mender) -> Iterator[Finding]:
    variables = [name for name in names if name.space == "variable" and not name.unset]
    twins: dict[str, list[Name]] = defaultdict(list)
    for name in variables:
        twins[shape(name.key)].append(name)
    risky = [
        name
        for name in variables
        if (name.key[-1] != "$" and as_number(name.key[:-1])) or twins[shape(name.key)][1:]
    ][:_MOST_NAMES]
    values = Values(program, risky)
    watched = {name.key for name in risky}
    for name in risky:
        others = [twin for twin in twins[shape(name.key)] if twin.key in watched - {name.key}]
        yield from _read_too_soon(program, name, others, values, mender)
        if (digit := _DIGITS.get(name.key[:-1])) and name.key[-1] != "$":
            yield from _Digit(program, name, digit, values).findings()


def _read_too_soon(
    program: Program, name: Name, twins: list[Name], values: Values, mender: Mender
) -> Iterator[Finding]:
    early = []
    for site in name.sites:
        at, _, use = site
        node = program.steps[at].node
        if use.role != "read" or at not in program.reached or isinstance(node, t.DefFn):
            continue
        own = any(each.role != "read" and each.name == use.name for each in program.steps[at].uses)
        if not values.holds(name.key, at) and not (own and not isinstance(node, t.For)):
            early.append(site)
    # A program that does it often relies on variables that start at zero, or on another program.
    for site in early if len(early) <= 2 else []:
        start, word = site.word
        text = site.line.text
        live = [respell(word, twin.key[:-1]) for twin in twins if values.holds(twin.key, site.at)]
        for reading in filter(None, [*live, as_number(word)]):
            if mender.allows(text[:start] + reading + text[start + len(word) :], text):
                reason = (
                    f"{word} has no value of use when this is reached, and looks like {reading}"
                )
                yield lookalike(site, reading, "warning", reason)
                break


class _Digit:
    """Looks for a lone digit that stands where the variable it resembles belongs."""

    def __init__(self, program: Program, name: Name, digit: str, values: Values) -> None:
        self._program = program
        self._name = name
        self._letter = name.key[:-1]
        self._digit = digit
        self._values = values
        self._lone = re.compile(rf"(?<![\w.&#])(?<!\d[ED][-+]){digit}(?![\w.#!%])")
        self._reads = {site.at for site in name.sites if site.use.role in ("read", "any")}

    def findings(self) -> Iterator[Finding]:
        blamed = set()
        for at, column, reason in (*self._pointless(), *self._subscripts(), *self._unread()):
            line = self._program.steps[at].line
            if at not in blamed:
                blamed.add(at)
                reason = f"this {self._digit} may be the variable {self._letter}: {reason}"
                repair = line.respelling(column, self._letter, reason)
                yield line.finding(column, "warning", "lookalike", reason, repair)

    def _code(self, at: int) -> str:
        """The statement's code, in its own columns."""
        steps = self._program.steps
        step = steps[at]
        code = self._program.reader.facts(step.line.text).code
        same_line = at + 1 < len(steps) and steps[at + 1].line is step.line
        return " " * step.column + code[step.column : steps[at + 1].column if same_line else None]

    def _candidates(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        for at in range(start, min(stop, self._program.end)):
            if _computes(self._program.steps[at]) and self._values.holds(self._name.key, at):
                yield from ((at, found.start()) for found in self._lone.finditer(self._code(at)))

    def _pointless(self) -> Iterator[tuple[int, int, str]]:
        """Sums and tests that nobody would write with a constant."""
        for at, column in self._candidates(0, self._program.end):
            code = self._code(at).upper()
            before, after = code[:column].strip(), code[column + 1 :].strip()
            opens = re.search(r"(?:[(,=<>;]|\bTO)$", before)
            if re.search(r"\b(?:IF|WHILE|AND|OR|ON)[ (]*$", before) and re.match(
                r"[=<>](?![^=<>]*[<>]=? *\w+ +(?:AND|OR))|GO|MOD", after
            ):
                yield at, column, "a test seldom starts with a constant"
            elif (
                self._digit == "1"
                and (
                    (re.search(r"[*/\\]$", before) and not re.match(r"[/^]", after))
                    or re.match(r"[*^]|MOD\b", after)
                )
                and not before.endswith("-")
            ):
                yield at, column, "as a factor or a base, 1 does nothing"
            elif opens and re.match(r"[-+] *[12] *(?:$|[),;:]|TO\b|THEN\b)", after):
                yield at, column, "a sum of two small constants is seldom written out"
            elif re.fullmatch(rf"(?:LET +)?{self._letter} *=", before) and re.match("[-+]", after):
                yield at, column, f"the line reads like {self._letter}={self._letter}{after[0]}..."

    def _subscripts(self) -> Iterator[tuple[int, int, str]]:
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
                    elif isinstance(subscript, t.Number):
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
            if idle or (len(found) == 1 and varied[array, index]):
                for digit in self._lone.finditer(self._code(at), column):
                    if _argument_index(self._code(at)[column : digit.start()]) == index:
                        reason = f"it is the only fixed subscript of {array} in a loop over it"
                        yield at, digit.start(), reason
                        break

    def _loop_bodies(self) -> dict[int, range]:
        """For each statement inside a FOR over the variable, the body of that loop."""
        inside: dict[int, range] = {}
        for at, _, use in self._name.sites:
            loop = isinstance(self._program.steps[at].node, t.For) and use.role == "set"
            if loop and at not in inside:
                body = range(at + 1, self._program.closers.get(at, at))
                inside |= dict.fromkeys(body, body)
        return inside

    def _unread(self) -> Iterator[tuple[int, int, str]]:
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
        for at in sets[:_MOST_NAMES]:
            counts = isinstance(program.steps[at].node, t.For)
            if not wanted[at] and at in program.reached:
                stop = program.closers.get(at, at) if counts else at + _NEAR
                found = list(self._candidates(at + 1, min(stop, at + _NEAR)))
                found = [each for each in found if not counts or self._is_argument(*each)]
                for place in found[:1] if len(found) <= 2 else []:
                    number = program.steps[at].line.number
                    yield *place, f"nothing reads the value that line {number} gives it"

    def _kills(self, edges: list[list[int]], sets: list[int]) -> dict[tuple[int, int], int]:
        """Going backwards, a reading is not felt above a statement that only sets the variable."""
        plain = set(sets) - self._reads
        return {(at, before): 1 for before, ats in enumerate(edges) for at in ats if at in plain}

    def _is_argument(self, at: int, column: int) -> bool:
        """A loop that only counts is common, so its digit must not be a step or a start."""
        before = self._code(at)[:column].rstrip()
        return not isinstance(self._program.steps[at].node, t.For) and before[-1] not in "+-<>"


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
