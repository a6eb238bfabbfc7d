"""Numeric services that need more than the arithmetic: faults, RND, and values of unknown kind."""

from typing import TYPE_CHECKING, Any

from asprinted.errors import BasicError, Code

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine

Tagged = tuple[str, Any]

_CONVERSIONS = {"%#": "i_to_d", "!%": "s_to_i", "!#": "s_to_d", "#%": "d_to_i", "#!": "d_to_s"}


class Numbers:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine
        self.faults = 0  # those that the run went on from

    def fault(self, code: int) -> None:
        """Overflow or division by zero: a message, unless the program traps errors."""
        machine = self._machine
        if machine.control.trapping:
            raise BasicError(code)
        self.faults += 1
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
        if not -32768.5 < value < 65535.5:
            raise BasicError(self._machine.dialect.outside_word, f"{value:g} needs over 16 bits")
        if value >= 32767.5:
            return int(value + 0.5) - 65536
        return self._machine.arithmetic.s_to_i(value)

    def natural(self, value: int) -> int:
        if value < 0:
            raise BasicError(Code.ILLEGAL_CALL, f"{value} is negative")
        return value

    def size(self, word: int) -> int:
        if not word:
            raise BasicError(Code.ILLEGAL_CALL, "a size cannot be 0")
        return word

    def whole(self, value: int) -> Tagged:
        """A sum or product of integers is an integer while it fits."""
        return ("%", value) if -32768 <= value <= 32767 else ("!", float(value))

    def text(self, number: Tagged) -> bytes:
        return self._machine.arithmetic.format(*number)

    def convert(self, number: Tagged, kind: str) -> Any:
        have, value = number
        if have == kind:
            return value
        conversion = _CONVERSIONS.get(have + kind)
        return getattr(self._machine.arithmetic, conversion)(value) if conversion else float(value)

    def calculate(self, name: str, first: Tagged, second: Tagged | None = None) -> Tagged:
        """An operation on one or two values, in the wider of their kinds."""
        kind, suffix = ("#", "_d") if "#" in (first[0], (second or first)[0]) else ("!", "_s")
        operation: Any = abs if name == "abs" else getattr(self._machine.arithmetic, name + suffix)
        if second:
            return kind, operation(self.convert(first, kind), self.convert(second, kind))
        return kind, operation(self.convert(first, kind))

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
        if seed[0] == "$":
            raise BasicError(machine.dialect.string_seed, "a seed is a number")
        machine.arithmetic.randomize(*seed)
