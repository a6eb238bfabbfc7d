"""FOR and WHILE without their ends, and ends without their loops."""

from collections.abc import Iterator

from asprinted.checks.findings import Finding
from asprinted.checks.program import Program, spread
from asprinted.syntax import tree as t

_ENDS = (t.For, t.Next, t.While, t.Wend)
_MOST_COUNTERS = 512


def check_loops(program: Program) -> Iterator[Finding]:
    if not (program.borrows or _may_hide(program, "FOR", "NEXT")):
        yield from _for_loops(program)
    if not (program.borrows or _may_hide(program, "WHILE", "WEND")):
        closed = set(program.closers.values())
        for at, _ in program.having(t.While):
            if at not in program.closers:
                yield program.steps[at].finding("error", "unmatched-loop", "this WHILE has no WEND")
        for at, _ in program.having(t.Wend):
            if at not in closed:
                yield program.steps[at].finding("error", "unmatched-loop", "this WEND has no WHILE")


def _may_hide(program: Program, *words: str) -> bool:
    """Whether a statement that does not parse may be one end of a loop."""
    broken = (step for step in program.steps if step.broken and not isinstance(step.node, _ENDS))
    return any(use.name in words for step in broken for use in step.uses)


def _for_loops(program: Program) -> Iterator[Finding]:
    steps, made = program.steps, {}
    bits: dict[str, int] = {}
    for at, loop in program.having(t.For):
        name = loop.counter.name
        made[at] = bits.setdefault(program.key(name), 1 << len(bits) % _MOST_COUNTERS)
        closer = program.closers.get(at)
        if closer is None:
            yield steps[at].finding("error", "unmatched-loop", f"FOR {name} has no NEXT")
        elif not program.fits(at, closer):
            where = steps[closer].line.number
            message = f"FOR {name} is closed by the NEXT of another counter, in line {where}"
            yield steps[at].finding("error", "unmatched-loop", message)
    ends = {closer: at for at, closer in program.closers.items() if program.fits(at, closer)}
    running = [0] * program.end
    if not program.reader.dialect.one_next:
        # Here any NEXT may step a loop that is running, as in `IF X THEN NEXT I`.
        lost, stack = {}, []
        for at in sorted([*ends, *ends.values()]):
            if at in made:
                stack.append(at)
            elif at in ends:
                # A loop that ends takes with it those that were begun inside it.
                lost[ends[at], at + 1] = lost[at, at + 1] = made[ends[at]]
                while stack and stack[-1] >= ends[at]:
                    inner = stack.pop()
                    lost[at, at + 1] |= made[inner]
                    if inner != ends[at]:
                        del ends[program.closers[inner]]
        running = spread(program.onward, made, lost)
    for at, closing in program.having(t.Next):
        counter = closing.counter
        wanted = bits.get(program.key(counter.name), 0) if counter else -1
        if at not in ends and not running[at] & wanted:
            name = f"NEXT {counter.name}" if counter else "this NEXT"
            yield steps[at].finding("error", "unmatched-loop", f"{name} has no FOR that is running")
