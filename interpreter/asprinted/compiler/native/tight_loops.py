"""A short innermost loop, which reads its variables once and then keeps them in registers.

wasmtime then moves out of the loop all that does not change, such as the place of an array's row.
An assignment still goes to memory too, so the loop can give up at any statement.
"""

from asprinted.compiler import ir
from asprinted.compiler.native import wat
from asprinted.compiler.native.plan import Plan
from asprinted.compiler.native.wat import Code, lines

_LONGEST = 12  # statements. A longer loop has more values than the processor has registers
_PLAIN = (ir.Assign, ir.Swap, ir.Jump, ir.JumpUnless)


class TightLoop:
    def __init__(self, loop: ir.For | None) -> None:
        self.loop = loop  # if there is one, its frame is on top all the way round
        self._reads: dict[str, str] = {}

    def keep(self, name: str, value: Code) -> Code:
        """Code for a value that is read before the loop."""
        types = value.types or ()
        self._reads[name] = lines(value.text, wat.put(name, types))
        return wat.get(name, types)

    def reads(self) -> str:
        return lines(*self._reads.values())


def tight_loop(plan: Plan, head: int, last: int) -> TightLoop | None:
    """None unless the loop is short, and nothing but its own NEXT uses the control stack."""
    steps = [step for at in sorted(plan.steps) if head <= at <= last for step in plan.steps[at]]
    loop = next((each for each in plan.loops if (each.body, each.closer) == (head, last)), None)
    if loop and steps[-1] in (ir.Next(None), ir.Next(loop.counter)):
        steps.pop()
    else:
        loop = None
    if len(steps) > _LONGEST or not all(isinstance(step, _PLAIN) for step in steps):
        return None
    return TightLoop(loop)
