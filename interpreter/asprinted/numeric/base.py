"""The interface that the compiler binds, and the parts of it that every arithmetic shares."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from asprinted.errors import BasicError, Code
from asprinted.numeric import formats, reading
from asprinted.numeric.printing import Digits, Style, free_format
from asprinted.numeric.rnd import Generator
from asprinted.numeric.subset import python_only

# An int in Microsoft's format (see `formats`), and a float under `--arithmetic ieee`.
Double = Any
Number = tuple[str, Any]


def illegal(detail: str) -> BasicError:
    return BasicError(Code.ILLEGAL_CALL, detail)


def negative_root() -> BasicError:
    return illegal("SQR needs a number that is not negative")


def bad_logarithm() -> BasicError:
    return illegal("LOG needs a number above zero")


def negative_base() -> BasicError:
    return illegal("a negative number has only whole powers")


def integer_overflow() -> BasicError:
    return BasicError(Code.OVERFLOW, "an integer lies between -32768 and 32767")


def _first(raw: bytes, size: int, name: str) -> bytes:
    if len(raw) < size:
        raise illegal(f"{name} needs {size} bytes, not {len(raw)}")
    return bytes(raw[:size])


class Arithmetic(ABC):
    """The numbers of one run. `_s` works on singles, `_d` on doubles and `_i` on integers.

    A kind is "%", "!", "#" or "$". On overflow or division by zero an operation calls
    `on_fault`, and if that returns, gives the largest number of the right sign.

    The operations, conversions and `rnd` are also compiled to native code: see `subset`.
    """

    zero_d: Double = 0
    max_s = formats.MAX_SINGLE
    max_d: Double = formats.MAX_DOUBLE
    # Whether a double argument to SQR, ^ and the rest gives a double.
    double_functions = True
    # The kind that VAL always gives, or None where it depends on the text.
    val_kind: str | None = None
    rnd_known = True
    style: Style
    generator: Generator

    def __init__(self, on_fault: Callable[[int], None]) -> None:
        self.on_fault = on_fault

    @python_only
    def fault_s(self, code: Code, negative: bool = False) -> float:
        self.on_fault(int(code))
        return -self.max_s if negative else self.max_s

    @python_only
    def fault_d(self, code: Code, negative: bool = False) -> Double:
        self.on_fault(int(code))
        return -self.max_d if negative else self.max_d

    def faulting_once(self, compute: Callable[..., Any], *arguments: Any) -> Any:
        """Run a computation of many steps, reporting its first fault alone."""
        report = self.on_fault

        def first(code: int) -> None:
            self.on_fault = lambda code: None
            report(code)

        self.on_fault = first
        try:
            return compute(*arguments)
        finally:
            self.on_fault = report

    @abstractmethod
    def add_s(self, a: float, b: float) -> float: ...
    @abstractmethod
    def sub_s(self, a: float, b: float) -> float: ...
    @abstractmethod
    def mul_s(self, a: float, b: float) -> float: ...
    @abstractmethod
    def div_s(self, a: float, b: float) -> float: ...
    @abstractmethod
    def pow_s(self, a: float, b: float) -> float: ...
    @abstractmethod
    def sqr_s(self, a: float) -> float: ...
    @abstractmethod
    def exp_s(self, a: float) -> float: ...
    @abstractmethod
    def log_s(self, a: float) -> float: ...
    @abstractmethod
    def sin_s(self, a: float) -> float: ...
    @abstractmethod
    def cos_s(self, a: float) -> float: ...
    @abstractmethod
    def tan_s(self, a: float) -> float: ...
    @abstractmethod
    def atn_s(self, a: float) -> float: ...

    def pow_si(self, a: float, n: int) -> float:
        return self.pow_s(a, float(n))

    def int_s(self, a: float) -> float:
        return a // 1.0 + 0.0  # adding 0.0 takes the sign off a zero

    def fix_s(self, a: float) -> float:
        return self.int_s(a) if a >= 0.0 else 0.0 - self.int_s(-a)

    def neg_s(self, a: float) -> float:
        return 0.0 - a

    @abstractmethod
    def add_d(self, a: Double, b: Double) -> Double: ...
    @abstractmethod
    def sub_d(self, a: Double, b: Double) -> Double: ...
    @abstractmethod
    def mul_d(self, a: Double, b: Double) -> Double: ...
    @abstractmethod
    def div_d(self, a: Double, b: Double) -> Double: ...
    @abstractmethod
    def pow_d(self, a: Double, b: Double) -> Double: ...
    @abstractmethod
    def sqr_d(self, a: Double) -> Double: ...
    @abstractmethod
    def exp_d(self, a: Double) -> Double: ...
    @abstractmethod
    def log_d(self, a: Double) -> Double: ...
    @abstractmethod
    def sin_d(self, a: Double) -> Double: ...
    @abstractmethod
    def cos_d(self, a: Double) -> Double: ...
    @abstractmethod
    def tan_d(self, a: Double) -> Double: ...
    @abstractmethod
    def atn_d(self, a: Double) -> Double: ...
    @abstractmethod
    def int_d(self, a: Double) -> Double: ...
    @abstractmethod
    def fix_d(self, a: Double) -> Double: ...

    def neg_d(self, a: Double) -> Double:
        return -a

    @abstractmethod
    def i_to_d(self, n: int) -> Double: ...
    @abstractmethod
    def s_to_d(self, a: float) -> Double: ...
    @abstractmethod
    def d_to_s(self, a: Double) -> float: ...
    @abstractmethod
    def d_to_i(self, a: Double) -> int: ...
    @abstractmethod
    def d_to_float(self, a: Double) -> float: ...
    @abstractmethod
    def float_to_s(self, x: float) -> float: ...
    @abstractmethod
    def float_to_d(self, x: float) -> Double: ...

    def s_to_i(self, a: float) -> int:
        """CINT: halves go away from zero."""
        if 0.5 <= a < 32767.5:
            return int(a + 0.5)
        if -32768.5 < a <= -0.5:
            return int(a - 0.5)
        if -0.5 < a < 0.5:
            return 0
        raise integer_overflow()

    @abstractmethod
    def from_decimal(self, number: reading.Decimal) -> Any:
        """The single or double that the dialect's number reader makes of unsigned digits."""

    @abstractmethod
    def to_digits(self, kind: str, value: Any) -> Digits:
        """The decimal digits of a positive single or double."""

    def literal(self, text: str) -> Number:
        """A constant in a program. One that is too large is the largest number, silently."""
        report, self.on_fault = self.on_fault, lambda code: None
        try:
            return self.scan(text.encode("ascii"))[:2]
        finally:
            self.on_fault = report

    def scan(self, data: bytes, start: int = 0, *, double: bool = False) -> tuple[str, Any, int]:
        """Read a number as READ and INPUT do, and say where it ends."""
        found, end = reading.scan(data, start, double=double)
        if isinstance(found, int):
            return "%", found, end
        if not found.exponent and len(found.digits) < 8:  # exact in every arithmetic
            whole = int(found.digits or 0)
            value = self.i_to_d(whole) if found.kind == "#" else float(whole)
        else:
            value = self.faulting_once(self.from_decimal, found)
        if found.negative:
            value = self.neg_d(value) if found.kind == "#" else self.neg_s(value)
        return found.kind, value, end

    def val(self, data: bytes) -> Number:
        if len(data) < 16 and data.lstrip(b" ").isdigit():  # exact in every arithmetic
            return "#", self.i_to_d(int(data))
        if self.style.val_tidies_radix:
            data = reading.tidy_radix(data)
        kind, value, end = self.scan(data, double=True)
        if not data:
            return "%", 0
        if data[end : end + 1] in self.style.val_spoilers:
            return "#", self.zero_d
        return kind, value

    def format(self, kind: str, value: Any) -> bytes:
        """The number as STR$ gives it."""
        if kind == "%" or not value:
            return b"% d" % value
        if kind == "!" and -1e6 < value < 1e6 and not value % 1:
            return b"% d" % value
        text = free_format(self.to_digits(kind, abs(value)), kind, self.style)
        return (b"-" if value < 0 else b" ") + text

    def using(
        self, template: bytes, values: Iterable[Number], *, kanji: bool = False
    ) -> Iterator[bytes]:
        """PRINT USING. Each value is fetched only when the text before it has been yielded."""
        from asprinted.numeric.using import print_using  # late, for a quick start

        return print_using(template, values, self.style, self.to_digits, kanji=kanji)

    def mki(self, value: int) -> bytes:
        return value.to_bytes(2, "little", signed=True)

    def mks(self, value: float) -> bytes:
        return formats.pack_single(value)

    def mkd(self, value: Double) -> bytes:
        return formats.pack_double(value)

    def cvi(self, raw: bytes) -> int:
        return int.from_bytes(_first(raw, 2, "CVI"), "little", signed=True)

    def cvs(self, raw: bytes) -> float:
        return formats.unpack_single(_first(raw, 4, "CVS"))

    def cvd(self, raw: bytes) -> Double:
        return formats.unpack_double(_first(raw, 8, "CVD"))

    def rnd(self, x: float | None = None) -> float:
        if x is None or x > 0:
            return self.generator.draw()
        return self._restart_rnd(x) if x else self.generator.last()

    @python_only
    def _restart_rnd(self, x: float) -> float:
        return self.generator.restart(self.mks(x))

    def randomize(self, kind: str, value: Any) -> None:
        if kind == "%":
            raw = self.mki(value)
        elif self.generator.takes_reals:
            raw = self.mks(value) if kind == "!" else self.mkd(value)
        else:
            raw = self.mki(self.s_to_i(value) if kind == "!" else self.d_to_i(value))
        self.generator.randomize(raw)

    def reset_rnd(self) -> None:
        self.generator = type(self.generator)()
