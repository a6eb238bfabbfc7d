"""Turn a planned region into machine code, with wasmtime."""

import atexit
import struct
import weakref
from functools import cache

import wasmtime

from asprinted.compiler.ir import Kind
from asprinted.compiler.lowering.statements import Lowering
from asprinted.compiler.native import layout
from asprinted.compiler.native.plan import Plan
from asprinted.compiler.native.region import Region, TooLarge, write_region
from asprinted.compiler.native.subset.expressions import SubsetError
from asprinted.compiler.python.names import array_name
from asprinted.runtime.native.state import Unavailable


@cache
def engine() -> wasmtime.Engine:
    config = wasmtime.Config()
    # Neither worker threads nor Mach ports outlive the fork that starts a pool of processes.
    config.parallel_compilation = False
    config.macos_use_mach_ports = False
    made = wasmtime.Engine(config)
    atexit.register(made.close)  # left until Python has shut down, closing prints an error
    return made


class Compiled:
    """A region's machine code, and the forms in which its variables are passed."""

    def __init__(self, region: Region, arithmetic: str) -> None:
        self.region = region
        self.module = wasmtime.Module(engine(), region.text)
        weakref.finalize(self, self.module.close)
        names = region.variables
        floats = [layout.is_float(name[-1], arithmetic) for name in names]
        self.cells = struct.Struct("<" + "".join("d" if each else "q" for each in floats))
        self.zeros = [0.0 if each else 0 for each in floats]
        self.words = [
            slot for slot, name in enumerate(names) if name[-1] == Kind.DOUBLE and not floats[slot]
        ]
        self.slots = {name: slot for slot, name in enumerate(names)}
        self.arrays = [(array_name(name, rank), name, rank) for name, rank in region.arrays]
        self.loops = {loop.body: loop for loop in region.plan.loops}
        self.whiles = {start: closer for closer, start in region.plan.whiles.items()}
        self.positions = {number: at for at, number in region.entries.items()}


def compile_region(lowering: Lowering, plan: Plan, starts: list[int]) -> Compiled | None:
    """None if the region is too large."""
    try:
        region = write_region(lowering, plan, starts)
        return Compiled(region, lowering.expressions.context.arithmetic)
    except (TooLarge, RecursionError):
        return None
    except (SubsetError, wasmtime.WasmtimeError) as error:
        raise Unavailable(str(error)) from error
