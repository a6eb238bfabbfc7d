"""The text of `asprinted list --show native`."""

from asprinted.compiler import ir
from asprinted.compiler.context import Context
from asprinted.compiler.native import wat
from asprinted.compiler.native.layout import VARIABLES
from asprinted.compiler.native.plan import Planner
from asprinted.compiler.native.region import Region, TooLarge, write_region
from asprinted.compiler.unit import Unit


def native_text(unit: Unit, context: Context) -> str:
    """A module for each loop that native code could run, with the loops inside it.

    DEFtype, OPTION BASE and DEF FN count in the order of the listing. A run goes by those that
    it has met when a loop becomes hot.
    """
    functions: dict[str, ir.DefFn] = {}
    shown: set[int] = set()
    modules = []
    for at, _ in unit.outline.walk():
        start = at
        for step in unit.steps(context, at):
            match step:
                case ir.SetTypes(kind, letters):
                    context = context.with_type(kind, letters)
                case ir.SetBase(base):
                    context = context._replace(base=base)
                case ir.DefFn(name):
                    functions[name] = step
                case ir.For(body=body):
                    start = body
                case ir.Jump(target) | ir.JumpUnless(_, target):
                    start = min(at, target)
        if start in shown or (start == at and not _may_loop(unit.steps(context, at))):
            continue
        lowering = unit.lowering(context)
        plan = Planner(lowering, functions.get).round_about(start, [at], unit.outline.end)
        shown.update(plan.onward)
        if plan.has_native_loop():
            try:
                modules.append(_module(write_region(lowering, plan)))
            except TooLarge:
                continue
    return "\n".join(modules) or ";; No loop of this program can run as native code.\n"


def _may_loop(steps: tuple[ir.Step, ...]) -> bool:
    return any(isinstance(step, ir.While | ir.Jump | ir.On) for step in steps)


def _module(region: Region) -> str:
    cells = (f"{name} {VARIABLES + 8 * slot}" for slot, name in enumerate(region.variables))
    return f";; Variables and their addresses: {', '.join(cells)}\n{wat.indented(region.text)}\n"
