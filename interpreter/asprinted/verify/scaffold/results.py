"""Choose the quantities of a new case: what the listing printed, and where to read each."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any, NamedTuple

from asprinted.errors import InputError
from asprinted.syntax import tree as t
from asprinted.verify.case.readings import read_reading
from asprinted.verify.listings.readout import PrintStyle, UnreadableError, printed_by, read_value
from asprinted.verify.scaffold.expressions import constant, is_text, names_in, own_decimals
from asprinted.verify.scaffold.feed import fresh_name
from asprinted.verify.scaffold.probe import Assigned, Probe, Shown

_MOST = 60
_MOST_UNPRINTED = 12
_FORMAT = re.compile(
    r"\+?(?:\*\*)?[$\\]{0,2}(?:#[#,]*(?:\.#*)?|\.#+)(?:\^{4})?|&\s*&|\\\s*\\|[!@&]"
)

Entry = str | dict[str, Any]


class Quantity(NamedTuple):
    name: str
    entry: Entry  # As in `read`.
    label: str
    line: int
    position: int

    @property
    def variable(self) -> str:
        """What it reads, or nothing if it reads the screen."""
        return self.entry if isinstance(self.entry, str) else self.entry.get("variable", "")


def _pieces(node: t.Node) -> list[str | t.Expr]:
    """What a PRINT shows, in order: literal texts, and values."""
    if isinstance(node, t.Write):
        return [piece for value in node.values for piece in (",", value)][1:]
    if not isinstance(node, t.Print):
        return []
    values, formatted = (
        [item for item in items if not isinstance(item, t.Spacing)]
        for items in (node.items, node.formatted)
    )
    pieces: list[str | t.Expr] = [v.text if isinstance(v, t.String) else v for v in values]
    words = _FORMAT.split(node.template.text) if isinstance(node.template, t.String) else []
    for at, value in enumerate(formatted):
        before = words[at % (len(words) - 1)] if len(words) > 1 else ""
        pieces += [before, value.text if isinstance(value, t.String) else value]
    return [*pieces, *words[len(formatted) : len(formatted) + 1]]


def _label(pieces: list[str | t.Expr], at: int) -> str:
    before = takewhile(lambda piece: isinstance(piece, str), reversed(pieces[:at]))
    words = "".join(map(str, reversed(list(before)))).strip(" 　=:：＝,;()-.")
    return words if any(character.isalpha() for character in words) else ""


def _varies(piece: str | t.Expr) -> bool:
    return bool(re.search("[{}]", piece)) if isinstance(piece, str) else is_text(piece)


def _pattern(pieces: list[str | t.Expr], at: int) -> str:
    """A `printed` pattern that keeps the value at `at`. It stops at text that may vary."""
    breaks = [n for n, piece in enumerate(pieces) if _varies(piece)]
    first = max((n + 1 for n in breaks if n < at), default=0)
    end = min((n for n in breaks if n > at), default=len(pieces))
    words = [p if isinstance(p, str) else "{}" if n == at else "{_}" for n, p in enumerate(pieces)]
    return " ".join(" ".join(words[first:end]).split())


def _bound(node: t.Expr) -> str | None:
    if isinstance(node, t.Variable):
        return node.name
    if isinstance(node, t.Binary) and node.operator in "+-" and isinstance(node.left, t.Variable):
        offset = _bound(node.right)
        return f"{node.left.name}{node.operator}{offset}" if offset and offset.isdigit() else None
    value = constant(node)
    return str(int(value)) if value is not None and value >= 0 and value % 1 == 0 else None


def _count_rows(text: str) -> int:
    return sum(bool(row.strip()) for row in text.split("\n"))


class _Chooser:
    def __init__(self, probe: Probe, text: str) -> None:
        self.probe, self.survey = probe, probe.survey
        self.style = PrintStyle.of(text, probe.subject.unit.dialect.name)
        self.found: dict[str, Quantity] = {}
        self.missed: dict[int, None] = {}

    def size(self, entry: Entry) -> int:
        """How many numbers the entry reads from the run: 0 if none, and -1 if it is not valid."""
        try:
            reading = read_reading(entry)
            return int(read_value(self.probe.result, reading, self.style, {}).numbers.size)
        except UnreadableError:
            return 0
        except InputError:
            return -1

    def _assigned(self, place: t.Variable | t.Element) -> Assigned:
        name = place.name.rstrip("%!#") + ("()" if isinstance(place, t.Element) else "")
        return self.probe.variables.get(name, Assigned())

    def variables(self, place: t.Expr, position: int | None) -> Iterator[str]:
        """Ways to name a variable, or the part of an array that the loops round it cover."""
        if isinstance(place, t.Variable):
            yield place.name
        if not isinstance(place, t.Element):
            return
        around = () if position is None else self.survey.loops[position]
        loops = {loop.counter.name: loop for loop in around}
        subscripts = []
        for subscript in place.subscripts:
            loop = loops.get(subscript.name) if isinstance(subscript, t.Variable) else None
            ends = [loop.start, loop.limit] if loop else [subscript]
            ends = ends[::-1] if loop and (constant(loop.step) or 1) < 0 else ends
            bounds = [bound for end in ends if (bound := _bound(end))]
            if len(bounds) == len(ends) and not loops.keys() & names_in(tuple(ends)):
                subscripts.append("..".join(bounds))
        once = position in self.probe.shown and self.probe.shown[position].times == 1
        if len(subscripts) == len(place.subscripts) and (once or ".." in "".join(subscripts)):
            yield f"{place.name}({', '.join(subscripts)})"
        if extent := self._assigned(place).extent:
            yield f"{place.name}({', '.join(f'{low}..{high}' for low, high in extent)})"

    def _patterns(self, pattern: str, position: int) -> Iterator[dict[str, Any]]:
        """The pattern alone, and then between the headings that were printed round it."""
        yield {"printed": pattern}
        headings: dict[str, str] = {}
        for at, shown in self.probe.shown.items():
            texts = [p.strip() for p in _pieces(self.survey.nodes[at]) if isinstance(p, str)]
            if shown.times == 1 and shown.on_screen and (text := max(texts, key=len, default="")):
                if shown.step < self.probe.shown[position].step:
                    headings["after"] = text
                elif at != position:
                    headings.setdefault("before", text)
        yield {"printed": pattern, **headings}
        # Failing those, between the questions, whose answers are numbers on the screen too.
        step, asked = self.probe.shown[position].step, self.probe.asked.items()
        earlier = [self._prompt(at) for at, (first, _) in asked if first < step]
        later = [self._prompt(at) for at, (first, _) in asked if first > step]
        sides = {"after": earlier[-1:], "before": later[:1]}
        yield {"printed": pattern, **{key: texts[0] for key, texts in sides.items() if texts}}
        # Text that varies may hold digits, which would be read in the number's place.
        plain = not any(map(_varies, _pieces(self.survey.nodes[position])))
        if plain and (rows := self._rows(position)):
            yield {"printed": pattern, "rows": rows}
            if pattern == "{}":
                yield {"printed": "{...}", "rows": rows}

    def _span(self, position: int) -> tuple[int, int] | None:
        """The first and last row that a statement printed on, if it began a row and we can tell."""
        screen, shown = self.probe.screen, self.probe.shown[position]
        above, own = "".join(screen[: shown.start]), "".join(screen[shown.start : shown.stop])
        if above.rpartition("\n")[2].strip() or not own.strip():
            return None
        first = _count_rows(above) + 1
        return first, first + max(_count_rows(own.rpartition("\n")[0]) - 1, 0)

    def _is_own(self, entry: dict[str, Any], position: int) -> bool:
        """Whether a pattern finds this statement's numbers, and not as many of another's."""
        times, span = self.probe.shown[position].times, self._span(position)
        if self.size(entry) != times:
            return False
        if span is None or "rows" in entry or re.search(r"[^{}_ ]", entry["printed"]):
            return True
        return self.size({"printed": entry["printed"], "rows": list(span)}) == times

    def _rows(self, position: int) -> int | list[int] | None:
        """A statement's rows, counted from an end of the screen that no loop moves."""
        probe, shown = self.probe, self.probe.shown[position]
        if not (span := self._span(position)):
            return None
        first, last = span
        beyond = _count_rows(printed_by(probe.result)) + 1
        repeats = [s.step for at, s in probe.shown.items() if s.times > 1 and at != position]
        repeats += [latest for earliest, latest in probe.asked.values() if latest > earliest]
        from_top = all(step > shown.step for step in repeats)
        from_end = all(step < shown.step for step in repeats)
        if not (from_top or from_end):
            return None
        if first == last:
            return first - beyond if from_end else first
        return [first if from_top else first - beyond, last - beyond if from_end else last]

    def _prompt(self, position: int) -> str:
        node = self.survey.nodes.get(position)
        items = node.items if isinstance(node, t.Input) else ()
        own = [item.text for item in items if isinstance(item, t.String) and item.text.strip()]
        return own[0].strip() if own else "?"

    def _entry(self, value: t.Expr, pattern: str, position: int, shown: Shown) -> Entry | None:
        named = next((v for v in self.variables(value, position) if self.size(v) > 0), None)
        if named and isinstance(value, t.Variable | t.Element):
            # A variable has all its digits, but only its last value.
            last, is_array = self._assigned(value), isinstance(value, t.Element)
            wiped = not is_array and last.value not in (None, self.probe.result[value.name])
            if wiped or last.step > shown.step:  # RUN and CLEAR wipe it without an assignment.
                named = None
            elif shown.times == 1 or is_array:
                return named
        patterns = self._patterns(pattern, position) if shown.on_screen else ()
        return next((p for p in patterns if self._is_own(p, position)), named)

    def _decimals(self, value: t.Expr) -> int | None:
        """Those that the listing itself rounds a printed value to."""
        if isinstance(value, t.Variable | t.Element):
            last = self._assigned(value)
            setter = self.survey.nodes.get(last.last_position) if last.step else None
            if not isinstance(setter, t.Let):
                return None
            value = setter.value
        if isinstance(value, t.UserFunction):
            value = self.survey.formula(value.name) or value
        return own_decimals(value)

    def add(self, entry: Entry, value: t.Expr, label: str, position: int) -> None:
        line = self.survey.line(position)
        if (decimals := self._decimals(value)) is not None:
            entry = {"variable": entry} if isinstance(entry, str) else entry
            entry = entry | {"decimals": decimals}
        if all(entry != known.entry for known in self.found.values()):
            words = value.name if isinstance(value, t.Variable | t.Element) else label
            name = fresh_name(words if words.isascii() else "", self.found, f"line_{line}")
            self.found[name] = Quantity(name, entry, label, line, position)

    def printed(self, position: int) -> None:
        pieces = _pieces(self.survey.nodes[position])
        shown, numbers = self.probe.shown.get(position), self.survey.shown(position)
        for at, value in enumerate(pieces):
            if isinstance(value, str) or not any(value is number for number in numbers):
                continue
            if not self.survey.is_result(value, position) or len(self.found) >= _MOST:
                continue
            pattern = _pattern(pieces, at)
            if shown:
                entry = self._entry(value, pattern, position, shown)
            else:
                guesses: list[Entry] = [*self.variables(value, position)]
                guesses += [{"printed": pattern}] if _label(pieces, at) else []
                entry = next((guess for guess in guesses if self.size(guess) >= 0), None)
            if entry:
                self.add(entry, value, _label(pieces, at), position)
            else:
                self.missed[self.survey.line(position)] = None

    def unprinted(self) -> None:
        for position, node in self.survey.nodes.items():
            if isinstance(node, t.Let) and len(self.found) < _MOST_UNPRINTED:
                names = self.variables(node.place, None)
                if entry := next((name for name in names if self.size(name) > 0), None):
                    self.add(entry, node.place, "", position)


def quantities(probe: Probe, text: str) -> tuple[list[Quantity], list[int]]:
    """What the run printed. If it failed, also what it should have; failing those, variables.

    With them come the lines that print a number which no pattern tells from the rest.
    """
    chooser = _Chooser(probe, text)
    for position in sorted(probe.survey.result_positions()):
        if position in probe.shown or not probe.ran:
            chooser.printed(position)
    if not chooser.found:
        chooser.unprinted()
    return list(chooser.found.values()), list(chooser.missed)


def reads_as_well(quantity: Quantity, probe: Probe, other: Probe, text: str) -> bool:
    """Whether an entry chosen on one run finds the same result in a run with other sizes."""
    if not quantity.variable:
        shown = other.shown.get(quantity.position, Shown())
        return _Chooser(other, text).size(quantity.entry) == shown.times
    # An array that is read between fixed subscripts must still fill just those.
    fixed = re.fullmatch(r"(.+?)[%!#]?\([\d, ]*\.\.[\d., ]+\)", quantity.variable)
    name, unset = f"{fixed[1]}()" if fixed else "", Assigned()
    return other.variables.get(name, unset).extent == probe.variables.get(name, unset).extent
