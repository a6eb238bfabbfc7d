"""Run a listing once, answering by a plan, and note what it asks, computes and prints."""

from collections import Counter, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from asprinted import api
from asprinted.compiler.unit import Unit
from asprinted.devices.answers import Answers
from asprinted.errors import BasicError, LimitError
from asprinted.runtime.items import split_items
from asprinted.runtime.machine import Machine
from asprinted.runtime.observer import Observer, Value
from asprinted.runtime.setup import Setup
from asprinted.syntax import tree as t
from asprinted.verify.listings.runner import CLOCK, scratch_with
from asprinted.verify.scaffold.questions import ExitTest
from asprinted.verify.scaffold.replies import Reply, candidates, endings, varied
from asprinted.verify.scaffold.survey import Survey, places

_STEPS = 300_000  # A count, not a time, so that the same listing gives the same case anywhere.
_SECONDS = 10.0
_VALUES = 10_000
_VISITS = 60  # of one question outside a FOR, before its loop is taken to be endless
_ROUNDS = 12  # the same, where it has no value to give or has already given results
_LIST_LENGTH = 3  # values before the reply that ends a list

Slot = tuple[int, int]  # A statement's position, and which of its variables.
Place = t.Variable | t.Element | None


class Plan(NamedTuple):
    """Replies other than the first candidates. `last` ones end a loop of questions."""

    first: Mapping[Slot, Reply] = {}
    last: Mapping[Slot, Reply] = {}
    cont: bool = False
    loops: bool = False
    steps: int = _STEPS


class Subject(NamedTuple):
    """The listing, and whichever answers and DATA values the user gave."""

    unit: Unit
    survey: Survey
    files: Mapping[str, Path]
    answers: Sequence[str] | None
    data: Sequence[str] | None


@dataclass
class Item:
    """One value of an answer, and where the listing put it."""

    reply: Reply
    name: str = ""
    index: tuple[int, ...] = ()


class Ask(NamedTuple):
    position: int
    items: list[Item]
    step: int = 0


@dataclass
class Shown:
    times: int = 0
    first_step: int = 0
    step: int = 0  # of the last time
    on_screen: bool = True
    # Of the pieces sent to the screen, the first of its first time, and the one after its last.
    start: int = 0
    stop: int | None = None


@dataclass
class Assigned:
    step: int = 0  # of the last time
    value: object = None
    last_position: int = 0
    extent: list[tuple[int, int]] = field(default_factory=list)


class _Keys(Answers):
    def __init__(self, probe: "Probe") -> None:
        self._probe = probe

    def line(self) -> str | None:
        return self._probe.answer()


class _Values(Sequence[str]):
    """The values for a blank DATA. Each is made up when READ comes to it."""

    def __init__(self, probe: "Probe", count: int) -> None:
        self._probe = probe
        self._count = count

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        if index >= self._count:
            raise IndexError(index)
        return self._probe.datum(index)


class Probe(Observer):
    """One run. `options` and `exits` hold the replies that another plan could try."""

    def __init__(self, subject: Subject, plan: Plan) -> None:
        self.subject, self.survey, self.plan = subject, subject.survey, plan
        self.asks: list[Ask] = []
        self.reads: list[Ask] = []
        self.shown: dict[int, Shown] = {}
        self.variables: dict[str, Assigned] = {}
        self.options: dict[Slot, list[Reply]] = {}
        self.exits: dict[Slot, list[Reply]] = {}
        self.lines: set[int] = set()
        self.steps = 0
        self._at = 0  # the position of the running statement
        self.looped = False
        self.unused = deque(subject.answers or ())
        self._stayed: set[ExitTest] = set()  # Those that have sent their loop round again.
        self._visits: Counter[Slot] = Counter()
        self.asked: dict[int, tuple[int, int]] = {}  # The steps of the first and the last time.
        self._waiting: deque[Item] = deque()
        self._last_work = self._last_result = -1
        self._results: dict[int, bool] = {}
        self.screen: list[str] = []
        self._latest = Shown()
        self._in_order = not any(
            isinstance(node, t.Command) and node.name == "LOCATE"
            for node in self.survey.nodes.values()
        )
        self._run()

    def _run(self) -> None:
        subject, screen = self.subject, self.screen
        count = len(subject.data) if subject.data else _VALUES * self.survey.wants_data()
        with scratch_with(subject.files) as folder:
            setup = Setup(
                _Keys(self),
                screen.append,
                lambda _warning: None,
                directory=folder,
                timeout=_SECONDS,
                clock=CLOCK,
                data=_Values(self, count) or None,
                observer=self,
            )
            machine = self._machine = Machine(subject.unit, setup)
            status, error = machine.run_to_end(cont=self.plan.cont)
        if status == "interrupted":
            raise KeyboardInterrupt
        self.result = api.Result(machine, "".join(screen), status, error, ())
        self.ran = error is None or self.looped
        self.steps = max(self.steps, count)

    def _count_step(self) -> None:
        self.steps += 1
        if self.steps > self.plan.steps:
            raise LimitError("the run is too long to follow")

    def line(self, number: int) -> None:
        self._count_step()
        self.lines.add(number)

    def statement(self, position: int) -> None:
        for test in self.survey.exit_tests.get(self._at, ()):
            if position not in test.outside:
                self._stayed.add(test)
            elif test in self._stayed:
                self._stayed.remove(test)
                self._mark_quit(test)
        self._at = position
        match self.survey.nodes.get(position):
            case t.Print("PRINT", None) | t.Write(None):
                self._printing(on_screen=True)
            case t.Print() | t.Write():
                self._printing(on_screen=False)

    def _mark_quit(self, test: ExitTest) -> None:
        """The latest answer to a question has ended its loop, so it is no input of the method."""
        asks = [ask for ask in (*self.asks, *self.reads) if ask.position in test.questions]
        if not asks:
            return
        quits = [max(asks, key=lambda ask: ask.step)]
        # A round that has a value as its end mark may ask for its other values first.
        if not all(item.reply.fixed for item in quits[0].items):
            since = max([self._last_work, *(ask.step for ask in asks if ask is not quits[0])])
            quits += [ask for ask in (*self.asks, *self.reads) if ask.step > since]
        for item in (item for ask in quits for item in ask.items):
            item.reply = item.reply._replace(fixed=True)

    def assigned(self, line: int, name: str, index: tuple[int, ...], value: Value) -> None:
        self._count_step()
        if self._waiting:
            item = self._waiting.popleft()
            item.name, item.index = name, index
        elif not name.endswith("$"):
            self._last_work = self.steps
            seen = self.variables.setdefault(name.rstrip("%!#") + "()" * bool(index), Assigned())
            extent = seen.extent or [(n, n) for n in index]
            pairs = zip(extent, index, strict=False)
            seen.extent = [(min(low, n), max(high, n)) for (low, high), n in pairs]
            seen.step, seen.value, seen.last_position = self.steps, value, self._at

    def fault(self, code: int) -> None:
        """Some dialects go on after a division by zero, but what follows is no result."""
        raise BasicError(code)

    def _end_latest(self) -> None:
        if self._in_order:  # After CLS the console holds the page back, in case a LOCATE comes.
            self._machine.console.flush()
        if self._latest.stop is None:
            self._latest.stop = len(self.screen)

    def _printing(self, *, on_screen: bool) -> None:
        self.steps += 1
        at = self._at
        self._end_latest()
        shown = self.shown.setdefault(
            at, Shown(first_step=self.steps, on_screen=on_screen, start=len(self.screen))
        )
        self._latest, shown.stop = shown, None
        shown.times, shown.step = shown.times + 1, self.steps
        if at not in self._results:
            self._results[at] = any(self.survey.is_result(v, at) for v in self.survey.shown(at))
        if self._results[at]:
            self._last_work = self._last_result = self.steps

    def _is_text(self, place: Place) -> bool:
        return place is None or self._machine.program.context.full_name(place.name).endswith("$")

    def _reply(self, slot: Slot, place: Place, *, text: bool, done: bool = False) -> Reply:
        visit = self._visits[slot]
        self._visits[slot] += 1
        if slot not in self.options:
            turn = len(self.options)
            self.options[slot] = candidates(self.survey, slot[0], place, text=text, turn=turn)
        elif slot not in self.exits:
            self.exits[slot] = endings(self.survey, slot[0], place, text=text)
        if slot in self.plan.last and (done or visit >= _LIST_LENGTH):
            return self.plan.last[slot]
        reply = self.plan.first.get(slot, self.options[slot][0])
        return reply if place and place.name in self.survey.counts else varied(reply, visit, place)

    def answer(self) -> str | None:
        at = self._at
        node = self.survey.nodes.get(at)
        asked: Sequence[Place] = places(node) if isinstance(node, t.Input) else [None]
        self.steps += 1
        self._end_latest()
        first, last = self.asked.get(at, (self.steps, -2))
        self.asked[at] = first, self.steps
        if self.subject.answers is not None:
            return self._given(at, asked, whole=not isinstance(node, t.Input) or node.whole_line)
        counted = bool(self.survey.loops.get(at))
        done = self._last_result > first and not counted
        if done and self.plan.loops:
            self.looped = True
            return None
        # A question that comes again with nothing done in between has had its answer turned down.
        # One for a key may serve several pages, and one in a subroutine several values.
        refused = self._last_work < last and self.asks[-1].position == at and asked != [None]
        idle = done or all(self._is_text(place) for place in asked)
        most = _VALUES if counted else _ROUNDS if idle else _VISITS
        if refused or self._visits[at, 0] > most:
            return None
        items = [
            Item(self._reply((at, n), place, text=self._is_text(place), done=done))
            for n, place in enumerate(asked)
        ]
        self.asks.append(Ask(at, items, self.steps))
        self._waiting = deque(items if asked != [None] else ())
        return ",".join(item.reply.text for item in items)

    def _given(self, at: int, asked: Sequence[Place], *, whole: bool) -> str | None:
        if not self.unused:
            self.looped = self._last_result >= 0 and any(ask.position == at for ask in self.asks)
            return None
        line = self.unused.popleft()
        texts = [line] if whole else [item.decode() for item in split_items(line.encode())]
        unfinished = self._waiting and self.asks and self.asks[-1].position == at
        if (
            unfinished
            and self._machine.unit.dialect.piecewise_input
            and len(self._waiting) < len(asked)
        ):
            texts = [*(item.reply.text for item in self.asks.pop().items), *texts]
        fixed = [
            place is None
            or self.survey.is_switch(place.name)
            or (self._is_text(place) and self.survey.is_tested(place.name, at))
            for place in asked
        ]
        items = [Item(Reply(text, n < len(fixed) and fixed[n])) for n, text in enumerate(texts)]
        self.asks.append(Ask(at, items, self.steps))
        self._waiting = deque(items if asked != [None] else ())
        return line

    def datum(self, index: int) -> str:
        if index < len(self.reads):
            return self.reads[index].items[0].reply.text
        at = self._at
        node = self.survey.nodes.get(at)
        row = node.places if isinstance(node, t.Read) else ()
        earlier = sum(self._visits[at, n] for n in range(len(row)))
        n = earlier % len(row) if row else 0
        if self.subject.data is not None:
            reply = Reply(self.subject.data[index])
        elif row and isinstance(place := row[n], t.Variable | t.Element):
            reply = self._reply((at, n), place, text=self._is_text(place))
        else:
            reply = Reply("1")
        self.reads.append(Ask(at, [item := Item(reply)], self.steps))
        self._waiting = deque([item])
        return reply.text
