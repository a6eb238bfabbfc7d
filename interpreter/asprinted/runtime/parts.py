"""Make the parts of one run, each after those that it needs."""

from asprinted import limits
from asprinted.compiler.context import Context
from asprinted.compiler.unit import Unit
from asprinted.devices.console import Console
from asprinted.devices.screen.display import Display
from asprinted.errors import LimitError
from asprinted.numeric.choice import make_arithmetic
from asprinted.runtime.data import Data
from asprinted.runtime.disk import Disk
from asprinted.runtime.editor import Editor
from asprinted.runtime.endings import Endings
from asprinted.runtime.fields import Fields
from asprinted.runtime.files import Files
from asprinted.runtime.images import Images
from asprinted.runtime.kanji import Kanji
from asprinted.runtime.keyboard import Keyboard
from asprinted.runtime.linker import Functions, Linker, Regions
from asprinted.runtime.loader import Loader, RunState
from asprinted.runtime.named_devices import NamedDevices
from asprinted.runtime.numbers import Numbers
from asprinted.runtime.observer import Observer
from asprinted.runtime.output import Output
from asprinted.runtime.printer import LinePrinter
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.program_files import ProgramFiles
from asprinted.runtime.random import Random
from asprinted.runtime.recoding import Recoder
from asprinted.runtime.reporter import Reporter
from asprinted.runtime.setup import Setup
from asprinted.runtime.stack import Stack
from asprinted.runtime.system import Clock, System
from asprinted.runtime.traps import Faults, Traps
from asprinted.runtime.variables import Variables


class Parts:
    def __init__(self, unit: Unit, setup: Setup) -> None:
        self.setup = setup
        self.reached: dict[int, bool] = {}  # by line number, if the setup asks for coverage
        self.shown = 0  # what the screen's text counts toward its limit
        self._warned: set[str] = set()
        dialect, warn = unit.dialect, self.warn
        observed = setup.observer is not None
        observer = setup.observer or Observer()
        context = Context(setup.arithmetic, observed=observed, coverage=setup.coverage)
        program = self.program = CurrentProgram(unit, context)

        console = self.console = Console(
            dialect, unit.charset, self._show, terminal=setup.terminal, record=setup.keep_pictures
        )
        program.listeners.append(lambda: console.use_charset(program.charset))
        self.printer = LinePrinter(program, setup.printer)
        self.traps = Traps(program)
        faults = Faults(program, self.traps, console, observer, warn)
        arithmetic = self.arithmetic = make_arithmetic(
            dialect.name, setup.arithmetic, on_fault=faults.report, seed=setup.seed
        )
        numbers = self.numbers = Numbers(arithmetic, dialect)

        variables = self.variables = Variables(program, arithmetic)
        self.reporter = Reporter(observer, program, variables)
        assigned = self.reporter.assigned if observed else None
        self.stack = Stack(variables.scope, arithmetic, dialect, assigned)
        self.data = Data(program, numbers, faults, setup.data, warn)
        self.fields = Fields(variables)
        self.images = Images(program, variables, arithmetic)
        self.kanji = Kanji(program)
        self.clock = Clock(dialect, setup.clock)
        self.system = System(self.traps, warn)

        recoder = Recoder(program, warn)
        self.display = Display(console, dialect, warn, variables.for_drawing)
        self.keyboard = Keyboard(setup.answers, console, recoder, numbers, faults, variables, warn)
        self.random = Random(arithmetic, dialect, self.keyboard, warn)
        self.disk = Disk(program, setup.directory, console, self.printer)
        devices = NamedDevices(console, self.display, self.printer, self.keyboard)
        self.files = Files(program, self.disk, devices, self.fields, recoder, numbers, warn)
        self.output = Output(program, arithmetic, console, self.printer, self.files)
        self.endings = Endings(program, self.traps, self.files, console)

        self.linker = Linker(variables, arithmetic)
        self.regions = Regions(program, self.linker)
        self.functions = Functions(program, self.linker)
        state = RunState(variables, self.stack, self.traps, self.endings, self.data, self.functions)
        programs = ProgramFiles(program, self.disk, warn)
        self.loader = Loader(program, state, arithmetic, self.files, programs)
        self.editor = Editor(program, self.loader, programs, console, self.printer)

    def warn(self, message: str) -> None:
        """Tell the user, once."""
        if message not in self._warned:
            self._warned.add(message)
            self.setup.warn(message)

    def _show(self, text: str) -> None:
        before, self.shown = self.shown, self.shown + max(len(text), limits.ITEM_BYTES)
        if before <= limits.OUTPUT_BYTES < self.shown:
            most = limits.output_limit(limits.OUTPUT_BYTES, limits.ITEM_BYTES)
            raise LimitError(f"the output has passed {most}")
        self.setup.show(text)
