"""Numeric services that need more than the arithmetic: faults, RND, and values of unknown kind."""

from typing import TYPE_CHECKING, Any

from asprinted.errors import BasicError, Code

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine

Tagged = tuple[str, Any]

_LETTERS = {"%": "i", "!": "s", "#": "d"}


class Numbers:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine

    def fault(self, code: int) -> None:
        """Overflow or division by zero: a message, unless the program traps errors."""
        machine = self._machine
        if machine.control.trapping:
            raise BasicError(code)
        machine.console.write(machine.dialect.soft_messages[code].encode())
        machine.console.newline()
        message = machine.dialect.messages[code].lower()
        machine.warn(f"{message}: the run went on with the largest number, as the original did")

    def quotient(self, a: int, b: int) -> float:
        if not b:
            return self._machine.arithmetic.fault_s(Code.DIVISION_BY_ZERO, a < 0)
        return float(int(a / b))

    def remainder(self, a: int, b: int) -> float:
        if not b:
            return self._machine.arithmetic.fault_s(Code.DIVISION_BY_ZERO, a < 0)
        return float(a - b * int(a / b))

    def word(self, value: float) -> int:
        """A number that may be read as signed or unsigned 16 bits."""
        if 32767.5 <= value < 65535.5:
            return int(value + 0.5) - 65536
        return self._machine.arithmetic.s_to_i(value)

    def text(self, number: Tagged) -> bytes:
        return self._machine.arithmetic.format(*number)

    def convert(self, number: Tagged, kind: str) -> Any:
        have, value = number
        if have == kind:
            return value
        if (have, kind) == ("%", "!"):
            return float(value)
        return getattr(self._machine.arithmetic, f"{_LETTERS[have]}_to_{_LETTERS[kind]}")(value)

    def calculate(self, name: str, *numbers: Tagged) -> Tagged:
        kind = "#" if any(have == "#" for have, _ in numbers) else "!"
        method = f"{name}_{_LETTERS[kind]}"
        operation = abs if name == "abs" else getattr(self._machine.arithmetic, method)
        return kind, operation(*(self.convert(number, kind) for number in numbers))

    def random(self, argument: float | None = None) -> float:
        machine = self._machine
        if not machine.arithmetic.rnd_known:
            machine.warn(f"the RND of {machine.dialect.title} is unknown: these are other numbers")
        return machine.arithmetic.rnd(argument)

    def randomize(self, seed: Tagged | None = None) -> None:
        machine = self._machine
        if seed is None:
            machine.keyboard.ask((machine.dialect.seed_prompt.encode(),), "%")
            seed = "%", machine.keyboard.take("%")
        machine.arithmetic.randomize(*seed)
