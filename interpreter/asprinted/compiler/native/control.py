"""The code of each step. A step that gives up has changed nothing that Python would not."""

from collections.abc import Callable

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.compiler.native import helpers, layout, wat
from asprinted.compiler.native.jumps import DISPATCH, HAS_FUEL, NEXT_ENTRY, TOP, Jumps, set_position
from asprinted.compiler.native.layout import FrameKind, site
from asprinted.compiler.native.plan import Plan
from asprinted.compiler.native.subset.expressions import Known
from asprinted.compiler.native.tight_loops import TightLoop
from asprinted.compiler.native.values import Values
from asprinted.compiler.native.wat import GIVE_UP, INT, Code, constant, lines
from asprinted.numeric.base import Arithmetic


def _set_top(index: Code) -> str:
    return lines(index.text, wat.put("top", (INT,)), wat.store(layout.TOP, TOP).text)


def _when(test: Code, then: str) -> str:
    return lines(test.text, "if", then, "end")


def _unless(test: Code, then: str) -> str:
    return lines(test.text, "i32.eqz", "if", then, "end")


class Steps:
    def __init__(
        self,
        plan: Plan,
        jumps: Jumps,
        values: Values,
        call: Callable[..., Code],
        arithmetic: Arithmetic,
        *,
        one_next: bool,
    ) -> None:
        self._plan = plan
        self._jumps = jumps
        self._values = values
        self._call = call
        self._arithmetic = arithmetic
        self._one_next = one_next

    def write(self, at: int, step: ir.Step, tight: TightLoop | None) -> str:
        values, go = self._values, self._jumps.go
        match step:
            case ir.Assign(place, value):
                location = values.locate(place)
                return lines(location.find.text, location.store(values.value(value)).text)
            case ir.Swap():
                return self._swap(step)
            case ir.Jump(target):
                return go(at, target)
            case ir.JumpUnless(condition, target):
                return _unless(values.value(condition), go(at, target))
            case ir.Gosub(target, back):
                return self._gosub(at, target, back)
            case ir.Return(target):
                assert not isinstance(target, ir.Fail)
                return self._return(at, target)
            case ir.On():
                return self._on(at, step)
            case ir.For():
                return self._for(at, step)
            case ir.Next() if tight and tight.loop:
                return self._turn(at, tight.loop, tight.keep)
            case ir.Next():
                return self._next(at, step)
            case ir.While():
                return self._while(at, step)
            case ir.Wend():
                return self._wend(at)
        raise AssertionError(step)

    def _site(self, kind: FrameKind, position: int) -> Code:
        return constant(site(kind, self._jumps.entries[position]))

    def require_on_top(self, loop: ir.For) -> str:
        own = self._site(FrameKind.FOR, loop.body)
        other = wat.compare("ne", self._call(helpers.site_at, TOP), own)
        return lines(set_position(loop.body), other.text, f"br_if {GIVE_UP}")

    def _swap(self, step: ir.Swap) -> str:
        values = self._values
        first, second = values.locate(step.first), values.locate(step.second)
        code = [first.find, second.find]
        if step.second_must_exist:
            code.append(wat.apply(f"i32.eqz\nbr_if {GIVE_UP}", (), values.exists(step.second.name)))
            code.append(values.bring_into_being(step.first.name))
        keep, held = values.hold(first.load)
        return wat.sequence([*code, keep, first.store(second.load), second.store(held)]).text

    def _gosub(self, at: int, target: int, back: int) -> str:
        push = self._call(helpers.push, TOP, self._site(FrameKind.GOSUB, back))
        room = self._call(helpers.need_room, TOP)
        return lines(room.text, _set_top(push), self._jumps.go(at, target))

    def _return(self, at: int, target: int | None) -> str:
        # Calls alone can take very long, with no jump back to look at the fuel.
        fuel = lines(HAS_FUEL, "i32.eqz", f"br_if {GIVE_UP}")
        keep, index = self._values.hold(self._call(helpers.find_gosub, TOP))
        pop = _set_top(wat.apply("i64.sub", (INT,), index, constant(1)))
        if target is not None:
            return lines(fuel, keep.text, pop, self._jumps.go(at, target))
        entry = wat.apply("i64.shr_u", (INT,), self._call(helpers.site_at, index), constant(2))
        return lines(fuel, keep.text, pop, entry.text, f"local.set {NEXT_ENTRY}", f"br {DISPATCH}")

    def _on(self, at: int, step: ir.On) -> str:
        keep, selector = self._values.hold(self._values.value(step.selector))
        code = [keep.text]
        for number, target in enumerate(step.targets, 1):
            assert isinstance(target, int)
            if step.back is None:
                go = self._jumps.go(at, target)
            else:
                go = self._gosub(at, target, step.back)
            code.append(_when(wat.compare("eq", selector, constant(number)), go))
        return lines(*code)

    def _for(self, at: int, loop: ir.For) -> str:
        values, call = self._values, self._call
        held = [values.hold(values.value(number)) for number in (loop.start, loop.limit, loop.step)]
        start = held[0][1]
        first, limit, step = (wat.as_float(again) for _, again in held)
        own = self._site(FrameKind.FOR, loop.body)
        closer, counter = constant(loop.closer), constant(values.slot(loop.counter.name))
        return lines(
            *(keep.text for keep, _ in held),
            call(helpers.need_room, TOP).text,
            _set_top(call(helpers.without_loop, TOP, own)),
            values.assign(loop.counter, start).text,
            _when(self._is_beyond(loop, first, limit, step), self._jumps.go(at, loop.past)),
            _set_top(call(helpers.push_for, TOP, own, closer, counter, limit, step)),
        )

    def _is_beyond(self, loop: ir.For, counter: Code, limit: Code, step: Code) -> Code:
        if isinstance(loop.step, ir.Const) and loop.step.value:
            return wat.compare("gt" if loop.step.value > 0 else "lt", counter, limit)
        return self._call(helpers.is_beyond, counter, limit, step)

    def _next(self, at: int, step: ir.Next) -> str:
        values, call = self._values, self._call
        loops = self._plan.loops_stepped(at, step, one_next=self._one_next)
        if not loops:
            return wat.NEVER.text
        counter = constant(values.slot(step.counter.name) if step.counter else helpers.ANY_COUNTER)
        found = call(helpers.find_for, TOP, constant(at), counter, one_next=Known(self._one_next))
        sites = [self._site(FrameKind.FOR, loop.body) for loop in loops]
        others = [wat.compare("ne", call(helpers.site_at, TOP), own) for own in sites]
        if len(loops) == 1 and loops[0].closer == at:  # nearly always on top already
            unwind = lines(_set_top(found), others[0].text, f"br_if {GIVE_UP}")
            return lines(_when(others[0], unwind), self._turn(at, loops[0]))
        turns = [
            _unless(other, lines(self._turn(at, loop), "br $stepped"))
            for other, loop in zip(others, loops, strict=True)
        ]
        return lines(_set_top(found), "block $stepped", *turns, wat.NEVER.text, "end")

    def _turn(
        self, at: int, loop: ir.For, keep_value: Callable[[str, Code], Code] = lambda _, code: code
    ) -> str:
        """Step the loop that is on top, and go round or else drop it."""
        values, call = self._values, self._call
        limit = keep_value("limit", call(helpers.limit_at, TOP))
        step = keep_value("step", call(helpers.step_at, TOP))
        if isinstance(loop.step, ir.Const):
            step = constant(float(loop.step.value))
        old = values.value(loop.counter)
        if loop.counter.kind is Kind.INTEGER:
            total = call(helpers.narrow, wat.apply("i64.add", (INT,), old, call(int, step)))
        elif isinstance(loop.step, ir.Const) and 1 <= abs(loop.step.value) <= 32767:
            total = call(helpers.count, Known(self._arithmetic), old, step)
        else:
            total = call(self._arithmetic.add_s, old, step)
        keep, new = values.hold(total)
        done = self._is_beyond(loop, wat.as_float(new), limit, step)
        return lines(
            keep.text,
            values.change(loop.counter, new).text,
            _unless(done, self._jumps.go(at, loop.body)),
            _set_top(wat.apply("i64.sub", (INT,), TOP, constant(1))),
        )

    def _while(self, at: int, step: ir.While) -> str:
        own = self._site(FrameKind.WHILE, at)
        return lines(
            _set_top(self._call(helpers.without_loop, TOP, own)),
            self._call(helpers.need_room, TOP).text,
            _unless(self._values.value(step.condition), self._jumps.go(at, step.past)),
            _set_top(self._call(helpers.push, TOP, own)),
        )

    def _wend(self, at: int) -> str:
        if at not in self._plan.whiles:
            return wat.NEVER.text
        start = self._plan.whiles[at]
        close = self._call(helpers.close_while, TOP, self._site(FrameKind.WHILE, start))
        return lines(_set_top(close), self._jumps.go(at, start))
