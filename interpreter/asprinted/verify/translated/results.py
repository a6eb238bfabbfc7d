"""The expression for each quantity that a case reads from its listing."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.errors import InputError
from asprinted.translate.helpers.printing import split_format
from asprinted.translate.port import editing
from asprinted.translate.port.copies import RESULT
from asprinted.translate.port.function import input_variable, python
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Node, Program
from asprinted.translate.writing.printing import field_pattern
from asprinted.translate.writing.setting import style_of
from asprinted.verify.case.readings import NUMBER, Bound, Reading, text_pattern
from asprinted.verify.listings.readout import PrintStyle, UnreadableError, from_screen
from asprinted.verify.translated.watching import Sample

_Item = tuple[Node, int]  # a PRINT, and which of its numbers
_FIRST_MARK = 700_000_001  # numbers that stand in for printed ones, to see which are read
_PLAIN = PrintStyle(cuts=False, decimals=frozenset(), commas=False)
_PRINTED_NUMBER = rf"[\s%*$¥]*({NUMBER})[+-]?"


@dataclass(frozen=True)
class _Shown:
    item: _Item
    start: int
    end: int


class Results:
    def __init__(self, program: Program, samples: Sequence[Sample]) -> None:
        self._program = program
        self._nodes = graph.every_node(program.start)
        self._prints = {n.at: n for n in self._nodes if isinstance(n.action, ir.Print)}
        self._screens = [self._screen(sample) for sample in samples]
        self._seen = {event.at for sample in samples for event in sample.events}
        self.kept: dict[Node, list[m.Action]] = defaultdict(list)  # in the place of each PRINT

    def value(self, name: str, reading: Reading) -> ir.Expr:
        value = self._printed(name, reading) if reading.printed else self._variable(name, reading)
        if reading.times:
            factor = input_variable(reading.times)
            if sum(len(ends) == 2 for ends in reading.subscripts) < 2:
                shape = ir.Group((m.number(-1), python("len", factor)))
                value = python("np.reshape", value, shape)
            value = python("np.dot", value, factor)
        if reading.scale != 1:
            value = python("np.multiply", value, m.number(reading.scale))
        return value

    # Variables

    def _variable(self, quantity: str, reading: Reading) -> ir.Expr:
        name = self._full_name(reading.variable)
        place: ir.Place = ir.Var(m.kind_of(name), name)
        if reading.subscripts:
            spans = [tuple(map(self._bound, ends)) for ends in reading.subscripts]
            inside = (python(m.Form.SPAN, *ends) if ends[1:] else ends[0] for ends in spans)
            place = ir.Element(place.kind, name, tuple(inside))
        known = {m.name_of(each) for node in self._nodes for each in m.places_of(node.action)}
        if m.name_of(place) not in known:
            raise InputError(f"{quantity}: the listing never sets {reading.variable}")
        return place

    def _full_name(self, name: str) -> str:
        ends = [node.at for node in self._nodes if isinstance(node.action, m.End)]
        return self._program.flow.declarations[max(ends, default=self._nodes[-1].at)].full_name(
            name
        )

    def _bound(self, bound: Bound) -> ir.Expr:
        if not bound.variable:
            return m.number(bound.offset)
        name = self._full_name(bound.variable)
        whole = ir.Op(Kind.SINGLE, Operation.FIX, (ir.Var(m.kind_of(name), name),))
        return ir.Op(Kind.SINGLE, Operation.ADD, (whole, m.number(bound.offset)))

    # Printed numbers

    def _texts(self, action: ir.Print) -> list[str | int | None]:
        """What a PRINT shows: texts, the numbers by their places, and None for what is unknown."""
        decode, places = (
            self._program.charset.decode,
            iter(range(len(editing.numbers_printed(action)))),
        )

        def shown(item: ir.Expr | ir.Spacing) -> str | int | None:
            if editing.numbers_printed(replace(action, items=(item,))):
                return next(places)
            if isinstance(item, ir.Spacing):
                return " "
            return decode(item.value) if isinstance(item, ir.Const) else None

        texts: list[str | int | None] = []
        for item in action.items:
            if not isinstance(item, ir.Using):
                texts.append(shown(item))
                continue
            around: Sequence[str | None] = [None, None]
            if isinstance(item.template, ir.Const):
                template = decode(item.template.value).replace("¥", "\\")
                around = split_format(template, field_pattern(style_of(self._program)))[::2]
            values = [each for each in item.items if not isinstance(each, ir.Spacing)]
            for count, value in enumerate(values):
                field = count % max(len(around) - 1, 1)
                number = shown(value)
                texts += [*around[: not field], number if isinstance(number, int) else None]
                texts += around[field + 1 : field + 2]
        return texts

    def _screen(self, sample: Sample) -> tuple[str, list[_Shown]]:
        """The text as `verify` reads it, and where each printed number stands in it."""
        screen, shown = "", []
        for event in sorted(sample.events, key=lambda event: event.on_paper):
            node = self._prints.get(event.at)
            if node and isinstance(node.action, ir.Print):
                pattern = r"\s*".join(map(_pattern, self._texts(node.action)))
                found = re.fullmatch(rf"\s*{pattern}\s*", event.text, re.DOTALL)
                for place in range(len(found.groups()) if found else 0):
                    assert found
                    start, end = found.span(place + 1)
                    shown.append(_Shown((node, place), len(screen) + start, len(screen) + end))
            screen += event.text
        return screen, shown

    def _printed(self, quantity: str, reading: Reading) -> ir.Expr:
        reads = [(shown, _places_read(screen, shown, reading)) for screen, shown in self._screens]
        found = [(shown, places) for shown, places in reads if places]
        items = {shown[at].item for shown, places in found for at in places if at is not None}
        items |= self._unseen_items(reading)
        cuts = set()
        for shown, places in found:
            order = [at for at, each in enumerate(shown) if each.item in items]
            first = order.index(places[0]) if places[0] in order else len(order)
            fits = order[first : first + len(places)] == places
            cuts.add((first, len(places), len(order) - first - len(places)) if fits else None)
        selection = None if not cuts or None in cuts else _selection(cuts - {None})  # type: ignore[arg-type]
        if selection is None:
            raise InputError(
                f"{quantity}: cannot tell which PRINT gives {reading.wording!r}. "
                "Let the case read a variable instead"
            )
        result = ir.Var(Kind.OTHER, RESULT + quantity)
        # One number from a FOR loop may be a vector that happened to be short.
        counted = any(self._program.flow.enclosing_loops(node.at) for node, _ in items)
        if cuts == {(0, 1, 0)} and counted:
            selection = ""
        only_last = selection == "[-1]"
        for node, place in sorted(items, key=lambda item: item[1]):
            assert isinstance(node.action, ir.Print)
            value = editing.numbers_printed(node.action)[place]
            keeping = (
                ir.Assign(result, value) if only_last else ir.Do(python(".append", result, value))
            )
            self.kept[node].append(keeping)
        empty = ir.constant(None) if only_last else python(m.Form.LIST)
        editing.start_with(self._program, ir.Assign(result, empty))
        if only_last or not selection:
            return result
        return python(m.Form.ITEM, result, m.Constant(Kind.OTHER, selection[1:-1]))

    def _unseen_items(self, reading: Reading) -> set[_Item]:
        """Those of the PRINTs that no example reached, if their words fit the reading."""
        items: set[_Item] = set()
        worded = re.sub(r"\{[^{}]*\}|\s", "", reading.printed)
        for at, node in self._prints.items():
            if worded and at not in self._seen and isinstance(node.action, ir.Print):
                texts = self._texts(node.action)
                row = "".join(
                    f" {_FIRST_MARK + t} " if isinstance(t, int) else t or "" for t in texts
                )
                marks = _numbers(row, replace(reading, after="", before="", rows=None))
                items.update(
                    (node, int(mark) - _FIRST_MARK) for mark in marks if mark >= _FIRST_MARK
                )
        return items


def _pattern(text: str | int | None) -> str:
    if isinstance(text, str):
        return text_pattern("".join(filter(str.isprintable, text)))
    return ".*?" if text is None else _PRINTED_NUMBER


def _numbers(screen: str, reading: Reading) -> list[float]:
    try:
        return list(from_screen(screen, reading, _PLAIN).numbers)
    except UnreadableError:
        return []


def _places_read(screen: str, shown: list[_Shown], reading: Reading) -> list[int | None]:
    """For each number that a reading gives, its place in `shown`.

    Each item in turn prints marks instead of its numbers. Not all at once: some are labels.
    """
    places: list[int | None] = [None] * len(_numbers(screen, reading))
    for item in {each.item for each in shown} if places else ():
        marked, done = [], 0
        for at, each in enumerate(shown):
            if each.item == item:
                marked.append(f"{screen[done : each.start]} {_FIRST_MARK + at} ")
                done = each.end
        numbers = _numbers("".join(marked) + screen[done:], reading)
        for index, number in enumerate(numbers if len(numbers) == len(places) else ()):
            at = int(number) - _FIRST_MARK
            if 0 <= at < len(shown) and shown[at].item == item:
                places[index] = at
    return places


def _selection(cuts: set[tuple[int, int, int]]) -> str | None:
    """One subscript that fits each count of numbers before, in and after the reading."""
    before, inside, after = ({cut[part] for cut in cuts} for part in range(3))
    if inside == {1} and len(after) == 1 and (after == {0} or len(before) > 1):
        return f"[{-1 - min(after)}]"
    if inside == {1} and len(before) == 1:
        return f"[{min(before)}]"
    if before == after == {0}:
        return ""
    if len(before) == len(after) == 1:
        return f"[{min(before) or ''}:{-min(after) or ''}]"
    if len(before) == len(inside) == 1:
        return f"[{min(before) or ''}:{min(before) + min(inside)}]"
    if len(inside) == len(after) == 1:
        return f"[{-min(inside) - min(after)}:{-min(after) or ''}]"
    return None
