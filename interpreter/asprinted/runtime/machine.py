"""One run of a program: its parts, linked to compiled code, and the loop that runs it."""

from collections.abc import Callable

from asprinted.compiler.unit import Unit
from asprinted.errors import BasicError, LimitError
from asprinted.runtime.failures import Failures
from asprinted.runtime.loop import RunLoop
from asprinted.runtime.native.accelerator import Accelerator, native_mode
from asprinted.runtime.native.state import NativeState
from asprinted.runtime.parts import Parts
from asprinted.runtime.services import service_table
from asprinted.runtime.setup import Setup


class Machine(Parts):
    def __init__(self, unit: Unit, setup: Setup) -> None:
        super().__init__(unit, setup)
        self.first_unit = unit  # CHAIN and its kin replace the program
        self.linker.services = service_table(self)
        failures = Failures(self.program, self.traps, self.endings, self.console)
        state = NativeState(
            self.variables, self.stack, self.arithmetic, self.random.rnd, self.reached, self.warn
        )
        self.accelerator = Accelerator(
            native_mode(setup.native), self.program, self.regions, self.functions, state
        )
        self.loop = RunLoop(self.accelerator, self.endings, failures, setup.timeout)

    @property
    def unit(self) -> Unit:
        return self.program.unit

    def execute(self, start: Callable[[], int], *, cont: bool = False) -> str:
        """As `RunLoop.execute`. Each call may fill the screen's limit anew."""
        self.shown = 0
        return self.loop.execute(start, cont=cont)

    def run_to_end(self, *, cont: bool) -> tuple[str, BasicError | LimitError | None]:
        """Run from the start, and close. Return the status, and the error if there is one."""
        try:
            try:
                status = self.execute(self.loader.run, cont=cont)
            finally:
                self.close()
        except (BasicError, LimitError) as error:
            status = "limit" if error.exit_status == LimitError.exit_status else "error"
            return status, error.with_traceback(None)
        return "ended" if status == "quit" else status, None

    def close(self) -> None:
        """Flush the files, the printer and the screen. Variables can still be read."""
        try:
            self.files.shut_down()
            self.printer.flush()
        finally:
            self.accelerator.close()
            self.disk.folder.close()
            self.setup.answers.close()
            self.console.close()
